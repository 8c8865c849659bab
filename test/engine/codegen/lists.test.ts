import * as fc from "fast-check";
import { expect, test } from "vitest";
import { run } from "../run/harness.ts";

const CHARACTERS = [...'ab|| ,"<&\\é😀\t\n', "\u00a0", "\u3000"];
const cells = fc.array(fc.string({ unit: fc.constantFrom(...CHARACTERS), maxLength: 30 }), { minLength: 1 });

test.each([
  ["as they are read", "", "tags", Number.POSITIVE_INFINITY],
  ["with take()", "", "=take(tags, 2)", 2],
  ["from held rows", "$sort: n,", "tags", Number.POSITIVE_INFINITY],
])("the items of a split field are its trimmed pieces that are not empty: %s", async (_, sort, list, limit) => {
  const yaml = `
input: { delimiter: ",", quote: '"', header: true, skip: 0 }
fields: { n: integer, tags: { split: "|" } }
output: { formats: [jsonl] }
document: { d/r: { $each: row, ${sort} n: "\${n}", tag: { $each: "\${${list}}", $value: "\${.}" } } }`;
  await fc.assert(
    fc.asyncProperty(cells, async (texts) => {
      const csv = `n,tags\n${texts.map((text, n) => `${n},"${text.replaceAll('"', '""')}"\n`).join("")}`;
      const { jsonl } = await run(yaml, csv, { memoryBudget: 512 });
      const written = jsonl.trimEnd().split("\n").map(JSON.parse);
      const pieces = texts.map((text) => text.split("|").map((piece) => piece.trim()));
      expect(written.map(({ tag = [] }) => tag)).toEqual(pieces.map((all) => all.filter(Boolean).slice(0, limit)));
    }),
    { seed: 1, numRuns: 40 },
  );
});
