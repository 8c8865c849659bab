import type { Warnings } from "../../base/warnings.ts";
import { Feed } from "../feed.ts";
import type { CommonLayout, RecordBatch } from "../records.ts";
import type { InputSettings } from "../settings.ts";
import { Body } from "./body.ts";
import type { CsvLayout } from "./layout.ts";

export interface RangeBounds {
  /** The offset in the file that the source starts at. It is taken to be the start of a record. */
  from: number;
  until: number;
  /** The line at `from`. */
  firstLine: number;
  /** No range follows, so this one runs to the end of the file. */
  last: boolean;
}

export interface OpenedRange {
  /** The records that start before `until`. The source is let go when the walk ends, early or not. */
  batches(): AsyncIterable<RecordBatch>;
  /** After the walk: the first line start at or past `until` that is inside no record, and the lines from `from` to it. */
  end(): { offset: number; lines: number };
}

/** Reads a part of a plain UTF-8 file. It looks a few records past `until`, to learn whether the file ends there. */
export function readRange(
  source: AsyncIterable<Uint8Array>,
  layout: CommonLayout & CsvLayout,
  settings: InputSettings,
  warnings: Warnings,
  { from, until, firstLine, last }: RangeBounds,
): OpenedRange {
  const feed = new Feed(source);
  const body = new Body(feed, layout, settings, warnings, {
    start: { offset: from, line: firstLine },
    until: last ? Number.POSITIVE_INFINITY : until,
  });
  return {
    async *batches(): AsyncGenerator<RecordBatch> {
      try {
        yield* body.batches();
      } finally {
        await feed.close();
      }
    },
    end: () => ({ offset: body.end.offset, lines: body.end.line - firstLine }),
  };
}
