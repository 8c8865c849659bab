import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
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
  ["a split", "output: { split: { by: k } }"],
  ["rejects as CSV", "errors: { maxRejects: 10%, rejectsFormat: csv }"],
])("an empty file gives what a header alone gives, with %s", async (_, yaml) => {
  const { texts, rows } = await run(yaml, "k,n,other\n");
  const empty = await run(yaml, "", { allowEmpty: true });
  expect([empty.texts, empty.rows, empty.warnings]).toEqual([texts, rows, []]);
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
