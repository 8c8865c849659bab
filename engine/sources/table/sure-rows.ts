// Picks the lines that are surely rows, so that a table is not learnt from its own titles and footer.
import { usualWidth } from "../csv/columns.ts";
import { isFence, isValueKind } from "./cells.ts";
import type { Line } from "./line.ts";
import { type ColumnKind, type ProfileOptions, tally } from "./profile.ts";
import { isBalanceLabel, summaryLabel } from "./summary-labels.ts";

/** This many rows show what a column holds while the header is looked for. */
export const ROWS_COMPARED = 20;

/**
 * What each column holds, judged by the fullest of the first lines. Words must be in the minority for a column of
 * values, and the first line settles a tie, so that a footer below a single row does not count.
 */
export function likelyKinds(lines: readonly Line[]): ColumnKind[] {
  const first = Math.max(0, firstFullRow(lines));
  const rows = fullLines(lines.slice(first, first + ROWS_COMPARED));
  return Array.from({ length: rows[0]?.cells.length ?? 0 }, (_, column) => {
    const { values, words, kind } = tally(rows, column);
    if (values === 0) return words > 0 ? "text" : "mixed";
    return values > words || (values === words && isValueKind(rows[0].kinds[column])) ? kind : "mixed";
  });
}

/** The first line with values that cannot be a key with its value or a summary; or else the first with values, or -1. */
export function firstFullRow(lines: readonly Line[]): number {
  const mayBeRow = (line: Line): boolean => line.filled > 1 && line.hasValues && !line.isProse;
  const isUnlabelled = (line: Line): boolean =>
    line.kinds.includes("date") && line.filled > 2
      ? !line.label.endsWith(":")
      : !line.isNote && !summaryLabel(line.label);
  const rows = lines.filter((line) => mayBeRow(line) && isUnlabelled(line));
  const fullest = Math.max(0, ...rows.slice(0, ROWS_COMPARED).map((line) => line.filled));
  const row = rows.find((line) => !line.isPair && 2 * line.filled > fullest) ?? rows[0] ?? lines.find(mayBeRow);
  return row ? lines.indexOf(row) : -1;
}

/** The lines that are not much emptier than the first full ones, and have their usual number of cells. */
function fullLines(lines: readonly Line[]): Line[] {
  const fullest = Math.max(0, ...lines.map((line) => line.filled));
  const full = lines.filter((line) => 2 * line.filled >= fullest && (line.filled > 1 || fullest === 1));
  const width = usualWidth(full.slice(0, 5).map((line) => line.cells.length));
  const first = full.findIndex((line) => line.cells.length === width);
  // A line that starts with a word where the first has a value is a label, and must not outvote a short table.
  const startsWithValue = isValueKind(full[first]?.kinds[0]);
  const lastDated = full.findLastIndex((line) => line.kinds[0] === "date");
  const isSummary = (line: Line): boolean =>
    line.isProse ||
    (full[first].kinds[0] === "date" && full.indexOf(line) > lastDated) ||
    (line.filled < full[first].filled && (startsWithValue ? line.kinds[0] === "text" : line.isNote));
  return full.filter((line, at) => at === first || (at > first && line.cells.length >= width - 1 && !isSummary(line)));
}

/** Whether a line could show what the rows are like: it is whole, has words only where they belong, and is no remark. */
function isTypical(line: Line, kinds: readonly ColumnKind[], { width, pads }: ProfileOptions): boolean {
  if (isBalanceLabel(line.label) || (line.isBelowGap && isBalanceLabel(line.firstText))) return false;
  if (line.filled < Math.min(2, width) || (line.cells.length < width && !pads) || isFence(line.cells) || line.isRule)
    return false;
  const misplaced = line.count((kind, column) => kind === "text" && isValueKind(kinds[column]));
  const inPlace = line.count((kind, column) => isValueKind(kind) && isValueKind(kinds[column]));
  if (misplaced > 0 && (inPlace <= misplaced || isValueKind(kinds[line.first]) === (line.label !== ""))) return false;
  return true;
}

/**
 * Which of the lines below a header are surely rows: from the first typical line to the last one that is typical and
 * fills every column that all above it fill. Lines outside are yet to be judged, and must not be compared with themselves.
 */
export function bodyOf(lines: readonly Line[], options: ProfileOptions): { from: number; to: number } {
  const kinds = likelyKinds(lines);
  const isDated = (line: Line): boolean => line.count((kind, at) => kind === "date" && kinds[at] === kind) > 0;
  const isSure = (line: Line): boolean =>
    isTypical(line, kinds, options) && (!summaryLabel(line.label) || isDated(line));
  const sure = lines.findIndex(isSure);
  const found = sure >= 0 ? sure : lines.findIndex((line) => isTypical(line, kinds, options));
  if (found < 0) return { from: 0, to: lines.findLastIndex((line) => line.cells.length >= options.width) + 1 };
  let to = found + 1;
  let alwaysFilled = lines[found].kinds.flatMap((kind, column) => (kind === "empty" ? [] : [column]));
  for (let at = found + 1; at < lines.length; at++) {
    const line = lines[at];
    if (
      !isSure(line) ||
      (at > to && isBalanceLabel(line.firstText)) ||
      (line.isNote && !lines[found].isNote && !isDated(line))
    )
      continue;
    const stillFilled = alwaysFilled.filter((column) => (line.kinds[column] ?? "empty") !== "empty");
    if (stillFilled.length === alwaysFilled.length && line.filled >= lines[to - 1].filled - 1) to = at + 1;
    else if (line.label === "" && line.first === 0) to = at + 1;
    else if (at === to && !line.isBelowGap && isDated(line) && line.kinds.includes("number")) to = at + 1;
    // Lines below a gap may be a summary, so they do not lower the bar for one another.
    if (to === at + 1 || !lines.slice(to, at + 1).some((each) => each.isBelowGap)) alwaysFilled = stillFilled;
  }
  return { from: found, to };
}
