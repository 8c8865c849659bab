// Tells which cells of a record stand in quotes, for `input.quotedNulls: false`. The reader keeps no flag for that,
// so that other mappings do not pay for one.
import { isAt, measureRecord } from "../sources/csv/extent.ts";
import type { Grammar } from "../sources/csv/grammar.ts";
import { CELL_SIZE, CELL_SUSPECT } from "../sources/records.ts";
import type { Row } from "../store/row.ts";

const LINE_FEED = Buffer.from("\n");

export class QuotedCells {
  private readonly grammar: Grammar;
  /** The last row that had to be measured again, and what that showed. */
  private measured: { row: Row; quoted: Set<number> } | undefined;

  constructor(grammar: Grammar) {
    this.grammar = grammar;
  }

  /** For a row whose cells are still in the record's order. */
  isQuoted(row: Row, cell: number, cellCount: number): boolean {
    const { quote, delimiter } = this.grammar;
    const { bytes, cells } = row.block;
    const start = row.startOf(cell);
    // A suspect cell may have lost the apostrophe that followed its quote.
    const isInPlace = start >= row.start && start < row.end && !(cells[row.at + cell * CELL_SIZE + 1] & CELL_SUSPECT);
    if (isInPlace) return start > row.start && isAt(bytes, start - quote.length, quote);
    if (cell === cellCount - 1 && isAt(bytes, row.end - delimiter.length, delimiter)) return false;
    if (this.measured?.row !== row) {
      const record = Buffer.concat([bytes.subarray(row.start, row.end), LINE_FEED]);
      const { quotedCells } = measureRecord(record, 0, record.length - 1, row.line, this.grammar);
      this.measured = { row, quoted: new Set(quotedCells) };
    }
    return this.measured.quoted.has(cell);
  }
}
