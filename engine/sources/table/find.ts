// Finds the table among the first lines of an input, by what its rows hold and by the names that the mapping reads.
import type { InputSettings } from "../settings.ts";
import { isFence } from "./cells.ts";
import { hasNames, neededNames } from "./expected.ts";
import { compareWithRows, roleOf } from "./first-row.ts";
import type { Line } from "./line.ts";
import { mayBeHeader } from "./next-table.ts";
import { type FoundTable, tableAt } from "./table-at.ts";
import { fitsRows, rowsBelow, titleCount } from "./titles-above-header.ts";
import { firstRowIndex, mayBeTitle } from "./titles-above-rows.ts";

export function findTable(lines: readonly Line[], settings: InputSettings): FoundTable {
  const { header, skip, records, expected } = settings;
  if (header !== true) {
    const fence = skip === undefined && lines.length > 0 && isFence(lines[0].cells) ? 1 : 0;
    const mayHaveTitles = skip === undefined && !records && settings.shortRows !== "pad";
    return tableAt(lines, mayHaveTitles ? firstRowIndex(lines, fence, settings) : fence, "row", settings);
  }
  const needed = neededNames(expected?.columns ?? []);
  const start = skip === undefined ? titleCount(lines, settings.shortRows === "pad") : 0;
  const isHeader = settings.headerIsStated || hasNames(lines[start].cells, needed);
  const first = isHeader ? tableAt(lines, start, "header", settings) : guessedTable(lines, start, settings);
  if (skip !== undefined || needed.length === 0 || hasNames(first.names ?? [], needed)) return first;
  return namedTable(lines, first, needed, settings) ?? first;
}

/** The line at `start` may be the header, the first row, or the first title above a table with no header. */
function guessedTable(lines: readonly Line[], start: number, settings: InputSettings): FoundTable {
  const below = rowsBelow(lines, start);
  const role = roleOf(lines[start], below);
  if (settings.skip !== undefined) {
    // The setting suggests that there is a header, so only a date or an amount with decimals outweighs it.
    const { cells, kinds } = lines[start];
    const isSure = (at: number): boolean => kinds[at] === "date" || /\d[.,]\d\d$/.test(cells[at]);
    const isRow = role === "row" && compareWithRows(lines[start], below).values.some(isSure);
    return tableAt(lines, start, isRow ? "row" : "header", settings);
  }
  const first = mayBeTitle(lines, start) ? firstRowIndex(lines, start, settings) : start;
  const roleOfFirst = first > start ? roleOf(lines[first], rowsBelow(lines, first)) : "header";
  return roleOfFirst === "header"
    ? tableAt(lines, start, role, settings)
    : tableAt(lines, first, roleOfFirst, settings);
}

/** For a first table that lacks the mapping's names: a later table that has them, or another line as its header. */
function namedTable(
  lines: readonly Line[],
  first: FoundTable,
  needed: readonly string[][],
  settings: InputSettings,
): FoundTable | undefined {
  for (let table = first; table.end < lines.length && settings.table === undefined; ) {
    table = { ...tableAt(lines, table.end, "header", settings), number: table.number + 1 };
    if (hasNames(lines[table.start].cells, needed)) return table;
  }
  const index = lines.slice(0, first.end).findIndex((line) => hasNames(line.cells, needed));
  if (index < 0) return undefined;
  const line = lines[index];
  // One name may as well be a row's value.
  if (needed.length === 1 && !(mayBeHeader(line) && (index < first.start || line.isBelowGap))) return undefined;
  const rows = rowsBelow(lines, index);
  const isBelowRows = !line.isBelowGap && lines.slice(0, index).some((above) => fitsRows(above, rows));
  return isBelowRows ? undefined : tableAt(lines, index, "header", settings);
}
