// How many cells the rows of a table have.
import type { CommonLayout } from "../records.ts";
import type { InputSettings } from "../settings.ts";
import { filled } from "../table/cells.ts";
import type { Line } from "../table/line.ts";
import { unnamedWidth } from "../table/table-at.ts";
import { columnNames } from "./columns.ts";
import type { CsvLayout } from "./layout.ts";

/** `rows` are the table's first, and `allRows` gives the cells of all that the sample holds. */
export function columnsOf(
  header: readonly string[] | undefined,
  rows: readonly Line[],
  allRows: () => Iterable<readonly string[]>,
  settings: InputSettings,
): Pick<CommonLayout, "columns" | "spareColumns"> {
  if (Array.isArray(settings.header)) return { columns: columnNames(settings.header) };
  if (settings.records) return { columns: [] };
  let count = header?.length ?? unnamedWidth(rows);
  if (!header && settings.shortRows === "pad") for (const cells of allRows()) count = Math.max(count, cells.length);
  const names = header ?? new Array<string>(count).fill("");
  // A last column with neither a name nor a value comes from a delimiter at the end of each line, and is dropped.
  let width = Math.max(1, names.findLastIndex((name) => filled([name]).length > 0) + 1);
  for (const cells of width < names.length ? allRows() : []) {
    width = Math.max(width, cells.slice(0, names.length).findLastIndex((cell) => cell !== "") + 1);
    if (width === names.length) break;
  }
  const all = columnNames(names.map((name, column) => (column < width ? name : "")));
  return { columns: all.slice(0, width), spareColumns: all.slice(width) };
}

/**
 * Empty cells past the last column are harmless if most rows have them. In a row of their own, they show that a stray
 * delimiter has shifted its cells.
 */
export function mostCellsOf(
  header: Line | undefined,
  rows: readonly Line[],
  settings: InputSettings,
): CsvLayout["mostCells"] {
  const { records, longRows, shortRows } = settings;
  if (longRows === "trim") return undefined;
  const byLayout = new Map<string, Line[]>(records ? [] : [["", []]]);
  for (const row of rows) {
    const key = records ? (row.cells[records.by - 1] ?? "") : "";
    byLayout.set(key, [...(byLayout.get(key) ?? []), row]);
  }
  return [...byLayout].map(([key, own]) => {
    const counts = own.map(({ cells }) => cells.length).sort((a, b) => a - b);
    const named = records?.layouts.get(key)?.length ?? header?.cells.length ?? 0;
    // Rows of different lengths may each end in a delimiter.
    const endsEach = shortRows === "pad" && counts[0] < named && own.every(({ cells }) => cells.at(-1) === "");
    const [lower = named, upper = named] = [counts[(counts.length - 1) >> 1], counts[counts.length >> 1]];
    return [key, Math.max(lower, Math.min(upper, named), endsEach ? named + 1 : 0)];
  });
}
