import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { faultsOf, run } from "../run/harness.ts";
import { errorOf, recordsOf } from "./reading.ts";

const input = (more = "") => `input: { widths: [3, 5, 4], header: [id, name, qty], ${more} }`;
const HEADED = "input: { widths: [3, 5, 4] }";
const LINES = ["001Zoë  0012", "002Bo,😀 0003"];
const RECORDS = [
  { id: "001", name: "Zoë", qty: "0012" },
  { id: "002", name: "Bo,😀", qty: "0003" },
];

test.each([
  ["LF", `${LINES.join("\n")}\n`],
  ["CRLF, a byte-order mark and Ctrl-Z", `\ufeff${LINES.join("\r\n")}\r\n\x1a`],
  ["CR and no last line break", LINES.join("\r")],
  ["blank lines, a comment and spaces at the end", `\n# note\n${LINES.join("   \n\n")}`],
  ["UTF-16", Buffer.from(`\ufeff${LINES.join("\n")}`, "utf16le")],
])("widths count characters, with %s", async (_, text) => {
  expect(await recordsOf(text, input('comment: "#"'), { chunk: 5 })).toEqual(RECORDS);
});

test("a header names the columns, also below a title", async () => {
  for (const above of ["", "Stock on 14 March\n\n"]) {
    expect(await recordsOf(`${above}id name qty\n${LINES.join("\n")}\n`, HEADED)).toEqual(RECORDS);
  }
});

test("a header whose names run into each other is not taken for a title", async () => {
  const rows = "Ada       Stone     36\nBo        Ruiz      41\n";
  const [header, widths] = ["first namelast name age\n", "widths: [10, 10, 3]"];
  for (const mapping of [`input: { ${widths} }\nfields: { age: string }`, `input: { ${widths}, skip: 0 }`]) {
    expect(await recordsOf(header + rows, mapping)).toMatchObject([{ age: "36" }, { age: "41" }]);
  }
  expect(await recordsOf(`First nameLast name Age\n${rows}`, `input: { ${widths} }`)).toMatchObject([
    { Age: "36" },
    {},
  ]);
});

test("a last row whose texts fill their columns is not taken for a note", async () => {
  const text = "001Ada  0012\n002Bo   0003\n003A b c0007\n";
  expect((await recordsOf(text, input())).at(-1)).toEqual({ id: "003", name: "A b c", qty: "0007" });
});

test("a code page is decoded before the line is cut, and a stray byte is a bad row", async () => {
  const bytes = Buffer.from(`${LINES[0]}\n`, "latin1");
  expect(await recordsOf(bytes, input("encoding: latin1"))).toEqual([RECORDS[0]]);
  expect(await errorOf(bytes, input("encoding: utf-8"))).toMatchObject({ code: "BAD_ENCODING", line: 1 });
});

test("any cells come back from a file of many chunks", async () => {
  const cell = fc.string({ unit: fc.constantFrom(..."ab1,;\"'<& é😀"), minLength: 20, maxLength: 20, size: "max" });
  const rows = await fc.sample(fc.record({ a: cell, b: cell }), { seed: 1, numRuns: 3000 });
  const mapping = "input: { widths: [20, 20], header: [a, b], trim: false, skip: 0, skipLast: 0 }";
  expect(await recordsOf(rows.map(({ a, b }) => `${a}${b}\r\n`).join(""), mapping)).toEqual(rows);
});

describe("a line of another length", () => {
  test("that is short is a bad row, with three remedies", async () => {
    const text = `${LINES.join("\n")}\n003Cy\n`;
    const error = await errorOf(text, input("skipLast: 0"));
    expect(error).toMatchObject({
      code: "SHORT_ROW",
      line: 3,
      hint: expect.stringMatching(/shortRows.*skipLast.*maxRejects/),
    });
    expect(await recordsOf(text, input("shortRows: pad"))).toEqual([...RECORDS, { id: "003", name: "Cy", qty: "" }]);
    expect(await recordsOf(text, input("skipLast: 1"))).toEqual(RECORDS);
    expect((await run(`${input()}\nerrors: { maxRejects: 1 }`, text)).rejects).toMatchObject([{ raw: "003Cy" }]);
  });

  test("may end inside its last column where the file's lines have no spaces at their ends", async () => {
    expect(await recordsOf("001Ada  ab\n002Bo   abcd\n", input())).toMatchObject([{ qty: "ab" }, { qty: "abcd" }]);
    expect(await errorOf("001Ada  ab\n002Bo   ab  \n", input())).toMatchObject({ code: "SHORT_ROW", line: 1 });
  });

  test("is a bad row where the file was cut off in its last column", async () => {
    expect(await errorOf("001Ada  1200\n002Bo   34", input())).toMatchObject({ code: "SHORT_ROW", line: 2 });
  });

  test("that is long is a bad row until the widths are corrected", async () => {
    const text = `${LINES[0]} \n002Bo   00034\n`;
    expect(await errorOf(text, input())).toMatchObject({
      code: "LONG_ROW",
      line: 2,
      message: expect.stringContaining('"4" is left over'),
    });
    expect((await recordsOf(text, input().replace("4]", "5]")))[1].qty).toBe("00034");
  });

  test("records with no line breaks between them are not taken for a header", async () => {
    expect(await errorOf(LINES.join(""), HEADED)).toMatchObject({
      code: "LONG_ROW",
      hint: expect.stringContaining("line break"),
    });
    expect(await recordsOf("id name quantity\n", HEADED)).toEqual([]);
  });

  test("that never ends meets the limit", async () => {
    const error = await errorOf("x".repeat(2e6), input("limits: { recordBytes: 1000 }"));
    expect(error).toMatchObject({ code: "RECORD_TOO_LARGE", line: 1 });
  });
});

describe("with input.records", () => {
  const mapping = (layout = "", widths = "") => `input:
  records: { by: 1, layouts: { H: [kind, id], HD: [kind, sku, qty], ${layout} } }
  widths: { H: [1, 5], HD: [2, 4, 3], ${widths} }
fields: { qty: integer }`;

  test("each layout has its own widths, and an unknown one can be added", async () => {
    const text = "HINV-1\nHDbolt004\nT1\n";
    expect(await errorOf(text, mapping())).toMatchObject({ code: "UNKNOWN_LAYOUT", line: 3 });
    expect(await recordsOf(text, mapping("T: [kind, count]", "T: [1, 1]"))).toMatchObject([
      { kind: "H", id: "INV-1" },
      { kind: "HD", sku: "bolt", qty: 4 },
      { kind: "T", count: "1" },
    ]);
  });

  test("the cell that picks the layout need not be the first", async () => {
    const second =
      "input: { records: { by: 2, layouts: { 01: [n, k, a], 02: [n, k, b] } }, widths: { 01: [1, 2, 1], 02: [1, 2, 3] } }";
    expect(await recordsOf("101x\n202abc\n", second)).toMatchObject([{ a: "x" }, { b: "abc" }]);
  });
});

const H = "records: { by: 1, layouts: { H: [kind, id] } }";
test.each([
  ['widths: [1], delimiter: ";"', "has no delimiter", "widths: [1]"],
  ["widths: [1], header: [a, b]", "gives 1 widths", "widths: [1, 8], header: [a, b]"],
  [`widths: [1, 8], ${H}`, "its own widths", `widths: { H: [1, 8] }, ${H}`],
  ["widths: { H: [1, 8] }", "need input.records", "widths: [1, 8]"],
  [`widths: { H: [1, 8], D: [1] }, ${H}`, 'no layout "D"', `widths: { H: [1, 8] }, ${H}`],
  [`widths: {}, ${H}`, '"H" has no widths', `widths: { H: [1, 8] }, ${H}`],
  ["widths: [0]", "from 1", "widths: [1]"],
  ["widths: []", "widths", "widths: [1]"],
])("the mapping with %s is refused", async (wrong, words, corrected) => {
  expect(await faultsOf(`input: { ${wrong} }`)).toMatchObject([{ message: expect.stringContaining(words) }]);
  expect(await faultsOf(`input: { ${corrected} }`)).toEqual([]);
});
