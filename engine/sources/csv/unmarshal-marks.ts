// Unmarshalling says two things with needless quotes around a record's last cell. In the header they mean that formulas
// were escaped, and in another record that it is a row. Other programs quote for reasons of their own, so the marks count
// only in a file that is otherwise written exactly as unmarshalling writes.
import type { InputSettings } from "../settings.ts";
import type { Line, LineText } from "../table/line.ts";
import type { TableProfile } from "../table/profile.ts";
import { summaryLabel } from "../table/summary-labels.ts";
import type { Dialect } from "./grammar.ts";

/** At the start of a file, these would make it seem to be something else. */
export const MISLEADING_START = /^([<[{]|sep=)/i;

function inClass(characters: string): string {
  return characters.replace(/[\\\]^-]/g, "\\$&");
}

/** As patterns: the cells that cannot stand without quotes, and those together with all that could mislead detection. */
export function quotingPatterns(input: InputSettings, width: number): { needed: string; wanted: string } {
  const { delimiter = ",", quote = '"' } = input;
  const needed = `[${inClass(delimiter + quote)}\\r\\n]${input.trim ? "|^\\s|\\s$" : ""}`;
  // With one column, nearly any mark could be taken for the delimiter.
  const likeDelimiter = width === 1 ? "[^\\p{L}\\p{N}_.@/+-]" : "[;|\\t]";
  return { needed, wanted: `${needed}|^['\\s]|\\s$${input.delimiter === undefined ? `|${likeDelimiter}` : ""}` };
}

/** `records` are the file's first. The marks may stand on the first two, the last, and a row that equals the header. */
export function isQuotedAsByUnmarshal(records: readonly LineText[], dialect: Dialect, input: InputSettings): boolean {
  const { delimiter, quote } = dialect;
  if (quote === "" || records.length === 0) return false;
  // The file may have been written under other settings, so every cell counts that any of them would quote.
  const { wanted } = quotingPatterns({ ...input, delimiter: undefined }, records[0].cells.length);
  const mayBeQuoted = new RegExp(`${wanted}|[${inClass(delimiter + quote)}]`, "u");
  const nulls = input.quotedNulls === false ? ["", ...input.nulls] : [];
  const header = records[0].cells.join();
  return records.every(({ raw, cells }, index) => {
    if (!raw.includes(quote)) return true;
    const mayBeMarked = index < 2 || index >= records.length - 1 - (input.skipLast ?? 0) || cells.join() === header;
    const mayQuoteFirst =
      !cells.some(Boolean) ||
      (index === 0 && MISLEADING_START.test(cells[0])) ||
      Boolean(input.comment && cells.join(delimiter).startsWith(input.comment));
    const isAllowed = (at: number): boolean =>
      mayBeQuoted.test(cells[at]) ||
      nulls.includes(cells[at]) ||
      (at === 0 && mayQuoteFirst) ||
      (mayBeMarked && at === cells.length - 1);
    return quotedCellsOf(raw, cells, dialect)?.every(isAllowed) ?? false;
  });
}

/** The positions of the quoted cells; undefined if anything stands between a cell and its delimiters. */
function quotedCellsOf(
  raw: string,
  cells: readonly string[],
  { delimiter, quote, escape: mark }: Dialect,
): number[] | undefined {
  const positions: number[] = [];
  let at = 0;
  for (const [position, cell] of cells.entries()) {
    let written = cell;
    if (raw.startsWith(quote, at)) {
      const escaped = mark === quote ? cell : cell.replaceAll(mark, () => mark + mark);
      written = quote + escaped.replaceAll(quote, () => mark + quote) + quote;
      positions.push(position);
    }
    if (!raw.startsWith(written, at)) return undefined;
    at += written.length + delimiter.length;
  }
  return positions;
}

/** A record is marked as a row by needless quotes around its last cell, as in `Total,"12"`. */
export function isMarkedAsRow(record: string, { delimiter, quote }: Pick<Dialect, "delimiter" | "quote">): boolean {
  const [after, last, before = ""] = quote === "" ? [] : record.split(quote).reverse();
  return after === "" && before.endsWith(delimiter) && !last.includes(delimiter) && !/\s/.test(last);
}

/** Other programs also write `""` for an empty last cell, so that mark does not outweigh a labelled sum. */
export function outweighsMark(line: Line, sums: TableProfile["sums"]): boolean {
  return line.cells.at(-1) === "" && summaryLabel(line.label) !== undefined && sums?.[line.number] !== undefined;
}
