import { readFileSync } from "node:fs";
import * as fc from "fast-check";
import iconv from "iconv-lite";
import { expect, it } from "vitest";
import { Conversion } from "../../../engine/run/convert.ts";
import { inChunks, mappingOf, recorder } from "./harness.ts";

const ERRORS = "errors: { maxRejects: 100%, rejectsFormat: csv }\noutput: { formats: [jsonl] }\n";
const QTY = "fields: { qty: integer }\n";

async function convert(yaml, input) {
  const { job, result } = recorder();
  const conversion = new Conversion({
    ...job,
    mapping: await mappingOf(yaml.includes("errors:") ? yaml : ERRORS + yaml),
    input: inChunks(Buffer.from(input), 65536),
    openRejects: () => job.openOutput({ format: "csv" }),
  });
  const error = await conversion.run().catch((thrown) => thrown);
  const { bytes, texts } = result();
  const rows = (texts.jsonl ?? "").split("\n").filter(Boolean).map(JSON.parse);
  if (error && error.code !== "TOO_MANY_REJECTS") throw error;
  return { rows, csv: texts.csv, bytes: bytes.csv, warnings: conversion.outcome().warnings };
}

it("writes the header, the cells and the reason", async () => {
  const { csv, rows } = await convert(
    "fields: { day: date }",
    "id,day\n1,2026-01-05\n2,2026-02-30\n3,soon\n4,2026-03-01\n",
  );
  expect(csv.split("\n")).toEqual([
    "id,day,reject_reason",
    expect.stringMatching(/^2,2026-02-30,"line 3: column ""day"": ""2026-02-30"" .* \[BAD_VALUE\]"$/),
    expect.stringMatching(/^3,soon,"line 4: column ""day"": ""soon"" .* \[BAD_VALUE\]"$/),
    "",
  ]);
  expect(rows.map(({ id }) => id)).toEqual(["1", "4"]);
});

const BY_POSITION = "fields: { qty: { column: 2, type: integer } }\n";
const LAYOUTS = "input: { records: { by: 1, layouts: { H: [kind, id], D: [kind, qty, note] } } }\n";

it.each([
  ["semicolons", QTY, "id;qty;note\n1;5;a\n2;BAD;b,c\n"],
  ["tabs", QTY, "id\tqty\n1\t5\n2\tBAD\n"],
  ["one column", QTY, "qty\n5\nBAD\n"],
  ["formulas", QTY, `id,qty,=x\n1,5,a\n=1+1,BAD,@a\n-5,BAD,'=b\n+49 30,BAD,"\t-"\n`],
  ["formulas that unmarshal guarded", QTY, `id,qty,"x"\n1,5,a\n"'=1",BAD,"''=b"\n`],
  ["line breaks and quotes", QTY, 'id,qty,note\n1,5,a\n2,BAD,"a ""b""\r\nc"\n'],
  ["backslashes", `${QTY}input: { escape: "\\\\" }`, 'id,qty,note\n1,5,a\n2,BAD,"a \\"b\\" \\\\"\n'],
  ["no quotes", `${QTY}input: { quote: "" }`, 'id,qty,note\n1,5,a\n2,BAD,5" disk\n'],
  [
    "stated titles and a footer",
    `${QTY}input: { skip: 2, skipLast: 1 }`,
    "Export\nof today\nid,qty\n1,5\n2,BAD\nsum,5\n",
  ],
  ["no header", `${BY_POSITION}input: { header: false }`, "1,5,a\n2,BAD,=b\n3,6,c\n"],
  ["names in the mapping", `${QTY}input: { header: [id, qty, note] }`, "1,5,a\n2,BAD,=b\n"],
  ["names in place of the header", `${QTY}input: { header: [id, qty], skip: 1 }`, "A,B\n1,5\n2,BAD\n"],
  ["record layouts", QTY + LAYOUTS, "H,1\nD,5,a\nD,BAD,=b\n"],
  ["delimiters at the ends of lines", QTY, "id,qty,\n1,5,\n2,BAD,\n"],
  ["quoted nulls", `${QTY}input: { nulls: [N], quotedNulls: false }`, 'id,qty,a,b,c,d\n1,5,a,b,c,d\n2,BAD,"N",N,"",\n'],
  ["comments", `${QTY}input: { comment: "#" }`, 'id,qty\n1,5\n"#2",BAD\n'],
  [
    "cells that fill down",
    "fields: { qty: integer, id: { fill: down } }",
    "id,qty\nA,BAD\n,BAD\nB,5\n,BAD\nC,5\n,BAD\n",
  ],
  ...["", "input: { skip: 1 }"].map((skip) => [
    `a preamble (${skip})`,
    `${QTY}${skip}\ndocument: { d/r: { $each: row, qty: "\${qty}", of: '\${=preamble("From")}/\${=preamble("To")}' } }`,
    "From:,Ada,To:,Bo\nid,qty,x,y\n1,5,a,b\n2,BAD,c,d\n",
  ]),
])("the mended rejects of a file with %s give the rows that were missing", async (_, yaml, input) => {
  const mend = (text) => text.replaceAll(/BAD(?!_)/g, "7");
  const { rows: all } = await convert(yaml, mend(input));
  const { csv } = await convert(yaml, input);
  const again = await convert(yaml, mend(csv));
  expect(again.rows).toEqual(all.filter(({ qty }) => qty === 7));
  expect(again.rows).not.toEqual([]);
  expect(again.csv).toBeUndefined();
});

it("keeps a spreadsheet from running a cell, and reads what a spreadsheet saves", async () => {
  const { csv } = await convert(QTY, "=id,qty\na,5\n=1+1,x\n-5,x\n");
  expect(csv.split("\n").map((line) => line.split(",")[0])).toEqual([`"'=id"`, `"'=1+1"`, "-5", ""]);
  const { rows } = await convert(QTY, "'=id,qty,reject_reason\r\n'=1+1,7,\r\n");
  expect(rows).toEqual((await convert(QTY, "=id,qty\n=1+1,7\n")).rows);
});

it("gives a row that is still bad only its new reason", async () => {
  const first = await convert(QTY, "id,qty\n1,5\n2,5\n=3,x\n4,y\n");
  const second = await convert(QTY, first.csv.replace("4,y", "4,7"));
  expect(second.csv).toBe(
    `id,qty,reject_reason\n"'=3",x,"line 2: column ""qty"": ""x"" is not an integer [BAD_VALUE]"\n`,
  );
});

it("loses no cell of a malformed row", async () => {
  const { csv } = await convert(QTY, 'id,qty,note\n1,5,a\n2,5\n3,5,a,b\n4,5,"a"b\n5,5,a\n6,5,a\n');
  expect(csv.split("\n").map((line) => line.replace(/"?line \d.*\[(\w+)\]"?$/, "$1"))).toEqual([
    "id,qty,note,reject_reason",
    "2,5,,SHORT_ROW",
    "3,5,a,b,LONG_ROW",
    '4,5,"""a""b",BAD_QUOTE',
    "",
  ]);
  expect((await convert(QTY, csv)).csv).toMatch(
    /^id,qty,note,reject_reason\n2,5,,.*\n3,5,a,b,"line 3: .*LONG_ROW\]"\n$/,
  );
  expect((await convert(QTY, csv.replace("a,b,", "ab,,"))).rows.map(({ note }) => note)).toEqual(["ab", '"a"b']);
});

it.each(["windows-1252", "utf-16le"])("is written in the encoding %s, if the mapping states it", async (encoding) => {
  const yaml = `${QTY}input: { encoding: ${encoding} }`;
  const { bytes } = await convert(yaml, iconv.encode("id,qty\na,5\nMüller,x\n", encoding));
  const mended = iconv.encode(iconv.decode(bytes, encoding).replace(",x,", ",7,"), encoding);
  expect((await convert(yaml, mended)).rows).toEqual([{ id: "Müller", qty: 7 }]);
});

it("writes the cells of a fixed-width line", async () => {
  const { csv } = await convert(
    `${QTY}input: { widths: [3, 2], header: [id, qty] }`,
    "A   5\nB,  x\nC   5 more\nD   6\n",
  );
  expect(csv).toMatch(/^"B,",x,"line 2: .*\nC,5,more,"line 3: .*LONG_ROW\]"\n$/);
});

it("writes a sheet's rows so that the same mapping reads them", async () => {
  const workbook = readFileSync("test/cases/xlsx-input/input.xlsx");
  const { rows } = await convert("", workbook);
  const { csv } = await convert("fields: { bad: { column: 1, maxLength: 0 } }", workbook);
  expect(csv[0]).toBe("\ufeff");
  const texts = (all) => all.map((row) => Object.values(row).map(String));
  expect(texts((await convert("", csv)).rows)).toEqual(texts(rows));
});

it("is written also when too many rows are bad", async () => {
  const yaml = `fields: { qty: integer, id: { fill: down } }\nerrors: { maxRejects: 1, rejectsFormat: csv }`;
  expect((await convert(yaml, "id,qty\nA,5\n,x\n,y\n")).csv).toMatch(/^id,qty,reject_reason\nA,x,.*\nA,y,.*\n$/);
});

it("brings any texts back", async () => {
  const text = fc.string({ unit: fc.constantFrom(..."a1é=+-@'\",;| \n#[\\"), maxLength: 5 });
  const property = fc.asyncProperty(fc.array(fc.tuple(text, text), { minLength: 1, maxLength: 5 }), async (rows) => {
    const yaml = (min) => `fields: { qty: { type: integer, min: ${min} } }`;
    const quote = (cell) => `"${cell.replaceAll('"', '""')}"`;
    const input = `"a","qty","b"\n"x","9","y"\n${rows.map(([a, b]) => `${[a, "1", b].map(quote)}\n`).join("")}`;
    const { csv } = await convert(yaml(5), input);
    expect((await convert(yaml(0), csv)).rows).toEqual((await convert(yaml(0), input)).rows.slice(1));
  });
  await fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 200) });
});

it("finds the spelling of numbers in mended rejects", async () => {
  const yaml = "fields: { qty: integer, price: decimal }";
  const { csv } = await convert(yaml, 'price,qty\n"12,50",x\n1.200,x\n');
  const { rows, warnings } = await convert(yaml, csv.replaceAll(",x,", ",1,"));
  expect([rows.map(({ price }) => price), warnings]).toEqual([[12.5, 1200], []]);
});

it("keeps a short row bad until it is mended, or its reason is deleted", async () => {
  const { csv } = await convert("", "id,street,city\n1,Mill Lane,Leeds\n2,York\n3,High St,Hull\n");
  expect(await convert("", csv)).toMatchObject({ rows: [], csv: expect.stringContaining("still empty") });
  expect((await convert("", csv.replace("2,York,,", "2,,York,"))).rows).toEqual([
    { id: "2", street: "", city: "York" },
  ]);
  expect((await convert("", csv.replace(/"line.*/, ""))).rows).toEqual([{ id: "2", street: "York", city: "" }]);
});

it("keeps a file's own column of that name, also in its rejects", async () => {
  const { rows, csv } = await convert(QTY, "qty,reject_reason\n1,late\nx,lost\n");
  expect(rows).toEqual([{ qty: 1, reject_reason: "late" }]);
  expect((await convert(QTY, csv.replace("x,lost", "2,lost"))).rows).toEqual([{ qty: 2, reject_reason: "lost" }]);
});

it("takes a note in place of a reason for no data", async () => {
  const { csv } = await convert(QTY, "id,qty\na,x\nb,x\n");
  const again = await convert(
    QTY,
    csv.replace(/^a,x,.*/m, "a,1,fixed by Ada").replace(/^b,x,.*/m, "b,y,asked Ben\n$&"),
  );
  expect(again.rows).toEqual([{ id: "a", qty: 1 }]);
  expect(again.csv).toMatch(/^b,y,"line 3/m);
});
