// Finds the quote and the escape. Anything but doubled double quotes must be proved.
import type { InputSettings } from "../../settings.ts";
import { usualWidth } from "../columns.ts";
import { type Dialect, grammarOf } from "../grammar.ts";
import { FIRST_BYTES, type Head, type Row } from "../head.ts";
import { preambleLength } from "./header.ts";
import { filled, isNumeric } from "./shapes.ts";

/** Single quotes must hold cells together, or stand round all text: an apostrophe can start a value too. */
export function findQuote(head: Head, delimiter: string, settings: InputSettings): string {
  if (delimiter.includes('"')) return "";
  const start = head.bytes.toString("utf8", 0, FIRST_BYTES);
  const opensCell = (quote: string): boolean =>
    start.startsWith(quote) ||
    ["\n", "\r", delimiter, `${delimiter} `].some((before) => start.includes(before + quote));
  if (delimiter.includes("'") || !opensCell("'")) return '"';
  const double = head.firstRows(grammarOf({ delimiter, quote: '"', escape: settings.escape ?? '"' }, settings));
  const single = head.firstRows(
    grammarOf(
      { delimiter, quote: "'", escape: settings.escape ?? findEscape(head, delimiter, "'", settings) },
      settings,
    ),
  );
  if (single.length === 0 || single.some((row) => row.fault)) return '"';
  const table = single.slice(preambleLength(single));
  const isWrapped = (cell: string): boolean => /^\s*'.*'\s*$/s.test(cell);
  const isEven = (rows: readonly Row[]): boolean =>
    rows.every((row) => row.cells.length === rows[0].cells.length && !row.fault);
  if (
    table.length < 2 ||
    table.some((row) => row.cells.some((cell) => /^".*"$/s.test(cell) && !row.raw.includes(`'${cell}'`)))
  )
    return '"';
  if (isEven(table) && !isEven(double.slice(preambleLength(double)))) return "'";
  const texts = double
    .slice(1)
    .flatMap((row) => filled(row.cells).filter((cell) => !isNumeric(cell) && !/^(true|false|null)$/i.test(cell)));
  const isProved = texts.every(isWrapped) && (texts.length > 2 || filled(double[0]?.cells ?? [""]).some(isWrapped));
  return isProved && !double.some((row) => row.cells.some((cell) => isWrapped(cell) && row.raw.includes(`"${cell}"`)))
    ? "'"
    : '"';
}

/** Single quotes were taken, but the header has none, and the table is as even if they are text. */
export function mayBeApostrophes(head: Head, header: Row, dialect: Dialect, settings: InputSettings): boolean {
  if (settings.quote !== undefined || dialect.quote !== "'" || header.raw.includes("'")) return false;
  return head
    .firstRows(grammarOf({ ...dialect, quote: '"', escape: '"' }, settings))
    .every((row) => row.line < header.line || (row.cells.length === header.cells.length && !row.fault));
}

/** A backslash before a quote may also end a path, so it is an escape only where doubling fails and it does better. */
export function findEscape(head: Head, delimiter: string, quote: string, settings: InputSettings): string {
  if (quote === "" || delimiter === "\\" || !head.bytes.includes(`\\${quote}`)) return quote;
  const reading = (mark: string): { sound: number; flawed: number; end: number } => {
    const widths: number[] = [];
    let end = 0;
    for (const row of head.rows(grammarOf({ delimiter, quote, escape: mark }, settings))) {
      widths.push(row.fault ? 0 : row.cells.length);
      end = row.offset + row.length;
    }
    const width = settings.records
      ? undefined
      : settings.header === true && widths[0] > 1
        ? widths[0]
        : usualWidth(widths.filter(Boolean));
    const sound = widths.filter((count) => (width ? count === width : count > 0)).length;
    return { sound, flawed: widths.length - sound, end };
  };
  const [doubled, escaped] = [reading(quote), reading("\\")];
  const fails =
    doubled.flawed > escaped.flawed || (head.complete && doubled.end < escaped.end) || doubled.end * 2 < escaped.end;
  return fails && escaped.sound > doubled.sound ? "\\" : quote;
}
