import type { Cursor } from "./cursor.ts";
import { arrayCursor, takeFrom } from "./cursor.ts";
import { copyRows } from "./page.ts";
import type { Row } from "./row.ts";
import { type Codec, Spool } from "./spool.ts";
import { Weight } from "./weight.ts";
import type { Workspace } from "./workspace.ts";

/** Rows that can be walked any number of times, wherever they are kept. */
export class Rows {
  readonly count: number;
  private readonly source: readonly Row[] | Spool<Row>;
  private readonly from: number;

  constructor(
    source: readonly Row[] | Spool<Row>,
    from = 0,
    to = source instanceof Spool ? source.count : source.length,
  ) {
    this.source = source;
    this.from = from;
    this.count = to - from;
  }

  first(): Row | undefined {
    if (this.count === 0) return undefined;
    return this.source instanceof Spool ? this.source.cursor(this.from, this.from + 1).next() : this.source[this.from];
  }

  cursor(): Cursor<Row> {
    const { source, from, count } = this;
    return source instanceof Spool ? source.cursor(from, from + count) : arrayCursor(source, from, from + count);
  }

  /** Calls `use` with at most `size` rows at a time. */
  inChunks(size: number, use: (rows: readonly Row[]) => void): void {
    const { source, from, count } = this;
    const cursor = source instanceof Spool ? this.cursor() : undefined;
    for (let done = 0; done < count; done += size) {
      use(cursor ? takeFrom(cursor, size) : (source as Row[]).slice(from + done, from + Math.min(done + size, count)));
    }
  }

  /** It shares these rows' storage. */
  slice(from: number, to: number = this.count): Rows {
    return new Rows(this.source, this.from + from, this.from + to);
  }

  dispose(): void {
    if (this.source instanceof Spool) this.source.dispose();
  }
}

export function rowCodec(width: number): Codec<Row> {
  return { write: (page, row) => page.row(row, width), read: (page) => page.row(width) };
}

/** Gathers rows: as objects while they are few, and then in a spool. */
export class RowCollector {
  private readonly workspace: Workspace;
  private readonly weight = new Weight();
  private held: Row[] = [];
  private spool: Spool<Row> | undefined;

  constructor(workspace: Workspace) {
    this.workspace = workspace;
  }

  /** For rows that are known to be many, or that are all borrowed. */
  static spooling(workspace: Workspace): RowCollector {
    const collector = new RowCollector(workspace);
    collector.startSpool();
    return collector;
  }

  add(row: Row): void {
    if (this.spool) {
      this.spool.add(row);
      return;
    }
    this.held.push(row);
    this.weight.addRow(row);
    if (this.weight.bytes > this.workspace.budget / 16) this.startSpool();
  }

  addAll(rows: Cursor<Row>): this {
    for (let row = rows.next(); row; row = rows.next()) this.add(row);
    return this;
  }

  /** Copies the borrowed rows, before the reader overwrites them. */
  detach(): void {
    const first = this.held.findIndex((row) => row.block.borrowed);
    if (first >= 0)
      this.held = this.held.slice(0, first).concat(copyRows(this.held.slice(first), this.workspace.width));
  }

  /** It then starts again, empty. */
  finish(): Rows {
    const { spool, held } = this;
    this.spool = undefined;
    this.held = [];
    this.weight.reset();
    return new Rows(spool ?? held, 0, spool ? spool.count : held.length);
  }

  private startSpool(): void {
    const { width, budget } = this.workspace;
    const spool = new Spool(this.workspace, rowCodec(width), budget / 8);
    for (const row of this.held) spool.add(row);
    this.held = [];
    this.spool = spool;
  }
}
