import { expect, test } from "vitest";
import { COMPACT, run } from "../run/harness.ts";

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

test.each([
  ["dateTime", "2026-03-14 23:00", "addMinutes(d, 180)", "2026-03-15T02:00:00"],
  ["dateTime", "2026-01-01T00:00:00.50+05:30", "addMinutes(d, -1)", "2025-12-31T23:59:00.50+05:30"],
  [BERLIN, "2026-03-29 01:30", "addMinutes(copy, 60)", "2026-03-29T03:30:00+02:00"],
  [BERLIN, "2026-10-25 02:30", "addMinutes(d, 60)", "2026-10-25T02:30:00+01:00"],
  [BERLIN, "2026-03-29T00:30:00Z", "addMinutes(d, 60)", "2026-03-29T01:30:00Z"],
  ['{ type: time, zone: "Asia/Kathmandu" }', "23:30", "addMinutes(d, 45)", "00:15:00+05:45"],
  ["time", "00:10", "addMinutes(d, -2900)", "23:50:00"],
  ["date", "2024-01-31", "addMonths(d, 1)", "2024-02-29"],
  ["date", "2024-02-29", "addMonths(d, -12)", "2023-02-28"],
  ["date", "2026-12-31", "addMonths(d, 4)", "2027-04-30"],
  [BERLIN, "2026-01-31 12:00", "addMonths(d, 3)", "2026-04-30T12:00:00+02:00"],
  [BERLIN, "2026-01-29 02:30", "addMonths(d, 2)", "2026-03-29T03:30:00+02:00"],
  ["date", "2024-03-01", 'daysBetween("2024-02-01", d)', 29],
  ["date", "2024-03-01", "daysBetween(d, addDays(d, -3))", -3],
  [BERLIN, "2026-03-28 23:59", "daysBetween(d, addMinutes(d, 1))", 1],
  [BERLIN, "2026-03-29 00:00", "daysBetween(d, addDays(d, 1))", 1],
  ["date", "2024-03-01", 'daysBetween(d, d > "2025-01-01" ? d : "")', null],
  [BERLIN, "2026-07-14 09:30:00", 'inZone(d, "UTC")', "2026-07-14T07:30:00Z"],
  [BERLIN, "2026-01-01 00:30:00.5", 'inZone(d, "America/St_Johns")', "2025-12-31T20:00:00.5-03:30"],
  ["dateTime", "2026-03-28T11:00:00Z", 'addDays(inZone(d, "Europe/Berlin"), 1)', "2026-03-29T12:00:00+02:00"],
  ["dateTime", "2026-03-28T23:30:00Z", 'format(inZone(d, "Asia/Tokyo"), "d MMM HH:mm XXX")', "29 Mar 08:30 +09:00"],
  ["dateTime", "2026-03-28T23:30:00Z", 'inZone(d, "Asia/Tokyo") >= "2026-03-29"', true],
  ["time", "00:30+02:00", 'inZone(d, "UTC")', "22:30:00Z"],
])("%s, %s: %s is %s", async (field, cell, expression, value) => {
  expect(await computed(field, cell, expression)).toBe(value);
});

test.each([
  ["dateTime", "2026-07-14 09:30", 'inZone(d, "UTC")', /has no offset, so inZone/],
  ["time", "09:30", 'inZone(d, "UTC")', /has no offset, so inZone/],
  ["dateTime", "9999-12-31T23:30:00Z", 'inZone(d, "+01:00")', /outside the years/],
  ["dateTime", "9999-12-31 23:30", "addMinutes(d, 30)", /outside the years/],
  ["date", "0001-01-31", "addMonths(d, -1)", /outside the years/],
  ["dateTime", "2026-07-14 09:30", "addMinutes(d, 3 / 2)", /must be a whole number/],
  ["dateTime", "2026-07-14 09:30", 'inZone(d, "Europe/Bern")', /there is no time zone/],
  ["dateTime", "2026-07-14 09:30", "inZone(d, d)", /a zone must be a constant/],
  ["time", "09:30Z", 'inZone(d, "Europe/Berlin")', /depends on the date/],
  ["date", "2026-07-14", 'inZone(d, "UTC")', /needs a dateTime or a time, not a date/],
  ["date", "2026-07-14", "addMinutes(d, 1)", /needs a dateTime or a time, not a date/],
  ["time", "09:30", "addMonths(d, 1)", /needs a date, not a time/],
  ["time", "09:30", "daysBetween(d, d)", /needs a date, not a time/],
  ["date", "2026-07-14", 'daysBetween(d, "14.07.2026")', /"14.07.2026" is not a date/],
])("%s, %s: %s is refused", async (field, cell, expression, message) => {
  await expect(computed(field, cell, expression)).rejects.toThrow(message);
});

test("a programme stops so many minutes after its start, and a row that cannot be converted is set aside", async () => {
  const yaml = `${COMPACT}fields: { start: dateTime, minutes: integer }\nerrors: { maxRejects: 1 }
document: { tv/programme: { $each: row, "@stop": '\${=inZone(addMinutes(start, minutes), "UTC")}' } }`;
  const { xml, rejects } = await run(yaml, "start,minutes\n2026-03-14 23:00,1\n2026-03-14 23:00+01:00,180\n");
  expect(xml).toBe('<tv><programme stop="2026-03-15T01:00:00Z"/></tv>\n');
  expect(rejects).toMatchObject([{ line: 2, column: "start" }]);
});

test("a date column and a time column become one dateTime, which a field gives in UTC", async () => {
  const fields = `fields:
  at: { expr: 'concat(date, " ", time)', type: dateTime, zone: Europe/Berlin }
  utc: { expr: 'inZone(at, "UTC")' }`;
  const document = 'document: { gpx/pt: { $each: row, time: "${at}", utc: "${utc}" } }';
  const { xml } = await run(`${COMPACT}${fields}\n${document}`, "date,time\n14.07.2026,09:30:00\n");
  expect(xml).toBe("<gpx><pt><time>2026-07-14T09:30:00+02:00</time><utc>2026-07-14T07:30:00Z</utc></pt></gpx>\n");
});
