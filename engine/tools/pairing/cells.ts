// What a column's cells say: which kind of value it has, and whether that fits a node's type.
import type { SimpleType } from "../../schema/model.ts";
import { whyInvalid } from "../../schema/values/check.ts";

export type CellKind = "none" | "date" | "integer" | "fraction" | "code" | "text";

export interface Cells {
  kind: CellKind;
  /** Some different values, none of them empty. */
  values: string[];
  /** The concept that their shape proves, such as `iban`. */
  shape: string | undefined;
}

export type Fit = "listed" | "matches pattern" | "possible" | "other precision" | "breaks facet" | "wrong type";

const MAX_VALUES = 12;
const DATE =
  /^(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d\d(\d\d)?|\d\d?[ -]\p{L}{3,9}\.?[ -]\d{2,4})([T ].*)?$/u;
const NUMBER = /^[-+(]?\p{Sc}? ?\d[\d.,' \u00a0]*(e[-+]?\d+)? ?[\p{Sc}%)-]?$/iu;
const BOOLEAN = /^(true|false|yes|no|y|n|0|1|x|ja|nein|oui|non|si)$/i;
const SHAPES: readonly [string, RegExp][] = [
  ["iban", /^[A-Z]{2}\d\d( ?[A-Z\d]){11,30}$/],
  ["email", /^[^\s@]+@[^\s@]+\.\w+$/],
  ["url", /^https?:\/\/\S+$/],
];
const NUMBER_TYPES = ["decimal", "double", "float"];
const DATE_TYPES = ["date", "dateTime"];

export function describeCells(cells: readonly string[]): Cells {
  const values = [...new Set(cells.map((cell) => cell.trim()).filter(Boolean))].slice(0, MAX_VALUES);
  const shape =
    values.length > 0 ? SHAPES.find(([, pattern]) => values.every((text) => pattern.test(text))) : undefined;
  return { kind: shape ? "code" : kindOf(values), values, shape: shape?.[0] };
}

function kindOf(values: readonly string[]): CellKind {
  const all = (pattern: RegExp): boolean => values.every((text) => pattern.test(text));
  if (values.length === 0) return "none";
  if (all(DATE)) return "date";
  if (all(/^-?\d+$/)) return "integer";
  if (all(NUMBER)) return "fraction";
  return all(/^(\S*\d\S*|[^\s\p{Ll}]{1,12}|[A-Z\d]{2,4} [A-Z\d]{2,4}|[a-z]{1,2})$/u) ? "code" : "text";
}

/** Numbers and dates are compared by kind, since a field can change their spelling. */
export function fitOf({ kind, values }: Cells, type: SimpleType): Fit {
  if (kind === "none") return "possible";
  const isValid = (text: string): boolean => !whyInvalid(type, text);
  const { primitive, facets, integer } = type;
  const isNumber = kind === "integer" || kind === "fraction";
  if (NUMBER_TYPES.includes(primitive)) {
    if (!isNumber) return values.every(isValid) ? "possible" : "wrong type";
    return integer && !values.every(isValid) ? "breaks facet" : "possible";
  }
  if (DATE_TYPES.includes(primitive)) {
    const hasTime = values.some((text) => /\d:\d/.test(text));
    if (kind === "date") return hasTime === (primitive === "dateTime") ? "possible" : "other precision";
    return values.every((text) => /\d{4}/.test(text) && text.length >= 8) ? "breaks facet" : "wrong type";
  }
  if (primitive === "boolean") return values.every((text) => BOOLEAN.test(text)) ? "possible" : "wrong type";
  const spellings = (text: string): string[] => [text, text.replaceAll(" ", ""), text.replace(",", ".")];
  if (!values.every((text) => spellings(text).some(isValid))) {
    return kind === "date" || kind === "fraction" ? "possible" : "breaks facet";
  }
  if (facets.enumeration) return isNumber ? "matches pattern" : "listed";
  // A pattern that also takes a few ordinary words proves nothing.
  return facets.patterns.length > 0 && !isNumber && !isValid("Ab c") && !isValid("a") ? "matches pattern" : "possible";
}
