// Finds the header below titles and export notes. It never passes a line that is a row of that table or of another.
import { usualWidth } from "../csv/columns.ts";
import { isUnits } from "./below-header.ts";
import { filled, isFence, isValueKind, isYear, wordCount } from "./cells.ts";
import { compareWithRows, roleOf } from "./first-row.ts";
import type { Line } from "./line.ts";
import { mayBeHeader } from "./next-table.ts";
import { summaryLabel } from "./summary-labels.ts";
import { likelyKinds, ROWS_COMPARED } from "./sure-rows.ts";

const COMMENT = /^(#|\/\/) ?[^:,;\t|]+:/;

/** How many lines stand above the header. It is 0 too if no line is better as a header than the first. */
export function titleCount(lines: readonly Line[], pads: boolean): number {
  const [first] = lines;
  const isPlain = (line: Line): boolean => line.cells.length === first.cells.length && !line.isBelowGap;
  if (
    !first ||
    (first.filled > 1 && first.filled === first.cells.length && !first.isNote && !first.isRule && lines.every(isPlain))
  ) {
    if (!first?.hasValues) return 0;
  }
  const fence = lines.findIndex((line) => isFence(line.cells));
  const opensTable = fence === 0 || (fence > 0 && lines.slice(fence + 1).some((line) => isFence(line.cells)));
  const from = opensTable && !holdsTable(lines.slice(0, fence), false) ? fence + 1 : 0;
  return from + lastBetterHeader(lines.slice(from), pads);
}

function lastBetterHeader(lines: readonly Line[], pads: boolean): number {
  let found = 0;
  // The most cells that a line above fills, leaving out those that read as notes.
  let fullest = 0;
  let hasValuesAbove = false;
  for (let index = 1; index < lines.length; index++) {
    const [above, line] = [lines[index - 1], lines[index]];
    if (!above.isNote && !above.isRule && (!above.isProse || above.cells.length === line.cells.length))
      fullest = Math.max(fullest, above.filled);
    hasValuesAbove ||= above.hasValues;
    const isFuller = line.filled > fullest;
    const differs = line.isBelowGap || hasValuesAbove || line.cells.length !== lines[found].cells.length;
    if (!(isFuller || (differs && mayBeHeader(line))) || !isBetterHeader(lines, index, found, isFuller, pads)) continue;
    const titles = lines.slice(0, index);
    const rows = rowsBelow(lines, index);
    if (holdsTable(titles, isFuller) || holdsPayments(titles, rows) || titles.some((title) => fitsRows(title, rows)))
      break;
    if (titles.some((title, at) => titles[at + 1]?.hasValues && sharedNames(title, line) > 2)) break;
    found = index;
  }
  return found;
}

/** The lines that show what the columns below a line hold. */
export function rowsBelow(lines: readonly Line[], index: number): Line[] {
  const below = lines.slice(index + 1, index + 1 + ROWS_COMPARED);
  const first = below.findIndex((line) => line.hasValues);
  // Another table may follow a short one.
  const end = below.findIndex((line, at) => at > Math.max(0, first) && line.isBelowGap && !line.hasValues);
  const own = end < 0 ? below : below.slice(0, end);
  return own.length > 1 && isUnits(own[0].cells) ? own.slice(1) : own;
}

function isBetterHeader(
  lines: readonly Line[],
  index: number,
  best: number,
  isFuller: boolean,
  pads: boolean,
): boolean {
  const line = lines[index];
  const isComment = line.cells[line.first].startsWith("#");
  if (line.fault || (line.isNote && !isComment) || line.isRule || (line.isProse && !isFuller)) return false;
  // With one column, a title looks like any other row, unless it is a comment such as `# Source: ledger`.
  if (line.filled === 1) return !line.isNote && lines.every((each, at) => at >= index || COMMENT.test(each.raw));
  const rows = rowsBelow(lines, index);
  if (usualWidth(rows.map((row) => row.cells.length)) > line.cells.length + 1) return false;
  if (line.hasValues && (roleOf(line, rows) !== "header" || !hasSeries(line))) return false;

  const above = lines.slice(0, index);
  const isAboveSparse = above.every(
    (each) => 2 * each.filled <= line.filled || each.isRule || (each.isProse && !mayBeHeaderOf(each, rows)),
  );
  const compared = compareWithRows(line, rows);
  const names = [...compared.names, ...compared.values];
  if (names.length === 0) return isAboveTexts(line, above, rows, isAboveSparse);
  if (isAboveSparse) return true;

  // This could also be a row of bad values below the real header.
  const typed = likelyKinds(rows).filter(isValueKind).length;
  if (names.length < typed || isUnits(line.cells)) return false;
  const width = usualWidth(rows.map((row) => row.cells.length));
  const isRival = (each: Line): boolean =>
    (mayBeHeader(each) || (each.filled > 1 && !each.hasValues && !COMMENT.test(each.raw) && each === lines[0])) &&
    !each.cells[each.first].trim().endsWith(":") === !line.cells[line.first].trim().endsWith(":") &&
    (each.cells.length === width || (pads && each.cells.length > width) || each.cells.length === line.cells.length);
  const isAllLabels = filled(lines[best].cells).every((cell) => cell.trim().endsWith(":")) && lines[best].filled > 1;
  if (!isAllLabels && !above.slice(best).some(isRival)) return 2 * line.filled > width || isFuller;
  const hasNotesBetween = above.slice(best + 1).some((each) => each.isNote || (each.isPair && each.hasValues));
  if (hasNotesBetween && names.length > 1 && 2 * line.filled > width) return true;
  if (rows.length < 2 && !line.isBelowGap && index === best + 1) return false;
  const hasEmptyCells = above.every((each) => each.isNote || filled(each.cells.slice(1)).length < line.filled - 1);
  if (isFuller && hasEmptyCells && !isAllLabels) return line.isBelowGap || names.length > 1;
  return line.isBelowGap && (names.length > 1 || index > best + 1) && 2 * line.filled > width;
}

/** A header may have a space after each comma, but then the rows have one too. */
function mayBeHeaderOf(line: Line, rows: readonly Line[]): boolean {
  return rows.some((row) => row.cells.length === line.cells.length && row.hasValues && !/[,;]\S/.test(row.raw));
}

/** Whether the values of a line are several of one kind, as those that name columns are. */
function hasSeries(line: Line): boolean {
  const kinds = line.kinds.filter(isValueKind);
  return line.cells.filter(isYear).length === kinds.length || (kinds.length > 1 && new Set(kinds).size === 1);
}

/** No values below the line show that it is the header, so the lines above it must clearly be titles. */
function isAboveTexts(line: Line, above: readonly Line[], rows: readonly Line[], isAboveSparse: boolean): boolean {
  const { cells, filled: names } = line;
  const whole = rows.filter((row) => row.filled > 1);
  const isRegular = whole.filter((row) => row.cells.length === cells.length).length >= 0.8 * whole.length;
  if (!isRegular || (cells.length === 2 && line.raw.includes(", ")) || line.isProse) return false;
  const isSetApart = line.isBelowGap || above.some((each) => each.isNote || wordCount(each.cells[each.first]) > 1);
  const hasYears = cells.filter(isYear).length > 1 && !rows.some((row) => row.cells.some(isYear));
  if (whole.length === 0) {
    // A statement with no rows.
    const isTitles = above.every(
      (each) =>
        2 * each.filled < names ||
        (each.isNote && each.filled < names) ||
        (each.hasValues && each.cells.length !== cells.length),
    );
    return isTitles && !line.hasValues && names > 2 && (isSetApart || names > 3);
  }
  if (isAboveSparse) return isSetApart || names >= 4 || hasYears;
  const isLabelled = (each: Line): boolean => each.filled === 1 || COMMENT.test(each.raw) || /:$/.test(each.label);
  if (line.isBelowGap && above.every((each) => isLabelled(each) && (each.isNote || each.filled === 1))) return true;
  const isUnlike = (each: Line): boolean => each.filled === 1 || (each.hasValues && each.cells.length !== cells.length);
  return hasYears ? line.isBelowGap : whole.length > 1 && !line.hasValues && above.every(isUnlike);
}

/** A line such as `Balance:,120.00` belongs to the notes of an export, however much it looks like its neighbours. */
function isLabelledValue(line: Line): boolean {
  return line.isNote || summaryLabel(line.label) !== undefined;
}

export function fitsRows(line: Line, rows: readonly Line[]): boolean {
  if (line.filled < 2 || !line.hasValues || isLabelledValue(line)) return false;
  const { names, values } = compareWithRows(line, rows);
  const isAsFull = rows.some(
    (row) => row.cells.length === line.cells.length && row.filled > 1 && row.filled <= line.filled,
  );
  return isAsFull && names.length === 0 && values.length > 0 && !line.cells.some(isYear);
}

/** One dated amount may be an account's summary, but only above a table that has dates itself. */
function holdsPayments(lines: readonly Line[], rowsFurtherDown: readonly Line[]): boolean {
  const payments = lines.filter(
    ({ kinds, filled: count, firstText }) =>
      kinds[0] === "date" && count > 2 && kinds.includes("number") && !summaryLabel(firstText),
  );
  const hasDates = rowsFurtherDown.length === 0 || likelyKinds(rowsFurtherDown).includes("date");
  return payments.length > (hasDates || rowsFurtherDown.length > 2 ? 1 : 0);
}

function sharedNames(one: Line, other: Line): number {
  return one.hasValues ? 0 : new Set(filled(one.cells).filter((name) => other.cells.includes(name))).size;
}

/**
 * Whether some of the lines are a table of their own. Exports often sum an account up in one row or in a few pairs of a
 * key and a value, so above a wider table it takes more rows to make one.
 */
function holdsTable(all: readonly Line[], isAboveWiderTable: boolean): boolean {
  const lines = all.filter((line) => !line.isRule);
  const blocks: Line[][] = [];
  for (const [at, line] of lines.entries()) {
    if (line.filled < 2 || line.isProse) continue;
    const continues = !line.isBelowGap && blocks.at(-1)?.at(-1) === lines[at - 1] && at > 0;
    // A blank line may stand between a header and its rows.
    const isBelowHeader = blocks.at(-1)?.length === 1 && blocks.at(-1)?.[0].filled === line.filled && line.hasValues;
    if (continues || isBelowHeader) blocks.at(-1)?.push(line);
    else blocks.push([line]);
  }
  return blocks.some((block) => isTable(block, isAboveWiderTable));
}

function isTable(block: readonly Line[], isAboveWiderTable: boolean): boolean {
  const hasHeader = mayBeHeader(block[0]);
  const all = hasHeader ? block.slice(1) : block;
  const kinds = likelyKinds(all);
  const rows = all.filter(
    (line) =>
      !isLabelledValue(line) &&
      line.cells.length >= kinds.length &&
      line.kinds.every(
        (kind, at) => kind === kinds[at] || kinds[at] === "mixed" || kind === "empty" || kind === "placeholder",
      ),
  );
  const isPairs = all.every((line) => line.filled === 2 && (line.label !== "" || line.isNote));
  if (isPairs) {
    const isUniform = rows.length === all.length && new Set(rows.map((row) => row.kinds.join())).size === 1;
    const mostPairs = !isAboveWiderTable ? 0 : hasHeader && rows[0]?.hasValues ? 2 : 5;
    return isUniform && rows.length > (hasHeader ? mostPairs : Math.max(1, mostPairs));
  }
  // Several lines of names with nothing in their first column are the upper rows of a header.
  const own = rows.filter((row) => row.hasValues || (row.first === 0 && row.filled >= block[0].filled - 1));
  if (2 * own.length <= all.length) return false;
  if (hasHeader) return own.length > (isAboveWiderTable ? 1 : 0);
  return own.length > (own[0].label === "" ? 1 : block[0].isNote ? 3 : 2);
}
