import { asBadValue, InputError } from "../../base/errors.ts";
import type { Total } from "../../plan/expr.ts";
import { TOTALS } from "../../plan/functions/totals.ts";
import type { Row } from "../../store/row.ts";
import type { Value } from "../../values/value.ts";
import { isList } from "../../values/value.ts";
import { keptError } from "./lookup-faults.ts";
import type { Pause, Runtime } from "./runtime.ts";

/** The state of a total that must remember its keys: `distinct` or `sumBy`. */
export interface Accumulator {
  /** Throws a BadValue. */
  add(row: Row): void;
  /** Copies the rows that it has borrowed from the reader. */
  detach?(): void;
  /** It is called once, and may pause. */
  result(): Generator<Pause, Value>;
}

/** What the totals of all the groups of one repeat have in common. */
export interface TotalsCode {
  runtime: Runtime;
  totals: readonly Total[];
  /** By the total's index. Undefined where no total needs one. */
  openAccumulators: (() => (Accumulator | undefined)[]) | undefined;
}

/** All the totals of one group, or of the document, as its rows go by. */
export class Totals {
  /** Empty until a value has been seen. */
  readonly values: Value[];
  readonly accumulators: (Accumulator | undefined)[] | undefined;
  /** A total that met a bad value fails only if it is read, since an `$if` may guard it. */
  failures: InputError[] | undefined = undefined;
  private readonly runtime: Runtime;
  private readonly totals: readonly Total[];

  constructor({ runtime, totals, openAccumulators }: TotalsCode) {
    this.runtime = runtime;
    this.totals = totals;
    this.accumulators = openAccumulators?.();
    this.values = new Array<Value>(totals.length);
    for (let i = 0; i < totals.length; i++) this.values[i] = null;
  }

  /** Takes a row's value, all the items of a list, or the total of later rows. */
  include(index: number, value: Value): void {
    if (isList(value)) for (const item of value) this.include(index, item);
    else if (value !== null) {
      const soFar = this.values[index];
      const { name, argument } = this.totals[index];
      this.values[index] = soFar === null ? value : (TOTALS[name].combine?.(argument.type)(soFar, value) ?? null);
    }
  }

  fail(index: number, error: InputError): void {
    this.failures ??= [];
    this.failures[index] ??= error;
  }

  failAt(index: number, row: Row, thrown: unknown): void {
    if (!this.failures?.[index]) this.fail(index, keptError(this.runtime, row, asBadValue(thrown)));
  }

  /** Works out the totals that have an accumulator. */
  *finish(): Generator<Pause, void> {
    for (const [index, accumulator] of this.accumulators?.entries() ?? []) {
      try {
        if (accumulator) this.values[index] = yield* accumulator.result();
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.fail(index, error);
      }
    }
  }

  /** Only after the last row. */
  get(index: number): Value {
    if (this.failures?.[index]) throw this.failures[index];
    return this.values[index] ?? this.ofNothing(index);
  }

  private ofNothing(index: number): Value {
    if (this.accumulators?.[index]) throw new Error("a total was read before its group had ended");
    return TOTALS[this.totals[index].name].ofNothing;
  }
}
