// Finds the table among the first lines of an input: its titles, its header and its first rows.
import { columnNames, usualWidth } from "../csv/columns.ts";
import type { InputSettings } from "../settings.ts";
import { isUnits, isUnitsRow, joinedNames, type SubheaderRole, subheaderRole } from "./below-header.ts";
import { isFence, wordCount } from "./cells.ts";
import { expectedTypes, hasNames, losesName, neededNames } from "./expected.ts";
import { compareWithRows, type FirstRowRole, roleOf } from "./first-row.ts";
import { fitOf } from "./fit.ts";
import type { Line } from "./line.ts";
import { mayBeHeader, startsTable } from "./next-table.ts";
import { bodyOf, firstFullRow, type ProfileOptions, profileOf, type TableProfile } from "./profile.ts";
import { summaryLabel } from "./summary-labels.ts";
import { findSums } from "./sums.ts";
import { fitsRows, rowsBelow, titleCount } from "./titles.ts";

/** A profile is made from this many lines. */
const PROFILED_LINES = 100;
const MAX_SUBHEADERS = 10;
const MAX_SUMMARY_LINES = 4;

export interface FoundTable {
  /** Its place among the file's tables, from 1. */
  number: number;
  /** The index of its first line. All above it are left out. */
  start: number;
  /** The index of the next table's header, or the number of lines if there is none among them. */
  end: number;
  /** What its first line is. */
  firstRow: FirstRowRole;
  /** From the header, with its further rows joined to it. */
  names: string[] | undefined;
  /** The lines directly below the header that may not be rows. */
  subheaders: { index: number; role: Exclude<SubheaderRole, "row"> }[];
  /** The lines that are surely rows. */
  rows: Line[];
  profile: TableProfile;
}

export function findTable(lines: readonly Line[], settings: InputSettings): FoundTable {
  const { header, skip, records, expected } = settings;
  if (header !== true) {
    const fence = skip === undefined && lines.length > 0 && isFence(lines[0].cells) ? 1 : 0;
    const mayHaveTitles = skip === undefined && !records && settings.shortRows !== "pad";
    return tableAt(lines, mayHaveTitles ? firstRowIndex(lines, fence, settings) : fence, "row", settings);
  }
  const needed = neededNames(expected?.columns ?? []);
  const isNamed = (index: number): boolean => hasNames(lines[index].cells, needed);
  if (skip !== undefined) {
    // The setting says that there is a header, so only a date outweighs it.
    const below = rowsBelow(lines, 0);
    const isDated = compareWithRows(lines[0], below).values.some((column) => lines[0].kinds[column] === "date");
    const isRow = isDated && !settings.headerIsStated && !isNamed(0) && roleOf(lines[0], below) === "row";
    return tableAt(lines, 0, isRow ? "row" : "header", settings);
  }

  const first = firstTable(lines, settings, isNamed);
  if (needed.length === 0 || (first.names && hasNames(first.names, needed))) return first;
  for (let table = first; table.end < lines.length && settings.table === undefined; ) {
    table = { ...tableAt(lines, table.end, "header", settings), number: table.number + 1 };
    if (isNamed(table.start)) return table;
  }
  const named = lines.findIndex(
    (line, index) => index < first.end && (needed.length > 1 || mayBeHeader(line)) && isNamed(index),
  );
  const isHeader = named >= 0 && (needed.length > 1 || named < first.start || lines[named].isBelowGap);
  if (
    !isHeader ||
    lines.slice(0, named).some((line) => fitsRows(line, rowsBelow(lines, named)) && !lines[named].isBelowGap)
  )
    return first;
  return tableAt(lines, named, "header", settings);
}

function firstTable(lines: readonly Line[], settings: InputSettings, isNamed: (index: number) => boolean): FoundTable {
  const start = titleCount(lines, settings.shortRows === "pad");
  if (settings.headerIsStated || isNamed(start)) return tableAt(lines, start, "header", settings);
  const first = mayBeTitle(lines, start) ? firstRowIndex(lines, start, settings) : start;
  const role = roleOf(lines[first], rowsBelow(lines, first));
  if (first === start || role !== "header") return tableAt(lines, first, role, settings);
  return tableAt(lines, start, roleOf(lines[start], rowsBelow(lines, start)), settings);
}

/** Whether a line is too little for the header of the rows below it. */
function mayBeTitle(lines: readonly Line[], index: number): boolean {
  const line = lines[index];
  const below = lines.slice(index + 1);
  const first = firstFullRow(below);
  if (first < 0) return false;
  if (line.isNote || line.isProse || (line.hasValues && line.label !== "")) return true;
  const isSetApart = below[0].isBelowGap || (first > 0 && !isUnits(below[0].cells));
  if (line.filled > 1)
    return (
      (line.isPair ? below[first].filled > 2 : 2 * line.filled <= below[first].filled) &&
      (isSetApart || index > 0 || line.cells.length < below[first].cells.length - 1)
    );
  // A header may leave its first column unnamed, or all but the first.
  return line.first === 0 && (isSetApart || wordCount(line.label) > 1 || (line.cells.length === 1 && below.length > 1));
}

/** In a table with no header: the first line from `from` on that is not a title. */
function firstRowIndex(lines: readonly Line[], from: number, settings: InputSettings): number {
  const own = lines.slice(from);
  const first = firstFullRow(own);
  if (first <= 0) return from;
  const { profile } = tableAt(own.slice(first), 0, "row", settings);
  const lastGap = own.findLastIndex((line, at) => at <= first && line.isBelowGap);
  const isTitle = (line: Line, at: number): boolean => {
    const isSetApart = at < lastGap;
    const { isIncomplete, isShort, labelIn, misplacedWords, startsAsRow } = fitOf(line, profile);
    const isRemark = line.isNote || line.isProse || summaryLabel(line.label) !== undefined;
    // Where the mapping states that there is no header, a line of the full width may be a record of its own kind.
    if (settings.header !== true && line.cells.length === profile.cellCount && !isSetApart)
      return line.filled === 1 && labelIn !== undefined && wordCount(line.label) > 1;
    if (startsAsRow) return line.filled === 1 && (isShort || isSetApart) && line.kinds[0] !== "date";
    if (line.isProse || line.filled === 1)
      return isRemark || isShort || isSetApart || at === 0 || labelIn !== undefined || profile.fewestFilled > 1;
    if (line.isPair && misplacedWords > 0 && line.hasValues) return true;
    return isIncomplete ? isRemark || isSetApart || misplacedWords > 0 : line.isNote && misplacedWords > 0;
  };
  return from + own.findIndex((line, at) => at === first || !isTitle(line, at));
}

function tableAt(lines: readonly Line[], start: number, firstRow: FirstRowRole, settings: InputSettings): FoundTable {
  const header = firstRow === "row" ? undefined : lines[start];
  const from = header ? start + 1 : start;
  const candidates = lines.slice(from, from + PROFILED_LINES);
  const count = settings.records ? candidates.length : countToNextTable(candidates, header, settings);
  const own = candidates.slice(0, count).filter((line) => line.raw !== header?.raw);
  const options = optionsOf(own, header, settings);
  const guesses = header && settings.skip === undefined;
  const hasUnits = guesses && own[0] === candidates[0] && own.length > 0 && isUnitsRow(own[0], header, own.slice(1));
  const { rows, profile } = learn(hasUnits ? own.slice(1) : own, options);

  const subheaders: FoundTable["subheaders"] = hasUnits ? [{ index: from, role: "units" }] : [];
  for (
    let at = subheaders.length;
    guesses && at < Math.min(count, MAX_SUBHEADERS) && candidates[at] !== rows[0];
    at++
  ) {
    if (candidates[at].raw === header.raw || rows.length === 0) break;
    const isUnits = isUnitsRow(candidates[at], header, rows);
    const role = isUnits ? "units" : subheaderRole(candidates[at], header, profile);
    if (role !== "row") subheaders.push({ index: from + at, role });
    if (role === "row" || role === "doubtful row" || role === "undecided") break;
  }
  const isLeftOut = (line: Line): boolean =>
    subheaders.some(({ index, role }) => lines[index] === line && role !== "doubtful row");
  const firstRows = own
    .slice(0, Math.max(0, own.indexOf(rows[0])))
    .filter((line) => !isLeftOut(line) && !fitOf(line, profile).labelIn);
  profile.fewestFilled = Math.min(profile.fewestFilled, ...firstRows.map((line) => line.filled));
  const further = subheaders.filter(({ role }) => role === "names").map(({ index }) => lines[index].cells);
  const names = header && namesOf(header.cells, further, settings);
  const end = count < candidates.length ? from + count : lines.length;
  return { number: settings.table ?? 1, start, end, firstRow, names, subheaders, rows, profile };
}

function learn(lines: readonly Line[], options: ProfileOptions): Pick<FoundTable, "rows" | "profile"> {
  const { from, to } = bodyOf(lines, options);
  const rows = lines.slice(from, to);
  const profile = profileOf(rows, options);
  // A total and a balance below it may look alike, and must not pass for rows by that.
  const last = rows.slice(-MAX_SUMMARY_LINES, -1).filter((row) => !fitOf(row, profile).startsAsRow);
  const sums = last.length > 0 ? findSums(rows, profile) : {};
  const total = last.find((row) => sums[row.number] === "complete");
  const above = total ? rows.slice(0, rows.indexOf(total)) : rows;
  return { rows: above, profile: total ? profileOf(above, options) : profile };
}

function optionsOf(lines: readonly Line[], header: Line | undefined, settings: InputSettings): ProfileOptions {
  const pads = settings.shortRows === "pad";
  if (settings.records) return { width: 0, pads };
  const stated = Array.isArray(settings.header) ? settings.header : undefined;
  const cells = header?.cells ?? new Array<string>(unnamedWidth(lines)).fill("");
  const lastFilled = (each: readonly string[]): number => each.slice(0, cells.length).findLastIndex(Boolean) + 1;
  const width = stated?.length ?? Math.max(1, lastFilled(cells), ...lines.map((line) => lastFilled(line.cells)));
  const names = stated ?? columnNames(cells);
  return { width, pads, types: expectedTypes(names, settings.expected?.columns ?? []) };
}

/** The usual number of cells, without the lines of a long footer. */
export function unnamedWidth(lines: readonly Line[]): number {
  const { from, to } = bodyOf(lines, { width: Math.min(2, lines[0]?.cells.length ?? 0), pads: false });
  return usualWidth((to > from ? lines.slice(from, to) : lines).map((line) => line.cells.length));
}

/** How many of the lines below a header stand above the header of another table. */
function countToNextTable(lines: readonly Line[], header: Line | undefined, settings: InputSettings): number {
  for (let at = 1; at < lines.length - 1; at++) {
    const [above, line, below] = lines.slice(at - 1, at + 2);
    const standsOut = line.isBelowGap || above.filled < 2 || (above.hasValues && below.hasValues);
    if (!standsOut || !mayBeHeader(line)) continue;
    const own = lines.slice(0, at);
    const { rows, profile } = learn(own, optionsOf(own, header, settings));
    const table = { profile, header: header?.cells ?? [], endsAtOwnHeader: true };
    if (rows.length > 0 && startsTable(above, line, below, table)) return at;
  }
  return lines.length;
}

/** Further rows are joined only to a header with gaps, and not if the mapping reads its columns as they were. */
function namesOf(
  top: readonly string[],
  further: readonly (readonly string[])[],
  { expected }: InputSettings,
): string[] {
  const fillsGaps = further.some((cells) => cells.some((cell, at) => cell !== "" && top[at] === ""));
  const joined = fillsGaps ? joinedNames([top, ...further]) : top;
  return [...(losesName(columnNames(top), columnNames(joined), expected?.columns ?? []) ? top : joined)];
}
