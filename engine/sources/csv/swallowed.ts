// Two stray quotes make one legal cell of all the rows between them.
import type { Warnings } from "../../base/warnings.ts";
import { warnOf } from "../batch.ts";
import { RECORD_CELL_COUNT, RECORD_END, RECORD_LINE, RECORD_SIZE, RECORD_START, type RecordBatch } from "../records.ts";
import { CR, LF } from "./bytes.ts";
import { isAt } from "./frame.ts";
import type { Dialect } from "./grammar.ts";

/** Cells of two lines are too common to look into. */
const FEWEST_LINES = 3;

/** Warns of each record whose lines would all be rows as wide as itself. The quote must be one byte. */
export function doubtQuotes(batch: RecordBatch, { delimiter, quote }: Dialect, warnings: Warnings): void {
  const mark = Buffer.from(delimiter);
  for (let index = nextMultiline(batch, 0); index < batch.count; index = nextMultiline(batch, index + 1)) {
    const lines = fittingLines(batch, index, mark, quote.charCodeAt(0));
    if (lines < FEWEST_LINES || batch.faults.has(index)) continue;
    const message = `a quoted cell joins ${lines} lines that each look like a row, so its quotes may be stray. If it is one cell, set input.quote to settle it.`;
    warnOf(batch, index, warnings, "QUOTE_DOUBTFUL", message);
  }
}

/** The first record from `from` on that may have `FEWEST_LINES`. The last one always may, since no record follows it. */
function nextMultiline({ records, count }: RecordBatch, from: number): number {
  const lastLine = records[(count - 1) * RECORD_SIZE + RECORD_LINE];
  for (let index = from; index < count - 1; index++) {
    const line = records[index * RECORD_SIZE + RECORD_LINE];
    // All the remaining records have one line each.
    if (lastLine - line === count - 1 - index) return count - 1;
    if (records[(index + 1) * RECORD_SIZE + RECORD_LINE] - line >= FEWEST_LINES) return index;
  }
  return Math.max(from, count - 1);
}

/** How many lines a record has that are not blank; 0 as soon as one has another number of cells than the record. */
function fittingLines({ bytes, records }: RecordBatch, index: number, delimiter: Buffer, quote: number): number {
  const record = index * RECORD_SIZE;
  const width = records[record + RECORD_CELL_COUNT];
  const end = records[record + RECORD_END];
  const firstOfDelimiter = delimiter[0];
  let lineStart = records[record + RECORD_START];
  let lines = 0;
  let cells = 1;
  let inside = false;
  // How many cells the line had where a quote opened on it. Delimiters between two quotes of one line are text.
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
