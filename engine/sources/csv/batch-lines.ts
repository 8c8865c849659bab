// Records of a batch as the lines that table detection judges.
import { cellTextsOf, lineOf, rawBytesOf } from "../batch.ts";
import { RECORD_BELOW_GAP, RECORD_FLAGS, RECORD_SIZE, RECORD_START, type RecordBatch } from "../records.ts";
import { Line } from "../table/line.ts";

export function lineAt(batch: RecordBatch, index: number, nulls: readonly string[]): Line {
  const raw = rawBytesOf(batch, index).toString();
  const text = { cells: cellTextsOf(batch, index), raw, line: lineOf(batch, index), fault: batch.faults.get(index) };
  return new Line(text, (batch.records[index * RECORD_SIZE + RECORD_FLAGS] & RECORD_BELOW_GAP) !== 0, nulls);
}

export function offsetAt({ offset, records }: RecordBatch, index: number): number {
  return offset + records[index * RECORD_SIZE + RECORD_START];
}
