// Any text, in any dialect and through a window of any size, is read as csv-parse reads it.
import { deepStrictEqual, ok, strictEqual } from "node:assert";
import { parse } from "csv-parse/sync";
import * as fc from "fast-check";
import { InputError } from "../../engine/base/errors.ts";
import { cellTextsOf } from "../../engine/sources/batch.ts";
import { type Dialect, type Grammar, grammarOf } from "../../engine/sources/csv/grammar.ts";
import { INDEXED_BYTES } from "../../engine/sources/csv/kernel/memory-map.ts";
import { RecordWindow } from "../../engine/sources/csv/window.ts";
import {
  CELL_NEEDS_ESCAPE,
  CELL_SIZE,
  CELL_SUSPECT,
  RECORD_CELLS_AT,
  RECORD_FLAGS,
  RECORD_SIZE,
  type RecordBatch,
} from "../../engine/sources/records.ts";
import { DEFAULT_INPUT } from "../../engine/sources/settings.ts";
import { type PlainRecord, plainRecords } from "./reading.ts";

export interface ScannerCase {
  text: string;
  dialect: Dialect;
  trim: boolean;
  comment?: string;
}

interface Scanned {
  records: PlainRecord[];
  failure?: { code: string; line?: number };
}

const PIECES = [
  "a",
  "b7",
  "é",
  "語",
  "😀",
  " ",
  "\t",
  "\u00a0",
  "\u3000",
  "\ufeff",
  "\uffff",
  "\v",
  "\0",
  "&",
  "<",
  "#",
  "\\",
  '"',
  "'",
  ",",
  ";",
  "|",
  "\n",
  "\r",
  "\r\n",
];
/** A longer text is read through only a few sizes of window. */
const LONG_TEXT_BYTES = 500;
const LINE_END = /\r\n?|\n/;

const dialects: fc.Arbitrary<Dialect> = fc
  .tuple(
    fc.constantFrom(",", ",", ";", "\t", " ", "||", "¦"),
    fc.constantFrom('"', '"', "'", "þ", ""),
    fc.constantFrom(undefined, undefined, "\\", ""),
  )
  .map(([delimiter, quote, mark]) => ({ delimiter, quote, escape: mark ?? quote }));

/** Mostly sound cells, since pure noise seldom gets past its first quote. */
function texts({ delimiter, quote, escape: mark }: Dialect): fc.Arbitrary<string> {
  const noise = fc
    .array(fc.constantFrom(...PIECES, delimiter, quote), { maxLength: 5 })
    .map((pieces) => pieces.join(""));
  const escaped = (text: string): string =>
    [...text].map((character) => (character === quote || character === mark ? mark + character : character)).join("");
  const padding = fc.constantFrom("", "", "", "", " ", "\t ");
  const quotedCell = fc
    .tuple(padding, noise, padding)
    .map(([before, text, after]) => before + quote + escaped(text) + quote + after);
  const row = fc.array(fc.oneof(noise, quotedCell, fc.constantFrom("", "x", " y z ")), { maxLength: 4 });
  const line = fc
    .tuple(row, fc.constantFrom("\n", "\r\n", "\r", ""))
    .map(([cells, end]) => cells.join(delimiter) + end);
  const short = fc.array(line, { maxLength: 6 }).map((lines) => lines.join(""));
  // The scanner indexes a part of the text at a time, so some texts and some cells must be longer than that part.
  const filler = fc
    .tuple(fc.constantFrom("x", "é", " ", "&", "\n", delimiter, quote), fc.integer({ min: -70, max: 70 }))
    .map(([piece, more]) => piece.repeat(INDEXED_BYTES + more));
  const long = fc.tuple(short, fc.constantFrom("", quote), filler, short).map((parts) => parts.join(""));
  const repeated = short.map((text) => text.repeat(100));
  return fc.oneof({ arbitrary: short, weight: 20 }, long, repeated);
}

function scanAll(bytes: Buffer, grammar: Grammar, size: number): Scanned {
  const window = new RecordWindow(grammar, { encoding: "utf-8", columns: [] }, { offset: 0, line: 1 }, size);
  const records: PlainRecord[] = [];
  try {
    for (let at = 0; !window.ended; ) {
      const room = window.room();
      const length = bytes.copy(room, 0, at);
      at += length;
      window.add(length, length < room.length);
      for (let batch = window.next(); batch; batch = window.next()) {
        checkFlags(batch);
        records.push(...plainRecords(batch));
      }
    }
    return { records };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { records, failure: { code: error.code, line: error.line } };
  }
}

function checkFlags(batch: RecordBatch): void {
  for (let index = 0; index < batch.count; index++) {
    const first = batch.records[index * RECORD_SIZE + RECORD_CELLS_AT];
    cellTextsOf(batch, index).forEach((text, position) => {
      const flags = batch.cells[first + position * CELL_SIZE + 1] & batch.records[index * RECORD_SIZE + RECORD_FLAGS];
      ok(flags & CELL_NEEDS_ESCAPE || !/[&<>"\\\t\r\n]/.test(text), "a cell that needs escaping is flagged");
      ok(flags & CELL_SUSPECT || !/[\0\v\uffff]/.test(text), "a cell that XML cannot hold is flagged");
    });
  }
}

/** Undefined where the readers differ on purpose: an escape before another character, a wide space after a quote. */
function reference({ text, dialect, trim, comment }: ScannerCase): string[][] | undefined {
  const { delimiter, quote, escape: mark } = dialect;
  if (mark === "\\" && text.replaceAll("\\\\", "").replaceAll(`\\${quote}`, "").includes("\\")) return undefined;
  if (trim && quote && new RegExp(`${quote}\\s*[\u00a0\u3000\ufeff]`).test(text)) return undefined;
  const options = { delimiter, quote: quote || null, escape: mark || null, trim, comment, comment_no_infix: true };
  // csv-parse also takes a comment after padding, and right after a quote.
  if (comment && new RegExp(`[^\\S\\r\\n]#|${quote || "$^"}\\s*#`).test(text)) return undefined;
  return parse(text, {
    ...options,
    record_delimiter: ["\r\n", "\n", "\r"],
    relax_column_count: true,
    relax_quotes: true,
  });
}

function checkScanner(sample: ScannerCase): void {
  const { text, dialect, trim, comment } = sample;
  const bytes = Buffer.from(text);
  const grammar = grammarOf(dialect, { ...DEFAULT_INPUT, trim, comment });
  const whole = scanAll(bytes, grammar, bytes.length + 1);
  deepStrictEqual(scanAll(bytes, { ...grammar, rules: undefined }, bytes.length + 1), whole);
  const step = bytes.length > LONG_TEXT_BYTES ? bytes.length >> 2 : grammar.rules ? 1 : 7;
  for (let size = 1; size <= bytes.length; size += step) deepStrictEqual(scanAll(bytes, grammar, size), whole);

  for (const { offset, line, raw } of whole.records) {
    strictEqual(bytes.toString("utf8", offset, offset + Buffer.byteLength(raw)), raw);
    strictEqual(bytes.toString("utf8", 0, offset).split(LINE_END).length, line);
  }
  const expected = whole.failure || whole.records.some((record) => record.fault) ? undefined : reference(sample);
  const withText = (rows: string[][]): string[][] => rows.filter((cells) => cells.some((cell) => cell !== ""));
  if (expected) deepStrictEqual(withText(whole.records.map((record) => record.cells)), withText(expected));
}

export default fc.property(
  dialects.chain((dialect) =>
    fc.record({
      text: texts(dialect),
      dialect: fc.constant(dialect),
      trim: fc.boolean(),
      comment: fc.constantFrom(undefined, undefined, "#"),
    }),
  ),
  checkScanner,
);
