// Watches the records go by for the header of another table. Only the few that stand out are read as text.
import {
  CELL_SIZE,
  LENGTH_SHIFT,
  RECORD_BELOW_GAP,
  RECORD_CELL_COUNT,
  RECORD_CELLS_AT,
  RECORD_END,
  RECORD_FLAGS,
  RECORD_LINE,
  RECORD_SIZE,
  RECORD_START,
  type RecordBatch,
} from "../records.ts";
import { isValueKind } from "../table/cells.ts";
import { type Line, lineAfter } from "../table/line.ts";
import { mayBeHeader, startsTable } from "../table/next-table.ts";
import { lineAt, offsetAt } from "./batch-lines.ts";
import { isDigit, LF } from "./bytes.ts";
import { HeaderSigns, mayHoldNames } from "./header-signs.ts";
import type { TableLayout } from "./layout.ts";

export interface NextTable {
  header: Line;
  offset: number;
}

/** What an ordinary row has, in a form that is quick to test. */
interface RowTest {
  cellCount: number;
  /** A column that every row fills, or -1. */
  column: number;
  /** That column has a digit near its start or at its end. */
  hasDigit: boolean;
  findsGaps: boolean;
}

export class NextTableSearch {
  /** The last record, if it may be a header: only the one below it can tell. */
  candidate: (NextTable & { above: Line | undefined }) | undefined;
  private readonly table: TableLayout;
  private readonly nulls: readonly string[];
  private readonly test: RowTest;
  private readonly signs: HeaderSigns;
  /** The last record of the batch before. */
  private last: Line | undefined;

  constructor(table: TableLayout, nulls: readonly string[]) {
    const { columns, cellCount, pads } = table.profile;
    const typed = (["date", "number", "digits"] as const)
      .map((wanted) => columns.findIndex(({ kind, isAlwaysFilled }) => isAlwaysFilled && kind === wanted))
      .find((column) => column >= 0);
    const column = typed ?? columns.findLastIndex(({ isAlwaysFilled }) => isAlwaysFilled);
    this.table = table;
    this.nulls = nulls;
    this.signs = new HeaderSigns(table, nulls);
    this.test = {
      cellCount: pads ? -1 : cellCount,
      column,
      hasDigit: isValueKind(columns[column]?.kind),
      findsGaps: !table.isDoubleSpaced,
    };
  }

  /** Takes every batch in turn. It also flags the records that are below a blank line. */
  find(batch: RecordBatch): NextTable | undefined {
    const { nulls, table, last } = this;
    const firstLine = batch.firstLine + batch.records[RECORD_LINE];
    if (last && this.test.findsGaps && firstLine > lineAfter({ raw: last.raw, line: last.number }))
      batch.records[RECORD_FLAGS] |= RECORD_BELOW_GAP;
    const unusual = unusualRecords(batch, this.test);
    let found = this.settle(batch, 0);
    // A header may look like a row, so the record below an unusual one is tried too.
    let tried = -1;
    for (const index of [-1, 0, ...unusual]) {
      for (let at = Math.max(index, tried + 1); !found && at <= index + 1 && at < batch.count; tried = at++) {
        if (!mayHoldNames(batch, at, last) || offsetAt(batch, at) < table.searchOffset) continue;
        if (!this.signs.areShownBy(batch, at)) continue;
        const header = lineAt(batch, at, nulls);
        if (!mayBeHeader(header)) continue;
        this.candidate = { header, offset: offsetAt(batch, at), above: at > 0 ? lineAt(batch, at - 1, nulls) : last };
        found = this.settle(batch, at + 1);
      }
    }
    this.last = lineAt(batch, batch.count - 1, nulls);
    return found;
  }

  /** Decides on the candidate by the record below it, if the batch has that. */
  private settle(batch: RecordBatch, index: number): NextTable | undefined {
    const { candidate } = this;
    if (!candidate || index >= batch.count) return undefined;
    this.candidate = undefined;
    const below = lineAt(batch, index, this.nulls);
    return startsTable(candidate.above, candidate.header, below, this.table) ? candidate : undefined;
  }
}

/** The records that fail the test or are below a blank line. Kept small, so that V8 optimises it quickly. */
function unusualRecords({ bytes, cells, records, count }: RecordBatch, test: RowTest): number[] {
  const { cellCount, column, hasDigit, findsGaps } = test;
  const indexes: number[] = [];
  let previousEnd = records[RECORD_START];
  for (let record = 0; record < count * RECORD_SIZE; record += RECORD_SIZE) {
    const between = records[record + RECORD_START] - previousEnd;
    const ownCount = records[record + RECORD_CELL_COUNT];
    let isUsual = (ownCount === cellCount || cellCount < 0) && ownCount > column;
    if (between > 1 && findsGaps && (between > 2 || bytes[previousEnd] === LF || bytes[previousEnd + 1] !== LF)) {
      records[record + RECORD_FLAGS] |= RECORD_BELOW_GAP;
      isUsual = false;
    }
    previousEnd = records[record + RECORD_END];
    if (isUsual && column >= 0) {
      const cell = records[record + RECORD_CELLS_AT] + column * CELL_SIZE;
      const start = cells[cell];
      const length = cells[cell + 1] >> LENGTH_SHIFT;
      isUsual =
        length > 0 &&
        (!hasDigit ||
          isDigit(bytes[start]) ||
          (length > 1 && isDigit(bytes[start + 1])) ||
          isDigit(bytes[start + length - 1]));
    }
    if (!isUsual) indexes.push(record / RECORD_SIZE);
  }
  return indexes;
}
