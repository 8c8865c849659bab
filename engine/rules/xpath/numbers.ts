// The exact arithmetic behind XPath's decimals and integers.
//
// fontoxpath keeps each number as a double. That is exact for a decimal which is the shortest spelling of its double,
// such as 0.1, provided that all arithmetic is done here. Any other decimal is a "long decimal", and travels through
// the engine as its text. `library.ts` gives that text a type of its own.

import { Decimal } from "../../values/decimal.ts";

/** A decimal as the engine holds it: a double, or the text of a long decimal. */
export type Exact = number | string;

const DECIMAL = /^[ \t\r\n]*([+-]?(?:\d+(?:\.\d*)?|\.\d+))[ \t\r\n]*$/;
const INTEGER = /^[ \t\r\n]*([+-]?\d+)[ \t\r\n]*$/;

function read(value: Exact): Decimal {
  const decimal = Decimal.parse(String(value));
  if (!decimal) throw new Error(`FOCA0002: ${String(value).slice(0, 40)} cannot be a decimal`);
  return decimal;
}

function held(decimal: Decimal): Exact {
  const text = decimal.normalized().toString();
  const double = Number(text);
  return String(double) === text && Math.abs(double) <= Number.MAX_SAFE_INTEGER ? double : text;
}

function divisor(value: Decimal): Decimal {
  if (value.units === 0) throw new Error("FOAR0001: division by zero");
  return value;
}

const OPERATIONS: Record<string, (a: Decimal, b: Decimal) => Decimal> = {
  "+": (a, b) => a.add(b),
  "-": (a, b) => a.subtract(b),
  "*": (a, b) => a.multiply(b),
  div: (a, b) => a.divide(divisor(b)),
  idiv: (a, b) => a.subtract(a.remainder(divisor(b))).divide(b),
  mod: (a, b) => a.remainder(divisor(b)),
};

export function calculate(operator: string, a: Exact, b: Exact): Exact {
  return held(OPERATIONS[operator](read(a), read(b)));
}

export function compare(a: Exact, b: Exact): number {
  return read(a).compare(read(b));
}

export function sum(values: Exact[]): Exact {
  return held(values.reduce((total, value) => total.add(read(value)), new Decimal(0, 0)));
}

/** The least for a `sign` of -1, and the greatest for 1. */
export function extreme(values: Exact[], sign: number): Exact {
  return values.reduce((best, value) => (compare(value, best) === sign ? value : best));
}

export function abs(value: Exact): Exact {
  return held(read(value).abs());
}

/** `mode` is the name of the XPath function, or `truncate`. */
export function round(mode: string, value: Exact, places: number): Exact {
  const decimal = read(value);
  const step = places >= 0 ? new Decimal(1, places) : read(`1e${-places}`);
  if (places >= decimal.scale) return held(decimal);
  const towardsZero = decimal.subtract(decimal.remainder(step));
  if (mode === "truncate" || towardsZero.compare(decimal) === 0) return held(towardsZero);
  const below = decimal.units < 0 ? towardsZero.subtract(step) : towardsZero;
  const above = below.add(step);
  if (mode === "floor" || mode === "ceiling") return held(mode === "floor" ? below : above);
  const nearer = decimal.subtract(below).compare(above.subtract(decimal));
  const staysBelowOnTie = mode === "round-half-to-even" && below.remainder(step.add(step)).units === 0;
  return held(nearer < 0 || (nearer === 0 && staysBelowOnTie) ? below : above);
}

/** All the digits of a double's binary value, which is what a cast and a rounding start from. */
export function ofDouble(value: number): Exact {
  if (!Number.isFinite(value)) throw new Error(`FOCA0002: ${value} cannot be a decimal`);
  let [whole, halvings] = [value, 0];
  for (; !Number.isInteger(whole); halvings++) whole *= 2;
  return held(new Decimal(BigInt(whole) * 5n ** BigInt(halvings), halvings));
}

export function roundDouble(mode: string, value: number, places: number): number {
  return Number.isFinite(value) ? Number(round(mode, ofDouble(value), places)) : value;
}

export function isSpelledAs(type: string, text: string): boolean {
  return (type === "integer" ? INTEGER : DECIMAL).test(text);
}

export function parse(type: string, text: string): Exact {
  const digits = (type === "integer" ? INTEGER : DECIMAL).exec(text)?.[1];
  if (digits === undefined) throw new Error(`FORG0001: ${JSON.stringify(text.slice(0, 80))} is not an xs:${type}`);
  return held(read(digits));
}
