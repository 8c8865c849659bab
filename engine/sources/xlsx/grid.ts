// Makes the rows of a sheet as regular as those of a CSV export: all of one width, and with no empty columns in front.
import { BadValue, InputError, quoted } from "../../base/errors.ts";
import type { SourceRow } from "../rows/row.ts";
import type { InputSettings } from "../settings.ts";
import type { Cell } from "./cells.ts";
import type { MergedRow } from "./merges.ts";
import { referenceOf } from "./references.ts";

/** The rows that settle the width take about this much as CSV, which is as much as detection looks at. */
const FIRST_CHARACTERS = 1024 * 1024;

/** The columns that the first rows use. `left` is the first, and `right` the one after the last. */
interface Span {
  left: number;
  right: number;
}

export async function* asGrid(
  groups: AsyncIterable<MergedRow[]>,
  settings: InputSettings,
): AsyncGenerator<SourceRow[]> {
  let first: MergedRow[] = [];
  let characters = 0;
  let span: Span | undefined;
  for await (const group of groups) {
    const rows = group.filter((row) => !isComment(row, settings));
    const size = rows.reduce((sum, row) => sum + checkedSize(row, settings), 0);
    if (span) yield* inSpan(rows, span, settings);
    else {
      first.push(...rows);
      characters += size;
      if (characters < FIRST_CHARACTERS) continue;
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

function spanOf(rows: readonly MergedRow[], { header, records, skip = 0 }: InputSettings): Span {
  let left = Number.POSITIVE_INFINITY;
  let right = Array.isArray(header) ? header.length : 0;
  for (const names of records?.layouts.values() ?? []) right = Math.max(right, names.length);
  for (const { number, cells, unspread = cells } of rows) {
    if (number <= skip) continue;
    left = Math.min(left, unspread.findIndex(Boolean));
    right = Math.max(right, unspread.findLastIndex(Boolean) + 1);
  }
  // With no header, an empty first column may be the first of the table.
  return { left: header === true && left < right ? left : 0, right };
}

/** Gives the rows in groups of a bounded number of cells, since padding can make each of them 16,384 cells wide. */
function* inSpan(rows: readonly MergedRow[], span: Span, settings: InputSettings): Generator<SourceRow[]> {
  const count = Math.ceil(65_536 / (span.right + 1));
  for (let at = 0; at < rows.length; at += count) {
    yield rows.slice(at, at + count).map((row) => sourceRow(row, span, settings));
  }
}

function sourceRow(
  { number: line, cells, unspread }: MergedRow,
  { left, right }: Span,
  { skip = 0 }: InputSettings,
): SourceRow {
  const texts: string[] = [];
  const stored: NonNullable<SourceRow["stored"]>[number][] = [];
  for (let column = left; column < Math.max(right, cells.length); column++) {
    const cell = cells[column];
    texts.push(textOf(cell));
    stored.push(typeof cell !== "object" ? undefined : cell.kind === "unreadable" ? cell.fault : cell);
  }
  const row: SourceRow = { line, cells: texts, stored };
  // Spread over its columns, a merged title would look like a header.
  if (unspread) {
    row.detectionCells = Array.from({ length: Math.max(right, unspread.length) - left }, (_, at) =>
      textOf(unspread[left + at]),
    );
  }
  const outside = left > 0 && line > skip ? cells.findIndex(Boolean) : left;
  if (outside < left) {
    const message = `cell ${referenceOf(outside, line)} holds ${quoted(textOf(cells[outside]))}, but lies left of the table`;
    row.fault = new BadValue(message, "Empty the cell, or give its column a name in the header.", "LONG_ROW");
    row.detectionCells = row.cells = [textOf(cells[outside]), ...texts];
    row.stored = undefined;
  }
  return row;
}
