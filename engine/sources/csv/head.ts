// The bounded start of the decoded input, which detection may read as often as it likes.

import type { CellTest } from "../../base/bytes.ts";
import { type BadValue, InputError } from "../../base/errors.ts";
import { cellTextsOf, lineOf, rawBytesOf } from "../batch.ts";
import type { Feed } from "../feed.ts";
import {
  CELL_SIZE,
  LENGTH_SHIFT,
  RECORD_CELL_COUNT,
  RECORD_CELLS_AT,
  RECORD_SIZE,
  RECORD_START,
  type RecordBatch,
} from "../records.ts";
import { CR, LF } from "./bytes.ts";
import type { Grammar } from "./grammar.ts";
import { batchesIn, type Position } from "./window.ts";

export const SAMPLE_BYTES = 1024 * 1024;
/** Most guesses need no more than the rows in this much of it. */
export const FIRST_BYTES = 64 * 1024;
const FIRST_ROWS = 100;

/** A record as detection sees it. */
export interface Row extends Position {
  cells: string[];
  raw: string;
  /** In bytes. */
  length: number;
  fault?: BadValue;
}

export class Head {
  bytes: Buffer = Buffer.alloc(0);
  /** Where `bytes` starts. */
  start: Position = { offset: 0, line: 1 };
  /** `bytes` reaches the end of the input. */
  complete = false;
  /** The first rows, by dialect. */
  private readonly readings = new Map<string, readonly Row[]>();
  private readonly feed: Feed;
  private readonly encoding: string;

  /** Starts after a byte-order mark. */
  static async of(feed: Feed, encoding: string): Promise<Head> {
    const head = new Head(feed, encoding);
    await head.moveTo(head.start);
    if (head.bytes.toString("utf8", 0, 3) === "\ufeff") {
      head.bytes = head.bytes.subarray(3);
      head.start = { offset: 3, line: 1 };
    }
    return head;
  }

  private constructor(feed: Feed, encoding: string) {
    this.feed = feed;
    this.encoding = encoding;
  }

  /** Lets go of all before `start`, and holds `length` bytes from there. */
  private async moveTo(start: Position, length = SAMPLE_BYTES): Promise<void> {
    this.release(start);
    this.bytes = await this.feed.take(length);
    this.start = start;
    this.readings.clear();
    this.complete = this.bytes.length < length;
  }

  /** Gives the bytes from `start` back to the feed. */
  release(start: Position): void {
    this.feed.putBack(this.bytes.subarray(start.offset - this.start.offset));
  }

  /** Passes lines as an editor counts them, whatever they hold. */
  async skipLines(count: number): Promise<void> {
    const target = this.start.line + count;
    while (this.start.line < target && this.bytes.length > 0) {
      const { bytes } = this;
      // The last byte may be half of a CRLF.
      const end = this.complete ? bytes.length : bytes.length - 1;
      let { line } = this.start;
      let at = 0;
      for (; at < end && line < target; at++) {
        if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) line++;
      }
      await this.moveTo({ offset: this.start.offset + at, line });
    }
  }

  /** Moves on or grows until it holds a whole record, if the input has one. Throws if that cannot be read. */
  async reachRecord(grammar: Grammar): Promise<void> {
    for (;;) {
      if (this.firstRows(grammar).length > 0) return;
      const first = this.walk(grammar, this.start).next();
      if (!first.done || this.complete) return;
      const moved = first.value.offset > this.start.offset;
      const grown = Math.min(2 * this.bytes.length, grammar.limits.recordBytes + SAMPLE_BYTES);
      await this.moveTo(first.value, moved ? SAMPLE_BYTES : grown);
    }
  }

  /** The whole records from `start`, up to any that cannot be read: the conversion reports that in its turn. */
  *rows(grammar: Grammar, start = this.start): Generator<Row, void> {
    try {
      yield* this.walk(grammar, start);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }

  firstRows(grammar: Grammar): readonly Row[] {
    const key = JSON.stringify(grammar.dialect);
    const known = this.readings.get(key);
    if (known) return known;
    const rows: Row[] = [];
    this.readings.set(key, rows);
    for (const row of this.rows(grammar)) {
      rows.push(row);
      if (rows.length === FIRST_ROWS || (rows.length > 4 && row.offset - this.start.offset > FIRST_BYTES)) break;
    }
    return rows;
  }

  /** The start of the line below a row. */
  after(row: Row): Position {
    const end = row.offset + row.length - this.start.offset;
    const next = this.bytes[end] === CR && this.bytes[end + 1] === LF ? end + 2 : end + 1;
    return {
      offset: this.start.offset + Math.min(next, this.bytes.length),
      line: row.line + row.raw.split(/\r\n?|\n/).length,
    };
  }

  /** Whether any cell of a column passes a test. It makes no strings, so it costs a fraction of `rows`. */
  anyCell(grammar: Grammar, start: Position, column: number, test: CellTest): boolean {
    try {
      for (const { bytes, cells, records, count } of this.batches(grammar, start, () => {})) {
        for (let record = 0; record < count * RECORD_SIZE; record += RECORD_SIZE) {
          if (column >= records[record + RECORD_CELL_COUNT]) continue;
          const cell = records[record + RECORD_CELLS_AT] + column * CELL_SIZE;
          if (test(bytes, cells[cell], cells[cell] + (cells[cell + 1] >> LENGTH_SHIFT))) return true;
        }
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
    return false;
  }

  private *walk(grammar: Grammar, start: Position): Generator<Row, Position> {
    let end = start;
    for (const batch of this.batches(grammar, start, (position) => {
      end = position;
    })) {
      for (let index = 0; index < batch.count; index++) {
        const raw = rawBytesOf(batch, index);
        yield {
          offset: batch.offset + batch.records[index * RECORD_SIZE + RECORD_START],
          line: lineOf(batch, index),
          cells: cellTextsOf(batch, index),
          raw: raw.toString(),
          length: raw.length,
          fault: batch.faults.get(index),
        };
      }
    }
    return end;
  }

  private *batches(grammar: Grammar, start: Position, ended: (position: Position) => void): Generator<RecordBatch> {
    const bytes = this.bytes.subarray(start.offset - this.start.offset);
    ended(yield* batchesIn(bytes, this.complete, grammar, { encoding: this.encoding, columns: [] }, start));
  }
}
