// Makes the rows of a sheet as regular as those of a CSV export: all of one width, and without the columns that only
// serve the sheet's layout.
import { InputError } from "../../base/errors.ts";
import { outsideTable } from "../rows/columns.ts";
import { SourceRow } from "../rows/row.ts";
import type { InputSettings } from "../settings.ts";
import type { Cell } from "./cells.ts";
import type { MergedRow } from "./merges.ts";
import { referenceOf } from "./references.ts";

/** The rows that settle the width take about this much as CSV, which is as much as detection looks at. */
const FIRST_CHARACTERS = 1024 * 1024;
/** A row takes far more memory than its text, so short rows are limited by their number. */
const FIRST_ROWS = 10_000;

/** The columns that the first rows use. */
interface Span {
  /** The one after the last. */
  right: number;
  /** Those before `right` that are no part of the table: its left margin, and those that merged cells cover. */
  leftOut: number[];
}

export async function* asGrid(
  groups: AsyncIterable<MergedRow[]>,
  settings: InputSettings,
): AsyncGenerator<SourceRow[]> {
  let first: MergedRow[] = [];
  let characters = 0;
  let span: Span | undefined;
  for await (const rows of groups) {
    const size = rows.reduce((sum, row) => sum + checkedSize(row, settings), 0);
    if (span) yield* inSpan(rows, span, settings);
    else {
      first.push(...rows);
      characters += size;
      if (characters < FIRST_CHARACTERS && first.length < FIRST_ROWS) continue;
      span = spanOf(first, settings);
      yield* inSpan(first, span, settings);
      first = [];
    }
  }
  if (!span) yield* inSpan(first, spanOf(first, settings), settings);
}

function textOf(cell: Cell | undefined): string {
  return typeof cell === "object" ? cell.text : (cell ?? "");
}

function isComment({ cells }: MergedRow, { comment }: InputSettings): boolean {
  // An error such as #N/A is no comment.
  return comment !== undefined && typeof cells[0] === "string" && cells[0].startsWith(comment);
}

/** Many cells can name one long shared text, so a row must be measured before its texts are joined. */
function checkedSize({ number: line, cells }: MergedRow, { limits }: InputSettings): number {
  let size = cells.length;
  for (const cell of cells) size += textOf(cell).length;
  if (size <= limits.recordBytes) return size;
  throw new InputError("RECORD_TOO_LARGE", `a record is longer than the limit of ${limits.recordBytes} bytes`, {
    line,
    hint: "Shorten its cells, or raise input.limits.recordBytes.",
  });
}

function spanOf(rows: readonly MergedRow[], settings: InputSettings): Span {
  const { header, records, skip = 0 } = settings;
  const below = rows.filter((row) => row.number > skip && !isComment(row, settings));
  const used = new Set<number>();
  const coveredRows = new Map<number, number>();
  for (const { cells, unspread = cells } of below) {
    for (const [column, cell] of cells.entries()) {
      if (unspread[column]) used.add(column);
      else if (cell) coveredRows.set(column, (coveredRows.get(column) ?? 0) + 1);
    }
  }
  const named = [...(Array.isArray(header) ? [header] : []), ...(records?.layouts.values() ?? [])];
  const right = Math.max(Math.max(-1, ...used) + 1, ...named.map(({ length }) => length));
  // With no header, the columns are known by position, and an empty one may be part of the table.
  if (header !== true) return { right, leftOut: [] };
  const left = Math.min(...used);
  // Report tools merge each field over several narrow columns, and the user sees one.
  const isCovered = (column: number): boolean => !used.has(column) && 2 * (coveredRows.get(column) ?? 0) > below.length;
  const columns = Array.from({ length: right }, (_, column) => column);
  return { right, leftOut: columns.filter((column) => column < left || isCovered(column)) };
}

/** Gives the rows in groups of a bounded number of cells, since padding can make each of them 16,384 cells wide. */
function* inSpan(rows: readonly MergedRow[], span: Span, settings: InputSettings): Generator<SourceRow[]> {
  const count = Math.ceil(65_536 / (span.right + 1));
  for (let at = 0; at < rows.length; at += count) {
    yield rows.slice(at, at + count).map((row) => sourceRow(row, span, settings));
  }
}

function sourceRow(row: MergedRow, span: Span, settings: InputSettings): SourceRow {
  const { number: line, cells, unspread = cells } = row;
  // `preamble()` reads these rows, also where they lie beside the table's columns.
  if (isComment(row, settings)) return { line, cells: unspread.map(textOf), isComment: true };
  if (line <= (settings.skip ?? 0)) return { line, cells: unspread.map(textOf) };
  return rowInSpan(row, span);
}

function rowInSpan({ number: line, cells, unspread }: MergedRow, span: Span): SourceRow {
  const own = inTable(cells, span);
  const texts = own.map(textOf);
  const stored = own.map((cell) =>
    typeof cell !== "object" ? undefined : cell.kind === "unreadable" ? cell.fault : cell,
  );
  const row = new SourceRow(line, texts);
  row.stored = stored;
  // Spread over its columns, a merged title would look like a header.
  if (unspread) row.detectionCells = inTable(unspread, span).map(textOf);
  const outside = span.leftOut.find((column) => (unspread ?? cells)[column]);
  if (outside !== undefined) {
    const text = textOf(cells[outside]);
    row.fault = outsideTable(`cell ${referenceOf(outside, line)}`, text);
    row.detectionCells = row.cells = [text, ...texts];
    row.stored = undefined;
  }
  return row;
}

function inTable(cells: readonly Cell[], { right, leftOut }: Span): Cell[] {
  const padded = cells.slice();
  while (padded.length < right) padded.push("");
  let next = 0;
  return padded.filter((_, column) => {
    const isLeftOut = column === leftOut[next];
    if (isLeftOut) next++;
    return !isLeftOut;
  });
}
