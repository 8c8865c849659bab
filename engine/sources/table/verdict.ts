// Judges whether a line at the edge of the table is one of its rows.
import { isFence, isValue, kindOf, wordCount } from "./cells.ts";
import { type Fit, fitOf } from "./fit.ts";
import type { Line } from "./line.ts";
import { ofOneCell, ofTexts } from "./notes.ts";
import type { TableProfile } from "./profile.ts";
import { isBalanceLabel, summaryLabel } from "./summary-labels.ts";
import { ofMisplacedLabel, ofNumbers } from "./totals.ts";

/**
 * A `note` and a `total` are left out. A `doubtful row` is kept with a warning. An `undecided` line has as much
 * evidence for it as against it. A damaged row is a `row`, so that its fault is reported.
 */
export type Verdict = "row" | "doubtful row" | "undecided" | "note" | "total";

export interface Surroundings {
  /** What is between the line and the nearest row: nothing, a blank line, or a line that is left out. */
  separatedBy: "nothing" | "gap" | "line";
  /** The file ends in it without a line break, so it may be a row that was cut off. */
  mayBeCutOff?: boolean;
}

const END_OF_FILE_MARK = "\x1a";

export function isLeftOut(verdict: Verdict): verdict is "note" | "total" {
  return verdict === "note" || verdict === "total";
}

/** A line of dashes or the like, a code fence, or the mark with which MS-DOS ends a file. */
function isRule(line: Line, { columns, isFenced }: TableProfile): boolean {
  if (line.cells.length === 1 && line.cells[0] === END_OF_FILE_MARK) return true;
  return columns.length < 2 ? isFenced === true && isFence(line.cells) : isFence(line.cells) || line.isRule;
}

/** False for a line that is a row wherever it stands. */
export function mayBeOutside(line: Line, profile: TableProfile): boolean {
  const { columns, sums } = profile;
  if (isRule(line, profile)) return true;
  const fit = fitOf(line, profile);
  if (columns.length < 2) return fit.labelIn !== undefined && line.isNote && wordCount(line.label) > 1;
  if (fit.isShort || line.filled === 1) return true;
  if (fit.startsAsRow)
    return fit.isIncomplete && (fit.misplacedWords > 0 || summaryLabel(line.firstText) !== undefined);
  if (sums?.[line.number] || profile.linesBelowTotal?.includes(line.number) || summaryLabel(line.label)) return true;
  if (fit.misplacedWords > 0 && (fit.isIncomplete || fit.valuesInPlace === 0)) return true;
  if (fit.labelIn) return fit.otherTexts === 0;
  const alwaysFilled = columns.filter((column) => column.isAlwaysFilled).length;
  return fit.missesDate || (fit.missing > 0 && (line.isNote || line.label === "" || 2 * fit.missing >= alwaysFilled));
}

export function verdictOf(line: Line, profile: TableProfile, surroundings: Surroundings): Verdict {
  if (isRule(line, profile)) return "note";
  if (!mayBeOutside(line, profile) || isMisdividedRow(line, profile)) return "row";
  if (profile.columns.length < 2) return "note";
  const fit = fitOf(line, profile);
  if (line.filled === 1 && line.kinds[line.first] !== "number") return ofOneCell(line, fit, profile, surroundings);
  if (fit.startsAsRow) return ofRowStart(line, fit, surroundings);
  if (!line.kinds.includes("number") || (line.isProse && fit.valuesInPlace === 0))
    return ofTexts(line, fit, surroundings);
  const verdict = (fit.labelIn ? ofMisplacedLabel : ofNumbers)(line, fit, profile, surroundings);
  // Among subtotals, the last one is no more of a footer than the others.
  return profile.hasSubtotals && (verdict === "total" || verdict === "undecided") ? "doubtful row" : verdict;
}

/** Whether the first cell holds several of a row's cells, because their separators are missing or are other ones. */
function isMisdividedRow({ label, isNote }: Line, { columns }: TableProfile): boolean {
  if (isNote) return false;
  const parts = label.split(/[\t|]|[,;](?! )| {2,}/);
  if (parts.length >= Math.max(2, columns.length - 1) && (parts.length > 2 || parts.some(isValue))) return true;
  const start = /^\d[\d.,:/-]*\d/.exec(label)?.[0] ?? "";
  return kindOf(start) === "date" || (/^\d/.test(label) && label.split(" ").filter(isValue).length > 1);
}

/** For an incomplete line that starts as a row does. Directly below the rows it is one. */
function ofRowStart(line: Line, fit: Fit, { separatedBy, mayBeCutOff }: Surroundings): Verdict {
  const isSetApart = separatedBy !== "nothing" && !(fit.isShort && mayBeCutOff);
  if (isSetApart && isBalanceLabel(line.firstText)) return "total";
  if (isSetApart && isFootnote(line) && (fit.misplacedWords > 0 || fit.isShort || separatedBy === "line"))
    return "note";
  return !fit.isShort && summaryLabel(line.firstText) ? "doubtful row" : "row";
}

/** A small number and some words. */
export function isFootnote({ cells, filled, firstText }: Line): boolean {
  return filled === 2 && /^\d{1,3}$/.test(cells[0]) && wordCount(firstText) > 1;
}
