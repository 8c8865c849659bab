// Lays rows of strings out as a batch.
import type { BadValue } from "../../base/errors.ts";
import { ILLEGAL_XML_CHARACTERS } from "../../base/xml-names.ts";
import { viewOf } from "../batch.ts";
import {
  CELL_NEEDS_ESCAPE,
  CELL_SIZE,
  CELL_SUSPECT,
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
} from "../records.ts";
import { csvOf, type SourceRow } from "./row.ts";

const NEEDS_ESCAPE = /[&<>"\\\t\r\n]/;
/** Printable ASCII that needs no escaping, which is most text. */
const NOT_PLAIN = /[^ !#-%'-;=?-[\]-~]/;

/** There must be at least one row. */
export function batchOf(rows: readonly SourceRow[], offset: number): RecordBatch {
  const originals = rows.map((row) => row.original ?? csvOf(row.cells));
  const cellCount = rows.reduce((sum, row) => sum + row.cells.length, 0);
  const cells = new Int32Array(cellCount * CELL_SIZE);
  const records = new Int32Array(rows.length * RECORD_SIZE);
  const faults = new Map<number, BadValue>();
  const firstLine = rows[0].line;
  // All text is encoded in one call at the end, which is several times faster than a call for each cell.
  const texts: string[] = [];
  let at = 0;
  let cell = 0;
  rows.forEach((row, index) => {
    const record = index * RECORD_SIZE;
    const joined = row.cells.join("");
    const isPlain = !NOT_PLAIN.test(joined);
    let flags = row.isSkipped ? RECORD_SKIPPED : row.fault ? RECORD_FAULTY : 0;
    if (row.fault && !row.isSkipped) faults.set(index, row.fault);
    texts.push(originals[index], joined);
    records[record + RECORD_CELLS_AT] = cell;
    records[record + RECORD_CELL_COUNT] = row.cells.length;
    records[record + RECORD_LINE] = row.line - firstLine;
    records[record + RECORD_START] = at;
    at += Buffer.byteLength(originals[index]);
    records[record + RECORD_END] = at;
    for (const text of row.cells) {
      const length = isPlain ? text.length : Buffer.byteLength(text);
      const own = isPlain ? 0 : flagsOf(text);
      cells[cell++] = at;
      cells[cell++] = (length << LENGTH_SHIFT) | own;
      at += length;
      flags |= own;
    }
    records[record + RECORD_FLAGS] = flags;
  });
  const bytes = Buffer.alloc(at + READ_SLACK);
  bytes.write(texts.join(""));
  const count = rows.length;
  return { bytes, view: viewOf(bytes), cells, records, count, firstLine, offset, faults, storedRows: rows };
}

function flagsOf(text: string): number {
  return (NEEDS_ESCAPE.test(text) ? CELL_NEEDS_ESCAPE : 0) | (ILLEGAL_XML_CHARACTERS.test(text) ? CELL_SUSPECT : 0);
}
