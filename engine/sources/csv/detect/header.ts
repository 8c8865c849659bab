// Finds the header, and a row of units below it. When unsure, it takes the first row as the header.
import { usualWidth } from "../columns.ts";
import type { SampleRow } from "../sample.ts";
import { filled, holdsWords, isFence, isNote, isNumeric, ROWS_COMPARED, typedColumns, wordCount } from "./shapes.ts";

const MAX_PREAMBLE_ROWS = 60;

const COMMENT = /^(#|\/\/) ?[^:,;\t|]+:/;
const UNIT =
  /^([kMGmµμncdh]?(g|m|l|L|s|W|Wh|V|A|Hz|Pa|J|N|B|mol|bar)[23²³]?|t|h|d|K|°[CF]?|deg ?[CF]?|%|‰|pp[mb]|[$€£¥#-]|EUR|USD|GBP|CHF|JPY|lbs?|oz|ft|in|mi|mph|rpm|psi|dB|kcal|ha|min|sec|hrs?|yrs?|pcs?|ea|Stk\.?|Stück)$/;
const UNIT_WORD =
  /^(units?|each|count|pieces|percent|(second|minute|hour|day|week|month|year|degree|euro|dollar|gram|metre|meter)s?|string|text|int(eger)?|float|double|decimal|number|numeric|bool(ean)?|date(time)?|timestamp|[ymd]{2,4}([-/.][ymd]{2,4}){2}|hh:mm(:ss)?)$/i;

const isYear = (cell: string): boolean => /^(19|20)\d\d([-/]\d\d){0,2}$/.test(cell.trim());

function typedBelow(rows: readonly Pick<SampleRow, "cells">[], index: number): boolean[] {
  const below = rows.slice(index + 1, index + 1 + ROWS_COMPARED).map((row) => row.cells);
  return typedColumns(below.length > 1 && isUnits(below[0]) ? below.slice(1) : below, rows[index].cells.length);
}

/** How many of a row's cells are words above a column of numbers or dates, as the names in a header are. */
function wordsAboveNumbers(cells: readonly string[], typed: readonly boolean[]): number {
  return cells.filter((cell, column) => typed[column] && holdsWords(cell)).length;
}

/** The number of rows above the header. */
export function preambleLength(rows: readonly SampleRow[]): number {
  // The common case: the first row has no empty cell, and no row is wider.
  const first = rows[0]?.cells ?? [];
  if (
    first.length > 1 &&
    filled(first).length === first.length &&
    !isNote(first[0]) &&
    rows.every((row) => row.cells.length <= first.length)
  )
    return 0;
  const fence = rows.slice(0, MAX_PREAMBLE_ROWS).findIndex((row) => isFence(row.cells));
  const opensTable = fence === 0 || (fence > 0 && rows.slice(fence + 1).some((row) => isFence(row.cells)));
  if (opensTable) return fence + 1 + titleRows(rows.slice(fence + 1));
  return titleRows(rows);
}

function titleRows(rows: readonly SampleRow[]): number {
  const counts = rows.slice(0, MAX_PREAMBLE_ROWS).map((row) => filled(row.cells).length);
  let found = 0;
  // The most cells that a row above fills, leaving out those that read as notes.
  let fullest = 0;
  for (let index = 1; index < counts.length; index++) {
    if (!isNote(rows[index - 1].cells[0])) fullest = Math.max(fullest, counts[index - 1]);
    if (counts[index] > fullest && isHeaderBelowTitles(rows, index)) found = index;
  }
  return found;
}

function isHeaderBelowTitles(rows: readonly SampleRow[], index: number): boolean {
  const { cells, fault, line } = rows[index];
  const names = filled(cells);
  if (fault || (isNote(names[0]) && !names[0].startsWith("#"))) return false;
  if (names.some((name) => isNumeric(name) && !isYear(name))) return false;
  const above = rows.slice(0, index);
  const widest = Math.max(...above.map((row) => filled(row.cells).length));
  // With one column, a title looks like any other row, unless it is a comment such as `# Source: ledger`.
  if (names.length === 1) return !isNote(names[0]) && above.every((row) => COMMENT.test(row.raw));

  const below = rows.slice(index + 1, index + 1 + ROWS_COMPARED);
  if (usualWidth(below.map((row) => row.cells.length)) > cells.length + 1) return false;
  const typed = typedBelow(rows, index);
  const headings = wordsAboveNumbers(cells, typed);
  const afterGap = line > above[index - 1].line + 1;
  const isSparse = 2 * widest <= names.length;
  if (headings > 0) {
    if (isSparse || names.some(isYear)) return isSparse;
    if (below.length < 2 || headings < typed.filter(Boolean).length) return false;
    // This could also be a header followed by a first row of bad values, so more evidence is needed.
    if (above.every((row) => COMMENT.test(row.raw))) return true;
    const hasGaps = above.every((row) => filled(row.cells.slice(1)).length < names.length - 1);
    return hasGaps && (afterGap || headings > 1);
  }

  // No numbers below show that this is the header, so the rows above it must clearly be titles.
  const regular = below.filter((row) => row.cells.length === cells.length).length >= 0.8 * below.length;
  const readsAsProse = cells.length === 2 && rows[index].raw.includes(", ");
  const setApart = afterGap || above.some((row) => isNote(row.cells[0]) || wordCount(row.cells[0]) > 1);
  const readsAsHeader =
    names.length >= 4 || (names.filter(isYear).length > 1 && !below.some((row) => row.cells.some(isYear)));
  return isSparse && regular && !readsAsProse && below.length > 0 && (setApart || readsAsHeader);
}

function isUnit(cell: string): boolean {
  const text = cell.trim();
  return (
    /^(\[.{0,20}\]|\(\D{0,20}\))$/.test(text) ||
    UNIT_WORD.test(text) ||
    text.split(/[/·*]/).every((part) => UNIT.test(part))
  );
}

function isUnits(cells: readonly string[]): boolean {
  const texts = filled(cells);
  return cells.length > 1 && texts.length > 0 && texts.every(isUnit);
}

/** Whether a row underlines the header. A short dash may be a missing value, so it must be as long as its name. */
function isUnderline(cells: readonly string[], names: readonly string[]): boolean {
  const dashes = filled(cells).map((cell) => cell.trim());
  if (!dashes.every((cell) => /^:?[-=]+:?$/.test(cell))) return false;
  if (dashes.length > 1 && dashes.every((cell) => cell.length > 2)) return true;
  const underlines = names.every((name, column) => (cells[column] ?? "").trim().length >= name.trim().length);
  return underlines && dashes.some((cell) => cell.length > 1);
}

/** The row below the header holds units, types or tags, or underlines it with dashes. */
export function hasUnitsRow(rows: readonly Pick<SampleRow, "cells" | "fault">[]): boolean {
  if (rows.length < 2 || rows[1].fault) return false;
  const { cells } = rows[1];
  const texts = filled(cells);
  const isOnlyRowOf = (test: (cell: string) => boolean): boolean =>
    texts.length > 1 && texts.every(test) && !rows.slice(2).some((row) => filled(row.cells).every(test));
  if (isUnderline(cells, rows[0].cells) && !rows.slice(2).some((row) => isUnderline(row.cells, rows[0].cells)))
    return true;
  if (!isUnits(cells) && !isOnlyRowOf((cell) => /^#[a-z_]+( ?\+\w+)*$/.test(cell))) return false;
  const typed = typedBelow(rows, 1);
  const overNumbers = filled(cells.filter((_, column) => typed[column]));
  // A dash also stands for a missing number, and "m" beside it may be a value.
  if (overNumbers.some((cell) => cell.trim() !== "-")) return true;
  return overNumbers.length === texts.length && texts.length < cells.length;
}

/** A warning if the first row looks like data or a title, or the second row like another header. */
export function headerWarning(rows: readonly SampleRow[]): { message: string; line: number } | undefined {
  if (rows.length < 2) return undefined;
  const [header, second] = rows;
  const typed = typedBelow(rows, 0);
  const holdsValue = header.cells.some((cell, column) => typed[column] && isNumeric(cell) && !isYear(cell));
  if (holdsValue && wordsAboveNumbers(header.cells, typed) === 0) {
    const message =
      "the first row was taken as the header, but it looks like data. If the file has no header, set input.header to false or to a list of names.";
    return { message, line: header.line };
  }
  if (
    header.cells.length === 1 &&
    wordCount(header.raw) > 1 &&
    second.line > header.line + 1 &&
    rows.at(-1)?.line === second.line + rows.length - 2
  ) {
    const message = `the first row was taken as the header, but it may be a title. Set input.skip to ${header.line - 1} or ${second.line - 1} to settle it.`;
    return { message, line: header.line };
  }
  if (rows.length < 4 || second.cells.some(isNumeric) || hasUnitsRow(rows) || second.raw === header.raw)
    return undefined;
  const typedFurther = typedBelow(rows, 1);
  const count = typedFurther.filter(Boolean).length;
  if (count === 0 || wordsAboveNumbers(second.cells, typedFurther) < Math.min(count, 2)) return undefined;
  const message = `this row was read as data, but it looks like a second header row or a row of units. To leave it out, set input.skip to ${second.line} and list the names in input.header; to make it the header, set input.skip to ${second.line - 1}.`;
  return { message, line: second.line };
}

/** Whether no data row could be mistaken for a repeat of this header. */
export function isUnmistakable({ cells }: SampleRow): boolean {
  const names = filled(cells);
  return names.length > 1 && names.some(holdsWords) && !names.some((name) => isNumeric(name) && !isYear(name));
}
