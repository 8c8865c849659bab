// Gives a record one cell for each column, whatever its layout and length.

import { sameBytes } from "../base/bytes.ts";
import { BadValue, quoted } from "../base/errors.ts";
import type { Plan } from "../plan/plan.ts";
import { grammarOf } from "../sources/csv/grammar.ts";
import type { CsvLayout } from "../sources/csv/layout.ts";
import { CELL_SIZE } from "../sources/records.ts";
import { Block, type Row } from "../store/row.ts";
import { QuotedCells } from "./quoted-cells.ts";
import { ResentRows } from "./rejects-csv/reasons.ts";

export class RowShaper {
  /** Of the last row: which columns its layout has. Undefined where there is one layout. */
  present: readonly boolean[] | undefined;
  private readonly width: number;
  private readonly pads: boolean;
  private readonly mostCells: Map<string, number>;
  private readonly everyColumn: number[];
  private readonly by: number;
  private readonly byName: string | undefined;
  private readonly layouts: Map<string, { columns: number[]; present: boolean[] }> | undefined;
  private readonly nulls: Buffer[];
  private readonly used: readonly number[];
  /** Present where a quoted cell is always text. */
  private readonly quotedCells: QuotedCells | undefined;
  /** Present where the input may be a mended file of rejects. */
  private readonly resent: ResentRows | undefined;

  constructor({ definition: { input, errors }, columns, layouts, used }: Plan, written: CsvLayout | undefined) {
    this.mostCells = new Map(written?.mostCells);
    this.width = columns.length;
    this.pads = input.shortRows === "pad";
    this.everyColumn = columns.map((_, column) => column);
    this.by = (input.records?.by ?? 0) - 1;
    this.byName = columns[[...(layouts?.values() ?? [])][0]?.[this.by]];
    this.layouts =
      layouts &&
      new Map(
        [...layouts].map(([kind, own]) => [kind, { columns: own, present: columns.map((_, at) => own.includes(at)) }]),
      );
    this.nulls = input.nulls.map((text) => Buffer.from(text));
    this.used = used;
    if (errors.rejectsFormat === "csv") this.resent = new ResentRows(written);
    if (input.quotedNulls === false && written?.quote) this.quotedCells = new QuotedCells(grammarOf(written, input));
  }

  /** Whether a record of so many cells needs `shape`. */
  applies(cellCount: number): boolean {
    return (
      cellCount !== this.width || this.layouts !== undefined || this.nulls.length > 0 || this.quotedCells !== undefined
    );
  }

  /** The row gets its shape even where that is at fault, so that its group can be told. */
  shape(row: Row, cellsWritten: number): BadValue | undefined {
    let columns = this.everyColumn;
    let fault: BadValue | undefined;
    let kind = "";
    if (this.layouts) {
      kind = this.by < cellsWritten ? row.textOf(this.by) : "";
      const layout = this.layouts.get(kind);
      if (!layout) fault = this.unknownLayout(kind, [...this.layouts.keys()]);
      columns = layout?.columns ?? [];
      this.present = layout?.present;
    }
    const cellCount = this.resent?.restore(row, cellsWritten, columns.length) ?? cellsWritten;
    fault ??= this.resent?.unmendedShortRow(row, cellsWritten, columns.length);
    fault ??= this.checkLength(row, cellCount, columns.length, kind);
    if (this.quotedCells) this.emptyUnquotedNulls(row, cellCount, this.quotedCells);
    if (this.layouts || cellCount < this.width) this.rearrange(row, columns, cellCount);
    if (this.nulls.length > 0 && !this.quotedCells) this.emptyNulls(row);
    return fault;
  }

  private unknownLayout(kind: string, known: string[]): BadValue {
    const message = `${quoted(kind)} is none of the record layouts ${known.map(quoted).join(", ")}`;
    const fault = new BadValue(message, "Correct it, or add a layout under input.records.layouts.", "UNKNOWN_LAYOUT");
    fault.column = this.byName;
    return fault;
  }

  private checkLength(row: Row, cellCount: number, expected: number, kind: string): BadValue | undefined {
    const counts = (): string =>
      `the row has ${cellCount} cell${cellCount === 1 ? "" : "s"}, but there are ${expected} columns`;
    if (cellCount < expected && !this.pads) {
      const hint = "Add the cells that are missing, or set input.shortRows to pad. input.skipLast drops a footer.";
      return new BadValue(counts(), hint, "SHORT_ROW");
    }
    for (let cell = expected; cell < cellCount; cell++) {
      if (row.lengthOf(cell) === 0) continue;
      const hint =
        "Put quotes around a cell that holds the separator, or name the extra column. If the header was misread, set input.skip, input.header or input.delimiter.";
      return new BadValue(`${counts()}; the first one too many is ${quoted(row.textOf(cell))}`, hint, "LONG_ROW");
    }
    if (cellCount <= expected || cellCount <= (this.mostCells.get(kind) ?? cellCount)) return undefined;
    const hint =
      "Put quotes around the cell that holds the separator. If the row only ends in a spare separator, set input.longRows to trim.";
    return new BadValue(
      `${counts()}; the last is empty, but the other rows lack it, so cells may have shifted`,
      hint,
      "LONG_ROW",
    );
  }

  private rearrange(row: Row, columns: readonly number[], cellCount: number): void {
    const { bytes, view, cells, borrowed } = row.block;
    const moved = new Int32Array(this.width * CELL_SIZE);
    for (let cell = 0; cell < Math.min(cellCount, columns.length); cell++) {
      moved[columns[cell] * CELL_SIZE] = cells[row.at + cell * CELL_SIZE];
      moved[columns[cell] * CELL_SIZE + 1] = cells[row.at + cell * CELL_SIZE + 1];
    }
    row.block = new Block(bytes, view, moved, borrowed);
    row.at = 0;
  }

  private emptyNulls(row: Row): void {
    for (const column of this.used) if (this.isNullText(row, column)) row.empty(column, false);
  }

  /** Also marks each `""` as an empty text. */
  private emptyUnquotedNulls(row: Row, cellCount: number, quotedCells: QuotedCells): void {
    for (let cell = 0; cell < cellCount; cell++) {
      if (row.lengthOf(cell) === 0) row.empty(cell, quotedCells.isQuoted(row, cell, cellCount));
      else if (this.isNullText(row, cell) && !quotedCells.isQuoted(row, cell, cellCount)) row.empty(cell, false);
    }
  }

  private isNullText(row: Row, cell: number): boolean {
    const length = row.lengthOf(cell);
    for (const text of this.nulls) {
      if (text.length === length && sameBytes(text, 0, row.block.bytes, row.startOf(cell), length)) return true;
    }
    return false;
  }
}
