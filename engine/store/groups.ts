// The ways in which rows are grouped and ordered, at any size.
import type { Value } from "../values/value.ts";
import { KeyTable } from "./key-table.ts";
import { copyRows } from "./page.ts";
import type { Row, Slot } from "./row.ts";
import { RowCollector, Rows } from "./rows.ts";
import { byNumber, byString, byValues, type Entry, Sorter } from "./sorter.ts";
import type { Cursor } from "./spool.ts";
import type { Workspace } from "./workspace.ts";

export interface SortKey {
  slot: Slot;
  descending: boolean;
}

/** One group for each distinct key, in order of first appearance. */
export function groupByKey(rows: Cursor<Row>, keys: readonly Slot[], workspace: Workspace): Cursor<Rows> {
  const table = new KeyTable(keys, workspace.budget / 2);
  const ranked = new Sorter<Row>(workspace, byNumber);
  const unranked = new Sorter<Row>(workspace, byString);
  let arrival = 0;
  for (let row = rows.next(); row; row = rows.next()) {
    const rank = table.numberOf(row);
    if (rank >= 0) ranked.add([rank], row);
    else unranked.add([keyText(keys, row), arrival++], row);
  }
  // Keys that found the table full appeared after all those in it. Sorting them shows the first row of each.
  const overflow = unranked.sorted();
  let key: Value = null;
  let rank = 0;
  for (let entry = overflow.next(); entry; entry = overflow.next()) {
    if (entry.key[0] !== key) [key, rank] = [entry.key[0], table.size + (entry.key[1] as number)];
    ranked.add([rank], entry.row);
  }
  return gather(ranked.sorted(), 0, workspace);
}

export function keyText(keys: readonly Slot[], row: Row): string {
  return keys.length === 1 ? keys[0].keyIn(row) : JSON.stringify(keys.map((slot) => slot.keyIn(row)));
}

/** Neighbouring entries that agree in one part of their key make a group. */
function gather(entries: Cursor<Entry<Row>>, part: number, workspace: Workspace): Cursor<Rows> {
  const group = new RowCollector(workspace);
  let entry = entries.next();
  return {
    next() {
      if (!entry) return undefined;
      for (const id = entry.key[part]; entry && entry.key[part] === id; entry = entries.next()) group.add(entry.row);
      return group.finish();
    },
  };
}

export function sortRows(rows: Cursor<Row>, keys: readonly SortKey[], workspace: Workspace): Cursor<Row> {
  if (keys.length === 0) return rows;
  const sorter = sorterFor(keys, workspace);
  for (let row = rows.next(); row; row = rows.next()) sorter.add(sortValues(keys, row), row);
  const sorted = sorter.sorted();
  return { next: () => sorted.next()?.row };
}

/** Orders groups by their first rows. */
export function sortGroups(groups: Cursor<Rows>, keys: readonly SortKey[], workspace: Workspace): Cursor<Rows> {
  if (keys.length === 0) return groups;
  const sorter = sorterFor(keys, workspace);
  for (let group = groups.next(), number = 0; group; group = groups.next(), number++) {
    const rows = group.cursor();
    let key: Value[] | undefined;
    for (let row = rows.next(); row; row = rows.next()) {
      key ??= [...sortValues(keys, row), number];
      sorter.add(key, row);
    }
    group.dispose();
  }
  return gather(sorter.sorted(), keys.length, workspace);
}

function sorterFor(keys: readonly SortKey[], workspace: Workspace): Sorter<Row> {
  return new Sorter<Row>(workspace, byValues(keys.map((key) => key.descending)));
}

function sortValues(keys: readonly SortKey[], row: Row): Value[] {
  return keys.map(({ slot }) => slot.valueIn(row));
}

export function singleRows(rows: Cursor<Row>): Cursor<Rows> {
  return {
    next() {
      const row = rows.next();
      return row && new Rows([row]);
    },
  };
}

/** Whether `row` starts a new run, after the run that began with `first`. */
export type Boundary = (row: Row, first: Row) => boolean;

export function keysDiffer(keys: readonly Slot[]): Boundary {
  return (row, first) => {
    for (const key of keys) if (!key.isSameIn(row, first)) return true;
    return false;
  };
}

/** Cuts rows into runs as they arrive, holding one run at a time. */
export class RunCutter {
  private readonly boundary: Boundary;
  private readonly workspace: Workspace;
  private readonly run: RowCollector;
  /** Of the run that is open. */
  first: Row | undefined;

  constructor(boundary: Boundary, workspace: Workspace) {
    this.boundary = boundary;
    this.workspace = workspace;
    this.run = new RowCollector(workspace);
  }

  /** Gives the run that this row ends, if it ends one. */
  add(row: Row): Rows | undefined {
    const { first } = this;
    const ended = first && (row.unit !== first.unit || this.boundary(row, first)) ? this.finish() : undefined;
    this.first ??= row;
    this.run.add(row);
    return ended;
  }

  /** Adds a row that has no say in where runs end. */
  carry(row: Row): void {
    this.run.add(row);
  }

  detach(): void {
    this.run.detach();
    if (this.first?.block.borrowed) [this.first] = copyRows([this.first], this.workspace.width);
  }

  finish(): Rows | undefined {
    const rows = this.run.finish();
    this.first = undefined;
    return rows.count > 0 ? rows : undefined;
  }

  /** Rows for which `counts` is false are carried along with the run that they stand in. */
  runsOf(rows: Cursor<Row>, counts?: (row: Row) => boolean): Cursor<Rows> {
    return {
      next: () => {
        for (let row = rows.next(); row; row = rows.next()) {
          const ended = !counts || counts(row) ? this.add(row) : this.carry(row);
          if (ended) return ended;
        }
        return this.finish();
      },
    };
  }
}
