// The preview reads only the start of a file, so that it takes as long for 100 MB as for 100 KB.
import { RECORD_FLAGS, RECORD_SIZE, RECORD_SKIPPED, type RecordBatch } from "../../engine/sources/records.ts";

export const PREVIEW_ROWS = 200;

export function isSkipped({ records }: RecordBatch, index: number): boolean {
  return (records[index * RECORD_SIZE + RECORD_FLAGS] & RECORD_SKIPPED) !== 0;
}

/** Ends after `limit` rows, and calls `onCut` if there are more. */
export async function* firstRows(
  batches: AsyncIterable<RecordBatch>,
  limit: number,
  onCut?: () => void,
): AsyncGenerator<RecordBatch> {
  let rows = 0;
  for await (const batch of batches) {
    for (let index = 0; index < batch.count; index++) {
      if (isSkipped(batch, index) || ++rows <= limit) continue;
      onCut?.();
      if (index > 0) yield { ...batch, count: index };
      return;
    }
    yield batch;
  }
}
