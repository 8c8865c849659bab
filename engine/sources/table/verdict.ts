// Judges whether a line at the edge of the table is one of its rows.
import { isFence, isValue, kindOf, wordCount } from "./cells.ts";
import { type Fit, fitOf } from "./fit.ts";
import type { Line } from "./line.ts";
import type { TableProfile } from "./profile.ts";
import { isBalanceLabel, summaryLabel } from "./summary-labels.ts";
import { exceedsRows, sumMatchOf } from "./sums.ts";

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

/** A number this many times the largest of its column is unlike a row's. */
const LARGER = 3;

const END_OF_FILE_MARK = "\x1a";
const SENTENCE_END = /[.!。]["')]?$/;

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

function ofOneCell(line: Line, fit: Fit, profile: TableProfile, surroundings: Surroundings): Verdict {
  const { separatedBy, mayBeCutOff } = surroundings;
  if (separatedBy === "line" && !(fit.startsAsRow && line.first > 0)) return "note";
  const text = line.cells[line.first].trim();
  const words = wordCount(text);
  if (fit.startsAsRow || (line.label === "" && words < 2)) return "row";
  if (fit.labelIn && (profile.fewestFilled > 1 || fit.isShort)) {
    if (line.isNote) return "note";
    // It may be the start of a date such as "March 14, 2026".
    if (mayBeCutOff && fit.isShort && words < 4 && (/\d/.test(text) || words === 1) && separatedBy === "nothing")
      return "row";
    const mayBeNumber = fit.labelIn.kind !== "date" && (fit.labelIn.isChecked || fit.missing < 2 || line.first > 0);
    const mayBeValue = words === 1 && (/\d/.test(text) || mayBeNumber);
    return mayBeValue && (separatedBy === "nothing" || (fit.missing < 2 && !fit.isShort)) ? "row" : "note";
  }
  return ofOneText(line, fit, profile, surroundings);
}

/** For a single text where a row could have one. It must be unlike the texts of that column to be a note. */
function ofOneText(line: Line, fit: Fit, profile: TableProfile, { separatedBy, mayBeCutOff }: Surroundings): Verdict {
  const text = line.cells[line.first].trim();
  const words = wordCount(text);
  const mostWords = profile.columns[line.first]?.mostWords ?? 0;
  const isLonger = words > mostWords;
  const isSentence = isLonger && words >= 4 && SENTENCE_END.test(text);
  const isSetApart = separatedBy === "gap";
  // Rows may have a single cell too, and one that is not in the first column may go on from the row above.
  if (!fit.isShort && (profile.fewestFilled < 2 || line.first > 0))
    return isSetApart && (isSentence || (line.isNote && isLonger)) ? "note" : "row";
  const lacksMuch = fit.isShort || (fit.missing > 1 && profile.rowCount > 1) || fit.missesDate;
  if (words >= 2 * mostWords + 3 || (line.isNote && (isLonger || (lacksMuch && (words > 1 || isSetApart)))))
    return "note";
  if (isLonger && (isSetApart || (isSentence && lacksMuch) || (fit.isShort && !mayBeCutOff && words >= 3)))
    return "note";
  if (fit.isShort) return "row";
  if (lacksMuch && (isSetApart || words >= Math.max(4, mostWords + 3))) return "undecided";
  return isLonger || isSetApart ? "doubtful row" : "row";
}

/** Whether a line is a remark such as `Currency:,EUR`, and not a row whose first text starts like one. */
function isRemark(line: Line, { isShort, labelIn, isIncomplete, missing }: Fit): boolean {
  const isKey = line.isPair && line.first === 0 && line.label.endsWith(":");
  return (
    line.isNote && isIncomplete && (isShort || isKey || (labelIn !== undefined && (line.first === 0 || missing > 1)))
  );
}

/** For several cells with no number among them. */
function ofTexts(line: Line, fit: Fit, { separatedBy }: Surroundings): Verdict {
  const { labelIn, isShort, isIncomplete, misplacedWords } = fit;
  const endsSentence = SENTENCE_END.test(line.raw.replace(/[,;]+$/, ""));
  if (line.isProse && (misplacedWords > 0 || endsSentence)) return "note";
  if (isRemark(line, fit) || (isIncomplete && separatedBy === "line")) return "note";
  const isPhrase = wordCount(line.label) > 1;
  if (isIncomplete && labelIn) {
    if (separatedBy === "gap" ? isPhrase || labelIn.kind === "date" : isPhrase && fit.missing > 1) return "note";
    if (!isShort && !labelIn.isChecked) return "doubtful row";
  }
  if (misplacedWords === 0 || isShort || labelIn?.isChecked) return "row";
  if (separatedBy !== "nothing" && misplacedWords > 1) return "undecided";
  return labelIn || separatedBy !== "nothing" ? "doubtful row" : "row";
}

/** For numbers after a label that stands in a column of dates or numbers. */
function ofMisplacedLabel(line: Line, fit: Fit, profile: TableProfile, surroundings: Surroundings): Verdict {
  const { separatedBy, mayBeCutOff } = surroundings;
  const { label } = line;
  const { labelIn, isIncomplete, missing, valuesInPlace } = fit;
  const sum = sumMatchOf(line, profile);
  const leftOut = valuesInPlace > 0 ? "total" : "note";
  if (summaryLabel(label)) return "total";
  if (isRemark(line, fit) || (isIncomplete && separatedBy === "line")) return leftOut;
  // With a payee or the like beside it, it is a row with a bad value.
  if (fit.otherTexts > 0) return "row";
  if (sum === "strong" || sum === "complete") return "total";
  const isCode = /\d/.test(label) && wordCount(label) === 1;
  if (isCode) return "row";
  const isForDate = labelIn?.kind === "date";
  if ((isForDate && separatedBy === "line") || (isIncomplete && separatedBy === "gap")) return leftOut;
  // A pending payment may have a word for its date too, but its amount is like the others.
  const isUnlikeRows = sum !== undefined || (fit.isShort && !mayBeCutOff) || exceedsRows(line, profile, LARGER);
  if (valuesInPlace > 0 && isUnlikeRows && (isForDate ? sum || missing > 0 : missing > 0 && profile.rowCount > 2))
    return "total";
  if (labelIn?.isChecked || fit.isShort) return "row";
  // A column of numbers often ends in a class such as "Other".
  return isForDate || ((separatedBy !== "nothing" || missing > 1) && profile.rowCount > 2)
    ? "undecided"
    : "doubtful row";
}

/** For numbers with no label, or with one in a column of text, where it could be a name. */
function ofNumbers(line: Line, fit: Fit, profile: TableProfile, surroundings: Surroundings): Verdict {
  const { separatedBy } = surroundings;
  const label = summaryLabel(line.label);
  if (label === "certain" || (fit.missesDate && isBalanceLabel(line.label))) return "total";
  if (isRemark(line, fit)) return "note";
  if (profile.linesBelowTotal?.includes(line.number) && separatedBy !== "nothing" && !fit.isIncomplete)
    return "undecided";
  const isDated = line.kinds.some((kind, at) => kind === "date" && profile.columns[at]?.kind === "date");
  if (fit.otherTexts > 0 || isDated) {
    if (fit.isShort) return separatedBy === "line" ? "note" : "row";
    return label && fit.isIncomplete ? "doubtful row" : "row";
  }
  if (fit.isIncomplete) return ofIncompleteNumbers(line, fit, profile, surroundings);
  // A line that fits the columns is never dropped.
  const sum = sumMatchOf(line, profile);
  const isSurelySum = sum === "strong" || sum === "complete";
  const isSetApart = separatedBy !== "nothing";
  if (sum === "complete" || (isSurelySum && (label || isSetApart))) return "undecided";
  if (label === "plain" && (isSetApart || (sum && profile.rowCount === 1))) return "undecided";
  return label || isSurelySum ? "doubtful row" : "row";
}

function ofIncompleteNumbers(line: Line, fit: Fit, profile: TableProfile, surroundings: Surroundings): Verdict {
  const { separatedBy, mayBeCutOff } = surroundings;
  const { isShort, missesDate } = fit;
  const label = summaryLabel(line.label);
  const sum = sumMatchOf(line, profile);
  const isSetApart = separatedBy !== "nothing";
  const lacksMuch = fit.missing > 1 || missesDate;
  if (sum === "strong" || sum === "complete" || (sum && label === "plain")) return "total";
  if (sum && label) return isSetApart || lacksMuch || isShort ? "total" : "doubtful row";
  // Row numbers such as 1, 2 and 3 add up too.
  const mayBeSum = sum !== undefined && /\d.*\d.*\d/.test(line.raw);
  if (mayBeSum && missesDate) {
    if (line.label === "") return "total";
    if (profile.rowCount > 1) return "undecided";
  }
  if (isShort && mayBeCutOff && !isSetApart && profile.sums) return "row";
  // A company called Total may lack one value, but its numbers do not add up.
  if (label === "plain") return isSetApart || lacksMuch || !profile.sums ? "total" : "undecided";
  if ((label && isSetApart) || (separatedBy === "line" && ((missesDate && line.label !== "") || isShort)))
    return "total";
  if (isShort) return "row";
  // With few rows, it is mere chance that they all fill a column.
  const isUnlikeRows = lacksMuch && profile.rowCount > 2;
  const isLarge = exceedsRows(line, profile, LARGER);
  if (separatedBy === "line" || (isSetApart && (lacksMuch || isLarge))) return "undecided";
  if (isUnlikeRows && isLarge) return "undecided";
  if (sum && !profile.sums && line.label === "") return "undecided";
  return label || missesDate || isSetApart || (mayBeSum && line.label === "") ? "doubtful row" : "row";
}
