// Groups and orders rows, at any size: as objects while they are few, and else through a sorter.
import { ByteKeys, NOT_FOUND, PREFETCHED_KEYS } from "../base/byte-keys.ts";
import type { SortKey } from "../plan/nodes.ts";
import type { Slot } from "../plan/plan.ts";
import { orderValues } from "../values/compare.ts";
import type { Value } from "../values/value.ts";
import type { Cursor } from "./cursor.ts";
import { arrayCursor, takeFrom } from "./cursor.ts";
import { KeyWriter } from "./key-writer.ts";
import type { Row } from "./row.ts";
import { RowCollector, Rows, rowCodec } from "./rows.ts";
import { Sorter } from "./sorter.ts";
import type { Codec } from "./spool.ts";
import type { Workspace } from "./workspace.ts";

export interface NumberedRow {
  number: number;
  row: Row;
}

export function numberedRows({ width }: Workspace): Codec<NumberedRow> {
  return {
    write(page, { number, row }) {
      page.double(number);
      page.row(row, width);
    },
    read: (page) => ({ number: page.double(), row: page.row(width) }),
  };
}

/** Up to so many rows are sorted as objects. */
function fewRows({ budget }: Workspace): number {
  return Math.min(64, Math.ceil(budget / 1024));
}

/** Takes rows one by one, and then gives a group for each distinct key, in order of first appearance. */
export class KeyGrouper {
  private readonly keys: readonly Slot[];
  private readonly workspace: Workspace;
  private readonly key = new KeyWriter();
  private readonly ranks: ByteKeys;
  private readonly ranked: Sorter<NumberedRow>;
  /** The rows whose keys found `ranks` full, numbered as they came. */
  private readonly unranked: Sorter<NumberedRow>;
  private unrankedCount = 0;
  /** A few rows wait here, so that their keys can be looked up together. */
  private waiting: Row[] = [];

  constructor(keys: readonly Slot[], workspace: Workspace) {
    this.keys = keys;
    this.workspace = workspace;
    this.ranks = new ByteKeys(workspace.budget / 3);
    this.ranked = new Sorter(workspace, numberedRows(workspace));
    this.unranked = new Sorter(workspace, numberedRows(workspace));
  }

  /** The row may be borrowed from the reader, until `flush` is called. */
  add(row: Row): void {
    if (this.waiting.push(row) === PREFETCHED_KEYS) this.flush();
  }

  flush(): void {
    const { waiting, ranks, key, keys } = this;
    this.waiting = [];
    if (ranks.isLarge()) {
      for (const row of waiting) ranks.expect(key.clear().groupKey(row, keys).bytes, 0, key.length);
      ranks.prefetch();
    }
    for (const row of waiting) {
      const rank = ranks.add(key.clear().groupKey(row, keys).bytes, 0, key.length);
      if (rank === NOT_FOUND) this.unranked.add(key, { number: this.unrankedCount++, row });
      else this.ranked.add(key.clear().number(rank), { number: rank, row });
    }
  }

  groups(): Cursor<Rows> {
    this.flush();
    // Keys that found the table full appeared after all those in it. Sorting them shows the first row of each.
    const overflow = this.unranked.sorted();
    let first: NumberedRow | undefined;
    for (let entry = overflow.next(); entry; entry = overflow.next()) {
      if (!first?.row.hasSameKeys(this.keys, entry.row)) first = entry;
      const rank = this.ranks.size + first.number;
      this.ranked.add(this.key.clear().number(rank), { number: rank, row: entry.row });
    }
    return gather(this.ranked.sorted(), this.workspace);
  }
}

export function groupByKey(rows: Cursor<Row>, keys: readonly Slot[], workspace: Workspace): Cursor<Rows> {
  const start = takeFrom(rows, fewRows(workspace));
  if (start.length < fewRows(workspace)) {
    const groups: Row[][] = [];
    for (const row of start) {
      const group = groups.find(([first]) => row.hasSameKeys(keys, first));
      if (group) group.push(row);
      else groups.push([row]);
    }
    return arrayCursor(groups.map((group) => new Rows(group)));
  }
  const grouper = new KeyGrouper(keys, workspace);
  for (const row of start) grouper.add(row);
  for (let row = rows.next(); row; row = rows.next()) grouper.add(row);
  return grouper.groups();
}

/** Neighbouring rows with one number make a group. */
function gather(entries: Cursor<NumberedRow>, workspace: Workspace): Cursor<Rows> {
  const group = new RowCollector(workspace);
  let entry = entries.next();
  return {
    next() {
      if (!entry) return undefined;
      for (const { number } = entry; entry?.number === number; entry = entries.next()) group.add(entry.row);
      return group.finish();
    },
  };
}

/** Empty comes first in either direction. */
export function orderInDirection(a: Value, b: Value, descending: boolean): number {
  return descending && a !== null && b !== null ? orderValues(b, a) : orderValues(a, b);
}

export function orderBy(keys: readonly SortKey[], a: Row, b: Row): number {
  for (const { slot, descending } of keys) {
    const order = orderInDirection(a.valueAt(slot), b.valueAt(slot), descending);
    if (order !== 0) return order;
  }
  return 0;
}

export function sortRows(rows: Cursor<Row>, keys: readonly SortKey[], workspace: Workspace): Cursor<Row> {
  if (keys.length === 0) return rows;
  const start = takeFrom(rows, fewRows(workspace));
  if (start.length < fewRows(workspace)) return arrayCursor(start.sort((a, b) => orderBy(keys, a, b)));
  const sorter = new Sorter(workspace, rowCodec(workspace.width));
  const key = new KeyWriter();
  for (const row of start) sorter.add(key.clear().sortKey(row, keys), row);
  for (let row = rows.next(); row; row = rows.next()) sorter.add(key.clear().sortKey(row, keys), row);
  return sorter.sorted();
}

/** Orders groups by their first rows. */
export function sortGroups(groups: Cursor<Rows>, keys: readonly SortKey[], workspace: Workspace): Cursor<Rows> {
  if (keys.length === 0) return groups;
  const start: Rows[] = [];
  for (let count = 0; count < fewRows(workspace); count += start[start.length - 1].count) {
    const group = groups.next();
    if (!group) return arrayCursor(start.sort((a, b) => orderBy(keys, a.first() as Row, b.first() as Row)));
    start.push(group);
  }
  const sorter = new Sorter(workspace, numberedRows(workspace));
  const key = new KeyWriter();
  const nextGroup = (): Rows | undefined => start.shift() ?? groups.next();
  for (let group = nextGroup(), number = 0; group; group = nextGroup(), number++) {
    key.clear().sortKey(group.first() as Row, keys);
    const rows = group.cursor();
    for (let row = rows.next(); row; row = rows.next()) sorter.add(key, { number, row });
    group.dispose();
  }
  return gather(sorter.sorted(), workspace);
}
