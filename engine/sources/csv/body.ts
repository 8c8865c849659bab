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
import { TableEnd } from "./table-end.ts";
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
  /**
   * The first line at or after `until` that is not inside a record, or the end of the file if only a footer follows
   * that. It is known once the batches have ended.
   */
  end: LineStart;
  private readonly reader: ByteReader;
  private readonly window: RecordWindow;
  private readonly nonDataRows: NonDataRows;
  private readonly warnings: Warnings;
  private readonly until: number;
  private readonly tableEnd: TableEnd;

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
    this.tableEnd = new TableEnd(layout, settings, warnings);
    this.warnings = warnings;
    this.until = until;
    this.end = start;
  }

  async *batches(): AsyncGenerator<RecordBatch> {
    try {
      for await (const batch of this.withFooterMarked()) yield this.nonDataRows.mark(batch);
    } finally {
      this.window.close();
    }
  }

  private async *withFooterMarked(): AsyncGenerator<RecordBatch> {
    const { tableEnd, window } = this;
    while (!tableEnd.nextTable) {
      let batch: RecordBatch | undefined;
      try {
        batch = await this.next(this.until);
      } catch (error) {
        // Yield the held records first: if one of them is bad, that is the first fault of the file.
        if (error instanceof InputError) yield* tableEnd.release();
        throw error;
      }
      if (!batch) break;
      yield* tableEnd.add(batch);
    }
    this.end = window.position();
    const footer = tableEnd.nextTable ? [] : await this.restIfFooter();
    if (footer?.length) {
      tableEnd.hold(footer);
      this.end = window.position();
    }
    yield* footer ? tableEnd.finish(window.position().offset) : tableEnd.release();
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

  /**
   * The records from `until` to the end of the table, unless there is a row among them. The range in which a footer
   * starts reads all of it, since its lines are judged together.
   */
  private async restIfFooter(): Promise<RecordBatch[] | undefined> {
    const { tableEnd, window } = this;
    const rest: RecordBatch[] = [];
    try {
      while (rest.length < tableEnd.reach) {
        const { offset } = window.position();
        const batch = await this.next(offset + 1);
        if (!batch && window.position().offset === offset) return rest;
        if (!batch) continue;
        const isCandidate = tableEnd.lastCandidates(batch) > 0;
        if (tableEnd.nextTable) return rest;
        if (!isCandidate) break;
        rest.push(splitOff(batch, 0));
      }
    } catch (error) {
      // The range that holds the fault reports it.
      if (!(error instanceof InputError)) throw error;
    }
    return undefined;
  }
}
