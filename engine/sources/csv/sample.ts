// The start of the decoded input, kept in memory so that detection can read it as often as it needs.

import { type BadValue, InputError } from "../../base/errors.ts";
import { cellTextsOf, lineOf, rawBytesOf } from "../batch.ts";
import type { ByteReader } from "../byte-reader.ts";
import type { RecordBatch } from "../records.ts";
import { lineAfter } from "../table/line.ts";
import { offsetAt } from "./batch-lines.ts";
import { CR, LF } from "./bytes.ts";
import { UTF8 } from "./decode.ts";
import type { Grammar } from "./grammar.ts";
import { batchesIn, type LineStart } from "./window.ts";

export const SAMPLE_BYTES = 1024 * 1024;
/** Most detection looks only at the rows in this much of the sample. */
export const FIRST_BYTES = 64 * 1024;
const FIRST_ROWS = 100;
/** Where those are all titles, the header is looked for in this many. */
const FAR_ROWS = 10_000;
const STEP_BYTES = 4096;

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
  readonly encoding: string;
  readonly reader: ByteReader;
  /** Caches `firstRows` for each dialect. */
  private readonly firstRowsByDialect = new Map<string, readonly SampleRow[]>();
  private readonly maxLines: number | undefined;
  private looksFar = false;

  /** Reads the sample, leaving out a byte-order mark. With `maxLines`, it ends soon after that many filled lines. */
  static async of(reader: ByteReader, encoding: string, maxLines?: number): Promise<Sample> {
    const sample = new Sample(reader, encoding, maxLines);
    await sample.moveTo(sample.start);
    if (sample.bytes.toString("utf8", 0, 3) === "\ufeff") {
      sample.bytes = sample.bytes.subarray(3);
      sample.start = { offset: 3, line: 1 };
    }
    return sample;
  }

  private constructor(reader: ByteReader, encoding: string, maxLines: number | undefined) {
    this.reader = reader;
    this.encoding = encoding;
    this.maxLines = maxLines;
  }

  /** Drops everything before `start`, and reads `length` bytes from there. */
  private async moveTo(start: LineStart, length = SAMPLE_BYTES): Promise<void> {
    this.release(start);
    this.start = start;
    this.firstRowsByDialect.clear();
    if (this.maxLines !== undefined) return this.readLines(length, this.maxLines);
    this.bytes = await this.reader.take(length);
    this.complete = this.bytes.length < length;
  }

  /** Reads in small steps, until there are `length` bytes or `maxLines` lines that are not empty. */
  private async readLines(length: number, maxLines: number): Promise<void> {
    const bytes = Buffer.allocUnsafeSlow(length);
    let end = 0;
    this.complete = false;
    for (let lines = 0; lines < maxLines && end < length && !this.complete; ) {
      const room = bytes.subarray(end, end + STEP_BYTES);
      const count = await this.reader.fill(room);
      this.complete = count < room.length;
      for (let at = end; at < end + count; at++) if (bytes[at] === LF && bytes[at - 1] !== LF) lines++;
      end += count;
    }
    this.bytes = bytes.subarray(0, end);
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
    for (const batch of this.readableBatches(grammar, start)) yield* rowsOf(batch);
  }

  firstRows(grammar: Grammar): readonly SampleRow[] {
    const key = JSON.stringify(grammar.dialect);
    const known = this.firstRowsByDialect.get(key);
    if (known) return known;
    const rows: SampleRow[] = [];
    this.firstRowsByDialect.set(key, rows);
    for (const row of this.rows(grammar)) {
      rows.push(row);
      const isEnough = rows.length >= FIRST_ROWS || (rows.length > 4 && row.offset - this.start.offset > FIRST_BYTES);
      if (this.looksFar ? rows.length === FAR_ROWS : isEnough) break;
    }
    return rows;
  }

  /** The start of the line below a row. */
  after(row: SampleRow): LineStart {
    const end = row.offset + row.length - this.start.offset;
    const next = this.bytes[end] === CR && this.bytes[end + 1] === LF ? end + 2 : end + 1;
    return {
      offset: this.start.offset + Math.min(next, this.bytes.length),
      line: lineAfter(row),
    };
  }

  /** Makes `firstRows` give many more, or as few as before. */
  lookFar(looksFar: boolean): void {
    this.looksFar = looksFar;
    this.firstRowsByDialect.clear();
  }

  /** The bytes that `firstRows` looks at. */
  firstBytes(): Buffer {
    return this.looksFar ? this.bytes : this.bytes.subarray(0, FIRST_BYTES);
  }

  /**
   * Moves on through the input until `find` gives a line, and then starts there. That line must be in the batch, or
   * be the last record of the batch before. Returns whether one was found.
   */
  async seek(grammar: Grammar, from: LineStart, find: (batch: RecordBatch) => LineStart | undefined): Promise<boolean> {
    this.lookFar(false);
    for (let [next, lastRecord] = [from, from]; ; ) {
      let found: LineStart | undefined;
      const ended = (position: LineStart): void => {
        next = position;
      };
      for (const batch of this.batches(grammar, next, ended)) {
        found = find(batch);
        if (found) break;
        lastRecord = { offset: offsetAt(batch, batch.count - 1), line: lineOf(batch, batch.count - 1) };
      }
      if (found) {
        await this.moveTo(found);
        await this.reachRecord(grammar);
      }
      if (found || this.complete) return found !== undefined;
      const kept = this.start.offset + this.bytes.length - lastRecord.offset;
      await this.moveTo(lastRecord, Math.max(SAMPLE_BYTES, 2 * kept));
    }
  }

  /** The whole records from `start` on. Throws at an unreadable one. */
  *batches(grammar: Grammar, start: LineStart, ended?: (position: LineStart) => void): Generator<RecordBatch> {
    const bytes = this.bytes.subarray(start.offset - this.start.offset);
    const end = yield* batchesIn(bytes, this.complete, grammar, { encoding: this.encoding, columns: [] }, start);
    ended?.(end);
  }

  /** As `batches`, but it stops silently at an unreadable record, which the conversion will report. */
  *readableBatches(grammar: Grammar, start: LineStart): Generator<RecordBatch> {
    try {
      yield* this.batches(grammar, start);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }

  private *rowsOrThrow(grammar: Grammar, start: LineStart): Generator<SampleRow, LineStart> {
    let end = start;
    const ended = (position: LineStart): void => {
      end = position;
    };
    for (const batch of this.batches(grammar, start, ended)) yield* rowsOf(batch);
    return end;
  }
}

function* rowsOf(batch: RecordBatch): Generator<SampleRow> {
  for (let index = 0; index < batch.count; index++) {
    const raw = rawBytesOf(batch, index);
    yield {
      offset: offsetAt(batch, index),
      line: lineOf(batch, index),
      cells: cellTextsOf(batch, index),
      raw: raw.toString(),
      length: raw.length,
      fault: batch.faults.get(index),
    };
  }
}

/** Undefined if the text cannot be read to its end. */
export function recordsIn(text: string, grammar: Grammar): SampleRow[] | undefined {
  const rows: SampleRow[] = [];
  try {
    const batches = batchesIn(
      Buffer.from(text),
      true,
      grammar,
      { encoding: UTF8, columns: [] },
      { offset: 0, line: 1 },
    );
    for (const batch of batches) rows.push(...rowsOf(batch));
    return rows;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
