// Finds the titles above a table that has no header.
import type { InputSettings } from "../settings.ts";
import { isUnits } from "./below-header.ts";
import { wordCount } from "./cells.ts";
import { fitOf } from "./fit.ts";
import type { Line } from "./line.ts";
import type { TableProfile } from "./profile.ts";
import { summaryLabel } from "./summary-labels.ts";
import { firstFullRow } from "./sure-rows.ts";
import { tableAt } from "./table-at.ts";

/** Whether a line is too little for the header of the rows below it. */
export function mayBeTitle(lines: readonly Line[], index: number): boolean {
  const line = lines[index];
  const below = lines.slice(index + 1);
  const first = firstFullRow(below);
  if (first < 0) return false;
  const row = below[first];
  const isNarrower = line.cells.length < row.cells.length - 1;
  const isSetApart = below[0].isBelowGap || (first > 0 && !isUnits(below[0].cells));
  if (line.filled >= row.filled && !isNarrower && !line.hasValues && !isSetApart) return false;
  if (line.isNote || line.isProse || (line.hasValues && line.label !== "")) return true;
  if (line.filled > 1) {
    const isSparse = line.isPair ? row.filled > 2 : 2 * line.filled <= row.filled;
    return isSparse && (isSetApart || index > 0 || isNarrower);
  }
  // A header may leave its first column unnamed, or all but the first.
  return line.first === 0 && (isSetApart || wordCount(line.label) > 1 || (line.cells.length === 1 && below.length > 1));
}

/** The first line from `from` on that is not a title. */
export function firstRowIndex(lines: readonly Line[], from: number, settings: InputSettings): number {
  const own = lines.slice(from);
  const first = firstFullRow(own);
  if (first <= 0) return from;
  const { profile } = tableAt(own.slice(first), 0, "row", settings);
  const lastGap = own.findLastIndex((line, at) => at <= first && line.isBelowGap);
  const isLeftOut = (line: Line, at: number): boolean => {
    const isSetApart = at < lastGap;
    // Where the mapping states that there is no header, a line of the full width may be a record of its own kind.
    if (settings.header !== true && line.cells.length === profile.cellCount && !isSetApart)
      return line.filled === 1 && fitOf(line, profile).labelIn !== undefined && wordCount(line.label) > 1;
    return isTitle(line, profile, isSetApart || (at === 0 && line.filled === 1));
  };
  return from + own.findIndex((line, at) => at === first || !isLeftOut(line, at));
}

function isTitle(line: Line, profile: TableProfile, isSetApart: boolean): boolean {
  const { isIncomplete, isShort, labelIn, misplacedWords, startsAsRow } = fitOf(line, profile);
  if (startsAsRow) return line.filled === 1 && isShort && line.kinds[0] !== "date";
  const isRemark = line.isNote || line.isProse || summaryLabel(line.label) !== undefined;
  if (line.isProse || line.filled === 1)
    return isRemark || isShort || isSetApart || labelIn !== undefined || profile.fewestFilled > 1;
  const misplacedDates = line.count((kind, column) => kind === "date" && profile.columns[column]?.kind === "text");
  if (misplacedWords > 0 && (misplacedDates > 0 || (line.isPair && line.hasValues))) return true;
  return isIncomplete
    ? isRemark || isSetApart || misplacedWords > 0
    : line.isRule || (line.isNote && misplacedWords > 0 && (line.isPair || line.hasValues));
}
