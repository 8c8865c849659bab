// Reads a table from a given first line: its further header rows, its sure rows, and where the next table starts.
import { columnNames, usualWidth } from "../csv/columns.ts";
import type { InputSettings } from "../settings.ts";
import { isLeftOutRole, isUnitsRow, joinedNames, type SubheaderRole, subheaderRole } from "./below-header.ts";
import { expectedTypes, losesName } from "./expected.ts";
import type { FirstRowRole } from "./first-row.ts";
import { fitOf } from "./fit.ts";
import type { Line } from "./line.ts";
import { mayBeHeader, startsTable } from "./next-table.ts";
import { type ProfileOptions, profileOf, type TableProfile } from "./profile.ts";
import { findSums, MAX_LINES_BELOW_TOTAL } from "./sums.ts";
import { bodyOf } from "./sure-rows.ts";

/** A profile is made from this many lines. */
const PROFILED_LINES = 100;
const MAX_SUBHEADERS = 10;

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
  subheaders: Subheader[];
  /** The lines that are surely rows. */
  rows: Line[];
  profile: TableProfile;
}

interface Subheader {
  line: Line;
  role: Exclude<SubheaderRole, "row">;
}

export function tableAt(
  lines: readonly Line[],
  start: number,
  firstRow: FirstRowRole,
  settings: InputSettings,
): FoundTable {
  const header = firstRow === "row" ? undefined : lines[start];
  const from = header ? start + 1 : start;
  const candidates = lines.slice(from, from + PROFILED_LINES);
  const count = settings.records ? candidates.length : countToNextTable(candidates, header, settings);
  const own = candidates.slice(0, count).filter((line) => line.raw !== header?.raw);
  const guesses = header !== undefined && settings.skip === undefined;
  const hasUnits = guesses && own.length > 0 && isUnitsRow(own[0], header, own.slice(1));
  const { rows, profile } = learn(hasUnits ? own.slice(1) : own, optionsOf(own, header, settings));

  const aboveRows = own.slice(0, Math.max(hasUnits ? 1 : 0, own.indexOf(rows[0])));
  const subheaders = guesses ? subheadersOf(aboveRows, hasUnits, header, { rows, profile }) : [];
  // The sparse lines that stay show that rows may be so.
  const sparseRows = aboveRows.slice(subheaders.length).filter((line) => !fitOf(line, profile).labelIn);
  profile.fewestFilled = Math.min(profile.fewestFilled, ...sparseRows.map((line) => line.filled));
  const further = subheaders.filter(({ role }) => role === "names").map(({ line }) => line.cells);
  const names = header && namesOf(header.cells, further, settings);
  const end = count < candidates.length ? from + count : lines.length;
  return { number: settings.table ?? 1, start, end, firstRow, names, subheaders, rows, profile };
}

/** They end with the first line that is or may be a row. */
function subheadersOf(
  lines: readonly Line[],
  startsWithUnits: boolean,
  header: Line,
  { rows, profile }: Pick<FoundTable, "rows" | "profile">,
): Subheader[] {
  const subheaders: Subheader[] = [];
  for (const [at, line] of lines.slice(0, MAX_SUBHEADERS).entries()) {
    const isUnits = (at === 0 && startsWithUnits) || isUnitsRow(line, header, rows);
    const role = isUnits ? "units" : subheaderRole(line, header, profile);
    if (role === "row") break;
    subheaders.push({ line, role });
    if (!isLeftOutRole(role)) break;
  }
  return subheaders;
}

function learn(lines: readonly Line[], options: ProfileOptions): Pick<FoundTable, "rows" | "profile"> {
  const { from, to } = bodyOf(lines, options);
  const rows = lines.slice(from, to);
  const profile = profileOf(rows, options);
  // A total and a balance below it may look alike, and must not pass for rows by that.
  const last = rows.slice(-MAX_LINES_BELOW_TOTAL - 1, -1).filter((row) => !fitOf(row, profile).startsAsRow);
  const [belowTotal] = last.length > 0 ? findSums(rows, profile).linesBelowTotal : [];
  const total = rows[rows.findIndex((row) => row.number === belowTotal) - 1];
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
