// Measures a record that the scanner cannot take: where it ends, how many lines it has, and what is wrong with it. This
// is done before csv-parse reads the cells, because csv-parse miscounts lines and cannot go on after a fault.
import { InputError } from "../../base/errors.ts";
import { CR, LF } from "./bytes.ts";
import type { Grammar } from "./grammar.ts";
import { spaceAt } from "./spaces.ts";

/** Text that replaces a part of the record before csv-parse sees it. */
export interface Repair {
  start: number;
  end: number;
  text: string;
}

export interface RecordExtent {
  /** Comments and lines of nothing but delimiters count as `blank`. */
  kind: "record" | "blank" | "incomplete";
  start: number;
  end: number;
  /** Where the next record starts, and how many lines this one has. */
  next: number;
  lines: number;
  cellCount: number;
  repairs: Repair[];
  /** The positions of the cells that stand in quotes. */
  quotedCells: number[];
  /** The first cell with text after its closing quote, and the lines of its two quotes. */
  badQuote?: { cell: number; opened: number; closed: number };
  /** The line of a quote that is still open where the input ends. */
  openQuote?: number;
}

export function isAt(bytes: Uint8Array, at: number, token: Uint8Array): boolean {
  if (token.length === 0 || bytes[at] !== token[0]) return false;
  for (let index = 1; index < token.length; index++) if (bytes[at + index] !== token[index]) return false;
  return true;
}

/** There must be a line feed at `inputEnd`. Throws if the record exceeds a limit, even if it is incomplete. */
export function measureRecord(
  bytes: Buffer,
  start: number,
  inputEnd: number,
  line: number,
  grammar: Grammar,
): RecordExtent {
  const { delimiter, quote, comment, limits } = grammar;
  const extent: RecordExtent = {
    kind: "blank",
    start,
    end: start,
    next: start,
    lines: 0,
    cellCount: 0,
    repairs: [],
    quotedCells: [],
  };
  const isComment = isAt(bytes, start, comment);
  let at = start;
  if (isComment) while (bytes[at] !== LF && bytes[at] !== CR) at++;

  while (!isComment) {
    const cellStart = at;
    const opened = line + extent.lines;
    at = afterPadding(bytes, at, grammar);
    const textStart = at;
    const quoted = isAt(bytes, at, quote);
    if (quoted) {
      extent.quotedCells.push(extent.cellCount);
      const repairCount = extent.repairs.length;
      const closed = afterQuoted(bytes, at + quote.length, inputEnd, grammar, extent);
      if (closed < 0) extent.openQuote = opened;
      const padded = closed < 0 ? inputEnd : afterPadding(bytes, closed, grammar);
      at = cellEnd(bytes, padded, delimiter);
      if (at > padded) {
        extent.badQuote ??= { cell: extent.cellCount, opened, closed: line + extent.lines };
        extent.repairs.length = repairCount;
        extent.repairs.push({ start: cellStart, end: at, text: "" });
      } else if (closed >= 0 && closed < padded) extent.repairs.push({ start: closed, end: padded, text: "" });
    } else at = cellEnd(bytes, at, delimiter);

    if (at > textStart) extent.kind = "record";
    if (at - cellStart > limits.cellBytes) throw tooLarge("cell", limits.cellBytes, opened, quoted);
    if (++extent.cellCount > limits.columns) throw tooManyColumns(limits.columns, line);
    if (at - start > limits.recordBytes || !isAt(bytes, at, delimiter)) break;
    at += delimiter.length;
  }

  if (at - start > limits.recordBytes) {
    throw tooLarge("record", limits.recordBytes, extent.openQuote ?? line, extent.openQuote !== undefined);
  }
  extent.end = at;
  extent.next = bytes[at] === CR && bytes[at + 1] === LF ? at + 2 : at + 1;
  extent.lines++;
  if (extent.next > inputEnd) extent.kind = "incomplete";
  return extent;
}

function afterPadding(bytes: Buffer, start: number, { trim, delimiter }: Grammar): number {
  let at = start;
  while (trim && spaceAt(bytes, at) > 0 && !isAt(bytes, at, delimiter)) at += spaceAt(bytes, at);
  return at;
}

function cellEnd(bytes: Buffer, start: number, delimiter: Buffer): number {
  const first = delimiter[0];
  for (let at = start; ; at++) {
    const byte = bytes[at];
    if (byte === LF || byte === CR || (byte === first && isAt(bytes, at, delimiter))) return at;
  }
}

/** The position after the closing quote, or -1 if the input ends first. */
function afterQuoted(bytes: Buffer, start: number, inputEnd: number, grammar: Grammar, extent: RecordExtent): number {
  const { quote, escape: escapeToken, delimiter, dialect } = grammar;
  const doubling = dialect.escape === dialect.quote;
  let at = start;
  while (at < inputEnd) {
    if (isAt(bytes, at, escapeToken)) {
      const after = at + escapeToken.length;
      const escaped = isAt(bytes, after, quote) ? quote : isAt(bytes, after, escapeToken) ? escapeToken : undefined;
      if (escaped) {
        at = after + escaped.length;
        continue;
      }
      // csv-parse would drop an escape that has nothing to escape, and read C:\temp as C:temp.
      if (!doubling && !isAt(bytes, after, delimiter))
        extent.repairs.push({ start: at, end: at, text: dialect.escape });
    }
    if (isAt(bytes, at, quote)) return at + quote.length;
    if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) extent.lines++;
    at++;
  }
  return -1;
}

function tooLarge(what: "cell" | "record", limit: number, line: number, quoted: boolean): InputError {
  const cause = quoted ? "the quote that opens on this line is closed" : "this is a CSV file, with line ends";
  return new InputError(
    what === "cell" ? "CELL_TOO_LARGE" : "RECORD_TOO_LARGE",
    `a ${what} is longer than the limit of ${limit} bytes`,
    { line, hint: `Check that ${cause}, or raise input.limits.${what}Bytes.` },
  );
}

function tooManyColumns(limit: number, line: number): InputError {
  return new InputError("TOO_MANY_COLUMNS", `a record has more cells than the limit of ${limit}`, {
    line,
    hint: "Check that this is a CSV file, with line ends, or raise input.limits.columns.",
  });
}
