import { Decimal } from "./decimal.ts";
import { Moment } from "./moment.ts";
import { compareText } from "./text.ts";
import { isMomentType } from "./types.ts";
import { isList, textOf, type Value, type ValueType } from "./value.ts";

/** Negative, zero or positive, with empty first. NaN where a double is not a number. */
export function compareValues(a: Value, b: Value): number {
  if (a === null || b === null) return Number(b === null) - Number(a === null);
  if (typeof a === "string" && typeof b === "string") return compareText(a, b);
  if (a instanceof Decimal && b instanceof Decimal) return a.compare(b);
  if (a instanceof Moment && b instanceof Moment) return a.compare(b);
  if (isNumeric(a) && isNumeric(b)) return toDouble(a) === toDouble(b) ? 0 : toDouble(a) - toDouble(b);
  return compareText(textOf(a), textOf(b));
}

/** A total order, for sorting: NaN comes after every other double. */
export function orderValues(a: Value, b: Value): number {
  const order = compareValues(a, b);
  return Number.isNaN(order) ? Number(Number.isNaN(a)) - Number(Number.isNaN(b)) : order;
}

/** `orderValues` for values of one type that are not empty, which saves finding out what they are. */
export function orderOfType({ scalar }: ValueType): (a: Value, b: Value) => number {
  if (scalar === "integer" || scalar === "decimal") return (a, b) => (a as Decimal).compare(b as Decimal);
  return isMomentType(scalar) ? (a, b) => (a as Moment).compare(b as Moment) : orderValues;
}

export function sameValue(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (typeof a === "string" && typeof b === "string") return false;
  if (a instanceof Moment && b instanceof Moment) return a.compare(b) === 0;
  return isList(a) || isList(b) ? keyOf(a) === keyOf(b) : orderValues(a, b) === 0;
}

/** Values of one type have the same key exactly when they are equal: `1.50` and `1.5` do. */
export function keyOf(value: Value): string {
  if (value instanceof Decimal) return value.normalized().toString();
  if (value instanceof Moment) return value.key();
  if (isList(value)) return JSON.stringify(value.map(keyOf));
  return value === 0 ? "0" : textOf(value);
}

export function isNumeric(value: Value): value is number | Decimal {
  return typeof value === "number" || value instanceof Decimal;
}

export function toDouble(value: number | Decimal): number {
  return typeof value === "number" ? value : value.toNumber();
}

/** Only empty and `false` are false. */
export function isTrue(value: Value): boolean {
  return value !== null && value !== false;
}
