// A plain table reads back as it was written. A damaged one is read or refused, the same way whatever the chunks and
// ranges, and no line of it goes missing without a warning.
import { deepStrictEqual, ok } from "node:assert";
import { isUtf8 } from "node:buffer";
import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { InputError } from "../../engine/base/errors.ts";
import { type Reading, read, readInRanges } from "./reading.ts";

const NAMES = ["id", "Name", "Order Date", "qty", "Größe", "price (net)", "a/b", "notes", "city", "2026 yield"];
const COLUMNS = [
  ["1", "42", "-7", "1000"],
  ["12,5", "0,99", "1.234,50"],
  ["2026-03-14", "2026-12-01 09:30"],
  ["Ada Stone", "Stone, Ada", "O'Neil", "Zoë", "東京", ""],
  ['5" nail', "a;b;c", "x|y", "two\nlines", "C:\\dir\\", "'tis", "a\tb", "http://example.org/?a=1,2"],
];
const STRAY_LINES = [
  "```",
  "sep=;",
  "Sales report",
  "# Source: x",
  "Total,,3",
  "Total;3",
  "kg,m",
  "-,-",
  '"',
  '\\"',
  "'a','b'",
  "\x1a",
  "{",
  "<a>",
  "\ufeff",
];

const tables = fc
  .uniqueArray(fc.constantFrom(...NAMES), { minLength: 2, maxLength: 6 })
  .chain((names) =>
    fc.tuple(
      fc.constant(names),
      fc.array(fc.constantFrom(...COLUMNS), { minLength: names.length, maxLength: names.length }),
    ),
  )
  .chain(([names, kinds]) =>
    fc.record({
      names: fc.constant(names),
      rows: fc.array(
        fc.tuple(...kinds.map((values) => fc.constantFrom(...values))).filter((cells) => cells.some(Boolean)),
        { maxLength: 12 },
      ),
      delimiter: fc.constantFrom(",", ";", "\t", "|"),
      lineEnd: fc.constantFrom("\n", "\r\n", "\r"),
      quoteAll: fc.boolean(),
      packing: fc.constantFrom("plain", "plain", "bom", "utf-16", "gzip"),
    }),
  );

const damages = fc.array(
  fc.tuple(
    fc.nat(),
    fc.nat(3),
    fc.oneof(
      fc.uint8Array({ maxLength: 3 }),
      fc.constantFrom(...STRAY_LINES).map((line) => Buffer.from(`\n${line}\n`)),
    ),
  ),
  { minLength: 1, maxLength: 4 },
);

function packed(text: string, packing: string): Buffer {
  if (packing === "gzip") return gzipSync(text);
  return Buffer.from(packing === "plain" ? text : `\ufeff${text}`, packing === "utf-16" ? "utf16le" : "utf8");
}

async function outcome<Result>(reading: Promise<Result>): Promise<Result | string> {
  try {
    return await reading;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `${error.code} at ${error.line}`;
  }
}

function checkNothingIsLost(bytes: Buffer, { records, codes, dataOffset, skip, delimiter }: Reading): void {
  const isBlank = (text: string): boolean => text.replaceAll(delimiter, "").trim() === "";
  const above = bytes
    .toString()
    .split(/\r\n?|\n/)
    .slice(0, skip);
  ok(
    codes.includes("PREAMBLE_SKIPPED") || above.every((line) => isBlank(line) || /sep=/.test(line)),
    "a skipped title warns",
  );
  ok(
    !records.some((record) => record.skipped) || codes.some((code) => /_ROW|FOOTER|REPEATED/.test(code)),
    "a skipped row warns",
  );
  let at = dataOffset;
  for (const { offset, raw } of [...records, { offset: bytes.length, raw: "" }]) {
    ok(isBlank(bytes.toString("utf8", at, offset)), "only blank lines lie between records");
    at = offset + Buffer.byteLength(raw);
  }
}

async function checkDamaged(bytes: Buffer, size: number): Promise<void> {
  const whole = await outcome(read(bytes));
  deepStrictEqual(await outcome(read(bytes, {}, size)), whole);
  if (typeof whole === "string" || whole.gzip || whole.encoding !== "utf-8") return;
  deepStrictEqual(await readInRanges(bytes, {}, size), { records: whole.records, warnings: whole.warnings });
  deepStrictEqual(
    whole.sample,
    whole.records.filter(({ fault, skipped }) => !fault && !skipped).map(({ cells }) => cells),
  );
  if (isUtf8(bytes)) checkNothingIsLost(bytes, whole);
}

export default fc.property(tables, damages, fc.integer({ min: 1, max: 60 }), async (table, changes, size) => {
  const { names, rows, delimiter, lineEnd, quoteAll, packing } = table;
  const written = (cell: string): string =>
    quoteAll || /["\n]/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell;
  let bytes = packed([names, ...rows].map((cells) => cells.map(written).join(delimiter) + lineEnd).join(""), packing);
  const sound = await read(bytes);
  // A last row that lacks a cell is kept, but may be pointed out as a possible total or note.
  const mayBeDoubted = rows.at(-1)?.includes("") ?? false;
  const codes = sound.codes.filter((code) => !(mayBeDoubted && (code === "TOTALS_ROW" || code === "ROW_DOUBTFUL")));
  deepStrictEqual([sound.columns, sound.rows, codes], [names, rows.map((cells) => [...cells]), []]);

  for (const [place, removed, added] of changes) {
    const at = place % (bytes.length + 1);
    bytes = Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
  }
  await checkDamaged(bytes, size);
});
