// What the readers of each type have in common.
import { BadValue, quoted } from "../base/errors.ts";
import type { WarningCode } from "../base/warnings.ts";
import type { AmountKeys } from "./amount-reader.ts";
import type { FieldType } from "./types.ts";
import type { Value } from "./value.ts";
import type { NamespaceDeclarations } from "./xml-fragment.ts";

/** Reads the commonest cells straight from their bytes. Gives undefined for any other, valid or not. */
export type Scan<Result extends Value = Value> = (bytes: Buffer, start: number, end: number) => Result | undefined;

/** How one column spells its values. It is settled when it is made, and holds no state. */
export interface Spelling {
  /** Takes trimmed text that is not empty. Throws a BadValue. */
  parse(text: string): Value;
  scan?: Scan;
  /** It warns of some cells, so it must see each of them, also one that repeats. */
  warns?: boolean;
}

/** What is known about a column's spelling, besides its type. */
export interface Evidence extends AmountKeys {
  locale?: string;
  format?: readonly string[];
  /** Read only as far as is needed. */
  samples(): Iterable<string>;
  delimiter: string;
  /** The prefixes that a cell of the type `xml` may use without declaring them. */
  namespaces?: NamespaceDeclarations;
  /** The decimal mark that the file's other number fields agree on, if they state or prove one. */
  decimalMarkOfFile?(): string | undefined;
  /** Hears of a cell that was read by a guess. The message goes on from the field's name, and holds no cell's text. */
  warn?(code: WarningCode, message: string): void;
}

const SPREADSHEET_ERROR =
  /^(?:#(?:N\/A|DIV\/0!|VALUE!|REF!|NAME\?|NUM!|NULL!|SPILL!|CALC!|ERROR!|NV|WERT!|BEZUG!|ZAHL!)|Err:\d{3})$/i;
const PLACEHOLDER = /^(?:null|nil|none|n\/?a|n\.a\.|nan|nat|\\N|-+|–|—|\?|0000-00-00(?: 00:00:00)?)$/i;

export function withArticle(type: FieldType | "mixed"): string {
  if (type === "base64" || type === "xml" || type === "json") return type;
  return `${type === "integer" ? "an" : "a"} ${type}`;
}

/** The complaint about a text that a type cannot read. Causes that any type can meet come before the given one. */
export function notA(type: FieldType, text: string, cause?: string, hint?: string): BadValue {
  const message = `${quoted(text)} is not ${withArticle(type)}`;
  const asEmpty = `add ${quoted(text)} to input.nulls to read it as empty`;
  if (SPREADSHEET_ERROR.test(text)) {
    return new BadValue(`${message}: it is a spreadsheet's error`, `Fix the formula and export again, or ${asEmpty}.`);
  }
  if (/^#{3,}$/.test(text)) {
    return new BadValue(
      `${message}: a spreadsheet shows that for a value that does not fit its column`,
      `Widen the column and export again, or ${asEmpty}.`,
    );
  }
  if (PLACEHOLDER.test(text)) return new BadValue(message, `Fix the cell, or ${asEmpty}.`);
  return new BadValue(cause ? `${message}: ${cause}` : message, hint);
}

/** Setting the row aside would lose good data for want of one key, so the file fails. */
export function ambiguous(message: string, hint: string): BadValue {
  const problem = new BadValue(message, hint, "AMBIGUOUS_VALUE");
  problem.fatal = true;
  return problem;
}

/** What `work` gives, or the BadValue that it throws. */
export function attempt<Result>(work: () => Result): Result | BadValue {
  try {
    return work();
  } catch (error) {
    if (error instanceof BadValue) return error;
    throw error;
  }
}
