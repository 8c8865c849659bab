// The rows of the table, as far as the sample holds them.
import type { CellTest } from "../../base/bytes.ts";
import { InputError } from "../../base/errors.ts";
import { Warnings } from "../../base/warnings.ts";
import { cellTextsOf } from "../batch.ts";
import {
  CELL_SIZE,
  type CommonLayout,
  LENGTH_SHIFT,
  RECORD_CELL_COUNT,
  RECORD_CELLS_AT,
  RECORD_FAULTY,
  RECORD_FLAGS,
  RECORD_SIZE,
  RECORD_SKIPPED,
  type RecordBatch,
} from "../records.ts";
import type { InputSettings } from "../settings.ts";
import { grammarOf } from "./grammar.ts";
import type { CsvLayout } from "./layout.ts";
import { NonDataRows } from "./non-data-rows.ts";
import type { Sample } from "./sample.ts";
import { TableEnd } from "./table-end.ts";

const NOT_A_ROW = RECORD_SKIPPED | RECORD_FAULTY;

/** It reports nothing and stops at a fault of the file, since the conversion will read the same records again. */
export function* sampleBatches(
  sample: Sample,
  layout: CommonLayout & CsvLayout,
  settings: InputSettings,
): Generator<RecordBatch> {
  const unheard = new Warnings();
  const nonDataRows = new NonDataRows(layout, settings, unheard);
  const tableEnd = new TableEnd(layout, settings, unheard);
  const start = { offset: layout.dataOffset, line: layout.dataLine };
  try {
    for (const batch of sample.batches(grammarOf(layout, settings), start)) {
      for (const rows of tableEnd.add(batch)) yield nonDataRows.mark(rows);
      if (tableEnd.nextTable) break;
    }
    if (!sample.complete && !tableEnd.nextTable) return;
    for (const rows of tableEnd.finish(sample.start.offset + sample.bytes.length)) yield nonDataRows.mark(rows);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

export function* rowCellsOf(batches: Iterable<RecordBatch>): Generator<string[]> {
  for (const batch of batches) {
    for (let index = 0; index < batch.count; index++) {
      if (!(batch.records[index * RECORD_SIZE + RECORD_FLAGS] & NOT_A_ROW)) yield cellTextsOf(batch, index);
    }
  }
}

/** Whether any cell of a column passes a test. It makes no strings, so it costs a fraction of `rowCellsOf`. */
export function hasCell(batches: Iterable<RecordBatch>, column: number, test: CellTest): boolean {
  for (const { bytes, cells, records, count } of batches) {
    for (let record = 0; record < count * RECORD_SIZE; record += RECORD_SIZE) {
      if (column >= records[record + RECORD_CELL_COUNT]) continue;
      const cell = records[record + RECORD_CELLS_AT] + column * CELL_SIZE;
      if (test(bytes, cells[cell], cells[cell] + (cells[cell + 1] >> LENGTH_SHIFT))) return true;
    }
  }
  return false;
}
