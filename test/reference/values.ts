// Values of the reference interpreter: null (empty), a string, a boolean, a Decimal, a DateTime, Markup or a List.
// A date is its ISO text, which sorts as the date does.
import { Decimal } from "../../engine/values/decimal.ts";

/** Items are `{ value, type, name }`. */
export class List {
  readonly items;
  constructor(items) {
    this.items = items;
  }
}

/** A bad value. `rows` are those to set aside: for a lookup's row, the input's row that joined it. */
export class Bad extends Error {
  readonly rows;
  constructor(message, ...rows) {
    super(message);
    this.rows = rows.map((row) => (row && "joinedBy" in row ? row.joinedBy : row));
  }
}

/** The file fails, whatever `errors` allows. */
export class Failure extends Error {}

/** A fault that is no one row's may be gone once the bad rows are, so a trial passes over it. */
export function failUnlessTrial(scope, message) {
  if (!scope.trial) throw new Failure(message);
}

export const whole = (count) => Decimal.parse(String(count));
export const isEmpty = (value) => value === null || (value instanceof List && value.items.length === 0);
export const isTrue = (value) => !isEmpty(value) && value !== false;
export const spell = (value) => (value === null ? "" : String(value));

/** Worked out on the digits, so that it does not rest on Decimal's own. */
export function remainder(a, b) {
  const [dividend, divisor] = [a, b].map((number) => `${number}.`.split("."));
  const places = Math.max(dividend[1].length, divisor[1].length);
  const units = ([before, after]) => BigInt(before + after.padEnd(places, "0"));
  return Decimal.parse(`${units(dividend) % units(divisor)}e-${places}`);
}

/** For two values that are not empty. UTF-8's byte order is the order of code points. */
export function compare(a, b) {
  return a instanceof Decimal ? a.compare(b) : Buffer.compare(Buffer.from(String(a)), Buffer.from(String(b)));
}

export function same(a, b) {
  return a === null || b === null ? a === b : compare(a, b) === 0;
}

export const sameKeys = (a, b) => a.every((value, index) => same(value, b[index]));

/** The items for each distinct list of keys, in order of first appearance. */
export function groupBy(items, keysOf) {
  const groups = [];
  for (const item of items) {
    const keys = keysOf(item);
    const group = groups.find((known) => sameKeys(known.keys, keys));
    if (group) group.items.push(item);
    else groups.push({ keys, items: [item] });
  }
  return groups.map((group) => group.items);
}

/** The items in runs. `starts(item, previous)` says whether an item other than the first starts one. */
export function runsOf(items, starts) {
  const runs = [];
  items.forEach((item, index) => {
    if (index === 0 || starts(item, items[index - 1])) runs.push([]);
    runs.at(-1).push(item);
  });
  return runs;
}
