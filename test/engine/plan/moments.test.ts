import { expect, test } from "vitest";
import { run } from "../run/harness.ts";

const BERLIN = "{ type: dateTime, zone: Europe/Berlin }";

async function computed(field, cell, expression) {
  const document = `document: { r/x: { $each: row, $value: ${JSON.stringify(`\${=${expression}}`)} } }`;
  const fields = `fields: { d: ${field}, copy: { expr: d } }`;
  return JSON.parse((await run(`${fields}\n${document}\noutput: { formats: jsonl }`, `d\n${cell}\n`)).jsonl);
}

test.each([
  [BERLIN, "2026-04-01 00:30", 'd >= "2026-04-01"'],
  [BERLIN, "2026-03-31T22:30:00Z", '"2026-04-01" <= d && d == "2026-04-01T00:30:00"'],
  [BERLIN, "2026-03-31T22:30:00Z", 'copy >= "2026-04-01" && max(d) >= "2026-04-01" && coalesce(d, "") >= "2026-04-01"'],
  [BERLIN, "2026-04-01 00:30", 'd < "2026-04-01T00:00:00Z"'],
  [BERLIN, "2026-03-29 03:45", 'd > "2026-03-29T02:30:00"'],
  ["{ type: dateTime, zone: America/Santiago }", "2026-09-06 01:00", 'd == "2026-09-06"'],
  ['{ type: time, zone: "+01:00" }', "08:30Z", 'd == "09:30:00"'],
  ["dateTime", "2026-04-01T00:30:00+02:00", 'd >= "2026-04-01" && d < "2026-04-01T00:00:00Z"'],
  ["date", "2026-03-14T00:00:00+01:00", 'd == "2026-03-14" && d < "2026-03-15"'],
  ["{ type: date, max: 2026-03-14 }", "2026-03-14T00:00:00-05:00", 'd <= "2026-03-14"'],
])("%s, %s: %s", async (field, cell, expression) => {
  expect(await computed(field, cell, expression)).toBe(true);
});

test.each([
  ["2026-03-28 12:00", "addDays(d, 1)", "2026-03-29T12:00:00+02:00"],
  ["2026-03-28 12:00", "addDays(addDays(copy, 1), -2)", "2026-03-27T12:00:00+01:00"],
  ["2026-03-28 02:30", "addDays(d, 1)", "2026-03-29T03:30:00+02:00"],
  ["2026-03-28T12:00:00Z", "addDays(d, 1)", "2026-03-29T12:00:00Z"],
  ["2026-10-25T02:30:00+01:00", "addDays(d, 0)", "2026-10-25T02:30:00+01:00"],
])("in a zone, %s: %s", async (cell, expression, later) => {
  expect(await computed(BERLIN, cell, expression)).toBe(later);
});
