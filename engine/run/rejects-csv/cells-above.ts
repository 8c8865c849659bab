// Among the rejects, a row no longer stands below the row that `fill: down` took its value from. Left empty, its cell
// would be filled from some other reject, so it gets that value written in.

import { decodeText } from "../../base/bytes.ts";
import type { Plan } from "../../plan/plan.ts";
import {
  CELL_SIZE,
  LENGTH_SHIFT,
  RECORD_CELL_COUNT,
  RECORD_CELLS_AT,
  RECORD_FLAGS,
  RECORD_LINE,
  RECORD_SIZE,
  RECORD_SKIPPED,
  type RecordBatch,
} from "../../sources/records.ts";
import type { Cursor } from "../../store/cursor.ts";
import { type Codec, Spool } from "../../store/spool.ts";
import type { Workspace } from "../../store/workspace.ts";
import type { OriginalCells } from "./cells.ts";

/** A cell that is not empty, in a column that fills down. */
interface FilledCell {
  line: number;
  column: number;
  text: string;
}

const FILLED_CELLS: Codec<FilledCell> = {
  write: (page, { line, column, text }) => page.values([line, column, text]),
  read(page) {
    const [line, column, text] = page.values() as [number, number, string];
    return { line, column, text };
  },
};

export class CellsAbove {
  private readonly plan: Plan;
  private readonly columns: number[];
  private readonly cells: Spool<FilledCell>;
  private reader: { cursor: Cursor<FilledCell>; next: FilledCell | undefined } | undefined;
  /** By column, the value that the next reject would not get from the rejects above it. */
  private readonly lacking = new Map<number, string>();

  constructor(plan: Plan, workspace: Workspace) {
    const filling = plan.fields.filter(({ definition, column }) => definition.fillDown && column >= 0);
    this.plan = plan;
    this.columns = [...new Set(filling.map(({ column }) => column))];
    this.cells = new Spool(workspace, FILLED_CELLS, workspace.budget / 32);
  }

  /** Passes the batches on. It looks at each after it has been decoded, which takes the guards off formulas. */
  async *watch(batches: AsyncIterable<RecordBatch>): AsyncIterable<RecordBatch> {
    for await (const batch of batches) {
      try {
        yield batch;
      } finally {
        if (this.columns.length > 0) this.note(batch);
      }
    }
  }

  /** Call it for each reject, in the order of their lines. It changes the cells. */
  fillIn(line: number, { texts, quoted }: OriginalCells): void {
    if (!this.reader) {
      const cursor = this.cells.cursor(0, this.cells.count);
      this.reader = { cursor, next: cursor.next() };
    }
    const { reader, lacking } = this;
    for (; reader.next && reader.next.line <= line; reader.next = reader.cursor.next()) {
      // A value in a reject fills the rejects below it, also once it has been mended.
      if (reader.next.line === line) lacking.delete(reader.next.column);
      else lacking.set(reader.next.column, reader.next.text);
    }
    for (const [column, text] of lacking) {
      const at = this.positionOf(column, (cell) => texts[cell] ?? "");
      if (at >= 0 && at < texts.length && !quoted?.has(at)) texts[at] = text;
    }
  }

  private note({ bytes, cells, records, count, firstLine }: RecordBatch): void {
    const { nulls } = this.plan.definition.input;
    for (let record = 0; record < count * RECORD_SIZE; record += RECORD_SIZE) {
      if (records[record + RECORD_FLAGS] & RECORD_SKIPPED) continue;
      const textAt = (cell: number): string => {
        if (cell < 0 || cell >= records[record + RECORD_CELL_COUNT]) return "";
        const at = records[record + RECORD_CELLS_AT] + cell * CELL_SIZE;
        return decodeText(bytes, cells[at], cells[at] + (cells[at + 1] >> LENGTH_SHIFT));
      };
      const line = firstLine + records[record + RECORD_LINE];
      for (const column of this.columns) {
        const text = textAt(this.positionOf(column, textAt));
        if (text !== "" && !nulls.includes(text)) this.cells.add({ line, column, text });
      }
    }
  }

  /** Which cell of a row holds the column, or -1 if its layout has none. */
  private positionOf(column: number, textAt: (cell: number) => string): number {
    const { layouts, definition } = this.plan;
    const { records } = definition.input;
    return records ? (layouts?.get(textAt(records.by - 1))?.indexOf(column) ?? -1) : column;
  }
}
