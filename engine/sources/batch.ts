// Helpers that read, flag and copy single records of a batch.
import type { BadValue } from "../base/errors.ts";
import type { WarningCode, Warnings } from "../base/warnings.ts";
import {
  CELL_SIZE,
  LENGTH_SHIFT,
  READ_SLACK,
  RECORD_CELL_COUNT,
  RECORD_CELLS_AT,
  RECORD_END,
  RECORD_FAULTY,
  RECORD_FLAGS,
  RECORD_LINE,
  RECORD_SIZE,
  RECORD_SKIPPED,
  RECORD_START,
  type RecordBatch,
} from "./records.ts";

export function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function cellBytesOf({ bytes, cells, records }: RecordBatch, index: number, position: number): Buffer {
  const cell = records[index * RECORD_SIZE + RECORD_CELLS_AT] + position * CELL_SIZE;
  return bytes.subarray(cells[cell], cells[cell] + (cells[cell + 1] >> LENGTH_SHIFT));
}

export function cellTextsOf({ bytes, cells, records }: RecordBatch, index: number): string[] {
  const first = records[index * RECORD_SIZE + RECORD_CELLS_AT];
  const end = first + records[index * RECORD_SIZE + RECORD_CELL_COUNT] * CELL_SIZE;
  const texts: string[] = [];
  for (let cell = first; cell < end; cell += CELL_SIZE) {
    texts.push(bytes.toString("utf8", cells[cell], cells[cell] + (cells[cell + 1] >> LENGTH_SHIFT)));
  }
  return texts;
}

export function rawBytesOf({ bytes, records }: RecordBatch, index: number): Buffer {
  return bytes.subarray(records[index * RECORD_SIZE + RECORD_START], records[index * RECORD_SIZE + RECORD_END]);
}

export function lineOf({ firstLine, records }: RecordBatch, index: number): number {
  return firstLine + records[index * RECORD_SIZE + RECORD_LINE];
}

/** If the mapping makes this warning fatal, it becomes the record's fault, so that earlier faults come first. */
export function warnOf(
  batch: RecordBatch,
  index: number,
  warnings: Warnings,
  code: WarningCode,
  message: string,
): void {
  const fault = warnings.addAhead(code, message, lineOf(batch, index));
  if (fault) markFaulty(batch, index, fault);
}

/** Returns whether the record is newly skipped. A malformed one can be, unless it may contain other rows. */
export function markSkipped({ records, faults }: RecordBatch, index: number): boolean {
  if (faults.get(index)?.fatal) return false;
  const at = index * RECORD_SIZE + RECORD_FLAGS;
  const flags = records[at];
  records[at] = (flags & ~RECORD_FAULTY) | RECORD_SKIPPED;
  return (flags & RECORD_SKIPPED) === 0;
}

/** Also clears the skipped flag, so that the fault is reported. */
export function markFaulty({ records, faults }: RecordBatch, index: number, fault: BadValue): void {
  const at = index * RECORD_SIZE + RECORD_FLAGS;
  records[at] = (records[at] & ~RECORD_SKIPPED) | RECORD_FAULTY;
  faults.set(index, fault);
}

/** Moves the records from `first` on into a new batch with its own memory. There must be at least one. */
export function splitOff(batch: RecordBatch, first: number): RecordBatch {
  const records = batch.records.slice(first * RECORD_SIZE, batch.count * RECORD_SIZE);
  const last = records.length - RECORD_SIZE;
  const textStart = records[RECORD_START];
  const textEnd = records[last + RECORD_END];
  const firstCell = records[RECORD_CELLS_AT];
  const cells = batch.cells.slice(
    firstCell,
    records[last + RECORD_CELLS_AT] + records[last + RECORD_CELL_COUNT] * CELL_SIZE,
  );
  const bytes = Buffer.alloc(2 * (textEnd - textStart) + READ_SLACK);
  let scratch = batch.bytes.copy(bytes, 0, textStart, textEnd);
  for (let cell = 0; cell < cells.length; cell += CELL_SIZE) {
    const start = cells[cell];
    if (start <= textEnd) cells[cell] -= textStart;
    else {
      cells[cell] = scratch;
      scratch += batch.bytes.copy(bytes, scratch, start, start + (cells[cell + 1] >> LENGTH_SHIFT));
    }
  }
  for (let record = 0; record < records.length; record += RECORD_SIZE) {
    records[record + RECORD_CELLS_AT] -= firstCell;
    records[record + RECORD_START] -= textStart;
    records[record + RECORD_END] -= textStart;
  }
  const moved = [...batch.faults].filter(([index]) => index >= first);
  const count = batch.count - first;
  batch.count = first;
  if (moved.length > 0) batch.faults = new Map([...batch.faults].filter(([index]) => index < first));
  return {
    bytes,
    view: viewOf(bytes),
    cells,
    records,
    count,
    firstLine: batch.firstLine,
    offset: batch.offset + textStart,
    faults: new Map(moved.map(([index, fault]) => [index - first, fault])),
  };
}
