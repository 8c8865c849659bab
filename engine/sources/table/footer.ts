// Judges the lines at the end of a table together, since a footer has no row below it.
import type { Line } from "./line.ts";
import type { TableProfile } from "./profile.ts";
import { summaryLabel } from "./summary-labels.ts";
import { isFootnote, isLeftOut, type Surroundings, type Verdict, verdictOf } from "./verdict.ts";

/** What ends the table. A file with no last line break may have been cut off. */
export type TableEnding = "line break" | "no line break" | "another table";

/** This many like lines are more likely to be rows than a summary. */
const MIN_LIKE_LINES = 3;
/** So are more lines with values than this, however they differ. */
const MAX_UNLABELLED_LINES = 8;

/** One verdict for each line. Those that are left out are the last ones. */
export function footerVerdicts(lines: readonly Line[], profile: TableProfile, ending: TableEnding): Verdict[] {
  const verdicts: Verdict[] = [];
  let separatedBy: Surroundings["separatedBy"] = "nothing";
  for (const [at, line] of lines.entries()) {
    if (line.filled === 0) {
      // Quoted empty cells are a row, unless they stand for a blank line in a footer.
      verdicts.push(separatedBy === "line" ? "note" : "row");
      if (separatedBy === "nothing") separatedBy = "gap";
      continue;
    }
    const isTitle = ending === "another table" && line.filled === 1 && line.isBelowGap;
    if (isTitle) separatedBy = "line";
    else if (line.isBelowGap && separatedBy === "nothing") separatedBy = "gap";
    const mayBeCutOff = ending === "no line break" && at === lines.length - 1;
    const verdict: Verdict = verdictOf(line, profile, { separatedBy, mayBeCutOff });
    verdicts.push(verdict);
    if (isLeftOut(verdict)) separatedBy = "line";
    else if (verdict === "undecided") separatedBy = separatedBy === "line" ? "line" : "gap";
    else separatedBy = "nothing";
  }
  for (let at = lines.length - 2; at >= 0; at--) {
    if (lines[at].filled === 0 && isLeftOut(verdicts[at + 1])) verdicts[at] = "note";
  }
  const likeLines = firstOfLikeLines(lines, verdicts);
  if (likeLines >= 0) verdicts.fill("undecided", likeLines, lines.findLastIndex((line) => line.filled > 1) + 1);
  const lastRow = verdicts.findLastIndex((verdict) => verdict === "row" || verdict === "doubtful row");
  const lastSureRow = verdicts.lastIndexOf("row");
  // A footer can only be dropped from its first line on, so that is where the question is asked.
  const lastUndecided = verdicts.lastIndexOf("undecided");
  return verdicts.map((verdict, at) => {
    if (verdict === "row") return verdict;
    if (verdict === "doubtful row") return at < lastSureRow ? "row" : verdict;
    return at < lastRow ? "doubtful row" : at < lastUndecided ? "undecided" : verdict;
  });
}

/** Finds lines that would be left out although they look like rows of some kind: they are many or alike. */
function firstOfLikeLines(lines: readonly Line[], verdicts: readonly Verdict[]): number {
  const mayBeRow = (line: Line, at: number): boolean =>
    isLeftOut(verdicts[at]) &&
    line.filled > 1 &&
    line.hasValues &&
    !line.isNote &&
    !isFootnote(line) &&
    !summaryLabel(line.firstText);
  if (lines.filter(mayBeRow).length > MAX_UNLABELLED_LINES) return lines.findIndex(mayBeRow);
  let run = 0;
  for (const [at, line] of lines.entries()) {
    const above = lines[at - 1];
    run = !mayBeRow(line, at) ? 0 : run > 0 && line.kinds.join() === above.kinds.join() ? run + 1 : 1;
    if (run >= MIN_LIKE_LINES || (run > 1 && line.label === above.label)) return at - run + 1;
  }
  return -1;
}
