import * as fc from "fast-check";
import { expect, test } from "vitest";
import { BadValue } from "../../../engine/base/errors.ts";
import { compileDateFormatter } from "../../../engine/values/date-format.ts";
import { Moment } from "../../../engine/values/moment.ts";

const stamp = (text) => Moment.parse("dateTime", text);

test("the calendar agrees with Date from the year 1 to 9999", async () => {
  const dates = fc.date({
    min: new Date("0001-01-01T00:00:00Z"),
    max: new Date("9999-12-31T23:59:59Z"),
    noInvalidDate: true,
  });
  await fc.assert(
    fc.property(dates, (date) => {
      const text = date.toISOString().replace(/\.\d+/, "");
      expect(String(Moment.fromDate(date))).toBe(text);
      expect(stamp(text)).toEqual(Moment.fromDate(date));
    }),
    { seed: 3, numRuns: 5000 },
  );
});

test.each([
  ["date", "2000-02-29", "2000-02-29"],
  ["date", "2026-03-14-05:00", "2026-03-14-05:00"],
  ["time", "09:30:00.250+00:00", "09:30:00.250Z"],
  ["time", "24:00:00", "00:00:00"],
  ["time", `09:30:00.${"1".repeat(80)}`, `09:30:00.${"1".repeat(80)}`],
  ["dateTime", "2026-12-31T24:00:00-00:30", "2027-01-01T00:00:00-00:30"],
  ["date", "1900-02-29", undefined],
  ["date", "0000-01-01", undefined],
  ["time", "24:00:01", undefined],
  ["time", "23:59:60", undefined],
  ["dateTime", "2026-03-14T09:30:00+14:01", undefined],
])("the %s %s is %s", (kind, text, written) => expect(Moment.parse(kind, text)?.toString()).toBe(written));

test.each([
  [stamp("2026-03-14T10:30:00+01:00"), stamp("2026-03-14T09:30:00.00"), 0],
  [stamp("2026-03-14T09:30:00.5"), stamp("2026-03-14T09:30:00.25"), 1],
  [Moment.parse("date", "2026-03-14"), stamp("2026-03-14T00:00:00Z"), 0],
  [Moment.parse("date", "2026-03-14"), stamp("2026-03-13T23:30:00-01:00"), -1],
])("%s against %s is %i", (a, b, order) => {
  expect(a.compare(b)).toBe(order);
  expect(a.key() === b.key()).toBe(order === 0);
});

test("days are added within the calendar's range", () => {
  expect(String(stamp("2024-03-01T09:30:00Z").addDays(-1))).toBe("2024-02-29T09:30:00Z");
  expect(() => Moment.parse("date", "9999-12-31").addDays(1)).toThrow(BadValue);
  expect(() => Moment.parse("date", "2026-01-01").addDays(0.5)).toThrow(BadValue);
});

test.each([
  ["dd.MM.yy", "03.01.27"],
  ["EEE, d MMM yyyy HH:mm:ss Z", "Sun, 3 Jan 2027 00:05:09 +0530"],
  ["EEEE MMMM QQQ", "Sunday January Q1"],
  ["h 'o''clock' a, k K", "12 o'clock AM, 24 0"],
  ["yyyyDDD'T'ss.SSS X XXX", "2027003T09.250 +0530 +05:30"],
  ["YYYY-'W'ww", "2026-W53"],
])("the pattern %s writes %s", (pattern, text) => {
  expect(compileDateFormatter(pattern, "dateTime")(stamp("2027-01-03T00:05:09.25+05:30"))).toBe(text);
});

test.each([
  ["yyyy-mm-dd", "date"],
  ["HH:MM", "time"],
  ["YYYY-MM-dd", "date"],
  ["yyyy-MM-DD", "date"],
  ["yyyyTHH", "dateTime"],
  ["'yyyy", "date"],
  ["%Y", "date"],
])("the pattern %s is refused for a %s", (pattern, kind) =>
  expect(() => compileDateFormatter(pattern, kind)).toThrow(BadValue),
);

test("an offset is never made up", () => {
  expect(() => compileDateFormatter("XXX", "dateTime")(stamp("2026-03-14T09:30:00"))).toThrow(BadValue);
});
