// The records below the header, or those of one range of them.
import { InputError } from "../../base/errors.ts";
import type { Warnings } from "../../base/warnings.ts";
import { splitOff } from "../batch.ts";
import type { Feed } from "../feed.ts";
import type { CommonLayout, RecordBatch } from "../records.ts";
import type { InputSettings } from "../settings.ts";
import { slowReaderMessage } from "./faults.ts";
import { grammarOf } from "./grammar.ts";
import type { CsvLayout } from "./layout.ts";
import { Skips } from "./skips.ts";
import { type Position, RecordWindow } from "./window.ts";

const WINDOW_BYTES = 1024 * 1024;

/** How far past its end a range reads at first. */
const OVERRUN_BYTES = 16 * 1024;

export interface Stretch {
  start: Position;
  /** The offset before which a record must start. */
  until: number;
  windowBytes?: number;
}

export class Body {
  /** The first line at or after `until` that is not inside a record. It is known once the batches have ended. */
  end: Position;
  private readonly feed: Feed;
  private readonly window: RecordWindow;
  private readonly skips: Skips;
  private readonly warnings: Warnings;
  private readonly until: number;
  /** The latest records, which wait until it is known whether they are the last of the file. */
  private readonly held: RecordBatch[] = [];
  private heldCount = 0;

  constructor(
    feed: Feed,
    layout: CommonLayout & CsvLayout,
    settings: InputSettings,
    warnings: Warnings,
    stretch: Stretch,
  ) {
    const { start, until, windowBytes = WINDOW_BYTES } = stretch;
    this.feed = feed;
    this.window = new RecordWindow(grammarOf(layout, settings), layout, start, windowBytes);
    this.skips = new Skips(layout, settings, warnings);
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
    const { held, skips } = this;
    for (;;) {
      let batch: RecordBatch | undefined;
      try {
        batch = await this.next(this.until);
      } catch (error) {
        // A bad row above the fatal one is still the first fault of the file.
        if (error instanceof InputError) for (const waiting of held) yield skips.mark(waiting);
        throw error;
      }
      if (!batch) break;
      while (held.length > 0 && this.heldCount - held[0].count + batch.count >= skips.reach) {
        this.heldCount -= held[0].count;
        yield skips.mark(held.splice(0, 1)[0]);
      }
      if (this.window.position().offset >= this.until && this.window.holdsMore(skips.reach)) {
        for (const waiting of held.splice(0)) yield skips.mark(waiting);
      } else if (skips.reach > 0) {
        const last = splitOff(batch, Math.max(0, batch.count - skips.reach));
        held.push(last);
        this.heldCount += last.count;
      }
      if (batch.count > 0) yield skips.mark(batch);
    }
    this.end = this.window.position();
    const rest = held.length > 0 ? await this.restIfShort() : undefined;
    if (rest) skips.markFooter(held, rest);
    for (const waiting of held) yield skips.mark(waiting);
  }

  private async next(until: number): Promise<RecordBatch | undefined> {
    const { window } = this;
    for (let overrun = OVERRUN_BYTES; ; overrun *= 2) {
      const batch = window.next(until);
      const failure = window.scannerFailure();
      if (failure !== undefined) this.warnings.add("SLOW_READER", slowReaderMessage(failure));
      if (batch || window.ended || window.position().offset >= until) return batch;
      const room = window.room().subarray(0, Math.max(0, this.until - window.position().offset) + overrun);
      const length = await this.feed.fill(room);
      window.add(length, length < room.length);
    }
  }

  /** The records from `until` to the end of the file, if they are so few that the footer could begin above them. */
  private async restIfShort(): Promise<RecordBatch[] | undefined> {
    const rest: RecordBatch[] = [];
    try {
      for (let count = 0; count < this.skips.reach; ) {
        const batch = await this.next(Number.POSITIVE_INFINITY);
        if (!batch) return rest;
        count += batch.count;
        if (count < this.skips.reach) rest.push(splitOff(batch, 0));
      }
    } catch (error) {
      // The range that holds the fault reports it.
      if (!(error instanceof InputError)) throw error;
    }
    return undefined;
  }
}
