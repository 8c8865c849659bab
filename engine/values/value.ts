import type { Decimal } from "./decimal.ts";
import type { Moment } from "./moment.ts";
import type { FieldType } from "./types.ts";

/** Empty is always null, never "". Integers and decimals are Decimals; a plain number is a double. */
export type Value = null | string | boolean | number | Decimal | Moment | readonly Value[];

/** The most that `writeTo` writes for a Decimal or a Moment. */
export const SHORT_SPELLING_BYTES = 64;

export interface ValueType {
  /** `mixed` is an item of `${*}` whose columns differ in type. */
  scalar: FieldType | "mixed";
  list: boolean;
}

/** A value in XML Schema's spelling. */
export function textOf(value: Value): string {
  if (value === null) return "";
  if (typeof value === "string") return value;
  if (typeof value === "number") return doubleText(value);
  return isList(value) ? value.map(textOf).join(" ") : value.toString();
}

export function isList(value: Value): value is readonly Value[] {
  return Array.isArray(value);
}

/** A value that is no list counts as a list of one, and empty as a list of none. */
export function itemsOf(value: Value): readonly Value[] {
  return isList(value) ? value : value === null ? [] : [value];
}

function doubleText(value: number): string {
  if (value === Infinity) return "INF";
  if (value === -Infinity) return "-INF";
  return Object.is(value, -0) ? "-0" : String(value).replace("e+", "e");
}
