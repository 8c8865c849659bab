import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { seededDice } from "../../reference/dice.ts";
import { generateMapping } from "../../reference/generate-mapping.ts";
import { HEADER, LOOKUPS } from "../../reference/generate-rows.ts";
import { attempt, run } from "../run/harness.ts";
import { zipOf } from "./packing.ts";

const ALL = "output: { formats: [xml, json, jsonl] }\n";
const TOTALS = `${ALL}fields: { n: integer, third: { column: 3 } }
document:
  d:
    "@sum": \${=sum(n)}
    "@count": \${=count()}
    g: { $group: k, $sort: k, r: { $each: row, $value: "\${third}" } }`;

test.each([
  ["no document", ALL],
  ["totals, groups and a position", TOTALS],
  ["all columns", `${ALL}document:\n  d/r: { $each: row, k: "\${k}", "*": "\${*}" }`],
  ["a list of columns", `${ALL}document:\n  d/r: { $each: row, c: { $each: "\${*}", $value: "\${=name()}" } }`],
  ["the columns as text", 'document:\n  d/r: { $each: row, text(): "${*}" }'],
  ["a split", "output: { split: { by: k } }"],
  ["rejects as CSV", "errors: { maxRejects: 10%, rejectsFormat: csv }"],
])("an empty file gives what a header alone gives, with %s", async (_, yaml) => {
  const { texts, rows } = await run(yaml, "k,n,other\n");
  const empty = await run(yaml, "", { allowEmpty: true });
  expect([empty.texts, empty.rows, empty.warnings]).toEqual([texts, rows, []]);
});

test("and so it does with generated mappings", async () => {
  for (let seed = 1; seed <= 60; seed++) {
    const { version: _, ...written } = generateMapping(seededDice(seed), {
      dirty: seed % 2 === 0,
      split: seed % 3 === 0,
    });
    const yaml = stringify(written, { lineWidth: 0 });
    const files = Object.fromEntries(Object.entries(LOOKUPS).map(([name, { csv }]) => [`${name}.csv`, csv]));
    const resultOf = async (csv) => {
      const { texts, error } = await attempt(yaml, csv, { files, allowEmpty: true });
      return error ? (error.code ?? error) : texts;
    };
    expect(await resultOf(""), yaml).toEqual(await resultOf(`${HEADER.join(",")}\n`));
  }
});

test.each([
  ["line ends", "", "\r\n\n"],
  ["a byte order mark", "", "\ufeff"],
  ["gzip", "", gzipSync("")],
  ["stated names", "input: { header: [k, n, other] }", ""],
  ["no header", "input: { header: false, skip: 2 }", ""],
  ["widths", "input: { widths: [1, 1, 1] }", ""],
])("a file is empty with %s", async (_, input, bytes) => {
  const { xml } = await run(`${input}\n${TOTALS}`, bytes, { allowEmpty: true });
  expect(xml).toContain('<d sum="0" count="0"/>');
});

test.each([
  ["a header that skip has passed", "input: { skip: 2 }", "k\n1\n", "EMPTY_INPUT"],
  ["an archive of nothing", "", zipOf({}), "EMPTY_INPUT"],
  ["a gzip file that was cut off", "", gzipSync("").subarray(0, 12), "BAD_GZIP"],
  ["a mistake in the mapping", "where: k * 2", "", "TYPE_ERROR"],
])("%s still fails", async (_, yaml, bytes, code) => {
  expect((await attempt(yaml, bytes, { allowEmpty: true }).catch((error) => ({ error }))).error.code).toBe(code);
});
