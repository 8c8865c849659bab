// One reused buffer that moves over the input and turns it into batches of whole records.
import { isUtf8 } from "node:buffer";
import { type BadValue, excerptOfText, InputError } from "../../base/errors.ts";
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
import { measureRecord, type RecordExtent } from "./extent.ts";
import { type FallbackRecord, parseFallbackRecords } from "./fallback.ts";
import { badEncoding, badQuote, unclosedQuote } from "./faults.ts";
import type { Grammar } from "./grammar.ts";
import { Kernel } from "./kernel/kernel.ts";
import { AT_STOP, FULL, INCOMPLETE, NEEDS_FALLBACK } from "./kernel/memory-map.ts";
import { ScanState, scan } from "./scan.ts";

/** The start of a line in the decoded input. */
export interface LineStart {
  offset: number;
  line: number;
}

/** The names that the message of a fault may need. */
export interface FaultContext {
  encoding: string;
  columns: readonly string[];
}

/** Room between the input and the scratch area, for a missing last line end and the scanner's sentinel line feed. */
const GAP = 2;
/** Enough for reading a few records. */
export const SMALL_WINDOW_BYTES = 32 * 1024;

export class RecordWindow {
  /** The input has ended, and all that is left of it is in the window. */
  ended = false;
  private readonly grammar: Grammar;
  private readonly context: FaultContext;
  private readonly state = new ScanState();
  private readonly batch: RecordBatch;
  private kernel: Kernel;
  private capacity: number;
  private inputEnd = Number.POSITIVE_INFINITY;

  constructor(grammar: Grammar, context: FaultContext, start: LineStart, capacity: number) {
    this.grammar = grammar;
    this.context = context;
    this.capacity = capacity;
    this.kernel = allocate(capacity, CELL_SIZE * (1 + (capacity >> 2)), RECORD_SIZE * (1 + (capacity >> 5)));
    this.batch = {
      ...buffersOf(this.kernel),
      count: 0,
      firstLine: start.line,
      offset: start.offset,
      faults: new Map(),
    };
  }

  /** Where the next batch will start. */
  position(): LineStart {
    const { batch, state } = this;
    return { offset: Math.min(batch.offset + state.at, this.inputEnd), line: batch.firstLine + state.line };
  }

  /** The free space for more input. Fill all of it each time, so that a long record is rescanned only a few times. */
  room(): Buffer {
    const { batch, state } = this;
    if (state.end - state.at > this.capacity / 2) {
      this.checkLimits();
      this.capacity = Math.min(2 * this.capacity, Math.max(this.capacity, this.grammar.limits.recordBytes + GAP));
      this.reallocate(batch.cells.length);
    }
    state.end = batch.bytes.copy(batch.bytes, 0, state.at, state.end);
    batch.offset += state.at;
    state.at = 0;
    return batch.bytes.subarray(state.end, this.capacity);
  }

  /** Throws if the unfinished record is already past a limit, before more memory is spent on it. */
  checkLimits(): void {
    this.measureNext();
  }

  /** Accepts the `length` bytes that were written into `room()`. */
  add(length: number, ended: boolean): void {
    const { batch, state } = this;
    state.end += length;
    this.ended = ended;
    if (ended) {
      this.inputEnd = batch.offset + state.end;
      if (state.end > 0 && batch.bytes[state.end - 1] !== LF) batch.bytes[state.end++] = LF;
    }
    batch.bytes[state.end] = LF;
  }

  /** The next records that start before the offset `until`, or undefined if the window holds no more of them. */
  next(until = Number.POSITIVE_INFINITY): RecordBatch | undefined {
    const { batch, state, grammar } = this;
    const start = state.at;
    batch.firstLine += state.line;
    state.line = state.count = state.cellAt = 0;
    state.scratchAt = this.capacity + GAP;
    state.stop = Math.max(0, Math.min(state.end, until - batch.offset)) | 0;
    if (batch.faults.size > 0) batch.faults = new Map();
    const fallbacks: FallbackRecord[] = [];
    try {
      this.collectRecords(fallbacks);
    } catch (error) {
      // Return the records before the error first. The next call runs into it again.
      if (state.count === 0 || !(error instanceof InputError)) throw error;
    }
    if (state.count === 0) return undefined;
    batch.count = state.count;
    if (fallbacks.length > 0) parseFallbackRecords(batch, fallbacks, grammar);
    if (!isUtf8(batch.bytes.subarray(start, state.at))) this.markUndecodable();
    return batch;
  }

  /** Why the scanner could not be loaded, if that is so and it would have read this dialect. */
  scannerFailure(): string | undefined {
    return this.grammar.rules && this.kernel.instance.failure;
  }

  /** No batch may be used after this. */
  close(): void {
    this.kernel.release();
  }

  /** Moves the input and its sentinel line feed to a new kernel, sized for the current capacity. */
  private reallocate(cellsLength: number): void {
    const old = this.kernel;
    this.kernel = allocate(this.capacity, cellsLength, old.records.length);
    old.text.copy(this.kernel.text, 0, 0, this.state.end + 1);
    old.release();
    Object.assign(this.batch, buffersOf(this.kernel));
  }

  private collectRecords(fallbacks: FallbackRecord[]): void {
    const { batch, state } = this;
    const { rules } = this.grammar;
    while (state.at < state.stop) {
      let status = scan(this.kernel, rules, state);
      if (status === NEEDS_FALLBACK) status = this.reserveForFallback(fallbacks);
      if (status === INCOMPLETE) {
        if (this.ended) throw this.unclosedQuoteError();
        return;
      }
      if (status === FULL) {
        if (state.count > 0) return;
        // This throws for too many columns.
        const { cellCount } = this.measureNext();
        this.reallocate(Math.max(2 * batch.cells.length, cellCount * CELL_SIZE));
      }
    }
  }

  private measureNext(): RecordExtent {
    const { batch, state } = this;
    return measureRecord(batch.bytes, state.at, state.end, batch.firstLine + state.line, this.grammar);
  }

  private reserveForFallback(fallbacks: FallbackRecord[]): number {
    const { state } = this;
    const { cells, records } = this.batch;
    const extent = this.measureNext();
    if (extent.kind === "incomplete") return INCOMPLETE;
    if (extent.kind === "record") {
      const record = state.count * RECORD_SIZE;
      if (record === records.length || state.cellAt + extent.cellCount * CELL_SIZE > cells.length) return FULL;
      records[record + RECORD_CELLS_AT] = state.cellAt;
      records[record + RECORD_CELL_COUNT] = extent.cellCount;
      records[record + RECORD_START] = extent.start;
      records[record + RECORD_END] = extent.end;
      records[record + RECORD_LINE] = state.line;
      records[record + RECORD_FLAGS] = 0;
      if (extent.badQuote)
        this.markCellFaulty(state.count, extent.badQuote.cell, badQuote(extent.badQuote, extent.lines));
      fallbacks.push({ index: state.count++, extent, scratchAt: state.scratchAt });
      state.cellAt += extent.cellCount * CELL_SIZE;
      state.scratchAt += extent.end - extent.start;
    }
    state.at = extent.next;
    state.line += extent.lines;
    return AT_STOP;
  }

  private unclosedQuoteError(): InputError {
    const { batch, state } = this;
    const first = batch.firstLine + state.line;
    const line = this.measureNext().openQuote ?? first;
    const start = batch.bytes.toString("utf8", state.at, Math.min(state.end, state.at + 4096));
    return unclosedQuote(line, excerptOfText(start.split(/\r\n?|\n/)[line - first] ?? ""));
  }

  private markUndecodable(): void {
    const { batch } = this;
    for (let index = 0; index < batch.count; index++) {
      if (isUtf8(rawBytesOf(batch, index))) continue;
      const length = batch.records[index * RECORD_SIZE + RECORD_CELL_COUNT];
      const cells = Array.from({ length }, (_, position) => cellBytesOf(batch, index, position));
      const invalid = cells.findIndex((cell) => !isUtf8(cell));
      // In a cell that csv-parse read, the invalid bytes have already become U+FFFD.
      const position = invalid >= 0 ? invalid : cells.findIndex((cell) => cell.includes("\ufffd"));
      this.markCellFaulty(index, position, badEncoding(this.context.encoding));
    }
  }

  private markCellFaulty(index: number, position: number, fault: BadValue): void {
    fault.column = this.context.columns[position];
    markFaulty(this.batch, index, fault);
  }
}

/** Yields the records of a buffer, and returns the position of the first incomplete one. */
export function* batchesIn(
  bytes: Buffer,
  complete: boolean,
  grammar: Grammar,
  context: FaultContext,
  start: LineStart,
): Generator<RecordBatch, LineStart> {
  const window = new RecordWindow(grammar, context, start, SMALL_WINDOW_BYTES);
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

/** The scratch area, for unescaped copies of cells, is as large as the input: unescaping never lengthens a cell. */
function allocate(capacity: number, cellsLength: number, recordsLength: number): Kernel {
  return new Kernel(2 * (capacity + GAP) + READ_SLACK, cellsLength, recordsLength);
}

function buffersOf(kernel: Kernel): Pick<RecordBatch, "bytes" | "view" | "cells" | "records"> {
  return { bytes: kernel.text, view: viewOf(kernel.text), cells: kernel.cells, records: kernel.records };
}
