// Takes the records of a file, or of a range, to whoever wants their rows.
import type { Pacer } from "../base/event-loop.ts";
import type { RecordBatch } from "../sources/records.ts";
import { Rows } from "../store/rows.ts";
import type { RowDecoder } from "./row-decoder.ts";

/** Gives `take` a few rows at a time. They are borrowed from the reader until `endBatch` is called. */
export async function readRows(
  batches: AsyncIterable<RecordBatch>,
  decoder: RowDecoder,
  pacer: Pacer,
  take: (rows: Rows) => Promise<void> | void,
  endBatch?: () => void,
): Promise<void> {
  for await (const batch of batches) {
    for (const rows of decoder.decode(batch)) {
      await take(new Rows(rows));
      await pacer.pause();
    }
    endBatch?.();
    await pacer.yieldToEventLoop();
  }
}
