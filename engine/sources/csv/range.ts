import type { Warnings } from "../../base/warnings.ts";
import { ByteReader } from "../byte-reader.ts";
import type { CommonLayout, RecordBatch } from "../records.ts";
import type { InputSettings } from "../settings.ts";
import { BodyReader } from "./body.ts";
import type { CsvLayout } from "./layout.ts";

export interface RangeBounds {
  /** The offset in the file at which the source starts. It is assumed to be the start of a record. */
  from: number;
  until: number;
  /** The line at `from`. */
  firstLine: number;
  /** No range follows, so this one runs to the end of the file. */
  last: boolean;
}

export interface OpenedRange {
  /** The records that start before `until`. The source is closed when the iteration ends, early or not. */
  batches(): AsyncIterable<RecordBatch>;
  /** After `batches`: the first record boundary at or past `until`, and the number of lines from `from` to it. */
  end(): { offset: number; lines: number };
}

/** Reads a part of a plain UTF-8 file. It looks past `until`, to learn whether the table ends there. */
export function readRange(
  source: AsyncIterable<Uint8Array>,
  layout: CommonLayout & CsvLayout,
  settings: InputSettings,
  warnings: Warnings,
  { from, until, firstLine, last }: RangeBounds,
): OpenedRange {
  const reader = new ByteReader(source);
  const body = new BodyReader(reader, layout, settings, warnings, {
    start: { offset: from, line: firstLine },
    until: last ? Number.POSITIVE_INFINITY : until,
  });
  return {
    async *batches(): AsyncGenerator<RecordBatch> {
      try {
        yield* body.batches();
      } finally {
        await reader.close();
      }
    },
    end: () => ({ offset: body.end.offset, lines: body.end.line - firstLine }),
  };
}
