// Finds the lines whose numbers are the sums of the rows above them.
import { readingsOf } from "./cells.ts";
import { fitOf } from "./fit.ts";
import type { Line } from "./line.ts";
import { type SumMatch, sizeOf, type TableProfile } from "./profile.ts";
import { summaryLabel } from "./summary-labels.ts";

/** Printed figures are often rounded, so that their total is only near their sum. */
const ROUNDING = 0.005;
/** Where the rows were not added up, a number this many times the largest in the first rows may be their sum. */
const FAR_LARGER = 20;

/** More lines than this below a total are the rows of a further section. */
export const MAX_LINES_BELOW_TOTAL = 4;

interface ColumnSum {
  /** With a point and with a comma as the decimal mark. */
  sums: [number, number];
  terms: number;
  /** The cell that was added last. */
  last: string;
}

export type Sums = Required<Pick<TableProfile, "sums" | "linesBelowTotal">>;

/** `lines` run to the end of the table. The first `unjudged` of them are only added up, which is much quicker. */
export function findSums(lines: Iterable<Line>, profile: TableProfile, unjudged = 0): Sums {
  const sums: Sums["sums"] = {};
  const columns = profile.columns.map((): ColumnSum => ({ sums: [0, 0], terms: 0, last: "" }));
  let belowTotal: number[] | undefined;
  let totalLabel = "";
  let count = 0;
  for (const line of lines) {
    if (belowTotal && belowTotal.push(line.number) > MAX_LINES_BELOW_TOTAL) belowTotal = undefined;
    const label = summaryLabel(line.label);
    if (count++ >= unjudged || label) {
      const { startsAsRow, labelIn, isIncomplete, missesDate } = fitOf(line, profile);
      // A closing balance repeats the last row's.
      const repeats =
        (labelIn || missesDate) && line.cells.some((cell, at) => cell.length > 3 && cell === columns[at]?.last);
      const match = startsAsRow ? undefined : (matchOf(line, columns) ?? (repeats ? "weak" : undefined));
      if (match) sums[line.number] = match;
      // The same label again ends another section, so the lines between the two are its rows.
      if (belowTotal && label && line.label === totalLabel) belowTotal = undefined;
      else if (!belowTotal && (match === "complete" || (match === "strong" && label)))
        [belowTotal, totalLabel] = [[], line.label];
      if (labelIn || (match && (isIncomplete || label))) continue;
    }
    for (const [at, column] of columns.entries()) {
      if (line.kinds[at] !== "number") continue;
      const [withPoint, withComma] = readingsOf(line.cells[at]);
      column.sums = [column.sums[0] + withPoint, column.sums[1] + withComma];
      column.terms++;
      column.last = line.cells[at];
    }
  }
  return { sums, linesBelowTotal: belowTotal ?? [] };
}

/** Small and round numbers add up by chance, as 1, 2 and 3 do, so they make a weak match. */
function matchOf(line: Line, columns: readonly ColumnSum[]): SumMatch | undefined {
  const numbers = line.kinds.flatMap((kind, at) => (kind === "number" && sizeOf(line.cells[at]) > 0 ? [at] : []));
  const isSum = (at: number, tolerance: number): boolean =>
    readingsOf(line.cells[at]).some(
      (value, mark) => Math.abs(Math.abs(value) - Math.abs(columns[at]?.sums[mark])) <= tolerance * Math.abs(value),
    );
  const exact = numbers.filter((at) => isSum(at, 1e-9));
  const digitsAt = (at: number): number => line.cells[at].replace(/\D/g, "").replace(/^0+|0+$/g, "").length;
  const digits = exact.reduce((sum, at) => sum + (columns[at].terms >= 2 ? digitsAt(at) : 0), 0);
  const isProved = (at: number): boolean => digitsAt(at) >= 3 && columns[at].terms >= 3;
  if (exact.length === numbers.length && (digits >= 6 || exact.some(isProved))) return "complete";
  if (exact.some((at) => columns[at].terms >= 2 && digitsAt(at) >= 2 && digitsAt(at) + columns[at].terms >= 5))
    return "strong";
  return exact.length > 0 || numbers.some((at) => columns[at]?.terms >= 3 && isSum(at, ROUNDING)) ? "weak" : undefined;
}

export function sumMatchOf(line: Line, profile: TableProfile): SumMatch | undefined {
  if (profile.sums) return profile.sums[line.number];
  return exceedsRows(line, profile, FAR_LARGER) ? "weak" : undefined;
}

/** Whether one of a line's numbers is more than `times` the largest that the first rows have in its column. */
export function exceedsRows(line: Line, { columns, rowCount }: TableProfile, times: number): boolean {
  const exceeds = (at: number): boolean =>
    columns[at]?.kind === "number" && sizeOf(line.cells[at]) > times * columns[at].largest;
  return rowCount > 2 && line.count((kind, at) => kind === "number" && exceeds(at)) > 0;
}
