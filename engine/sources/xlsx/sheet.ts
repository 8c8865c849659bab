// Streams the rows of a sheet.
import { quoted } from "../../base/errors.ts";
import type { Member } from "../zip/archive.ts";
import type { Cell, CellReader, WrittenCell } from "./cells.ts";
import { columnOf, MAX_COLUMNS, MAX_ROWS } from "./references.ts";
import { RichText } from "./strings.ts";
import { type Attributes, badWorkbook, cellTooLarge, type PartReader, type XmlHandler } from "./xml.ts";

/** It is a class for the same reason as `SourceRow`. */
export class SheetRow {
  /** From 1. */
  readonly number: number;
  /** From column A to the last cell that is not empty. */
  readonly cells: Cell[];

  constructor(number: number, cells: Cell[]) {
    this.number = number;
    this.cells = cells;
  }
}

/** Gives the rows that are not empty, some at a time. */
export async function* rowsOfSheet(
  reader: PartReader,
  part: Member,
  cells: CellReader,
  cellBytes: number,
): AsyncGenerator<SheetRow[]> {
  const handler = new SheetHandler(cells, cellBytes);
  for await (const _ of reader.parseInSteps(part, handler)) if (handler.rows.length > 0) yield handler.rows.splice(0);
}

class SheetHandler implements XmlHandler {
  readonly rows: SheetRow[] = [];
  private readonly cellReader: CellReader;
  private readonly cellBytes: number;
  private readonly inlineText: RichText;
  /** Those of the row that is open. */
  private readonly cells: Cell[] = [];
  private readonly cell: WrittenCell = {
    column: -1,
    row: 0,
    type: "n",
    style: 0,
    value: undefined,
    formula: undefined,
  };
  /** Extensions after the rows have elements of the same names. */
  private isInData = false;
  /** The child of a cell that is open. */
  private child: "v" | "f" | "is" | undefined;

  constructor(cellReader: CellReader, cellBytes: number) {
    this.cellReader = cellReader;
    this.cellBytes = cellBytes;
    this.inlineText = new RichText(cellBytes);
  }

  open(element: string, attributes: Attributes): void {
    if (!this.isInData) this.isInData = element === "sheetData";
    else if (element === "c") this.openCell(attributes);
    else if (element === "row") this.openRow(attributes);
    else if (element === "v" || element === "f" || element === "is") {
      this.child = element;
      if (element === "f") this.cell.formula = "";
      else this.cell.value ??= "";
    } else this.inlineText.open(element);
  }

  text(text: string): void {
    const { cell, child } = this;
    if (child === "is") this.inlineText.add(text);
    else if (child === "v") cell.value += text;
    else if (child === "f") cell.formula ||= text;
    if (child === "v" && (cell.value?.length ?? 0) > this.cellBytes) throw cellTooLarge(this.cellBytes, cell.row);
  }

  close(element: string): void {
    if (!this.isInData) return;
    if (element === "c") this.closeCell();
    else if (element === this.child) {
      if (element === "is") Object.assign(this.cell, { type: "inlineStr", value: this.inlineText.take() });
      this.child = undefined;
    } else if (element === "row") {
      if (this.cells.length > 0) this.rows.push(new SheetRow(this.cell.row, this.cells.splice(0)));
    } else if (element === "sheetData") this.isInData = false;
    else this.inlineText.close(element);
  }

  /** A row or a cell with no reference follows the one before it. */
  private openRow({ r: written }: Attributes): void {
    const previous = this.cell.row;
    const number = written === undefined ? previous + 1 : Number(written);
    if (!Number.isInteger(number) || number <= previous || number > MAX_ROWS) {
      throw badWorkbook(`a row with the number ${quoted(written ?? String(number))} follows row ${previous}`);
    }
    this.cells.length = 0;
    this.cell.row = number;
    this.cell.column = -1;
  }

  private openCell({ r: reference, t: type = "n", s: style }: Attributes): void {
    const { cell } = this;
    cell.column = reference === undefined ? cell.column + 1 : columnOf(reference);
    if (cell.column < 0 || cell.column >= MAX_COLUMNS) {
      throw badWorkbook(`a cell lies outside the sheet, at ${quoted(reference ?? "its end")}`, cell.row);
    }
    cell.type = type;
    cell.style = style === undefined ? 0 : Number(style);
    cell.value = cell.formula = undefined;
  }

  private closeCell(): void {
    const { cells } = this;
    const { column, row } = this.cell;
    const cell = this.cellReader.read(this.cell);
    if (cell === "") return;
    if (cells[column]) throw badWorkbook("two cells have the same reference", row);
    while (cells.length < column) cells.push("");
    cells[column] = cell;
  }
}
