// A workbook stores numbers and dates as values, and shows them as text. A typed field reads the value, so that a
// `locale` or a `format`, which says how text is spelled, cannot misread it.
import { Decimal } from "./decimal.ts";
import type { FieldSettings } from "./field-settings.ts";
import { Moment, type MomentKind } from "./moment.ts";
import { type Evidence, notA, type Spelling } from "./spelling.ts";
import { type FieldType, isMomentType, isNumberType, spellingOf } from "./types.ts";
import type { Value } from "./value.ts";

export type StoredCell = StoredNumber | StoredMoment;

export interface StoredNumber {
  kind: "number";
  /** What the cell gives to a field with no type, such as `00420` or `19%`. */
  text: string;
  /** In XML Schema's spelling, such as `420` or `0.19`. */
  value: string;
  /** The workbook counts its days from 1904, and not from 1900. */
  from1904: boolean;
}

export interface StoredMoment {
  /** What the cell's number format shows. */
  kind: MomentKind;
  text: string;
  /** A dateTime, or a time if the cell has no day. It may hold more than the format shows. */
  value: Moment;
}

const DAYS_FROM_1900_TO_1904 = new Decimal(1462, 0);

/** `stated` is the field's own spelling. The function throws a BadValue. */
export function storedCellReader(
  type: FieldType,
  field: FieldSettings,
  stated: Spelling,
  samples: Evidence["samples"],
): (cell: StoredCell) => Value {
  const { percent, format } = field;
  if (isNumberType(type)) {
    const withPoint = spellingOf(type, { locale: "en-US", percent, samples, delimiter: "," });
    const isReadAsShown = (cell: StoredCell): boolean => percent === true && cell.text.endsWith("%");
    return (cell) => withPoint.parse(cell.kind !== "number" || isReadAsShown(cell) ? cell.text : cell.value);
  }
  const countsDays = type !== "time" && format?.includes("excel");
  return (cell) => {
    if (cell.kind !== "number") return isMomentType(type) ? momentIn(cell, type, field) : stated.parse(cell.text);
    const days = countsDays && cell.from1904 ? Decimal.parse(cell.value) : undefined;
    // A number of five digits or fewer is a count of days. A longer one is meant for another format, such as yyyyMMdd.
    return stated.parse(days && days.toNumber() < 1e5 ? days.add(DAYS_FROM_1900_TO_1904).toString() : cell.text);
  };
}

function momentIn({ kind, text, value }: StoredMoment, type: MomentKind, { format }: FieldSettings): Moment {
  if (type === "time") {
    if (kind === "time") return new Moment(type, 0, value.second, value.fraction, null);
    throw notA(type, text, "it has a day", "Set type: dateTime.");
  }
  if (value.kind === "time") throw notA(type, text, "it has no day", "Set type: time.");
  if (type === "dateTime") return value;
  const showsTime = kind !== "date" && (value.second > 0 || value.fraction !== "");
  if (!showsTime || format?.some((pattern) => /h/i.test(pattern))) return new Moment(type, value.day, 0, "", null);
  const hint = 'Set type: dateTime to keep the time, or format: "yyyy-MM-dd HH:mm" to drop it.';
  throw notA(type, text, "it has a time of day", hint);
}
