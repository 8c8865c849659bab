// Cells, markup and segments are copied several bytes at a time, so each length and position is a case of its own.
import { expect, test } from "vitest";
import { copyBytes } from "../../../engine/base/bytes.ts";
import { COMPACT, run } from "../run/harness.ts";

const INPUT = 'input: { delimiter: ",", skip: 0, header: true, trim: false }\n';
const csvOf = (rows) =>
  rows.map((cells) => `${cells.map((cell) => cell && `"${cell.replaceAll('"', '""')}"`).join(",")}\n`).join("");
const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

test("bytes that spell a NaN are copied unchanged", () => {
  const from = Buffer.from(
    "010000000000f07f 0123456789abf4ff 000000000000f87f 0000000000000080".replace(/ /g, ""),
    "hex",
  );
  const to = Buffer.alloc(from.length);
  const viewOf = (bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  copyBytes(viewOf(from), 0, from.length, viewOf(to), 0);
  expect(to).toEqual(from);
});

test("a character is escaped at any place in a cell, and none of the next cell is", async () => {
  const texts = [];
  for (const special of ["&", "<<", '"', "é&"]) {
    for (let before = 0; before < 10; before++) {
      for (let after = 0; after < 10; after++) texts.push("x".repeat(before) + special + "y".repeat(after));
    }
  }
  // The cell behind is not written, so it may hold a character that XML forbids.
  const csv = csvOf([["a", "b"], ...texts.map((text) => [text, "\u0001<"])]);
  const mapping = `${COMPACT}${INPUT}document: { d/r: { $each: row, $value: "\${a}" } }`;
  const { xml } = await run(mapping, csv);
  expect(xml.match(/(?<=<r>).*?(?=<\/r>)/g)).toEqual(texts.map(escaped));
  const { jsonl } = await run(mapping, csv, { formats: ["jsonl"] });
  expect(jsonl.trimEnd().split("\n").map(JSON.parse)).toEqual(texts);
});

test("short and long cells reach the output through a segment", async () => {
  const texts = Array.from({ length: 80 }, (_, index) => "abcdefghij".repeat(60).slice(0, 470 + index));
  const { xml } = await run(
    `${COMPACT}${INPUT}document: { d/g: { $group: { adjacent: id }, "@n": "\${=count()}", r: { $each: row, $value: "\${a}" } } }`,
    csvOf([["id", "a"], ...texts.map((text, index) => [`${index}`, text])]),
  );
  expect(xml.trim()).toBe(`<d>${texts.map((text) => `<g n="1"><r>${text}</r></g>`).join("")}</d>`);
});

test("in a long run of columns, any cell may be empty, the first and the last too", async () => {
  const names = Array.from({ length: 40 }, (_, index) => `c${index}`);
  const emptyColumns = [[], [0], [39], [0, 1], [38, 39], [5, 7, 8]];
  const rows = emptyColumns.map((empty) => names.map((_, index) => (empty.includes(index) ? "" : `v&${index}`)));
  const { xml } = await run(COMPACT + INPUT, csvOf([names, ...rows]));
  const element = (cell, index) => (cell === "" ? `<c${index}/>` : `<c${index}>${escaped(cell)}</c${index}>`);
  expect(xml.match(/(?<=<row>).*?(?=<\/row>)/g)).toEqual(rows.map((cells) => cells.map(element).join("")));
});
