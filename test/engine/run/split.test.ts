import { gunzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { attempt, faultsOf, run } from "./harness.ts";

const output = (split, more = "") => `output: { indent: 0, declaration: false, split: ${split}${more} }\n`;
const COUNTED = 'document:\n  d: { "@part": "${=part()}", "@n": "${=count()}", r: { $each: row, $value: "${a}" } }';

it("splits by rows, each document with its own totals and number", async () => {
  expect((await run(output("{ rows: 2 }") + COUNTED, "a\n1\n2\n3\n")).texts).toEqual({
    "part-00001.xml": '<d part="1" n="2"><r>1</r><r>2</r></d>\n',
    "part-00002.xml": '<d part="2" n="1"><r>3</r></d>\n',
  });
});

it("writes one empty document for a file with no rows", async () => {
  expect((await run(output("{ bytes: 99 }") + COUNTED, "a\n")).texts).toEqual({
    "part-00001.xml": '<d part="1" n="0"/>\n',
  });
});

it.each([undefined, 1])("fills each part as far as the byte limit allows (budget %s)", async (memoryBudget) => {
  const cells = Array.from({ length: 300 }, (_, i) => "é&x".repeat(1 + ((i * i) % 13)));
  const { texts, temp } = await run(output("{ bytes: 900 }") + COUNTED, `a\n${cells.join("\n")}\n`, { memoryBudget });
  const parts = Object.values(texts);
  const items = parts.map((part) => part.match(/<r>.*?<\/r>/g));
  expect(items.flat()).toEqual(cells.map((cell) => `<r>${cell.replaceAll("&", "&amp;")}</r>`));
  for (const [index, part] of parts.entries()) {
    expect(Buffer.byteLength(part)).toBeLessThanOrEqual(900);
    const next = items[index + 1]?.[0];
    const grown = part.replace(/n="\d+"/, `n="${items[index].length + 1}"`) + next;
    if (next) expect(Buffer.byteLength(grown)).toBeGreaterThan(900);
  }
  expect(temp.closed).toBe(temp.opened);
});

it("fails on an element that alone exceeds the limit", async () => {
  const { error } = await attempt(output("{ bytes: 40 }") + COUNTED, `a\n1\n${"x".repeat(30)}\n`);
  expect(error).toMatchObject({ code: "PART_TOO_LARGE", line: 3 });
});

it("splits by key into percent-encoded folders, each written as if the file held only its rows", async () => {
  const document = 'document:\n  d/g: { $group: { adjacent: id }, $value: "${id}${=count()}" }';
  const { texts } = await run(output("{ by: Land }") + document, "id,Land\nA,../é\nA,../é\nB,\nA,../é\n");
  expect(texts).toEqual({
    "Land=/part-00001.xml": "<d><g>B1</g></d>\n",
    "Land=..%2F%C3%A9/part-00001.xml": "<d><g>A3</g></d>\n",
  });
});

it("never divides a group, and sorts across all parts", async () => {
  const document = 'document:\n  d/g: { $group: id, $sort: -id, $value: "${id}${=count()}" }';
  const { texts } = await run(output("{ rows: 2 }") + document, "id\nA\nB\nC\nB\nB\nD\n");
  expect(Object.values(texts)).toEqual(["<d><g>D1</g><g>C1</g></d>\n", "<d><g>B3</g></d>\n", "<d><g>A1</g></d>\n"]);
});

it("counts only the rows that are picked, and compresses each part", async () => {
  const document = `document:\n  d/r: { $each: row, $if: 'a != "-"', $value: "\${a}" }`;
  const { bytes } = await run(output("{ rows: 1 }", ", gzip: true") + document, "a\n-\n1\n-\n-\n2\n-\n");
  expect(Object.entries(bytes).map(([name, zipped]) => [name, String(gunzipSync(zipped))])).toEqual([
    ["part-00001.xml.gz", "<d><r>1</r></d>\n"],
    ["part-00002.xml.gz", "<d><r>2</r></d>\n"],
  ]);
});

it("keeps runs apart that a sort makes neighbours", async () => {
  const document = 'document:\n  d/g: { $group: { adjacent: id }, $sort: id, $value: "${id}${=count()}" }';
  const { texts } = await run(output("{ rows: 3 }") + document, "id\nA\nA\nB\nA\n");
  expect(Object.values(texts)).toEqual(["<d><g>A2</g><g>A1</g></d>\n", "<d><g>B1</g></d>\n"]);
});

const LINES_AND_RATES = `document:
  d:
    l: { $each: row, $value: "\${=position()}\${item}" }
    vat: { $group: rate, $value: "\${rate}" }
`;

it.each(["{ rows: 3 }", "{ bytes: 70 }"])("with %s, keeps lines in the order of the file", async (split) => {
  const { texts } = await run(output(split) + LINES_AND_RATES, "rate,item\n19,a\n7,b\n19,c\n5,d\n");
  expect(Object.values(texts)).toEqual([
    "<d><l>1a</l><l>2b</l><l>3c</l><vat>19</vat><vat>7</vat></d>\n",
    "<d><l>1d</l><vat>5</vat></d>\n",
  ]);
});

it("refuses different groupings only with rows or bytes", async () => {
  const document = `${LINES_AND_RATES}    by: { $group: item }\n`;
  expect(await faultsOf(output("{ by: no }") + document)).toEqual([]);
  expect(await faultsOf(output("{ by: no, rows: 9 }") + document)).toMatchObject([{ code: "MISPLACED" }]);
});

it("fails on the row that starts one document too many", async () => {
  const csv = `a\n${Array.from({ length: 250_002 }, (_, n) => n).join("\n")}\n`;
  const openOutput = () => ({ write: async () => {}, end: async () => {} });
  const { error, outputs } = await attempt(`${output("{ by: a }")}document: { d: x }`, csv, { openOutput });
  expect(error).toMatchObject({ code: "TOO_MANY_DOCUMENTS", line: expect.any(Number) });
  expect(outputs).toHaveLength(250_000);
}, 120_000);
