// The start of the decoded input, kept in memory so that detection can read it as often as it needs.

import type { CellTest } from "../../base/bytes.ts";
import { type BadValue, InputError } from "../../base/errors.ts";
import { cellTextsOf, lineOf, rawBytesOf } from "../batch.ts";
import type { ByteReader } from "../byte-reader.ts";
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
import { batchesIn, type LineStart } from "./window.ts";

export const SAMPLE_BYTES = 1024 * 1024;
/** Most detection looks only at the rows in this much of the sample. */
export const FIRST_BYTES = 64 * 1024;
const FIRST_ROWS = 100;

/** A record as detection sees it. */
export interface SampleRow extends LineStart {
  cells: string[];
  raw: string;
  /** In bytes. */
  length: number;
  fault?: BadValue;
}

export class Sample {
  bytes: Buffer = Buffer.alloc(0);
  /** Where `bytes` starts. */
  start: LineStart = { offset: 0, line: 1 };
  /** Whether `bytes` reaches the end of the input. */
  complete = false;
  /** Caches `firstRows` for each dialect. */
  private readonly firstRowsByDialect = new Map<string, readonly SampleRow[]>();
  private readonly reader: ByteReader;
  private readonly encoding: string;

  /** Reads the sample, leaving out a byte-order mark. */
  static async of(reader: ByteReader, encoding: string): Promise<Sample> {
    const sample = new Sample(reader, encoding);
    await sample.moveTo(sample.start);
    if (sample.bytes.toString("utf8", 0, 3) === "\ufeff") {
      sample.bytes = sample.bytes.subarray(3);
      sample.start = { offset: 3, line: 1 };
    }
    return sample;
  }

  private constructor(reader: ByteReader, encoding: string) {
    this.reader = reader;
    this.encoding = encoding;
  }

  /** Drops everything before `start`, and reads `length` bytes from there. */
  private async moveTo(start: LineStart, length = SAMPLE_BYTES): Promise<void> {
    this.release(start);
    this.bytes = await this.reader.take(length);
    this.start = start;
    this.firstRowsByDialect.clear();
    this.complete = this.bytes.length < length;
  }

  /** Puts the bytes from `start` on back into the reader, to be read again. */
  release(start: LineStart): void {
    this.reader.putBack(this.bytes.subarray(start.offset - this.start.offset));
  }

  /** Skips physical lines, as an editor counts them: quotes are ignored. */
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

  /** Advances or grows the sample until it holds a whole record, if there is one. Throws if that is unreadable. */
  async reachRecord(grammar: Grammar): Promise<void> {
    for (;;) {
      if (this.firstRows(grammar).length > 0) return;
      const first = this.rowsOrThrow(grammar, this.start).next();
      if (!first.done || this.complete) return;
      const moved = first.value.offset > this.start.offset;
      const grown = Math.min(2 * this.bytes.length, grammar.limits.recordBytes + SAMPLE_BYTES);
      await this.moveTo(first.value, moved ? SAMPLE_BYTES : grown);
    }
  }

  /** The whole records from `start` on. It stops silently at an unreadable one, which the conversion will report. */
  *rows(grammar: Grammar, start = this.start): Generator<SampleRow, void> {
    try {
      yield* this.rowsOrThrow(grammar, start);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }

  firstRows(grammar: Grammar): readonly SampleRow[] {
    const key = JSON.stringify(grammar.dialect);
    const known = this.firstRowsByDialect.get(key);
    if (known) return known;
    const rows: SampleRow[] = [];
    this.firstRowsByDialect.set(key, rows);
    for (const row of this.rows(grammar)) {
      rows.push(row);
      if (rows.length === FIRST_ROWS || (rows.length > 4 && row.offset - this.start.offset > FIRST_BYTES)) break;
    }
    return rows;
  }

  /** The start of the line below a row. */
  after(row: SampleRow): LineStart {
    const end = row.offset + row.length - this.start.offset;
    const next = this.bytes[end] === CR && this.bytes[end + 1] === LF ? end + 2 : end + 1;
    return {
      offset: this.start.offset + Math.min(next, this.bytes.length),
      line: row.line + row.raw.split(/\r\n?|\n/).length,
    };
  }

  /** Whether any cell of a column passes a test. It makes no strings, so it costs a fraction of `rows`. */
  anyCell(grammar: Grammar, start: LineStart, column: number, test: CellTest): boolean {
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

  private *rowsOrThrow(grammar: Grammar, start: LineStart): Generator<SampleRow, LineStart> {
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

  private *batches(grammar: Grammar, start: LineStart, ended: (position: LineStart) => void): Generator<RecordBatch> {
    const bytes = this.bytes.subarray(start.offset - this.start.offset);
    ended(yield* batchesIn(bytes, this.complete, grammar, { encoding: this.encoding, columns: [] }, start));
  }
}
