import { quoted } from "../base/errors.ts";
import type { Warnings } from "../base/warnings.ts";
import type { Row, Slot } from "../store/row.ts";
import type { Rows } from "../store/rows.ts";
import { textOf, type Value } from "../values/value.ts";
import { RunningTotals, type Total } from "./totals.ts";

export type Evaluate = (frame: Frame) => Value;

/** Where one repeat stands. Expressions read nothing else. */
export class Frame {
  readonly parent: Frame | undefined;
  /** The nearest group, or the document. */
  scope: Scope;
  /** The row, or the first of the scope's rows. */
  row: Row;
  position = 1;
  /** In a list: the item, and its place before picking and sorting. */
  item: Value = null;
  index = 0;

  constructor(parent: Frame | undefined, scope: Scope, row: Row) {
    this.parent = parent;
    this.scope = scope;
    this.row = row;
  }

  /** The frame so many repeats further out. */
  outer(steps: number): Frame {
    return steps === 0 || !this.parent ? this : this.parent.outer(steps - 1);
  }
}

/** The rows of a group or a document, with what has been worked out about them. */
export class Scope {
  /** Where a document streams, this is empty and its rows go through `feed`. */
  rows: Rows;
  private readonly definitions: readonly Total[];
  private running: RunningTotals | undefined;
  private derived: Map<object, Value> | undefined;
  private watched: readonly Slot[] | undefined;

  constructor(rows: Rows, totals: readonly Total[]) {
    this.rows = rows;
    this.definitions = totals;
  }

  /** One walk works out all of them. */
  totals(): RunningTotals {
    if (!this.running) {
      this.running = new RunningTotals(this.definitions);
      this.running.addRows(this.rows.cursor(), this);
    }
    return this.running;
  }

  /** Takes totals that were added up as the rows were read, which saves a walk. */
  adopt(running: RunningTotals): void {
    this.running = running;
  }

  /** A value that takes its own walk, worked out once. */
  derive(compute: (scope: Scope) => Value): Value {
    this.derived ??= new Map();
    if (!this.derived.has(compute)) this.derived.set(compute, compute(this));
    return this.derived.get(compute) ?? null;
  }

  /** The first row's values are being written for all the rows, so warn of those that hold others. */
  watch(slots: readonly Slot[], first: Row, warnings: Warnings): void {
    if (this.rows.count === 1) return;
    const { watched } = this;
    const fresh = watched ? slots.filter((slot) => !watched.includes(slot)) : slots;
    this.watched = watched ? watched.concat(fresh) : fresh;
    const rows = this.rows.cursor();
    for (let row = fresh.length > 0 && rows.next(); row; row = rows.next()) {
      if (row !== first) for (const slot of fresh) warnIfDifferent(slot, row, first, warnings);
    }
  }

  /** Does for rows that stream past what `watch` does for those that are held. */
  feed(rows: readonly Row[], first: Row, warnings: Warnings): void {
    const { watched } = this;
    if (watched) for (const row of rows) for (const slot of watched) warnIfDifferent(slot, row, first, warnings);
  }
}

export function warnIfDifferent(slot: Slot, row: Row, first: Row, warnings: Warnings): void {
  if (slot.isSameIn(row, first) || slot.isEmptyIn(row)) return;
  const [here, written] = [row, first].map((each) => quoted(textOf(slot.valueIn(each))));
  const message = `${quoted(slot.name)} is ${here} here, but the first row's ${written} was written`;
  warnings.add("VALUE_DIFFERS", message, row.line);
}
