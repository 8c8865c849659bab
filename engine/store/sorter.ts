import { orderValues } from "../values/compare.ts";
import type { Value } from "../values/value.ts";
import { PageReader, PageWriter } from "./page.ts";
import type { Row } from "./row.ts";
import { arrayCursor, type Codec, type Cursor, Spool } from "./spool.ts";
import { Weight } from "./weight.ts";
import type { Workspace } from "./workspace.ts";

export interface Entry<R extends Row | undefined> {
  key: Value[];
  row: R;
}

export type KeyOrder = (a: Value[], b: Value[]) => number;

/** For keys that start with a plain number. */
export const byNumber: KeyOrder = (a, b) => (a[0] as number) - (b[0] as number);

/** For keys that start with a string, where any order will do that brings equal ones together. */
export const byString: KeyOrder = (a, b) => (a[0] === b[0] ? 0 : (a[0] as string) < (b[0] as string) ? -1 : 1);

export function byValues(descending: readonly boolean[]): KeyOrder {
  return (a, b) => {
    for (let i = 0; i < descending.length; i++) {
      // Empty comes first in either direction.
      const order = descending[i] && a[i] !== null && b[i] !== null ? orderValues(b[i], a[i]) : orderValues(a[i], b[i]);
      if (order !== 0) return order;
    }
    return 0;
  };
}

/** Each run that is being merged holds one page. */
const MAX_MERGED_RUNS = 256;

const MAX_UNPACKED_ROWS = 2048;

type Run = [from: number, to: number];

/** A stable merge sort of keys, all with a row or all without, that moves to a temporary file above its share. */
export class Sorter<R extends Row | undefined> {
  private readonly workspace: Workspace;
  private readonly order: KeyOrder;
  private keys: Value[][] = [];
  private rows: R[] = [];
  /** Once rows are many they wait here as bytes, at these offsets: as objects they would keep the collector busy. */
  private packed: PageWriter | undefined;
  private offsets: number[] = [];
  private readonly weight = new Weight();
  private spool: Spool<Entry<R>> | undefined;
  private runs: Run[] = [];
  private hasRows = false;

  constructor(workspace: Workspace, order: KeyOrder) {
    this.workspace = workspace;
    this.order = order;
  }

  add(key: Value[], row: R): void {
    this.keys.push(key);
    this.weight.addValues(key);
    if (row) this.hold(row);
    if (this.weight.bytes + (this.packed?.length ?? 0) > this.workspace.budget / 4) this.spill();
  }

  /** Call it once. Its end frees the temporary file. */
  sorted(): Cursor<Entry<R>> {
    if (!this.spool && !this.packed) return this.takeSorted();
    let spool = this.spill();
    this.packed = undefined;
    let { runs } = this;
    while (runs.length > MAX_MERGED_RUNS) {
      const merged = this.newSpool();
      const longer: Run[] = [];
      for (let i = 0; i < runs.length; i += MAX_MERGED_RUNS) {
        longer.push(writeRun(merged, this.merge(spool, runs.slice(i, i + MAX_MERGED_RUNS))));
      }
      spool.dispose();
      [spool, runs] = [merged, longer];
    }
    return this.merge(spool, runs, () => spool.dispose());
  }

  private hold(row: R & Row): void {
    this.hasRows = true;
    if (this.rows.length < MAX_UNPACKED_ROWS && !this.packed) {
      this.rows.push(row);
      this.weight.addRow(row);
      return;
    }
    this.packed ??= new PageWriter(1024 * 1024);
    this.offsets.push(this.packed.length);
    this.packed.row(row, this.workspace.width);
  }

  /** Its rows last until the next is added. */
  private takeSorted(): Cursor<Entry<R>> {
    const { keys, rows, offsets, packed, order } = this;
    const indexes = arrayCursor(keys.map((_, index) => index).sort((a, b) => order(keys[a], keys[b])));
    const reader = packed && new PageReader(packed.block);
    [this.keys, this.rows, this.offsets] = [[], [], []];
    this.weight.reset();
    if (packed) packed.length = 0;
    return {
      next: () => {
        const index = indexes.next();
        if (index === undefined) return undefined;
        if (!reader || index < rows.length) return { key: keys[index], row: rows[index] };
        reader.position = offsets[index - rows.length];
        return { key: keys[index], row: reader.row(this.workspace.width) as R };
      },
    };
  }

  private spill(): Spool<Entry<R>> {
    this.spool ??= this.newSpool();
    this.runs.push(writeRun(this.spool, this.takeSorted()));
    return this.spool;
  }

  private newSpool(): Spool<Entry<R>> {
    const { width } = this.workspace;
    const { hasRows } = this;
    const codec: Codec<Entry<R>> = {
      write(page, { key, row }) {
        page.values(key);
        if (row) page.row(row, width);
      },
      read: (page) => ({ key: page.values(), row: (hasRows ? page.row(width) : undefined) as R }),
    };
    return new Spool(this.workspace, codec, this.workspace.budget / 16);
  }

  /** A tournament: each node holds the run whose entry wins below it, and on a tie the earlier run wins. */
  private merge(spool: Spool<Entry<R>>, runs: Run[], atEnd?: () => void): Cursor<Entry<R>> {
    const { order } = this;
    const cursors = runs.map(([from, to]) => spool.cursor(from, to));
    const size = 2 ** Math.ceil(Math.log2(Math.max(2, runs.length)));
    const heads = Array.from({ length: size }, (_, run) => cursors[run]?.next());
    const winners = Int32Array.from({ length: size * 2 }, (_, node) => node - size);
    const play = (node: number): void => {
      const left = heads[winners[node * 2]];
      const right = heads[winners[node * 2 + 1]];
      winners[node] = winners[node * 2 + (right && (!left || order(left.key, right.key) > 0) ? 1 : 0)];
    };
    for (let node = size - 1; node > 0; node--) play(node);
    return {
      next() {
        const run = winners[1];
        const entry = heads[run];
        if (!entry) return void atEnd?.();
        heads[run] = cursors[run].next();
        for (let node = (size + run) >> 1; node > 0; node >>= 1) play(node);
        return entry;
      },
    };
  }
}

function writeRun<T>(spool: Spool<T>, items: Cursor<T>): Run {
  const from = spool.count;
  for (let item = items.next(); item; item = items.next()) spool.add(item);
  spool.seal();
  return [from, spool.count];
}
