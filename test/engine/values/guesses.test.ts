// Cells that can be read in two ways: a point before three digits, and a year that may not be Gregorian.
import { describe, expect, test } from "vitest";
import { attempt, run } from "../run/harness.ts";
import { roundTrip } from "../tools/unmarshal/harness.ts";
import { column, complaint, readAll } from "./column.ts";

async function convert(fields, csv) {
  const { jsonl, warnings } = await run(`fields: { ${fields} }`, csv, { formats: ["jsonl"] });
  return {
    values: jsonl
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line).a),
    warnings,
  };
}

describe("a point before three digits", () => {
  const CSV = "day,a\n01.02.2026,1.000\n02.02.2026,25\n03.02.2026,12.500\n";

  test("warns where nothing proves it, and either locale settles it", async () => {
    const message = expect.stringMatching(/"a".*locale: en-US.*locale: de-DE/);
    expect(await convert("a: decimal", CSV)).toEqual({
      values: [1, 25, 12.5],
      warnings: [{ code: "DECIMAL_MARK_GUESSED", count: 2, line: 2, message }],
    });
    expect(await convert("a: { type: decimal, locale: en-US }", CSV)).toEqual({ values: [1, 25, 12.5], warnings: [] });
    expect(await convert("a: { type: decimal, locale: de-DE }", CSV)).toEqual({
      values: [1000, 25, 12500],
      warnings: [],
    });
  });

  test("fails the file if the warning is fatal", async () => {
    const { error } = await attempt("fields: { a: double }\nerrors: { fatal: [DECIMAL_MARK_GUESSED] }", CSV);
    expect(error).toMatchObject({ code: "DECIMAL_MARK_GUESSED", line: 2 });
  });

  test("warns of each such cell, also after the samples", () => {
    const { read, warnings } = column({ type: "decimal" }, { samples: ["25"] });
    expect(["-1.000", "+1.000", "+1.000", "0.125", "1234.567", "1.5"].map(read)).toHaveLength(6);
    expect(warnings).toHaveLength(3);
  });

  test("does not warn where the column, or another number field, proves a decimal point", async () => {
    expect(await convert("a: decimal", "a,b\n1.000,x\n0.750,y\n")).toEqual({ values: [1, 0.75], warnings: [] });
    expect(await convert("a: decimal, b: decimal", "a,b\n1.250,9.99\n")).toEqual({ values: [1.25], warnings: [] });
  });

  test("beside decimal commas, it is ambiguous among whole numbers, but coordinates are still read", async () => {
    const { error } = await attempt("fields: { a: decimal, b: decimal }", "a\tb\n1.000\t9,99\n25\t1,50\n");
    expect(error).toMatchObject({ code: "AMBIGUOUS_VALUE", line: 2, column: "a" });
    const { values } = await convert("a: decimal, b: decimal", "a\tb\n52.520\t9,99\n48.137\t1,50\n");
    expect(values).toEqual([52.52, 48.137]);
  });

  test("a comma there fails the file", async () => {
    expect((await attempt("fields: { a: decimal }", 'a,b\n"1,000",x\n25,y\n')).error.code).toBe("AMBIGUOUS_VALUE");
  });
});

describe("years", () => {
  test.each([
    [
      { locale: "th-TH" },
      ["2/1/2553", "2 มกราคม 2553", "2 ม.ค. 2553", "2/1/53", "2553-01-02", "2/1/2010"],
      "2010-01-02",
    ],
    [{ locale: "th" }, ["29/2/2567", "๒๙/๒/๒๕๖๗"], "2024-02-29"],
    [{ locale: "th" }, ["14/3/2026", "14/3/26"], "2026-03-14"],
    [{ locale: "th" }, ["31/12/9999"], "9999-12-31"],
    [
      { locale: "th", format: ["ddMMyyyy", "dd/MM/yyyy", "dd/MM/yy"] },
      ["14032569", "14/03/2569", "14/03/69"],
      "2026-03-14",
    ],
    [{ locale: "fa-IR" }, ["1404/12/23", "۱۴۰۴/۱۲/۲۳", "2026/03/14"], "2026-03-14"],
    [{ locale: "fa-IR" }, ["1403/02/31"], "2024-05-20"],
    [{ locale: "ar-SA" }, ["1/9/1445", "11\u200f/3\u200f/2024"], "2024-03-11"],
    [{ locale: "ko-KR" }, ["26. 3. 14."], "2026-03-14"],
    [{ locale: "ko-KR" }, ["10. 1. 2."], "2010-01-02"],
    [{ locale: "lt" }, ["10-1-2"], "2010-01-02"],
  ])("%j reads %j", (keys, cells, date) => {
    const { read, warnings } = column({ type: "date", ...keys }, { samples: cells });
    expect([cells.map(read), warnings]).toEqual([cells.map(() => date), []]);
  });

  test.each(["fa-IR", "ar-SA-u-ca-islamic-umalqura", "en-u-ca-islamic-civil"])(
    "%s reads what Intl writes",
    (locale) => {
      const { calendar } = new Intl.DateTimeFormat(locale).resolvedOptions();
      const format = new Intl.DateTimeFormat("en", { calendar, timeZone: "UTC" });
      const days = Array.from({ length: 1500 }, (_, index) => new Date((index * 23 - 7000) * 86_400_000));
      const cells = days.map((day) => format.format(day).split(" ")[0]);
      expect(readAll({ type: "date", locale, format: "M/d/yyyy" }, cells)).toEqual(
        days.map((day) => day.toJSON().slice(0, 10)),
      );
    },
  );

  test("a time and its offset are kept", () => {
    expect(readAll({ type: "dateTime", locale: "th" }, ["2569-03-14T09:30:00.5+07:00"])).toEqual([
      "2026-03-14T09:30:00.5+07:00",
    ]);
  });

  test.each([
    ["fa-IR", "1404/12/30", /persian calendar has no such day/],
    ["fa-IR", "1404/13/01", /persian calendar has no such day/],
    ["th", "29/2/2568", /no such day/],
    ["he-u-ca-hebrew", "1.7.5786", /hebrew calendar cannot be read/],
  ])("in %s, %s is refused", (locale, cell, cause) =>
    expect(complaint(readAll({ type: "date", locale }, [cell])[0])).toMatch(cause),
  );

  test("two digits that nothing settles are loud, and the locales that are named settle them", async () => {
    const remedy = /locale: th-TH-u-ca-buddhist .* locale: th-TH-u-ca-gregory /;
    const { error } = await attempt("fields: { a: { type: date, locale: th-TH } }", "a\n2/1/53\n");
    expect(error).toMatchObject({ code: "AMBIGUOUS_VALUE", hint: expect.stringMatching(remedy) });
    expect(await convert("a: { type: date, locale: th-TH }", "a\n2/1/26\n")).toMatchObject({
      values: ["2026-01-02"],
      warnings: [{ code: "CALENDAR_GUESSED", message: expect.stringMatching(remedy) }],
    });
    for (const [calendar, values] of [
      ["buddhist", ["2010-01-02", "1983-01-02"]],
      ["gregory", ["2053-01-02", "2026-01-02"]],
    ]) {
      const field = `a: { type: date, locale: th-TH-u-ca-${calendar} }`;
      expect(await convert(field, "a\n2/1/53\n2/1/26\n")).toEqual({ values, warnings: [] });
    }
  });

  test.each([
    ["2569-03-14", "th-TH", "2026-03-14"],
    ["1404-12-23", "fa-IR", "2026-03-14"],
    ["1445-09-01", "ar-SA", "2024-03-11"],
    ["1445-09-01", "en-GB", "1445-09-01"],
  ])("with no locale %s warns, and %s settles it", async (cell, locale, date) => {
    expect(await convert("a: date", `a\n${cell}\n`)).toMatchObject({
      values: [cell],
      warnings: [{ code: "CALENDAR_GUESSED", message: expect.stringContaining(locale) }],
    });
    expect(await convert(`a: { type: date, locale: ${locale} }`, `a\n${cell}\n`)).toEqual({
      values: [date],
      warnings: [],
    });
  });

  test("unmarshal writes dates that a Thai field reads back", async () => {
    const { first, second } = await roundTrip(
      "fields: { a: { type: date, locale: th, format: d/M/yyyy } }",
      "a\n29/2/2567\n",
    );
    expect(first).toContain("2024-02-29");
    expect(second).toBe(first);
  });
});
