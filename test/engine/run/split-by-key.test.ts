import * as fc from "fast-check";
import { expect, it } from "vitest";
import { run } from "./harness.ts";

const output = (split = "") => `output: { indent: 0, declaration: false${split && `, split: ${split}`} }\n`;

it("does not bill one invoice's lines on another that has the same tax rate", async () => {
  const mapping = `fields: { net: decimal }
document:
  invoice:
    id: \${no}
    line: { $each: row, $value: "\${net}" }
    vat: { $group: rate, $value: "\${rate}" }
    total: \${=sum(net)}
`;
  const { texts, warnings } = await run(output("{ by: no }") + mapping, "no,rate,net\nA,19,10\nB,19,500\n");
  expect(texts).toEqual({
    "no=A/part-00001.xml": "<invoice><id>A</id><line>10</line><vat>19</vat><total>10</total></invoice>\n",
    "no=B/part-00001.xml": "<invoice><id>B</id><line>500</line><vat>19</vat><total>500</total></invoice>\n",
  });
  expect(warnings).toEqual([]);
});

const LINES_AND_RATES = `document:
  d:
    l: { $each: row, "@n": "\${=position()}", text(): "\${item}" }
    vat: { $group: rate, $value: "\${rate}" }
`;

it("keeps the lines in the order of the file", async () => {
  const { texts } = await run(output("{ by: no }") + LINES_AND_RATES, "no,rate,item\nA,19,a\nA,7,b\nA,19,c\n");
  expect(Object.values(texts)).toEqual([
    '<d><l n="1">a</l><l n="2">b</l><l n="3">c</l><vat>19</vat><vat>7</vat></d>\n',
  ]);
});

const itemsBy = (group) => `document:\n  d/g: { $group: ${group}, i: { $each: row, $value: "\${item}" } }`;
const itemsOf = ({ texts }) =>
  Object.fromEntries(
    Object.entries(texts).map(([name, text]) => [name.replace("/part-00001.xml", ""), text.replace(/<.*?>|\n/g, "")]),
  );

it.each([
  [`{ starting: 'kind == "H"' }`, "H,A,a\nD,,b\nH,B,c\nD,,d\nH,A,e\nD,,f", { "no=A": "abef", "no=B": "cd" }],
  ["kind", "1,,a\n2,B,b\n1,A,c\n2,,d\n3,,e", { "no=A": "ac", "no=B": "bd", "no=": "e" }],
  ["{ adjacent: kind }", "1,A,a\n1,,b\n1,B,c\n2,,d", { "no=A": "ab", "no=B": "c", "no=": "d" }],
])("keeps a row without a key with its group of %s", async (group, rows, expected) => {
  const result = await run(output("{ by: no }") + itemsBy(group), `kind,no,item\n${rows}\n`);
  expect(itemsOf(result)).toEqual(expected);
  expect(result.warnings).toEqual([]);
});

it("keeps a row with its group only if the values that it has agree", async () => {
  const csv = "id,land,city,item\n1,DE,,a\n1,DE,Ulm,b\n1,,,c\n1,FR,,d\n";
  expect(itemsOf(await run(output("{ by: [land, city] }") + itemsBy("id"), csv))).toEqual({
    "land=DE/city=Ulm": "abc",
    "land=FR/city=": "d",
  });
});

it("warns where the group that a row without a key follows may be only a summary", async () => {
  const { warnings } = await run(output("{ by: no }") + LINES_AND_RATES, "no,rate,item\nA,7,a\nB,19,b\n,7,c\n");
  expect(warnings).toMatchObject([{ code: "VALUE_DIFFERS", line: 4, message: expect.stringContaining('"A"') }]);
});

it("takes a bad row's group along only inside its own document", async () => {
  const mapping = `fields: { n: integer }\nerrors: { maxRejects: 9, reject: group }\n${itemsBy("rate")}`;
  const result = await run(output("{ by: no }") + mapping, "no,rate,item,n\nA,19,a,x\nB,19,b,1\nA,19,c,1\nA,7,d,1\n");
  expect(itemsOf(result)).toEqual({ "no=A": "d", "no=B": "b" });
});

const NODES = [
  '"@first": "${item}"',
  '"@total": "${=sum(n)}/${=count()}/${=last(item)}/${=distinct(rate)}"',
  'line: { $each: row, $value: "${=position()}:${item}" }',
  'sorted: { $each: row, $sort: -n, $value: "${=position()}:${item}" }',
  'large: { $each: row, $if: "n * count() > sum(n)", $value: "${item}" }',
  'second: { $each: row, $if: "position() == 2", $value: "${item}" }',
  'vat: { $group: rate, $sort: rate, $value: "${rate}=${=sum(n)}" }',
  'size: { $group: n, i: { $each: row, $value: "${item}" } }',
  'run: { $group: { adjacent: rate }, $value: "${=position()}:${=count()}" }',
  'block: { $group: { starting: "n == 1" }, $if: "n != 3", $value: "${item}:${=count()}" }',
  'many: { $if: "count() > 2", $value: yes }',
  'share: { $each: row, $value: "${=round(12 / (n - 2), 1)}" }',
];

it("writes each document as the file of only its rows would be written", async () => {
  const row = fc.tuple(fc.constantFrom("A", "B", "C", "10"), fc.constantFrom(7, 19, 0), fc.integer({ min: 1, max: 4 }));
  const property = fc.asyncProperty(
    fc.shuffledSubarray(NODES, { minLength: 1, maxLength: 5 }),
    fc.array(row, { minLength: 1, maxLength: 90 }),
    fc.constantFrom(undefined, 1, 2000),
    fc.constantFrom("{ by: no }", '{ by: no, name: "no=${no}" }'),
    async (nodes, rows, memoryBudget, split) => {
      const mapping = `fields: { n: integer }\nerrors: { maxRejects: 100% }\ndocument:\n  d:\n    ${nodes.join("\n    ")}\n`;
      const lines = rows.map((cells, at) => `${cells},i${at}\n`);
      const csvOf = (own) => `no,rate,n,item\n${own.join("")}`;
      const expected = {};
      for (const key of new Set(rows.map(([no]) => no))) {
        const alone = await run(output() + mapping, csvOf(lines.filter((line) => line.startsWith(`${key},`))));
        if (alone.rows.converted > 0)
          expected[`no=${key}${split.includes("name") ? "" : "/part-00001"}.xml`] = alone.xml;
      }
      const { texts, temp } = await run(output(split) + mapping, csvOf(lines), { memoryBudget });
      expect(texts).toEqual(expected);
      expect(temp.closed).toBe(temp.opened);
    },
  );
  await fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 150) });
}, 120_000);
