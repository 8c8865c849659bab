// The records that the scanner leaves alone. csv-parse reads all those of a batch in one call.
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
import type { Frame } from "./frame.ts";
import type { Grammar } from "./grammar.ts";

/** A record that has its place in a batch, and as much room for its cells as its text takes. */
export interface UnusualRecord {
  index: number;
  frame: Frame;
  scratchAt: number;
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is the point
const SUSPECT = /^'|[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/;
const NEEDS_ESCAPE = /[&<>"\\\t\r\n]/;

export function readUnusual(batch: RecordBatch, unusual: readonly UnusualRecord[], { dialect, trim }: Grammar): void {
  const { bytes, cells, records } = batch;
  const rows = parse(unusual.map(({ frame }) => repairedLine(bytes, frame)).join(""), {
    delimiter: dialect.delimiter,
    quote: dialect.quote || null,
    escape: dialect.escape || null,
    record_delimiter: "\n",
    relax_column_count: true,
    relax_quotes: true,
    trim,
  });
  unusual.forEach(({ index, frame, scratchAt }, row) => {
    const record = index * RECORD_SIZE;
    const scratchEnd = scratchAt + frame.end - frame.start;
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

function repairedLine(bytes: Buffer, frame: Frame): string {
  let line = "";
  let at = frame.start;
  for (const { start, end, text } of frame.repairs) {
    line += bytes.toString("utf8", at, start) + text;
    at = end;
  }
  return `${line}${bytes.toString("utf8", at, frame.end)}\n`;
}
