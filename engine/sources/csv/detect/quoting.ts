// Finds the quote and the escape. The default is double quotes, doubled; anything else needs evidence.
import type { InputSettings } from "../../settings.ts";
import { filled, isValue } from "../../table/cells.ts";
import { usualWidth } from "../columns.ts";
import { type Dialect, grammarOf } from "../grammar.ts";
import { FIRST_BYTES, type Sample, type SampleRow } from "../sample.ts";
import { titlesIn } from "./titles.ts";

/** A value can start with an apostrophe, so single quotes must even out the rows or surround all text cells. */
export function findQuote(sample: Sample, delimiter: string, settings: InputSettings): string {
  if (delimiter.includes('"')) return "";
  const start = sample.bytes.toString("utf8", 0, FIRST_BYTES);
  const opensCell = (quote: string): boolean =>
    start.startsWith(quote) ||
    ["\n", "\r", delimiter, `${delimiter} `].some((before) => start.includes(before + quote));
  if (delimiter.includes("'") || !opensCell("'")) return '"';
  const double = sample.firstRows(grammarOf({ delimiter, quote: '"', escape: settings.escape ?? '"' }, settings));
  const single = sample.firstRows(
    grammarOf(
      { delimiter, quote: "'", escape: settings.escape ?? findEscape(sample, delimiter, "'", settings) },
      settings,
    ),
  );
  if (single.length === 0 || single.some((row) => row.fault)) return '"';
  const table = single.slice(titlesIn(single));
  const isWrapped = (cell: string): boolean => /^\s*'.*'\s*$/s.test(cell);
  const isEven = (rows: readonly SampleRow[]): boolean =>
    rows.every((row) => row.cells.length === rows[0].cells.length && !row.fault);
  if (
    table.length < 2 ||
    table.some((row) => row.cells.some((cell) => /^".*"$/s.test(cell) && !row.raw.includes(`'${cell}'`)))
  )
    return '"';
  if (isEven(table) && !isEven(double.slice(titlesIn(double)))) return "'";
  const texts = double
    .slice(1)
    .flatMap((row) => filled(row.cells).filter((cell) => !isValue(cell) && !/^(true|false|null)$/i.test(cell)));
  const isProved = texts.every(isWrapped) && (texts.length > 2 || filled(double[0]?.cells ?? [""]).some(isWrapped));
  return isProved && !double.some((row) => row.cells.some((cell) => isWrapped(cell) && row.raw.includes(`"${cell}"`)))
    ? "'"
    : '"';
}

/** Whether single quotes were detected although the header has none and the rows are as even without them. */
export function mayBeApostrophes(
  sample: Sample,
  header: SampleRow,
  dialect: Dialect,
  settings: InputSettings,
): boolean {
  if (settings.quote !== undefined || dialect.quote !== "'" || header.raw.includes("'")) return false;
  return sample
    .firstRows(grammarOf({ ...dialect, quote: '"', escape: '"' }, settings))
    .every((row) => row.line < header.line || (row.cells.length === header.cells.length && !row.fault));
}

/** A backslash before a quote may just end a path. It is the escape only if it reads more rows than doubling. */
export function findEscape(sample: Sample, delimiter: string, quote: string, settings: InputSettings): string {
  if (quote === "" || delimiter === "\\" || !sample.bytes.includes(`\\${quote}`)) return quote;
  const tryEscape = (candidate: string): { good: number; bad: number; end: number } => {
    const widths: number[] = [];
    let end = 0;
    for (const row of sample.rows(grammarOf({ delimiter, quote, escape: candidate }, settings))) {
      widths.push(row.fault ? 0 : row.cells.length);
      end = row.offset + row.length;
    }
    const width = settings.records
      ? undefined
      : settings.header === true && widths[0] > 1
        ? widths[0]
        : usualWidth(widths.filter(Boolean));
    const good = widths.filter((count) => (width ? count === width : count > 0)).length;
    return { good, bad: widths.length - good, end };
  };
  const [doubled, escaped] = [tryEscape(quote), tryEscape("\\")];
  const fails =
    doubled.bad > escaped.bad || (sample.complete && doubled.end < escaped.end) || doubled.end * 2 < escaped.end;
  return fails && escaped.good > doubled.good ? "\\" : quote;
}
