import type { InputError } from "../base/errors.ts";
import type { Row } from "../store/row.ts";
import { byString, Sorter } from "../store/sorter.ts";
import type { Cursor } from "../store/spool.ts";
import type { Workspace } from "../store/workspace.ts";
import { isTrue, keyOf, orderValues, toDouble } from "../values/compare.ts";
import { Decimal } from "../values/decimal.ts";
import { isList, type Value } from "../values/value.ts";
import { asBadValue, rowError } from "./faults.ts";
import { type Evaluate, Frame, type Scope } from "./scope.ts";

/** A total that needs each row once, in any pieces: `count`, `sum`, `min`, `max` and `last`. */
export interface Total {
  /** Equal for totals that are written alike. */
  spelling: string;
  /** A sum of doubles, which changes with the order of adding. */
  floating?: boolean;
  argument: Evaluate;
  filter: Evaluate | undefined;
  /** Joins the total so far with a value, or with the total of later rows. */
  combine(sofar: Value, value: Value): Value;
}

export const COMBINERS = {
  sum: addValues,
  min: (sofar, value) => (orderValues(value, sofar) < 0 ? value : sofar),
  max: (sofar, value) => (orderValues(value, sofar) > 0 ? value : sofar),
  last: (_, value) => value,
} satisfies Record<string, Total["combine"]>;

export function addValues(a: Value, b: Value): Value {
  if (a instanceof Decimal && b instanceof Decimal) return a.add(b);
  return toDouble(a as number | Decimal) + toDouble(b as number | Decimal);
}

/** All the totals of one scope, as its rows go by. */
export class RunningTotals {
  /** Empty until a value has been seen. */
  readonly values: Value[];
  /** A total that met a bad value fails only if it is read, since an `$if` may guard it. */
  failures: InputError[] | undefined;
  private readonly totals: readonly Total[];

  constructor(totals: readonly Total[]) {
    this.totals = totals;
    this.values = totals.map(() => null);
  }

  addRows(rows: Cursor<Row>, scope: Scope): void {
    let frame: Frame | undefined;
    for (let row = this.totals.length > 0 && rows.next(); row; row = rows.next()) {
      frame ??= new Frame(undefined, scope, row);
      frame.row = row;
      this.add(frame);
    }
  }

  private add(frame: Frame): void {
    for (let i = 0; i < this.totals.length; i++) {
      const { argument, filter } = this.totals[i];
      try {
        if (filter === undefined || isTrue(filter(frame))) this.include(i, argument(frame));
      } catch (thrown) {
        this.fail(i, rowError(frame.row, asBadValue(thrown)));
      }
    }
  }

  include(index: number, value: Value): void {
    if (value === null) return;
    if (isList(value)) {
      for (const item of value) this.include(index, item);
      return;
    }
    const sofar = this.values[index];
    this.values[index] = sofar === null ? value : this.totals[index].combine(sofar, value);
  }

  fail(index: number, error: InputError): void {
    this.failures ??= [];
    this.failures[index] ??= error;
  }

  get(index: number): Value {
    if (this.failures?.[index]) throw this.failures[index];
    return this.values[index];
  }
}

const SET_ENTRY_BYTES = 72;
/** V8 refuses a larger Set than 2 ** 24. */
const MAX_SET_SIZE = 10_000_000;

/** How many different values there are, empty ones aside. A list counts by its items. */
export function countDistinct(values: Cursor<Value>, workspace: Workspace): number {
  const seen = new Set<string>();
  const overflow = new Sorter<undefined>(workspace, byString);
  let memoryLeft = workspace.budget / 4;
  for (let value = values.next(); value !== undefined; value = values.next()) {
    for (const item of isList(value) ? value : [value]) {
      const key = keyOf(item);
      if (item === null || seen.has(key)) continue;
      memoryLeft -= SET_ENTRY_BYTES + key.length * 2;
      if (memoryLeft > 0 && seen.size < MAX_SET_SIZE) seen.add(key);
      else overflow.add([key], undefined);
    }
  }
  let count = seen.size;
  const sorted = overflow.sorted();
  for (let entry = sorted.next(), last: Value = null; entry; last = entry.key[0], entry = sorted.next()) {
    if (entry.key[0] !== last) count++;
  }
  return count;
}
