// Tells a total or a balance from a row, for a line that holds numbers.
import { wordCount } from "./cells.ts";
import type { Fit } from "./fit.ts";
import type { Line } from "./line.ts";
import { isRemark } from "./notes.ts";
import type { TableProfile } from "./profile.ts";
import { isBalanceLabel, summaryLabel } from "./summary-labels.ts";
import { exceedsRows, sumMatchOf } from "./sums.ts";
import type { Surroundings, Verdict } from "./verdict.ts";

/** A number this many times the largest of its column is unlike a row's. */
const LARGER = 3;

/** For numbers after a label that stands in a column of dates or numbers. */
export function ofMisplacedLabel(line: Line, fit: Fit, profile: TableProfile, surroundings: Surroundings): Verdict {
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
export function ofNumbers(line: Line, fit: Fit, profile: TableProfile, surroundings: Surroundings): Verdict {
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
  // One number of a named row may be the sum by chance.
  return label || (isSurelySum && (fit.valuesInPlace > 1 || line.label === "")) ? "doubtful row" : "row";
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
  return label || missesDate || isSetApart || (mayBeSum && line.label === "" && profile.rowCount > 1)
    ? "doubtful row"
    : "row";
}
