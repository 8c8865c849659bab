// Under `${*}`, a computed field stands for the column that it is named like.
import { expect, test } from "vitest";
import { COMPACT, run } from "../run/harness.ts";

const jsonl = async (yaml, csv) => (await run(yaml, csv, { formats: ["jsonl"] })).jsonl.trim();

test.each([
  ["", "<root><row><iban>DE89370400440532013000</iban></row></root>"],
  ['document: { a/b: { $each: row, "*": "${*}" } }', "<a><b><iban>DE89370400440532013000</iban></b></a>"],
  ['document: { a/b: { $each: row, "@*": "${*}" } }', '<a><b iban="DE89370400440532013000"/></a>'],
  ['document: { a/b: { $each: row, c: "${*}" } }', "<a><b><c>DE89370400440532013000</c></b></a>"],
])("the cleaned value is written, with the document %j", async (document, expected) => {
  const fields = String.raw`fields: {iban: {expr: 'replacePattern(upper(iban), "^IBAN:?|\s", "")', pattern: '[A-Z]{2}\d{2}[A-Z0-9]+'}}`;
  const { xml } = await run(`${COMPACT}${fields}\n${document}`, "iban\nIBAN: de89 3704 0044 0532 0130 00\n");
  expect(xml.trim()).toBe(expected);
});

test.each([
  ["a loose name", "{ unit_price: { expr: 'decimal(unit_price) * 2' } }", '{"id":"a","unit_price":6}'],
  [
    "a helper that reads the column",
    "{ raw: { column: Unit Price, type: integer }, unitPrice: { expr: raw + 1 } }",
    '{"id":"a","unitPrice":4}',
  ],
  ["a field that does not read its column", "{ id: { expr: '\"x\"' } }", '{"id":"x","Unit_Price":"3"}'],
  ["a field that no column is named like", "{ other: { expr: upper(id) } }", '{"id":"a","Unit_Price":"3"}'],
  ["a reader that is named more like it", "{ ID: { expr: upper(id) }, id: string }", '{"id":"a","Unit_Price":"3"}'],
  ["two computed fields", "{ ID: { expr: '1' }, id: { expr: upper(id) } }", '{"id":"A","Unit_Price":"3"}'],
  [
    "a field that is computed from ${*}",
    `{ id: { expr: 'join(col("*"), "+")' }, unit_price: { expr: 'pad(unit_price, 2, "0")' } }`,
    '{"id":"a+03","unit_price":"03"}',
  ],
  [
    "the same through another field",
    `{ all: { expr: 'join(col("*"), "+")' }, id: { expr: upper(all) } }`,
    '{"id":"A+3","Unit_Price":"3"}',
  ],
])("%s", async (_, fields, expected) => {
  expect(await jsonl(`fields: ${fields}`, "id,Unit Price\na,3\n")).toBe(expected);
});

test("a name that fits two columns loosely stands for neither", async () => {
  expect(await jsonl("fields: { ab: { expr: '1' } }", "a_b,A-B\nx,y\n")).toBe('{"a_b":"x","A-B":"y"}');
});
