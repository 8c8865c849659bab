// Finds the delimiter by parsing the sample with each candidate and scoring the results.
import { quoted } from "../../../base/errors.ts";
import type { InputSettings } from "../../settings.ts";
import { filled, isFence, isNote, isValue, kindOf } from "../../table/cells.ts";
import { usualWidth } from "../columns.ts";
import { type Dialect, grammarOf } from "../grammar.ts";
import type { Sample, SampleRow } from "../sample.ts";
import { findEscape, findQuote } from "./quoting.ts";
import { titlesIn } from "./titles.ts";

const COMMON = [",", ";", "\t", "|"];
/** These are chosen only if they give the rows the same width, and no common delimiter splits the table. */
const RARE = ["\x1f", "\x01", "¦", "^", "~", "§", "，", "；", "::", ":", "#", " "];
/** These contain "|". Splitting at that alone would leave a filler column between every two real ones. */
const COMPOUND = ["||", "|~|", "~|~", "|^|", "^|^", "|#|"];
/** Ordinary text holds these too. */
const COMMON_IN_TEXT = [":", "#", " "];
const TABLE_ROWS = 100;

export interface DialectGuess {
  dialect: Dialect;
  /** Why the guess may be wrong. */
  warning?: string;
}

interface Candidate {
  delimiter: string;
  rows: SampleRow[];
  score: number;
}

export function detectDialect(sample: Sample, settings: InputSettings): DialectGuess {
  const { delimiter, warning } =
    settings.delimiter === undefined
      ? findDelimiter(sample, settings)
      : { delimiter: settings.delimiter, warning: undefined };
  const quote = settings.quote ?? findQuote(sample, delimiter, settings);
  return {
    dialect: { delimiter, quote, escape: settings.escape ?? findEscape(sample, delimiter, quote, settings) },
    warning,
  };
}

function findDelimiter(sample: Sample, settings: InputSettings): { delimiter: string; warning?: string } {
  const start = sample.firstBytes();
  const quote = settings.quote ?? '"';
  const available = (delimiters: string[]): string[] =>
    delimiters.filter((delimiter) => delimiter !== quote && delimiter !== settings.escape);
  const tryOne = (delimiter: string): Candidate => {
    const rows = sample
      .firstRows(grammarOf({ delimiter, quote, escape: settings.escape ?? quote }, settings))
      .filter((row) => !isFence(row.cells));
    return { delimiter, rows, score: Math.max(scoreOf(rows, delimiter), scoreOfTable(rows, delimiter)) };
  };
  const tryAll = (delimiters: string[]): Candidate[] =>
    available(delimiters)
      .filter((delimiter) => start.includes(delimiter))
      .map(tryOne);

  const [best, second] = tryAll(COMMON)
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score);
  if (best && splitsTable(best.rows, settings)) {
    const compound = best.delimiter === "|" && tryAll(COMPOUND).find((candidate) => replaces(candidate, best));
    if (compound) return compound;
    if (!second || !isRegular(second.rows) || second.score < 0.7 * best.score) return best;
    if (second.delimiter === "," && best.rows.every((row) => row.cells.every(hasOnlyTextCommas))) return best;
    const warning = `the cells were divided at ${quoted(best.delimiter)}, but ${quoted(second.delimiter)} fits as well.`;
    return { delimiter: best.delimiter, warning };
  }

  const rare = tryAll(RARE).find(fitsRareDelimiter);
  if (rare) {
    const warning = `the cells were divided at ${quoted(rare.delimiter)}, but the file may have only one column.`;
    return { delimiter: rare.delimiter, warning: COMMON_IN_TEXT.includes(rare.delimiter) ? warning : undefined };
  }

  const [usual] = available(COMMON);
  if (!best) {
    const rows = tryOne(usual).rows;
    const isAligned = rows.length > 2 && rows.filter((row) => /\S {2,}\S/.test(row.raw)).length > 0.7 * rows.length;
    const warning = "the file was read as one column. Set input.widths if it is a fixed-width file.";
    return { delimiter: usual, warning: isAligned ? warning : undefined };
  }
  const warning = `the file was read as one column, although ${quoted(best.delimiter)} stands in rows below the first.`;
  if (best.delimiter !== usual)
    return { delimiter: usual, warning: isRegular(best.rows.slice(1)) ? warning : undefined };
  // Unless the commas are prose or decimal marks, keep the comma as the delimiter, so that those rows are reported.
  const unused = available(COMMON).find((delimiter) => !sample.bytes.includes(delimiter));
  return unused && best.rows.every(({ raw }) => hasOnlyTextCommas(raw))
    ? { delimiter: unused, warning }
    : { delimiter: usual };
}

function hasOnlyTextCommas(text: string): boolean {
  return !/,(?! )/.test(text) || (isValue(text) && /^[^,]*,\d+$/.test(text));
}

/** From 0 to 1. It is high if all rows split into the same number of cells, and those hold no other delimiter. */
function scoreOf(rows: readonly SampleRow[], delimiter: string): number {
  const divided = rows.filter((row) => row.cells.length > 1);
  if (divided.length === 0) return 0;
  const width = usualWidth(divided.map((row) => row.cells.length));
  const even = divided.filter((row) => row.cells.length === width && !row.fault).length;

  // Skip title rows: one without any delimiter is no evidence for or against this candidate.
  const first = Math.max(
    0,
    rows.findIndex((row) => /[,;\t|]/.test(row.raw) && !(isNote(row.raw) && row.cells.length !== width)),
  );
  const firstWidth = rows[first].cells.length;
  const startsWell = firstWidth === width ? 1 : firstWidth > 1 ? 0.7 : 0.4;
  const goesOn = firstWidth > 1 && rows[first + 1]?.cells.length === 1 ? 0.6 : 1;

  let cells = 0;
  let penalties = 0;
  for (const row of divided.slice(0, 20)) {
    cells += row.cells.length;
    for (const cell of row.cells)
      if (/[,;\t|"]/.test(cell) && !row.raw.includes(`"${cell.replaceAll('"', '""')}"`))
        penalties += missplitPenalty(cell);
  }
  const prose = delimiter === "," && divided.every((row) => !/,(?! )/.test(row.raw)) ? 0.9 : 1;
  return ((even + divided.length) / (2 * rows.length)) * startsWell * goesOn * prose * (1 - (0.6 * penalties) / cells);
}

/** The largest run of rows with the same number of cells that is surely a table, with its header. It may be empty. */
function tableAmong(rows: readonly SampleRow[]): readonly SampleRow[] {
  const runs: SampleRow[][] = [];
  for (const [at, row] of rows.entries()) {
    if (row.cells.length !== rows[at - 1]?.cells.length) runs.push([]);
    if (filled(row.cells).length > 1 && !row.fault && !isNote(row.cells[0])) runs[runs.length - 1].push(row);
  }
  const sizeOf = (run: readonly SampleRow[]): number => run.length * (run[0].cells.length - 1) ** 2;
  return runs.filter(isSurelyTable).sort((a, b) => sizeOf(b) - sizeOf(a))[0] ?? [];
}

function isSurelyTable(run: readonly SampleRow[]): boolean {
  const rows = run.filter((row) => row.cells.some(isValue)).slice(0, TABLE_ROWS);
  if (!hasTypedColumn(rows)) return false;
  const hasDate = rows.some((row) => row.cells.some((cell) => kindOf(cell) === "date"));
  const hasHeader = run[0].cells.every((cell) => kindOf(cell) === "text") && rows.length === run.length - 1;
  // Two cells could be a number with a decimal comma, and three a number with two thousands separators.
  const isWide = run[0].cells.length > 2 && !isValue(run[0].raw);
  const mayBeSentence = run[0].raw.includes(", ") && !/[;\t|]\S/.test(run[0].raw);
  return hasDate || hasHeader || (isWide && (run.length > 1 || !mayBeSentence));
}

/** Between titles and a footer, only the table itself shows how well a delimiter fits. */
function scoreOfTable(rows: readonly SampleRow[], delimiter: string): number {
  const table = tableAmong(rows);
  return table.length > 0 ? 0.9 * scoreOf(table, delimiter) : 0;
}

/** Whether some column holds numbers or dates, and hardly any words. */
function hasTypedColumn(rows: readonly SampleRow[]): boolean {
  return (rows[0]?.cells ?? []).some((_, column) => {
    const cells = rows.map((row) => row.cells[column] ?? "");
    return cells.filter(isValue).length > 9 * cells.filter((cell) => kindOf(cell) === "text").length;
  });
}

/** How strongly an unquoted cell suggests that the row should have been divided elsewhere. */
function missplitPenalty(cell: string): number {
  if (/\t|[;|](?! )|"[,;|]|[,;|]"/.test(cell)) return 1;
  if (/[;|]|,(?![ \d])|\D,\d/.test(cell)) return 0.6;
  return 0.05;
}

function splitsTable(rows: readonly SampleRow[], settings: InputSettings): boolean {
  const divided = rows.filter((row) => row.cells.length > 1).length;
  if (
    settings.header !== true
      ? divided > rows.length / 2 || rows[0].cells.length > 1
      : rows[titlesIn(rows)]?.cells.length > 1
  )
    return true;
  // Titles above a table with no header. In a file of one column, some of the values would not be divided.
  const table = tableAmong(rows);
  const hasPlainValues = rows.slice(1).some((row) => row.cells.length === 1 && isValue(row.raw));
  const hasSeveralValues = table.length > 1 || table[0]?.cells.filter(isValue).length > 1;
  return hasSeveralValues && !hasPlainValues;
}

function isRegular(rows: readonly SampleRow[]): boolean {
  const width = rows[0]?.cells.length;
  return width > 1 && rows.every((row) => row.cells.length === width && !row.fault);
}

/** Whether every occurrence of the simple delimiter is part of the compound one. */
function replaces(compound: Candidate, simple: Candidate): boolean {
  const { rows } = compound;
  const hasBareDelimiter = rows.some(
    (row) => !row.raw.includes('"') && row.cells.some((cell) => cell.includes(simple.delimiter)),
  );
  return isRegular(rows) && rows.length > 1 && !hasBareDelimiter;
}

function fitsRareDelimiter({ delimiter, rows }: Candidate): boolean {
  const table = rows.slice(titlesIn(rows));
  if (!COMMON_IN_TEXT.includes(delimiter)) {
    const even = table.filter((row) => row.cells.length === table[0].cells.length).length;
    return table.length > 1 && filled(table[0].cells).length > 1 && even > Math.max(1, 0.8 * table.length);
  }
  if (!isRegular(rows) || rows.length < 2 || filled(rows[0].cells).length < rows[0].cells.length) return false;
  if (rows.some((row) => row.raw.includes("://")) || isValue(rows[0].raw)) return false;
  if (delimiter !== " ") return true;
  const width = rows[0].cells.length;
  const hasQuotedCell = rows.some((row) => /^".*" | ".*"$| ".*" /.test(row.raw.slice(0, 1000)));
  // "Date of birth" above "14 March 2026" is one column.
  return (
    rows.length > 2 &&
    width > 2 &&
    (hasQuotedCell || hasTypedColumn(rows.slice(1))) &&
    !/ (of|and|in|the|per) /i.test(rows[0].raw)
  );
}
