import { expect, test } from "vitest";
import { run } from "../run/harness.ts";

const linesOf = async (mapping, csv) =>
  (await run(mapping, csv, { formats: ["jsonl"] })).texts.jsonl.trim().split("\n");

test.each(["", "$sort: price,"])("cell() gives the text before the field's keys, with { %s }", async (sort) => {
  const mapping = `fields:
  price: { column: Cost, type: decimal, accounting: true, default: "9" }
  absent: { optional: true, default: x }
  twice: { expr: price * 2 }
document:
  r/row: { $each: row, ${sort} v: '\${price}|\${=cell(price)}|\${=cell(absent)}|\${=cell(twice)}|\${=cell(id)}' }`;
  expect(await linesOf(mapping, "id,Cost\na,1.50 €\nb,\n")).toEqual([
    '{"v":"1.50|1.50 €||3.00|a"}',
    '{"v":"9|||18|b"}',
  ]);
});

test("cell() takes only a name", async () => {
  await expect(run("fields: { x: { expr: 'cell(\"a\")' } }", "a\n1\n")).rejects.toThrow(
    "cell() takes the name of a field",
  );
});

test.each([
  ["5", "EUR", true],
  ["", "EUR", true],
  ["5 €", "EUR", true],
  ["(EUR 5)", "EUR", true],
  ["5 Euro", "EUR", true],
  ["$5", "AUD", true],
  ["US$ 5", "AUD", false],
  ["5 CHF", "EUR", false],
  ["5 €", "", false],
])("isInCurrency(%j, %j) is %s", async (amount, currency, expected) => {
  const mapping = "document: { r/row: { $each: row, v: '${=isInCurrency(a, c)}' } }";
  expect(await linesOf(mapping, `id,a,c\n1,${amount},${currency}\n`)).toEqual([`{"v":${expected}}`]);
});
