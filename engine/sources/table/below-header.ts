// Judges the lines between the header and the first row: units, further rows of names, and labels.
import { filled, isValueKind, wordCount } from "./cells.ts";
import { fitOf } from "./fit.ts";
import type { Line } from "./line.ts";
import type { TableProfile } from "./profile.ts";
import { isBalanceLabel, summaryLabel } from "./summary-labels.ts";
import { likelyKinds } from "./sure-rows.ts";
import { verdictOf } from "./verdict.ts";

/** `names` are a further row of the header. A `label` heads a section, or is an opening balance. */
export type SubheaderRole = "units" | "names" | "label" | "undecided" | "doubtful row" | "row";

export function isLeftOutRole(role: SubheaderRole): boolean {
  return role === "units" || role === "names" || role === "label";
}

const UNIT =
  /^([kMGmµμncdh]?(g|m|l|L|s|W|Wh|V|A|Hz|Pa|J|N|B|mol|bar)[23²³]?|t|h|d|K|°[CF]?|deg ?[CF]?|%|‰|pp[mb]|[$€£¥#-]|EUR|USD|GBP|CHF|JPY|lbs?|oz|ft|in|mi|mph|rpm|psi|dB|kcal|ha|min|sec|hrs?|yrs?|pcs?|ea|Stk\.?|Stück)$/;
const UNIT_WORD =
  /^(units?|each|count|persons|pieces|percent|(second|minute|hour|day|week|month|year|degree|euro|dollar|gram|metre|meter)s?|string|text|int(eger)?|float|double|decimal|number|numeric|bool(ean)?|date(time)?|timestamp|[ymd]{2,4}([-/.][ymd]{2,4}){2}|hh:mm(:ss)?)$/i;

function isUnit(cell: string): boolean {
  const text = cell.trim();
  return (
    /^(\[.{0,20}\]|\(\D{0,20}\))$/.test(text) ||
    UNIT_WORD.test(text) ||
    text.split(/[/·*]/).every((part) => UNIT.test(part))
  );
}

export function isUnits(cells: readonly string[]): boolean {
  const texts = filled(cells);
  return cells.length > 1 && texts.length > 0 && texts.every(isUnit);
}

/** Whether a row underlines the header. A short dash may be a missing value, so it must be as long as its name. */
function isUnderline(cells: readonly string[], names: readonly string[]): boolean {
  const dashes = filled(cells).map((cell) => cell.trim());
  if (!dashes.every((cell) => /^:?[-=]+:?$/.test(cell))) return false;
  if (dashes.length > 1 && dashes.every((cell) => cell.length > 2)) return true;
  const underlines = names.every((name, column) => (cells[column] ?? "").trim().length >= name.trim().length);
  return underlines && dashes.some((cell) => cell.length > 1);
}

/** Whether a line holds units, types or tags, or underlines the header with dashes. */
export function isUnitsRow({ cells, fault }: Line, header: Line, below: readonly Line[]): boolean {
  if (fault) return false;
  const texts = filled(cells);
  const isTag = (cell: string): boolean => /^#[a-z_]+( ?\+\w+)*$/.test(cell);
  if (isUnderline(cells, header.cells) && !below.some((row) => isUnderline(row.cells, header.cells))) return true;
  const isOnlyRowOfTags =
    texts.length > 1 && texts.every(isTag) && !below.some((row) => filled(row.cells).every(isTag));
  if (!isUnits(cells) && !isOnlyRowOfTags) return false;
  const kinds = likelyKinds(below);
  const overNumbers = filled(cells.filter((_, column) => isValueKind(kinds[column])));
  // A dash also stands for a missing number, and "m" beside it may be a value.
  if (overNumbers.some((cell) => cell.trim() !== "-")) return true;
  return overNumbers.length === texts.length && texts.length < cells.length;
}

/** For a line that is not a row of units, and has only such lines and the header above it. */
export function subheaderRole(line: Line, header: Line, profile: TableProfile): SubheaderRole {
  if (line.fault) return "row";
  const { columns } = profile;
  const { labelIn, isIncomplete, isShort, misplacedWords, missesDate, missing } = fitOf(line, profile);
  if (columns.length > 1 && ((labelIn && line.isNote) || (line.isRule && profile.rowCount > 0))) return "label";
  const summary = summaryLabel(line.label);
  if (summary === "certain" && isIncomplete) return "label";
  if (summary === "plain" && isIncomplete && !labelIn && !isShort && !isBalanceLabel(line.label)) return "doubtful row";
  if (line.hasValues || line.filled === 1) {
    // In a column of text, a label may be a group's name or a payee.
    if (!labelIn && !(isShort && line.filled === 1) && !(missesDate && isBalanceLabel(line.label))) return "row";
    const verdict = verdictOf(line, profile, { separatedBy: "nothing" });
    if (verdict === "undecided") return "doubtful row";
    if (verdict === "row" && line.filled === 1 && !isShort && !labelIn?.isChecked) return "doubtful row";
    return verdict === "note" || (verdict === "total" && (isIncomplete || summaryLabel(line.label) === "plain"))
      ? "label"
      : "row";
  }
  const words = line.cells.filter((_, at) => line.kinds[at] === "text" && isValueKind(columns[at]?.kind));
  const fillsUnnamed =
    line.count((kind, at) => kind === "text" && !header.cells[at]?.trim() && at < columns.length) > 0;
  const lacksText = columns.some((column, at) => column.kind === "text" && column.isAlwaysFilled && !line.cells[at]);
  if (misplacedWords > 0 && ((fillsUnnamed && missing > 0) || ((missesDate || lacksText) && misplacedWords > 1)))
    return "names";
  const distinct = new Set(words).size;
  const isOverDates = line.count((kind, at) => kind === "text" && columns[at]?.kind === "date") > 0;
  if (!isShort && (distinct > 3 || (isOverDates && words.length > 2 && distinct > 1))) return "names";
  // The mapping will report such words as bad values, which loses nothing.
  if (misplacedWords === 0 || isShort || line.count((kind, at) => kind === "text" && columns[at]?.isChecked) > 0)
    return "row";
  // A row with no values says so in the same words in each column.
  if (distinct < 2)
    return line.isBelowGap && words.length === 1 && line.filled === columns.length && columns.length === 2
      ? "undecided"
      : "doubtful row";
  // With two columns, the line above may be a key and its value, and this one the header.
  if (columns.length === 2) return "undecided";
  if (isOverDates || distinct > 2) return "names";
  return line.isBelowGap || words.every((text) => wordCount(text) > 1 || text.endsWith(":"))
    ? "undecided"
    : "doubtful row";
}

/** Joins the rows of a header. An empty cell in an upper row belongs to the merged cell on its left. */
export function joinedNames(rows: readonly (readonly string[])[]): string[] {
  const [top, ...lower] = rows;
  return lower.reduce<string[]>(
    (upper, cells) => {
      let merged = "";
      return upper.map((name, column) => {
        const own = cells[column]?.trim() ?? "";
        if (name.trim() !== "") merged = own === "" ? "" : name;
        return own === "" ? name : [merged, own].filter(Boolean).join("_");
      });
    },
    [...top],
  );
}
