import { expect, test } from "vitest";
import { compact } from "./compact.ts";

const CSV = "g,n\na,1\na,2\nb,3\nb,\nc,5\n";

test.each([
  ['r/x: { $each: row, $value: "${n}" }', 0],
  ["r/x: { $each: row, $if: n > 2 }", 3, 2],
  ['r/x: { $each: row, $empty: omit, $value: "${n}" }', 1, 5],
  ['r: { .: { $each: row, a: { $if: g == "a" }, c: { $if: g == "c" } } }', 2, 4],
  ['r: { a: { $each: row, $if: g == "a" }, z: { $each: row, $if: g != "a" } }', 0],
  ['r: "${g}"', 4, 3],
  ["r: constant", 5, 2],
  ['r/x: { $group: g, $value: "${g}" }', 2, 3],
  ['r/x: { $group: g, $value: "${=sum(n)}" }', 0],
  ['r: { "@all": "${=count()}", x: { $each: row, $if: n == 1 } }', 0],
  ['r: { "@some": "${=count(n > 2)}", x: { $each: row, $if: n == 1 } }', 2, 3],
  [`r: '\${=max(g == "a" ? n : "")}'`, 3, 4],
  ['r: { .: { $group: g, x: { $if: g != "b", l: { $each: row } } } }', 1, 5],
  ["r: { x: { $each: row, $if: n == 1, y: { $each: row } } }", 4, 3],
])("%s leaves %i rows unwritten", async (document, count, line = undefined) => {
  const { rows, warnings } = await compact(`fields: { n: integer }\ndocument: { ${document} }`, CSV);
  expect(rows).toStrictEqual({ read: 5, converted: 5, rejected: 0, skipped: 0, ...(count && { unwritten: count }) });
  expect(warnings.filter(({ code }) => code === "ROWS_UNWRITTEN")).toMatchObject(count ? [{ count, line }] : []);
});

test("rows that are skipped or set aside are not unwritten", async () => {
  const yaml = `
fields: { n: { type: integer, required: true } }
where: g != "a"
errors: { maxRejects: 1 }
document: { r/x: { $each: row, $if: 1 / n < 0.25 } }`;
  expect((await compact(yaml, CSV)).rows).toEqual({ read: 5, converted: 2, rejected: 1, skipped: 2, unwritten: 1 });
});

test("the parts of a split output are counted together, and measuring them counts nothing", async () => {
  const yaml = 'document: { r/x: { $each: row, $if: n == "1" } }';
  expect((await compact(yaml, CSV, { output: "split: { by: g, bytes: 1000 }" })).rows.unwritten).toBe(4);
});

test("errors.fatal can make it fail the file", async () => {
  const yaml = "errors: { fatal: ROWS_UNWRITTEN }\ndocument: { r: \"${=last(n == '1' ? n : '')}\" }";
  expect((await compact(yaml, CSV)).failure).toMatchObject({ code: "ROWS_UNWRITTEN", line: 3 });
});
