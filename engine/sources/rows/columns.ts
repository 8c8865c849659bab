// Fits rows to the columns of the table that detection has found.
import { BadValue, quoted } from "../../base/errors.ts";
import { columnNames } from "../csv/columns.ts";
import type { CommonLayout } from "../records.ts";
import { inOneLine, type SourceRow } from "./row.ts";

type Columns = Required<Pick<CommonLayout, "columns" | "spareColumns">>;

/** Which of a row's cells belong to the table. */
export interface TableShape {
  /** The number of cells left of it. */
  margin: number;
  /** The number of its columns, spare ones included. It is undefined if `input.records` gives the columns. */
  width: number | undefined;
}

export function outsideTable(place: string, text: string): BadValue {
  const message = `${place} holds ${quoted(text)}, but is in no column of the table`;
  return new BadValue(message, "Empty the cell, or give its column a name in the header.", "LONG_ROW");
}

/** A column with no name is called after its position. */
function isUnnamed(name: string, at: number, header: SourceRow | undefined): boolean {
  return name === `column${at + 1}` && header?.cells[at] !== name;
}

/** How many columns at the left have no name, and no value in these rows. At least one column is left. */
export function marginOf(columns: readonly string[], header: SourceRow | undefined, rows: Iterable<SourceRow>): number {
  let margin = 0;
  while (margin < columns.length - 1 && isUnnamed(columns[margin], margin, header)) margin++;
  for (const { cells } of margin > 0 ? rows : []) {
    const first = cells.findIndex((text) => text !== "");
    if (first >= 0 && first < margin) margin = first;
    if (margin === 0) break;
  }
  return margin;
}

/** The names without the margin, and with the line breaks that they have in the header. */
export function namesOf(
  { columns, spareColumns = [] }: CommonLayout,
  header: SourceRow | undefined,
  margin: number,
): Columns {
  let names = [...columns, ...spareColumns].map((name, at) => {
    const text = header?.cells[at]?.trim() ?? "";
    return inOneLine(text) === name ? text : name;
  });
  // Positions now count from the table's edge.
  if (margin > 0) names = columnNames(names.map((name, at) => (isUnnamed(name, at, header) ? "" : name)).slice(margin));
  const count = columns.length - margin;
  return { columns: names.slice(0, count), spareColumns: names.slice(count) };
}

/** The row with one cell for each column. A value in the margin is a fault, and one past the last column stays. */
export function fitted(row: SourceRow, { margin, width }: TableShape): SourceRow {
  const { cells, detectionCells } = row;
  if (width === undefined || (margin === 0 && cells.length === width)) return row;
  const stray = cells.slice(0, margin).find((text) => text !== "");
  if (stray !== undefined)
    return { ...row, stored: undefined, fault: row.fault ?? outsideTable("a cell at the left", stray) };
  // A merged cell that reaches past the last column does not make its row too long.
  const end = detectionCells?.slice(margin + width).every((text) => text === "") ? margin + width : undefined;
  const own = cells.slice(margin, end);
  // A sheet stores nothing for a row's empty last cells.
  while (own.length < width) own.push("");
  return { ...row, cells: own, stored: row.stored?.slice(margin) };
}
