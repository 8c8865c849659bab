// Learns from a table's first rows what its columns hold.
import { usualWidth } from "../csv/columns.ts";
import type { ExpectedType } from "../settings.ts";
import { readingsOf, type ValueKind, wordCount } from "./cells.ts";
import type { Line } from "./line.ts";
import { summaryLabel } from "./summary-labels.ts";

/** A `mixed` column has both words and values, or is empty. */
export type ColumnKind = ValueKind | "text" | "mixed";

export interface ColumnProfile {
  kind: ColumnKind;
  isAlwaysFilled: boolean;
  mostWords: number;
  /** Of its numbers, without the sign. */
  largest: number;
  /** The mapping reads it as a number or a date, so a word in it will be reported as a bad value. */
  isChecked: boolean;
}

/** How surely a line's numbers are the sums of the rows above it; see sums.ts. */
export type SumMatch = "weak" | "strong" | "complete";

/** What a table's first rows have in common. It is plain data, since the workers on a file's ranges need it. */
export interface TableProfile {
  columns: ColumnProfile[];
  /** The number of cells that a row usually has. */
  cellCount: number;
  /** Short rows are padded, so a line's shortness proves nothing. */
  pads: boolean;
  rowCount: number;
  fewestFilled: number;
  /** Rows other than the last are labelled as totals. */
  hasSubtotals: boolean;
  /** There is a Markdown code fence above the table. */
  isFenced?: boolean;
  /** By line number. Absent if the rows were not added up. */
  sums?: Record<number, SumMatch>;
  /** The few last lines, if a labelled total stands above them. They may be an average or a tax. */
  linesBelowTotal?: number[];
}

export interface ProfileOptions {
  width: number;
  pads: boolean;
  /** What the mapping expects in each column. */
  types?: readonly (ExpectedType | undefined)[];
}

/** How many values and words a column has, and the commonest kind of its values. */
export function tally(rows: readonly Line[], column: number): { values: number; words: number; kind: ValueKind } {
  const counts = { number: 0, date: 0, digits: 0, text: 0, placeholder: 0, empty: 0 };
  for (const { kinds } of rows) counts[kinds[column] ?? "empty"]++;
  const { number, date, digits, text } = counts;
  const kind = date > number + digits ? "date" : digits > number ? "digits" : "number";
  return { values: number + date + digits, words: text, kind };
}

export function profileOf(rows: readonly Line[], { width, pads, types = [] }: ProfileOptions): TableProfile {
  // Labels between the rows must not turn a column of dates into one of words.
  const full = rows.filter((row) => row.filled > 1 || width === 1);
  const columns = Array.from({ length: width }, (_, column): ColumnProfile => {
    const { values, words, kind } = tally(full, column);
    const type = types[column];
    const isTyped = values > 9 * words || (type !== undefined && values >= words);
    let [mostWords, largest] = [0, 0];
    for (const { cells, kinds } of rows) {
      if (kinds[column] === "text") mostWords = Math.max(mostWords, wordCount(cells[column]));
      if (kinds[column] === "number") largest = Math.max(largest, sizeOf(cells[column]));
    }
    return {
      kind: isTyped ? (type ?? kind) : values === 0 && words > 0 ? "text" : "mixed",
      isAlwaysFilled: rows.length > 0 && full.every(({ kinds }) => (kinds[column] ?? "empty") !== "empty"),
      mostWords,
      largest,
      isChecked: type !== undefined,
    };
  });
  const isSubtotal = ({ label, kinds }: Line): boolean =>
    (summaryLabel(label) ?? "partial") !== "partial" &&
    kinds.includes("number") &&
    !kinds.includes("date") &&
    kinds.filter((kind) => kind === "text").length === 1;
  return {
    columns,
    cellCount: usualWidth(rows.map((row) => row.cells.length)) || width,
    pads,
    rowCount: rows.length,
    fewestFilled: Math.min(width, ...rows.map((row) => row.filled)),
    hasSubtotals: rows.some(isSubtotal),
  };
}

/** A number without its sign, in the smaller of its two readings. */
export function sizeOf(cell: string): number {
  const sizes = readingsOf(cell).map(Math.abs).filter(Number.isFinite);
  return sizes.length > 0 ? Math.min(...sizes) : 0;
}
