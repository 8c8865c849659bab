// From a value in XML Schema's spelling to a cell that the field reads as that value.
import { BadValue, quoted } from "../../../base/errors.ts";
import type { FieldDefinition, MappingDefinition } from "../../../language/definition.ts";
import { keyOf, sameValue } from "../../../values/compare.ts";
import { Decimal } from "../../../values/decimal.ts";
import { compileField, NO_INPUT } from "../../../values/field.ts";
import { rewriteJson } from "../../../values/json-text.ts";
import type { Moment } from "../../../values/moment.ts";
import { marksOfLocale } from "../../../values/number-marks.ts";
import { LIKE_THOUSANDS } from "../../../values/number-spelling.ts";
import { attempt, withArticle } from "../../../values/spelling.ts";
import { type FieldType, isMarkupType, isMomentType, isNumberType, TYPES } from "../../../values/types.ts";
import { textOf, type Value } from "../../../values/value.ts";
import { rewriteFragment } from "../../../values/xml-fragment.ts";
import { dateSpeller } from "./dates.ts";

/** Warns that the CSV file will not convert back to quite the same document. */
export type WarnOfChange = (message: string, line?: number) => void;

type Spell = (text: string) => string;

const BOOLEANS = new Map(Object.entries({ true: true, 1: true, false: false, 0: false }));
const NOT_FINITE = new Map(Object.entries({ INF: Infinity, "+INF": Infinity, "-INF": -Infinity, NaN: Number.NaN }));
const MAX_CACHED = 4096;

/** Each cell is also read through the field, so that its limits apply and no value changes unnoticed. */
export function spellerOf(
  field: FieldDefinition,
  { input, namespaces }: MappingDefinition,
  warnOfChange: WarnOfChange,
): Spell {
  const { delimiter = "," } = input;
  const type = field.type ?? "string";
  const ofOneItem = { ...field, split: undefined, default: undefined, required: false };
  const { convert: read, plain } = compileField(ofOneItem, { ...NO_INPUT, delimiter, namespaces });
  if (plain) return (text) => text;
  const warnOfChangedValue = (): void => warnOfChange(`${quoted(field.name)} has a value that its field will change`);
  const checked = (cell: string, value: Value): string => {
    if (!sameValue(read(cell), value)) warnOfChangedValue();
    return cell;
  };
  if (isMarkupType(type) && !field.enum) {
    const rewrite = (text: string): string => (type === "xml" ? rewriteFragment(text, namespaces) : rewriteJson(text));
    return (text) => {
      const cell = text.trim() && rewrite(text);
      return cell && checked(cell, cell);
    };
  }
  let spell: Spell = (text) => checked(text, parse(type, text));
  if (field.enum) spell = enumSpeller(field.enum, type, read);
  else if (isMomentType(type)) {
    const spellDate = dateSpeller(field, read, warnOfChangedValue);
    spell = (text) => spellDate(parse(type, text) as Moment);
  } else if (type === "boolean") spell = (text) => textOf(parse(type, text));
  else if (isNumberType(type)) {
    const mark = field.locale === undefined ? undefined : marksOfLocale(field.locale).decimal;
    const limits = [field.min, field.max, field.pattern, field.minLength, field.maxLength];
    // There the reader could take the point of 1.234 for a thousands mark, unless an exponent follows.
    const doubtsPoint = delimiter === ";" || field.accounting;
    const isUnconstrained = mark === undefined && !doubtsPoint && limits.every((limit) => limit === undefined);
    const places = Math.min(type === "integer" ? 0 : (field.scale ?? (field.round ? 0 : 15)), 15);
    // Most numbers are short and already spelled as the cell will be, so they need not be parsed.
    const ordinary = new RegExp(`^-?(0|[1-9]\\d{0,14})${places > 0 ? `(\\.\\d{1,${places}})?` : ""}$`);
    spell = (text) => {
      if (isUnconstrained && ordinary.test(text)) return text;
      const value = parse(type, text);
      const digits = value instanceof Decimal ? value.toString() : text;
      if (mark !== undefined) return checked(digits.replace(".", mark), value);
      return checked(doubtsPoint && LIKE_THOUSANDS.test(digits) ? `${digits}E0` : digits, value);
    };
  }
  if (type === "date") spell = cached(spell);
  if (type === "string") return spell;
  return (text) => {
    const trimmed = text.trim();
    return trimmed && spell(trimmed);
  };
}

/** Whether the field reads an empty text as one, and neither refuses nor changes it. */
export function keepsEmptyText(field: FieldDefinition): boolean {
  if (field.type && isMarkupType(field.type)) return false;
  const { type, readEmptyText } = compileField(field, NO_INPUT);
  return type.scalar === "string" && !type.list && attempt(readEmptyText) === null;
}

/** XML Schema allows more spellings than the engine writes, so `fromCanonical` is not enough for every type. */
function parse(type: FieldType, text: string): Value {
  let value: Value | undefined;
  if (type === "boolean") value = BOOLEANS.get(text);
  else if (type === "base64") value = text.replace(/\s/g, "");
  else if (type === "double") value = NOT_FINITE.get(text) ?? (Decimal.parse(text) && Number(text));
  else if (type === "integer") {
    const number = Decimal.parse(text)?.normalized();
    value = number?.scale === 0 ? number : undefined;
  } else value = TYPES[type].fromCanonical(text);
  if (value !== undefined) return value;
  const hint = "Write it as XML Schema does, or change the field's type.";
  throw new BadValue(`${quoted(text)} is not ${withArticle(type)}`, hint);
}

/**
 * If the enum maps several texts to one value, that value becomes the first of them. Equal values that are written
 * differently, as 1.5 and 1.50 are, each keep their own text.
 */
function enumSpeller(choices: ReadonlyMap<string, string>, type: FieldType, read: (cell: string) => Value): Spell {
  const bySpelling = new Map<string, string>();
  const byValue = new Map<string, string>();
  for (const cell of choices.keys()) {
    const value = attempt(() => read(cell));
    if (value instanceof BadValue) continue;
    if (!bySpelling.get(textOf(value))) bySpelling.set(textOf(value), cell);
    if (!byValue.get(keyOf(value))) byValue.set(keyOf(value), cell);
  }
  const find = (value: Value): string | undefined => bySpelling.get(textOf(value)) ?? byValue.get(keyOf(value));
  return (text) => {
    const cell = find(parse(type, text)) ?? find(parse(type, text.trim()));
    if (cell !== undefined) return cell;
    throw new BadValue(`${quoted(text)} is no value of the field's enum`, "Fix the value, or add it to the enum.");
  };
}

/** Spelling a date is slow, and a file has few different ones. */
function cached(spell: Spell): Spell {
  const known = new Map<string, string>();
  return (text) => {
    const cell = known.get(text) ?? spell(text);
    if (known.size < MAX_CACHED && text.length === "2026-03-14".length) known.set(text, cell);
    return cell;
  };
}
