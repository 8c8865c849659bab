// One reused buffer that moves over the input and turns it into batches of whole records.
import { isUtf8 } from "node:buffer";
import { type BadValue, InputError } from "../../base/errors.ts";
import { cellBytesOf, markFaulty, rawBytesOf, viewOf } from "../batch.ts";
import {
  CELL_SIZE,
  READ_SLACK,
  RECORD_CELL_COUNT,
  RECORD_CELLS_AT,
  RECORD_END,
  RECORD_FLAGS,
  RECORD_LINE,
  RECORD_SIZE,
  RECORD_START,
  type RecordBatch,
} from "../records.ts";
import { LF } from "./bytes.ts";
import { badEncoding, badQuote, unclosedQuote } from "./faults.ts";
import { type Frame, frameRecord } from "./frame.ts";
import type { Grammar } from "./grammar.ts";
import { Kernel } from "./kernel/kernel.ts";
import { AT_STOP, FULL, INCOMPLETE, NEEDS_FALLBACK } from "./kernel/memory-map.ts";
import { Cursor, scan } from "./scan.ts";
import { readUnusual, type UnusualRecord } from "./unusual.ts";

/** The start of a line in the decoded input. */
export interface Position {
  offset: number;
  line: number;
}

/** What a fault calls things. */
export interface Names {
  encoding: string;
  columns: readonly string[];
}

/** Between the input and the scratch area: a last line end that the file lacks, and the scanner's line feed. */
const GAP = 2;
/** For a look at a few records. */
export const SMALL_WINDOW_BYTES = 32 * 1024;

export class RecordWindow {
  /** The input has ended, and all that is left of it is in the window. */
  ended = false;
  private readonly grammar: Grammar;
  private readonly names: Names;
  private readonly cursor = new Cursor();
  private readonly batch: RecordBatch;
  private kernel: Kernel;
  private capacity: number;
  private inputEnd = Number.POSITIVE_INFINITY;

  constructor(grammar: Grammar, names: Names, start: Position, capacity: number) {
    this.grammar = grammar;
    this.names = names;
    this.capacity = capacity;
    this.kernel = allocate(capacity, CELL_SIZE * (1 + (capacity >> 2)), RECORD_SIZE * (1 + (capacity >> 5)));
    this.batch = {
      ...partsOf(this.kernel),
      count: 0,
      firstLine: start.line,
      offset: start.offset,
      faults: new Map(),
    };
  }

  /** Where the next batch will start. */
  position(): Position {
    const { batch, cursor } = this;
    return { offset: Math.min(batch.offset + cursor.at, this.inputEnd), line: batch.firstLine + cursor.line };
  }

  /** The place for more input. Filling all of it each time keeps the rescans of a long record few. */
  room(): Buffer {
    const { batch, cursor } = this;
    if (cursor.end - cursor.at > this.capacity / 2) {
      this.checkLimits();
      this.capacity = Math.min(2 * this.capacity, Math.max(this.capacity, this.grammar.limits.recordBytes + GAP));
      this.move(batch.cells.length);
    }
    cursor.end = batch.bytes.copy(batch.bytes, 0, cursor.at, cursor.end);
    batch.offset += cursor.at;
    cursor.at = 0;
    return batch.bytes.subarray(cursor.end, this.capacity);
  }

  /** Throws if the unfinished record is already past a limit, before more memory is spent on it. */
  checkLimits(): void {
    this.frame();
  }

  /** Takes in what was put into `room()`. */
  add(length: number, ended: boolean): void {
    const { batch, cursor } = this;
    cursor.end += length;
    this.ended = ended;
    if (ended) {
      this.inputEnd = batch.offset + cursor.end;
      if (cursor.end > 0 && batch.bytes[cursor.end - 1] !== LF) batch.bytes[cursor.end++] = LF;
    }
    batch.bytes[cursor.end] = LF;
  }

  /** The next records that start before the offset `until`, or undefined if the window holds no more of them. */
  next(until = Number.POSITIVE_INFINITY): RecordBatch | undefined {
    const { batch, cursor, grammar } = this;
    const start = cursor.at;
    batch.firstLine += cursor.line;
    cursor.line = cursor.count = cursor.cellAt = 0;
    cursor.scratchAt = this.capacity + GAP;
    cursor.stop = Math.max(0, Math.min(cursor.end, until - batch.offset)) | 0;
    if (batch.faults.size > 0) batch.faults = new Map();
    const unusual: UnusualRecord[] = [];
    try {
      this.gather(unusual);
    } catch (error) {
      // The records before a fatal one go first. The next call meets it again.
      if (cursor.count === 0 || !(error instanceof InputError)) throw error;
    }
    if (cursor.count === 0) return undefined;
    batch.count = cursor.count;
    if (unusual.length > 0) readUnusual(batch, unusual, grammar);
    if (!isUtf8(batch.bytes.subarray(start, cursor.at))) this.markUndecodable();
    return batch;
  }

  /** Whether so many ordinary records follow the last batch in the window. The batch stays as it is. */
  holdsMore(count: number): boolean {
    const ahead = Object.assign(new Cursor(), this.cursor);
    while (ahead.count < this.cursor.count + count) {
      ahead.stop = ahead.at + 1;
      if (ahead.stop > ahead.end || scan(this.kernel, this.grammar.rules, ahead) !== AT_STOP) return false;
    }
    return true;
  }

  /** Why the scanner could not be loaded, if that is so and it would have read this dialect. */
  scannerFailure(): string | undefined {
    return this.grammar.rules && this.kernel.instance.failure;
  }

  /** No batch may be used after this. */
  close(): void {
    this.kernel.release();
  }

  /** Takes the input, and its line feed, to a kernel of the present capacity. */
  private move(cellsLength: number): void {
    const old = this.kernel;
    this.kernel = allocate(this.capacity, cellsLength, old.records.length);
    old.text.copy(this.kernel.text, 0, 0, this.cursor.end + 1);
    old.release();
    Object.assign(this.batch, partsOf(this.kernel));
  }

  private gather(unusual: UnusualRecord[]): void {
    const { batch, cursor } = this;
    const { rules } = this.grammar;
    while (cursor.at < cursor.stop) {
      let status = scan(this.kernel, rules, cursor);
      if (status === NEEDS_FALLBACK) status = this.takeUnusual(unusual);
      if (status === INCOMPLETE) {
        if (this.ended) throw this.unclosed();
        return;
      }
      if (status === FULL) {
        if (cursor.count > 0) return;
        // This throws for too many columns.
        const { cellCount } = this.frame();
        this.move(Math.max(2 * batch.cells.length, cellCount * CELL_SIZE));
      }
    }
  }

  private frame(): Frame {
    const { batch, cursor } = this;
    return frameRecord(batch.bytes, cursor.at, cursor.end, batch.firstLine + cursor.line, this.grammar);
  }

  private takeUnusual(unusual: UnusualRecord[]): number {
    const { cursor } = this;
    const { cells, records } = this.batch;
    const frame = this.frame();
    if (frame.kind === "incomplete") return INCOMPLETE;
    if (frame.kind === "record") {
      const record = cursor.count * RECORD_SIZE;
      if (record === records.length || cursor.cellAt + frame.cellCount * CELL_SIZE > cells.length) return FULL;
      records[record + RECORD_CELLS_AT] = cursor.cellAt;
      records[record + RECORD_CELL_COUNT] = frame.cellCount;
      records[record + RECORD_START] = frame.start;
      records[record + RECORD_END] = frame.end;
      records[record + RECORD_LINE] = cursor.line;
      records[record + RECORD_FLAGS] = 0;
      if (frame.badQuote) this.blameCell(cursor.count, frame.badQuote.cell, badQuote(frame.badQuote, frame.lines));
      unusual.push({ index: cursor.count++, frame, scratchAt: cursor.scratchAt });
      cursor.cellAt += frame.cellCount * CELL_SIZE;
      cursor.scratchAt += frame.end - frame.start;
    }
    cursor.at = frame.next;
    cursor.line += frame.lines;
    return AT_STOP;
  }

  private unclosed(): InputError {
    const { batch, cursor } = this;
    const first = batch.firstLine + cursor.line;
    const line = this.frame().openQuote ?? first;
    const start = batch.bytes.toString("utf8", cursor.at, Math.min(cursor.end, cursor.at + 4096));
    return unclosedQuote(line, (start.split(/\r\n?|\n/)[line - first] ?? "").slice(0, 200).toWellFormed());
  }

  private markUndecodable(): void {
    const { batch } = this;
    for (let index = 0; index < batch.count; index++) {
      if (isUtf8(rawBytesOf(batch, index))) continue;
      const length = batch.records[index * RECORD_SIZE + RECORD_CELL_COUNT];
      const cells = Array.from({ length }, (_, position) => cellBytesOf(batch, index, position));
      const invalid = cells.findIndex((cell) => !isUtf8(cell));
      // In a cell from csv-parse, the bytes are already replaced.
      const position = invalid >= 0 ? invalid : cells.findIndex((cell) => cell.includes("\ufffd"));
      this.blameCell(index, position, badEncoding(this.names.encoding));
    }
  }

  private blameCell(index: number, position: number, fault: BadValue): void {
    fault.column = this.names.columns[position];
    markFaulty(this.batch, index, fault);
  }
}

/** The records in bytes that are at hand, and then where the first unfinished one starts. */
export function* batchesIn(
  bytes: Buffer,
  complete: boolean,
  grammar: Grammar,
  names: Names,
  start: Position,
): Generator<RecordBatch, Position> {
  const window = new RecordWindow(grammar, names, start, SMALL_WINDOW_BYTES);
  try {
    let at = 0;
    do {
      const length = bytes.copy(window.room(), 0, at);
      at += length;
      window.add(length, complete && at === bytes.length);
      for (let batch = window.next(); batch; batch = window.next()) yield batch;
    } while (at < bytes.length);
    window.checkLimits();
    return window.position();
  } finally {
    window.close();
  }
}

/** The scratch area is as large as the input's, since no cell is longer than its text in the file. */
function allocate(capacity: number, cellsLength: number, recordsLength: number): Kernel {
  return new Kernel(2 * (capacity + GAP) + READ_SLACK, cellsLength, recordsLength);
}

function partsOf(kernel: Kernel): Pick<RecordBatch, "bytes" | "view" | "cells" | "records"> {
  return { bytes: kernel.text, view: viewOf(kernel.text), cells: kernel.cells, records: kernel.records };
}
