// Finds the delimiter by reading the start of the file in each way that might be meant.
import { quoted } from "../../../base/errors.ts";
import type { InputSettings } from "../../settings.ts";
import { usualWidth } from "../columns.ts";
import { type Dialect, grammarOf } from "../grammar.ts";
import { FIRST_BYTES, type Head, type Row } from "../head.ts";
import { preambleLength } from "./header.ts";
import { findEscape, findQuote } from "./quoting.ts";
import { filled, isFence, isNote, isNumeric, typedColumns } from "./shapes.ts";

const COMMON = [",", ";", "\t", "|"];
/** These are taken only where every row has as many, and no common one is in the first row. */
const RARE = ["\x1f", "\x01", "¦", "^", "~", "§", "，", "；", "::", ":", "#", " "];
/** Made of common ones, which would leave a column of filler between any two. */
const COMPOUND = ["||", "|~|", "~|~", "|^|", "^|^", "|#|"];
/** Ordinary text holds these too. */
const DOUBTFUL = [":", "#", " "];

export interface DialectGuess {
  dialect: Dialect;
  /** Why it may be wrong. */
  doubt?: string;
}

interface Reading {
  delimiter: string;
  rows: Row[];
  score: number;
}

export function detectDialect(head: Head, settings: InputSettings): DialectGuess {
  const { delimiter, doubt } =
    settings.delimiter === undefined
      ? findDelimiter(head, settings)
      : { delimiter: settings.delimiter, doubt: undefined };
  const quote = settings.quote ?? findQuote(head, delimiter, settings);
  return {
    dialect: { delimiter, quote, escape: settings.escape ?? findEscape(head, delimiter, quote, settings) },
    doubt,
  };
}

function findDelimiter(head: Head, settings: InputSettings): { delimiter: string; doubt?: string } {
  const start = head.bytes.subarray(0, FIRST_BYTES);
  const quote = settings.quote ?? '"';
  const free = (delimiters: string[]): string[] =>
    delimiters.filter((mark) => mark !== quote && mark !== settings.escape);
  const read = (delimiter: string): Reading => {
    const rows = head
      .firstRows(grammarOf({ delimiter, quote, escape: settings.escape ?? quote }, settings))
      .filter((row) => !isFence(row.cells));
    return { delimiter, rows, score: scoreOf(rows, delimiter) };
  };
  const readAll = (delimiters: string[]): Reading[] =>
    free(delimiters)
      .filter((mark) => start.includes(mark))
      .map(read);

  const [best, second] = readAll(COMMON)
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score);
  if (best && splitsTable(best.rows, settings)) {
    const compound = best.delimiter === "|" && readAll(COMPOUND).find((reading) => replaces(reading, best));
    if (compound) return compound;
    if (!second || !isRegular(second.rows) || second.score < 0.7 * best.score) return best;
    if (second.delimiter === "," && best.rows.every((row) => row.cells.every(hasOnlyTextCommas))) return best;
    const doubt = `the cells were divided at ${quoted(best.delimiter)}, but ${quoted(second.delimiter)} fits as well.`;
    return { delimiter: best.delimiter, doubt };
  }

  const rare = readAll(RARE).find(provesRare);
  if (rare) {
    const doubt = `the cells were divided at ${quoted(rare.delimiter)}, but the file may have only one column.`;
    return { delimiter: rare.delimiter, doubt: DOUBTFUL.includes(rare.delimiter) ? doubt : undefined };
  }

  const [usual] = free(COMMON);
  if (!best) return { delimiter: usual };
  const doubt = `the file was read as one column, although ${quoted(best.delimiter)} stands in rows below the first.`;
  if (best.delimiter !== usual) return { delimiter: usual, doubt: isRegular(best.rows.slice(1)) ? doubt : undefined };
  // Commas that are neither prose nor decimal marks stay delimiters, so that their rows are reported.
  const unused = free(COMMON).find((mark) => !head.bytes.includes(mark));
  return unused && best.rows.every(({ raw }) => hasOnlyTextCommas(raw))
    ? { delimiter: unused, doubt }
    : { delimiter: usual };
}

function hasOnlyTextCommas(text: string): boolean {
  return !/,(?! )/.test(text) || (isNumeric(text) && /^[^,]*,\d+$/.test(text));
}

/** From 0 to 1: the rows are divided, and evenly, from the first on, into cells that hold no other delimiter. */
function scoreOf(rows: readonly Row[], delimiter: string): number {
  const divided = rows.filter((row) => row.cells.length > 1);
  if (divided.length === 0) return 0;
  const width = usualWidth(divided.map((row) => row.cells.length));
  const even = divided.filter((row) => row.cells.length === width && !row.fault).length;

  // A title that holds no delimiter at all speaks for none and against none.
  const first = Math.max(
    0,
    rows.findIndex((row) => /[,;\t|]/.test(row.raw) && !(isNote(row.raw) && row.cells.length !== width)),
  );
  const firstWidth = rows[first].cells.length;
  const startsWell = firstWidth === width ? 1 : hasTableBelowTitle(rows) ? 0.9 : firstWidth > 1 ? 0.7 : 0.4;
  const goesOn = firstWidth > 1 && rows[first + 1]?.cells.length === 1 ? 0.6 : 1;

  let cells = 0;
  let leftovers = 0;
  for (const row of divided.slice(0, 20)) {
    cells += row.cells.length;
    for (const cell of row.cells)
      if (/[,;\t|"]/.test(cell) && !row.raw.includes(`"${cell.replaceAll('"', '""')}"`)) leftovers += leftover(cell);
  }
  const prose = delimiter === "," && divided.every((row) => !/,(?! )/.test(row.raw)) ? 0.9 : 1;
  return ((even + divided.length) / (2 * rows.length)) * startsWell * goesOn * prose * (1 - (0.6 * leftovers) / cells);
}

function hasTableBelowTitle(rows: readonly Row[]): boolean {
  const header = preambleLength(rows);
  return header > 0 && hasTypedColumn(rows.slice(header + 1));
}

function hasTypedColumn(rows: readonly Row[]): boolean {
  return typedColumns(
    rows.map((row) => row.cells),
    rows[0]?.cells.length ?? 0,
  ).includes(true);
}

/** How strongly an unquoted cell suggests that the row should have been divided elsewhere. */
function leftover(cell: string): number {
  if (/\t|[;|](?! )|"[,;|]|[,;|]"/.test(cell)) return 1;
  if (/[;|]|,(?![ \d])|\D,\d/.test(cell)) return 0.6;
  return 0.05;
}

function splitsTable(rows: readonly Row[], settings: InputSettings): boolean {
  if (settings.header !== true)
    return rows.filter((row) => row.cells.length > 1).length > rows.length / 2 || rows[0].cells.length > 1;
  if (rows[preambleLength(rows)]?.cells.length > 1) return true;
  // Below a title, a table without a header: dividing it lets the conversion say that the header does not fit.
  const below = rows.slice(1);
  const hasSurplus = below.some((row) => filled(row.cells.slice(1)).length > 0);
  return isRegular(below) && below[0].cells.length > 2 && hasSurplus && hasTypedColumn(below);
}

function isRegular(rows: readonly Row[]): boolean {
  const width = rows[0]?.cells.length;
  return width > 1 && rows.every((row) => row.cells.length === width && !row.fault);
}

/** The longer mark accounts for every one of the shorter. */
function replaces(compound: Reading, simple: Reading): boolean {
  const { rows } = compound;
  const hasBareMark = rows.some(
    (row) => !row.raw.includes('"') && row.cells.some((cell) => cell.includes(simple.delimiter)),
  );
  return isRegular(rows) && rows.length > 1 && !hasBareMark;
}

function provesRare({ delimiter, rows }: Reading): boolean {
  const table = rows.slice(preambleLength(rows));
  if (!DOUBTFUL.includes(delimiter)) {
    const even = table.filter((row) => row.cells.length === table[0].cells.length).length;
    return table.length > 1 && filled(table[0].cells).length > 1 && even > Math.max(1, 0.8 * table.length);
  }
  if (!isRegular(rows) || rows.length < 2 || filled(rows[0].cells).length < rows[0].cells.length) return false;
  if (rows.some((row) => row.raw.includes("://")) || isNumeric(rows[0].raw)) return false;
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
