// The fallback parser: csv-parse reads the records that the scanner cannot, all those of a batch in one call.
import { parse } from "csv-parse/sync";
import {
  CELL_FLAGS,
  CELL_NEEDS_ESCAPE,
  CELL_SIZE,
  LENGTH_SHIFT,
  RECORD_CELLS_AT,
  RECORD_FLAGS,
  RECORD_SIZE,
  type RecordBatch,
} from "../records.ts";
import type { RecordExtent } from "./extent.ts";
import type { Grammar } from "./grammar.ts";

/** A record whose slots in the batch are reserved, with as much scratch space as its original text takes. */
export interface FallbackRecord {
  index: number;
  extent: RecordExtent;
  scratchAt: number;
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is the point
const SUSPECT = /^'|[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/;
const NEEDS_ESCAPE = /[&<>"\\\t\r\n]/;

export function parseFallbackRecords(
  batch: RecordBatch,
  fallbacks: readonly FallbackRecord[],
  { dialect, trim }: Grammar,
): void {
  const { bytes, cells, records } = batch;
  const rows = parse(fallbacks.map(({ extent }) => repairedLine(bytes, extent)).join(""), {
    delimiter: dialect.delimiter,
    quote: dialect.quote || null,
    escape: dialect.escape || null,
    record_delimiter: "\n",
    relax_column_count: true,
    relax_quotes: true,
    trim,
  });
  fallbacks.forEach(({ index, extent, scratchAt }, row) => {
    const record = index * RECORD_SIZE;
    const scratchEnd = scratchAt + extent.end - extent.start;
    let at = scratchAt;
    let cell = records[record + RECORD_CELLS_AT];
    for (const text of rows[row]) {
      const flags = SUSPECT.test(text) ? CELL_FLAGS : NEEDS_ESCAPE.test(text) ? CELL_NEEDS_ESCAPE : 0;
      // Only undecodable bytes can outgrow the room, and their record is faulty.
      const length = bytes.write(text, at, scratchEnd - at);
      cells[cell] = at;
      cells[cell + 1] = (length << LENGTH_SHIFT) | flags;
      records[record + RECORD_FLAGS] |= flags;
      at += length;
      cell += CELL_SIZE;
    }
  });
}

function repairedLine(bytes: Buffer, extent: RecordExtent): string {
  let line = "";
  let at = extent.start;
  for (const { start, end, text } of extent.repairs) {
    line += bytes.toString("utf8", at, start) + text;
    at = end;
  }
  return `${line}${bytes.toString("utf8", at, extent.end)}\n`;
}
