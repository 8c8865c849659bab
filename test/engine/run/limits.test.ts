// Small inputs that could cost much time or memory. None is timed: each would outlast the test's own limit many times.
import { expect, test } from "vitest";
import { RowLog } from "../../../engine/run/row-log.ts";
import { Workspace } from "../../../engine/store/workspace.ts";
import { attempt, COMPACT, mappingOf, run } from "./harness.ts";

test("16,000 column names that are all one XML name are told apart", async () => {
  const marks = [..."!#$%()*+/=?^"];
  const names = Array.from({ length: 16_000 }, (_, index) => {
    return `a${[...index.toString(12).padStart(4, "0")].map((digit) => marks[Number.parseInt(digit, 12)]).join("")}b`;
  });
  const { xml } = await run(`${COMPACT}input: { delimiter: "," }`, `${names}\n${names.map((_, index) => index)}\n`);
  expect(new Set(xml.match(/<a[^>]*>/g)).size).toBe(16_000);
});

test.each([
  'replace(x, "a", x)',
  'replacePattern(x, "a", x)',
  "join(items, x)",
  'length(replace(replace(short, "a", short), "a", replace(short, "a", short)))',
])("%s is refused once its text passes the limit", async (expression) => {
  const { error } = await attempt(
    `fields: { items: { split: "|" } }\nerrors: { maxRejects: 5 }\ndocument: { d/r: { $each: row, $value: '\${=${expression}}' } }`,
    `x,items,short\n${"a".repeat(100_000)},${"b|".repeat(1000)},${"a".repeat(1000)}\n`,
  );
  expect(error).toMatchObject({ kind: "input", code: "TEXT_TOO_LONG", line: 2 });
});

const LISTS = 'fields: { a: { split: "|" } }\n';
const list = (inside) => `{ $each: "\${a}", ${inside} }`;
const SLOW = 'length(upper(replace(a, "|", a)))';

test.each([
  [
    "lists inside lists that write nothing",
    `${LISTS}document: { d/r: { $each: row, i: ${list(`j: ${list(`k: ${list('$if: col(".") == "no", $value: x')}`)}`)} } }`,
  ],
  ["a slow field", `fields: { n: { expr: '${SLOW}' } }\ndocument: { d/r: { $each: row, $value: "\${n}" } }`],
  ["a slow total", `document: { d: '\${=sum(${SLOW})}' }`],
  ["a slow test of sorted rows", `document: { d/r: { $each: row, $sort: id, $if: '${SLOW} == 0', $value: x } }`],
  ["slow groups", `document: { d/g: { $group: id, $value: '\${=${SLOW}}' } }`],
  ["a slow start of groups", `document: { d/g: { $group: { starting: '${SLOW} == 0' }, $sort: id, $value: x } }`],
  ["a slow sumBy", `document: { d: '\${=sumBy(id, ${SLOW})}' }`],
  [
    "a slow condition before a split",
    `output: { split: { rows: 10 } }\ndocument: { d/g: { $group: { starting: '${SLOW} == 0' }, $value: x } }`,
  ],
])(
  "an abort is heard during %s",
  async (_, yaml) => {
    const rows = Array.from({ length: 1500 }, (_, id) => `${id},${"é|".repeat(2000)}\n`);
    const { error } = await attempt(yaml, `id,a\n${rows.join("")}`, { signal: AbortSignal.timeout(700) });
    expect(error).toMatchObject({ name: "TimeoutError" });
  },
  20_000,
);

test("a row that is neither written, skipped nor set aside fails the conversion", async () => {
  const log = new RowLog((await mappingOf("")).definition.errors, new Workspace({}));
  Object.assign(log.counts, { read: 5, converted: 3, rejected: 1, skipped: 1 });
  log.verify(3);
  expect(() => log.verify(2)).toThrow("the rows do not add up");
  log.counts.read++;
  expect(() => log.verify(3)).toThrow("the rows do not add up");
});
