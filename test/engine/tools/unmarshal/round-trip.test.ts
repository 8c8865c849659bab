import { readFileSync } from "node:fs";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { reversibleCase } from "./generate.ts";
import { roundTrip } from "./harness.ts";

const FORMATS = ["xml", "json", "jsonl"];
const CASES = [
  "payments",
  "lists",
  "types-and-enums",
  "empty-absent-nil",
  "columns-as-attributes",
  "choice-and-mixed",
  "key-value-entries",
  "matrix",
  "xml-in-cell",
  "pivot-names-from-cells",
  "explicit-end-tags",
];

test.each(CASES)("the case %s comes back as the same document", async (name) => {
  const read = (file) => readFileSync(`test/cases/${name}/${file}`, "utf8");
  for (const format of FORMATS) {
    const mapping = read("mapping.yaml").replace("version: 1\n", "");
    const { first, second, warnings } = await roundTrip(mapping, read("input.csv"), format);
    expect({ second, warnings }).toEqual({ second: first, warnings: [] });
    if (format === "xml") expect(second).toBe(read("expected.xml"));
  }
});

test.each([
  ["", '"@b": "${b}",'],
  ["", ""],
  ["output: { json: { wrappers: false } }", ""],
  ["output: { json: { root: false, wrappers: false } }", '"@b": "${b}",'],
])("groups inside groups come back (%#)", async (output, key) => {
  const inner = `h: { $group: b, ${key} x: { $each: row, "@c": "\${c}" } }`;
  const mapping = `${output}\ndocument: { r/g: { $group: a, "@a": "\${a}", ${inner} } }`;
  for (const format of FORMATS) {
    const { first, second, codes } = await roundTrip(mapping, "a,b,c\nA,p,u\nA,p,v\nA,q,w\nB,p,z\n", format);
    expect({ second, codes }).toEqual({ second: first, codes: key ? [] : ["NOT_RESTORED"] });
  }
});

test("convert, unmarshal, convert gives the same document for generated mappings", { timeout: 120_000 }, async () => {
  const property = fc.asyncProperty(fc.integer(), async (seed) => {
    const { yaml, csv, options } = reversibleCase(seed);
    for (const format of FORMATS) {
      const result = await roundTrip(yaml, csv, format, options).catch((error) => ({ first: "", second: error }));
      expect(result.second, `${yaml}\n${csv}\n${result.csv}`).toBe(result.first);
      expect(result.warnings).toEqual([]);
    }
  });
  await fc.assert(property, { seed: 8, numRuns: Number(process.env.ROUND_TRIPS ?? 100), endOnFailure: true });
});
