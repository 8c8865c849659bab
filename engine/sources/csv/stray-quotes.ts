// Two stray quotes turn all the rows between them into one valid cell. This finds records where that seems likely.
import type { Warnings } from "../../base/warnings.ts";
import { warnOf } from "../batch.ts";
import { RECORD_CELL_COUNT, RECORD_END, RECORD_LINE, RECORD_SIZE, RECORD_START, type RecordBatch } from "../records.ts";
import { CR, LF } from "./bytes.ts";
import { isAt } from "./extent.ts";
import type { Dialect } from "./grammar.ts";

/** Cells of two lines are too common to warn about. */
const MIN_LINES = 3;

/** Warns of a record if each of its lines has as many cells as the whole record. The quote must be one byte. */
export function warnOfStrayQuotes(batch: RecordBatch, { delimiter, quote }: Dialect, warnings: Warnings): void {
  const delimiterBytes = Buffer.from(delimiter);
  for (let index = nextMultiline(batch, 0); index < batch.count; index = nextMultiline(batch, index + 1)) {
    const lines = countRowLikeLines(batch, index, delimiterBytes, quote.charCodeAt(0));
    if (lines < MIN_LINES || batch.faults.has(index)) continue;
    const message = `a quoted cell joins ${lines} lines that each look like a row, so its quotes may be stray. If it is one cell, set input.quote to settle it.`;
    warnOf(batch, index, warnings, "QUOTE_DOUBTFUL", message);
  }
}

/** The next record that may have `MIN_LINES`. The last one always may: no later record shows where it ends. */
function nextMultiline({ records, count }: RecordBatch, from: number): number {
  const lastLine = records[(count - 1) * RECORD_SIZE + RECORD_LINE];
  for (let index = from; index < count - 1; index++) {
    const line = records[index * RECORD_SIZE + RECORD_LINE];
    // All the remaining records have one line each.
    if (lastLine - line === count - 1 - index) return count - 1;
    if (records[(index + 1) * RECORD_SIZE + RECORD_LINE] - line >= MIN_LINES) return index;
  }
  return Math.max(from, count - 1);
}

/** The number of the record's non-blank lines, or 0 if any has a different number of cells than the record. */
function countRowLikeLines({ bytes, records }: RecordBatch, index: number, delimiter: Buffer, quote: number): number {
  const record = index * RECORD_SIZE;
  const width = records[record + RECORD_CELL_COUNT];
  const end = records[record + RECORD_END];
  const firstOfDelimiter = delimiter[0];
  let lineStart = records[record + RECORD_START];
  let lines = 0;
  let cells = 1;
  let inside = false;
  // The cell count when a quote opened on this line. If it closes on the line too, the delimiters inside were text.
  let cellsAtQuote = 0;
  for (let at = lineStart; at <= end && width > 1; at++) {
    const byte = at === end ? LF : bytes[at];
    if (byte === quote) {
      inside = !inside;
      if (inside) cellsAtQuote = cells;
      else cells = cellsAtQuote || cells;
    } else if (byte === LF || byte === CR) {
      if (at > lineStart && cells !== width) return 0;
      if (at > lineStart) lines++;
      lineStart = at + 1;
      cells = 1;
      cellsAtQuote = 0;
    } else if (byte === firstOfDelimiter && isAt(bytes, at, delimiter)) {
      cells++;
      at += delimiter.length - 1;
    }
  }
  return lines;
}
