// Recognises the header of a further table below the one that is being read.
import { filled, isValueKind, isYear } from "./cells.ts";
import { fitOf } from "./fit.ts";
import type { Line } from "./line.ts";
import type { TableProfile } from "./profile.ts";
import { isLeftOut, verdictOf } from "./verdict.ts";

export interface KnownTable {
  profile: TableProfile;
  /** The cells of its header, if it has one. */
  header: readonly string[];
  /** Whether the same header again, below a title or a total, starts another table. */
  endsAtOwnHeader: boolean;
}

const NAME = /^([\p{L}#%(][^"|=]*[\p{L}\p{M}\d).%\]?*\p{Sc}]|[\p{L}#%])$/su;
const CODE = /^[A-Z]{1,4}-?\d+$/;

/** Whether a line holds names, and no values other than several years. */
export function mayBeHeader(line: Line): boolean {
  if (line.filled < 2 || line.fault || line.isNote || line.isProse || line.isRule) return false;
  const years = line.cells.filter(isYear).length;
  return line.count(isValueKind) === (years > 1 ? years : 0);
}

/** For a line that `mayBeHeader`. `above` may be left out if it is an ordinary row. */
export function startsTable(above: Line | undefined, line: Line, below: Line, table: KnownTable): boolean {
  const { profile, header } = table;
  const { columns, cellCount, pads } = profile;
  const isBelowTitle = (): boolean => above !== undefined && isTitle(above, profile);
  if (line.cells.every((cell, at) => cell === (header[at] ?? "")) && line.filled === filled(header).length)
    return table.endsAtOwnHeader && isBelowTitle();
  if (below.filled < 2 || below.isProse || columns.length < 2) return false;

  const { misplacedWords } = fitOf(line, profile);
  const isHeading = (column: number): boolean => line.kinds[column] === "text" || isYear(line.cells[column] ?? "");
  const headings = below.count((kind, at) => isValueKind(kind) && isHeading(at) && !isYear(below.cells[at]));
  const hasNewValues =
    below.count((kind, at) => isValueKind(kind) && isHeading(at) && columns[at]?.kind === "text") > 0;
  const ownNames = new Set(header.map(simplified));
  const sharesName = filled(line.cells).some((name) => ownNames.has(simplified(name)));
  if (!line.isBelowGap && !isBelowTitle()) {
    // With nothing to set it apart, it is more likely to be a bad row.
    if (headings === 0 || misplacedWords === 0 || !isAllNames(line, below)) return false;
    const isReported = line.count((kind, at) => kind === "text" && columns[at]?.isChecked) > 0;
    const hasNewDates = below.count((kind, at) => kind === "date" && columns[at]?.kind === "text") > 0;
    return sharesName || (hasNewValues && !isReported && (hasNewDates || fitOf(below, profile).misplacedWords > 0));
  }
  const width = line.cells.length;
  const hasOtherWidth = width === below.cells.length && (width > cellCount || (width < columns.length && !pads));
  if (headings === 0)
    return (
      (hasOtherWidth && line.filled > 2) ||
      (sharesName && !below.hasValues) ||
      (misplacedWords > 1 && isAllNames(line, below))
    );
  if (hasOtherWidth || sharesName || misplacedWords > 1) return true;
  if (line.hasValues) return misplacedWords > 0 || hasNewValues || header.some(isYear);
  return (misplacedWords > 0 || hasNewValues) && isAllNames(line, below);
}

/** Two tables share a name if this makes them equal. */
export function simplified(name: string): string {
  return name.trim().toLowerCase();
}

function isTitle(line: Line, profile: TableProfile): boolean {
  if (line.isBelowGap && line.filled === 1) return true;
  return isLeftOut(verdictOf(line, profile, { separatedBy: line.isBelowGap ? "gap" : "nothing" }));
}

/** Whether a line has no empty cell within it, and each reads as a name and not as a code or a value of the next row. */
function isAllNames({ cells, first, filled: count }: Line, below: Line): boolean {
  const isName = (cell: string): boolean => NAME.test(cell.trim()) && !CODE.test(cell) && !below.cells.includes(cell);
  const names = cells.slice(first, first + count);
  return first < 2 && names.every(isName) && new Set(names).size === count;
}
