// What the user is told about the lines that are left out, and which setting says otherwise.
import { BadValue, excerptOfText, InputError, quoted } from "../../base/errors.ts";
import type { WarningCode } from "../../base/warnings.ts";
import { isLeftOutRole, type SubheaderRole } from "./below-header.ts";
import { type Line, lineAfter } from "./line.ts";
import { isLeftOut, type Verdict } from "./verdict.ts";

export interface LineWarning {
  code: WarningCode;
  message: string;
}

const AMBIGUOUS = "AMBIGUOUS_TABLE";

function textOf(line: Line): string {
  return quoted(line.raw.slice(0, 400).toWellFormed());
}

function placeOf(line: Line): { line: number; excerpt: string } {
  return { line: line.number, excerpt: excerptOfText(line.raw) };
}

/** `next` is the table's first line. Stating `input.skip` would keep the lines below the header, if any are left out. */
export function titlesMessage(
  titles: readonly Line[],
  next: Line,
  hasHeader: boolean,
  lastLeftOut: Line | undefined,
): string {
  const more = titles.length > 1 ? ` and ${titles.length - 1} more above the table were` : " above the table was";
  let remedy = `Set input.skip to ${next.number - 1}${hasHeader ? "" : " and input.header to false"}`;
  if (lastLeftOut) remedy = `Set input.skip to ${lastLineOf(lastLeftOut)} and list the names in input.header`;
  return `${textOf(titles[0])}${more} skipped. ${remedy} to settle it.`;
}

function lastLineOf({ raw, number }: Line): number {
  return lineAfter({ raw, line: number }) - 1;
}

export const NO_HEADER_MESSAGE =
  "the first row looks like data, so the file was read as having no header, and its columns are column1, column2 and so on. Set input.header to a list of names, or to true if that row is the header.";

export function mayBeTitleMessage(header: Line, second: Line): string {
  return `the first row was taken as the header, but it may be a title. Set input.skip to ${header.number - 1} or ${second.number - 1} to settle it.`;
}

export function firstRowError(line: Line): InputError {
  const skip = line.number > 1 ? ` and input.skip to ${line.number - 1}` : "";
  const hint = `If it is the header, set input.header to true${skip}. If it is a row, set input.header to false${skip}. To leave it out, set input.header to false and input.skip to ${lastLineOf(line)}.`;
  return new InputError(AMBIGUOUS, "this line may be the header or the first row", { ...placeOf(line), hint });
}

function subheaderRemedies(line: Line, skip: number): string {
  return `If it is a row, set input.skip to ${skip}. If it is the header, set input.skip to ${line.number - 1}. To leave it out, set input.skip to ${lastLineOf(line)} and list the names in input.header.`;
}

export function subheaderError(line: Line, skip: number): InputError {
  const message = "this line has words above numbers or dates, so it may be a header or a row";
  return new InputError(AMBIGUOUS, message, { ...placeOf(line), hint: subheaderRemedies(line, skip) });
}

export function subheaderWarning(line: Line, role: SubheaderRole, skip: number): LineWarning {
  if (!isLeftOutRole(role)) {
    const message = `this row was read as data, but it looks like a second header row, units or a total. ${subheaderRemedies(line, skip)}`;
    return { code: "HEADER_DOUBTFUL", message };
  }
  const what = role === "label" ? "a label above the rows" : "a row of units or a second header row";
  return {
    code: "UNITS_ROW",
    message: `${textOf(line)} was skipped as ${what}. If it is data, set input.skip to ${skip}.`,
  };
}

/** `toDrop` and `toKeep` are the values of `input.skipLast` with and without the line. */
export function footerWarning(
  line: Line,
  verdict: Exclude<Verdict, "row">,
  toDrop: number,
  toKeep: number,
): LineWarning {
  const hasNumber = line.kinds.includes("number");
  const isKept = !isLeftOut(verdict);
  const what = verdict === "total" || (isKept && hasNumber) ? "a totals row" : "a note below the table";
  if (isKept) {
    const message = `${textOf(line)} looks like ${what}, but was kept as data. Set input.skipLast to ${toDrop} to drop it, or to ${toKeep} to keep it.`;
    return { code: hasNumber ? "TOTALS_ROW" : "ROW_DOUBTFUL", message };
  }
  const message = `${textOf(line)} was skipped as ${what}. If it is data, set input.skipLast to ${toDrop - 1}.`;
  return { code: verdict === "total" && hasNumber ? "TOTALS_ROW" : "FOOTER_SKIPPED", message };
}

export function footerFault(line: Line, toDrop: number, toKeep: number): BadValue {
  const what = line.kinds.includes("number") ? "a total" : "a note";
  const hint = `Set input.skipLast to ${toDrop} to drop it, or to ${toKeep} to keep it.`;
  return Object.assign(new BadValue(`this line may be a row, or ${what} below the table`, hint, AMBIGUOUS), {
    fatal: true,
  });
}

export function longFooterFault(count: number): BadValue {
  const message = `the last ${count} lines or more do not fit the table, which is too many for a footer`;
  const hint = "Set input.skipLast to 0 to read them as rows, or to their number to drop them.";
  return Object.assign(new BadValue(message, hint, AMBIGUOUS), { fatal: true });
}

export function severalTablesError(header: Line, number: number, firstLine: number): InputError {
  const hint = `Set input.table to ${number} for the table that starts on line ${firstLine}, or to ${number + 1} for this one.`;
  return new InputError("SEVERAL_TABLES", "another table starts on this line", { ...placeOf(header), hint });
}

export function noSuchTableError(wanted: number, count: number): InputError {
  const message = `input.table is ${wanted}, but the file has only ${count === 1 ? "one table" : `${count} tables`}`;
  return new InputError("NO_SUCH_TABLE", message, {
    hint: `Set input.table to ${count === 1 ? 1 : `a number from 1 to ${count}`}.`,
  });
}
