// Tells a note from a row, for a line that holds no numbers.
import { wordCount } from "./cells.ts";
import type { Fit } from "./fit.ts";
import type { Line } from "./line.ts";
import type { TableProfile } from "./profile.ts";
import type { Surroundings, Verdict } from "./verdict.ts";

const SENTENCE_END = /[.!。]["')]?$/;

export function ofOneCell(line: Line, fit: Fit, profile: TableProfile, surroundings: Surroundings): Verdict {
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
  const lacksMuch = fit.isShort || fit.missing > (profile.rowCount > 1 ? 1 : 2) || fit.missesDate;
  if (words >= 2 * mostWords + 3 || (line.isNote && (isLonger || (lacksMuch && (words > 1 || isSetApart)))))
    return "note";
  if (isLonger && (isSetApart || (isSentence && lacksMuch) || (fit.isShort && !mayBeCutOff && words >= 3)))
    return "note";
  if (fit.isShort) return "row";
  if (lacksMuch && (isSetApart || words >= Math.max(4, mostWords + 3))) return "undecided";
  return (isLonger && lacksMuch) || isSetApart ? "doubtful row" : "row";
}

/** Whether a line is a remark such as `Currency:,EUR`, and not a row whose first text starts like one. */
export function isRemark(line: Line, { isShort, labelIn, isIncomplete, missing }: Fit): boolean {
  const isKey = line.isPair && line.first === 0 && line.label.endsWith(":");
  return (
    line.isNote && isIncomplete && (isShort || isKey || (labelIn !== undefined && (line.first === 0 || missing > 1)))
  );
}

/** For several cells with no number among them. */
export function ofTexts(line: Line, fit: Fit, { separatedBy }: Surroundings): Verdict {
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
