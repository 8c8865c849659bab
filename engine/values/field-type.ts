// Gives a field's type to text from a cell, to text from the mapping, and to computed values.
import { BadValue, quoted } from "../base/errors.ts";
import { sameValue } from "./compare.ts";
import { Decimal } from "./decimal.ts";
import type { Scalar } from "./field-keys.ts";
import type { FieldSettings } from "./field-settings.ts";
import { Moment } from "./moment.ts";
import { attempt, type Evidence, notA, type Scan, type Spelling } from "./spelling.ts";
import { type StoredCell, storedCellReader } from "./stored-cell.ts";
import type { FieldType } from "./types.ts";
import { isMomentType, isNumberType, spellingOf } from "./types.ts";
import { textOf, type Value } from "./value.ts";
import type { Zone } from "./zone.ts";

/** Each method throws a BadValue. Only `string` keeps white space around a text; for other types, a blank one is empty. */
export interface Typing {
  scan: Scan | undefined;
  /** As in its Spelling. */
  warns?: boolean;
  /** Text from the file, or a value from an expression or an adapter. */
  fromInput(value: Value): Value;
  /** A number or a date of a workbook. Absent for a text field, which takes the cell's text. */
  fromStored?(cell: StoredCell): Value;
  /** A `default` or an enum's value: spelled as the field's keys say, or as in XML Schema. The two may not disagree. */
  fromMapping(text: string): Value;
  /** The same for `min` and `max`, where a fault is told in terms of XML Schema's spelling. */
  bound(text: string): Value;
}

export function compileTyping(
  field: FieldSettings,
  scalar: Scalar,
  input: Pick<Evidence, "samples" | "delimiter" | "decimalMarkOfFile" | "warn" | "namespaces">,
  zone: Zone | undefined,
  hasStoredCells: boolean,
): Typing {
  // An integer that is to be rounded is read as a decimal.
  const type: FieldType = scalar === "mixed" ? "string" : scalar === "integer" && field.round ? "decimal" : scalar;
  const { locale, format, accounting, currency, negative, percent } = field;
  const keys = { locale, format, accounting, currency, negative, percent, namespaces: input.namespaces };
  const cells = spellingOf(type, { ...keys, ...input }, zone);
  if (type === "string") {
    const same = (value: Value): Value => (value === "" ? null : value);
    return {
      scan: undefined,
      fromInput: scalar === "mixed" ? same : (value) => same(textOf(value)),
      fromMapping: same,
      bound: same,
    };
  }
  const constants = (): string[] => [...(field.enum?.values() ?? [])];
  const stated = once(() => spellingOf(type, { ...keys, samples: constants, delimiter: "," }, zone));
  const standard = once(() => standardSpelling(type));
  const parse = (spelling: Spelling, text: string): Value => {
    const trimmed = text.trim();
    return trimmed === "" ? null : spelling.parse(trimmed);
  };
  const either = (first: () => Spelling, second: () => Spelling, text: string): Value => {
    const value = attempt(() => parse(first(), text));
    const other = attempt(() => parse(second(), text));
    if (value instanceof BadValue) {
      if (other instanceof BadValue) throw value;
      return other;
    }
    // What an enum allows unchanged is a cell's text.
    if (other instanceof BadValue || sameValue(value, other) || field.enum?.get(text) === text) return value;
    throw twoReadings(text, parse(stated(), text), parse(standard(), text));
  };
  return {
    scan: cells.scan,
    warns: cells.warns,
    fromInput(value) {
      if (typeof value === "string") return parse(cells, value);
      if (value instanceof Decimal && (type === "decimal" || (type === "integer" && value.scale === 0))) return value;
      if (typeof value === (type === "double" ? "number" : type)) return value;
      if (value instanceof Moment && isMomentType(type)) return withKind(value, type);
      return parse(format ? cells : standard(), textOf(value));
    },
    fromStored: hasStoredCells ? storedCellReader(type, field, cells, input.samples) : undefined,
    fromMapping: (text) => either(stated, standard, text),
    bound: (text) => either(standard, stated, text),
  };
}

function twoReadings(text: string, stated: Value, standard: Value): BadValue {
  const [asCell, asXml] = [textOf(stated), textOf(standard)];
  const advice =
    stated instanceof Moment
      ? 'Add "d MMM yyyy" to the formats, and name the month'
      : `Write ${asCell} for the one, or ${quoted(asXml.replace(".", ",").replace(/^-?\d+$/, "$&,0"))} for the other`;
  return new BadValue(
    `${quoted(text)} is ${asCell} as the field spells its cells, but ${asXml} in XML Schema's spelling. ${advice}`,
  );
}

/** XML Schema's spelling and no other. */
function standardSpelling(type: FieldType): Spelling {
  const lenient = spellingOf(type, { samples: () => ["0.5"], delimiter: "," });
  return {
    parse(text) {
      const isStandard = isMomentType(type) ? Moment.parse(type, text) : !isNumberType(type) || /^[\w.+-]+$/.test(text);
      if (isStandard) return lenient.parse(text);
      throw notA(type, text);
    },
  };
}

/** A date becomes its midnight, and a dateTime gives its day or its time. */
function withKind(moment: Moment, kind: Moment["kind"]): Moment {
  const { day, second, fraction, offset } = moment;
  if (moment.kind === kind) return moment;
  if (moment.kind === "time" || (moment.kind === "date" && kind === "time")) throw notA(kind, moment.toString());
  if (kind === "date") return new Moment(kind, day, 0, "", null);
  return new Moment(kind, kind === "time" ? 0 : day, second, fraction, offset);
}

function once<Result>(make: () => Result): () => Result {
  let made: Result | undefined;
  return () => {
    made ??= make();
    return made;
  };
}
