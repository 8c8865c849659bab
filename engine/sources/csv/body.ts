// Reads the records below the header, or those of one byte range of the file.
import { InputError } from "../../base/errors.ts";
import type { Warnings } from "../../base/warnings.ts";
import { splitOff } from "../batch.ts";
import type { ByteReader } from "../byte-reader.ts";
import type { CommonLayout, RecordBatch } from "../records.ts";
import type { InputSettings } from "../settings.ts";
import { slowReaderMessage } from "./faults.ts";
import { grammarOf } from "./grammar.ts";
import type { CsvLayout } from "./layout.ts";
import { NonDataRows } from "./non-data-rows.ts";
import { type LineStart, RecordWindow } from "./window.ts";

const WINDOW_BYTES = 1024 * 1024;

/** How far past the end of its range the reader first looks for the end of the last record. */
const OVERRUN_BYTES = 16 * 1024;

export interface BodyBounds {
  start: LineStart;
  /** Only records that start before this offset are read. */
  until: number;
  windowBytes?: number;
}

export class BodyReader {
  /** The first line at or after `until` that is not inside a record. It is known once the batches have ended. */
  end: LineStart;
  private readonly reader: ByteReader;
  private readonly window: RecordWindow;
  private readonly nonDataRows: NonDataRows;
  private readonly warnings: Warnings;
  private readonly until: number;
  /** The latest records, held back until it is known whether they end the file and so may be a footer. */
  private readonly held: RecordBatch[] = [];
  private heldCount = 0;

  constructor(
    reader: ByteReader,
    layout: CommonLayout & CsvLayout,
    settings: InputSettings,
    warnings: Warnings,
    bounds: BodyBounds,
  ) {
    const { start, until, windowBytes = WINDOW_BYTES } = bounds;
    this.reader = reader;
    this.window = new RecordWindow(grammarOf(layout, settings), layout, start, windowBytes);
    this.nonDataRows = new NonDataRows(layout, settings, warnings);
    this.warnings = warnings;
    this.until = until;
    this.end = start;
  }

  async *batches(): AsyncGenerator<RecordBatch> {
    try {
      yield* this.withFooterMarked();
    } finally {
      this.window.close();
    }
  }

  private async *withFooterMarked(): AsyncGenerator<RecordBatch> {
    const { held, nonDataRows } = this;
    for (;;) {
      let batch: RecordBatch | undefined;
      try {
        batch = await this.next(this.until);
      } catch (error) {
        // Yield the held records first: if one of them is bad, that is the first fault of the file.
        if (error instanceof InputError) for (const waiting of held) yield nonDataRows.mark(waiting);
        throw error;
      }
      if (!batch) break;
      while (held.length > 0 && this.heldCount - held[0].count + batch.count >= nonDataRows.footerRecords) {
        this.heldCount -= held[0].count;
        yield nonDataRows.mark(held.splice(0, 1)[0]);
      }
      if (this.window.position().offset >= this.until && this.window.holdsMore(nonDataRows.footerRecords)) {
        for (const waiting of held.splice(0)) yield nonDataRows.mark(waiting);
      } else if (nonDataRows.footerRecords > 0) {
        const last = splitOff(batch, Math.max(0, batch.count - nonDataRows.footerRecords));
        held.push(last);
        this.heldCount += last.count;
      }
      if (batch.count > 0) yield nonDataRows.mark(batch);
    }
    this.end = this.window.position();
    const rest = held.length > 0 ? await this.restIfShort() : undefined;
    if (rest) nonDataRows.markFooter(held, rest);
    for (const waiting of held) yield nonDataRows.mark(waiting);
  }

  private async next(until: number): Promise<RecordBatch | undefined> {
    const { window } = this;
    for (let overrun = OVERRUN_BYTES; ; overrun *= 2) {
      const batch = window.next(until);
      const failure = window.scannerFailure();
      if (failure !== undefined) this.warnings.add("SLOW_READER", slowReaderMessage(failure));
      if (batch || window.ended || window.position().offset >= until) return batch;
      const room = window.room().subarray(0, Math.max(0, this.until - window.position().offset) + overrun);
      const length = await this.reader.fill(room);
      window.add(length, length < room.length);
    }
  }

  /** The records from `until` to the end of the file, if they are so few that a footer could start before `until`. */
  private async restIfShort(): Promise<RecordBatch[] | undefined> {
    const rest: RecordBatch[] = [];
    try {
      for (let count = 0; count < this.nonDataRows.footerRecords; ) {
        const batch = await this.next(Number.POSITIVE_INFINITY);
        if (!batch) return rest;
        count += batch.count;
        if (count < this.nonDataRows.footerRecords) rest.push(splitOff(batch, 0));
      }
    } catch (error) {
      // The range that holds the fault reports it.
      if (!(error instanceof InputError)) throw error;
    }
    return undefined;
  }
}
