import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { attempt, COMPACT, run } from "../run/harness.ts";
import { fixture, sheetOf } from "./packing.ts";
import { errorOf, recordsOf } from "./reading.ts";

const FROM_1904 = { properties: '<workbookPr date1904="1"/>' };
const columnOf = (cells, options) => sheetOf([["k", "v"], ...cells.map((cell) => ["x", cell])], options);
const STATED = "input: { header: true, skip: 0, skipLast: 0 }\n";

async function valuesOf(cells, field, options) {
  const records = await recordsOf(columnOf(cells, options), STATED + (field ? `fields: { v: ${field} }` : ""));
  return records.map(({ v }) => v);
}

test.each(["cells", "cells-1904"])("LibreOffice's %s.xlsx", async (name) => {
  const records = await recordsOf(fixture(name));
  expect(Object.fromEntries(records.map(({ what, value }) => [what, value]))).toEqual({
    date: "2026-03-14",
    month: "2026-03-01",
    dateTime: "2026-03-14T09:30:15",
    time: "09:30:00",
    duration: "36:30:00",
    zip: "01067",
    tax: "012-34-5678",
    price: "1234.50",
    "hidden digits": "1.234",
    percent: "7%",
    sum: "0.3",
    difference: "0.1",
    third: "0.333333333333333",
    large: "123456789012345",
    small: "0.00000012",
    boolean: "TRUE",
    joined: "ab",
    nothing: "",
    code: "007",
    lines: "one\ntwo",
    markup: '<Zoë & "Bo", 😀>',
  });
});

test("XlsxWriter's inline and rich text", async () => {
  expect(await recordsOf(fixture("inline-strings"))).toEqual([{ text: "a bold word", day: "2026-03-04", sum: "2" }]);
});

test.each([
  [46095, 14, "2026-03-14"],
  [46095.25, 22, "2026-03-14T06:00:00"],
  [46095, 31, "2026-03-14"],
  [46095, 71, "2026-03-14"],
  [46095.75, "[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy", "2026-03-14"],
  [46095, 'yyyy"年"m"月"d"日"', "2026-03-14"],
  [46095, "yyyy-mm-dd 00:00:00", "2026-03-14"],
  [46095.999999, "yyyy-mm-dd hh:mm", "2026-03-15T00:00:00"],
  [1, 14, "1900-01-01"],
  [59, 14, "1900-02-28"],
  [61, 14, "1900-03-01"],
  [0, "h:mm", "00:00:00"],
  [0.00151, "mm:ss.0", "00:02:10.464"],
  [0.00151, "hh:mm:ss,000", "00:02:10.464"],
  [-0.5, "[h]:mm", "-12:00:00"],
  [42, "00000", "00042"],
  [-42, "00000", "-00042"],
  [4.5, "000", "004.5"],
  [42, '"INV-"0000', "INV-0042"],
  [42, '"PO-"0', "PO-42"],
  [301234567, '"0"#', "0301234567"],
  [301234567, "\\0General", "0301234567"],
  [612345678, '0#" "##" "##" "##" "##', "06 12 34 56 78"],
  [5551234567, "[<=9999999]###\\-####;\\(###\\)\\ ###\\-####", "(555) 123-4567"],
  [-1234.5, '_-* #,##0.00\\ "€"_-;\\-* #,##0.00\\ "€"_-', "-1234.50"],
  [1234, '_-* #,##0\\ "€"_-', "1234"],
  [1234, "[$€-407]0", "1234"],
  [-5, "#,##0_);[Red](#,##0)", "-5"],
  [5, '0" m2"', "5"],
  [5, '0.0 "days"', "5.0"],
  [5, "0.00 mm", "5.00"],
  [5, "Rs. 0.00", "5.00"],
  [5, "Rs.0.00", "5.00"],
  [0.5, ".00", "0.50"],
  [5, "Standard", "5"],
  [5, "G/標準", "5"],
  [1.5, "# ?/?", "1.5"],
  [1234567, '#,##0,"k"', "1234567"],
  [0.285, "0.0%", "28.5%"],
  ["0.30000000000000004", "General", "0.3"],
  ["9.9999999999994316E-2", "General", "0.1"],
  ["0.12345000000000539", "General", "0.12345"],
  ["1.000000536441803E-2", "#,##0.00", "0.01"],
  ["5.5511151231257827E-17", "0.00", "0.00"],
  ["1.6021766339999999E-19", "General", "0.0000000000000000001602176634"],
  ["3.1415926535897931", "0.00", "3.14159265358979"],
  ["1.00000000001", "0.00", "1.00000000001"],
  ["1E+21", "General", "1000000000000000000000"],
  ["12345678901234567891", "General", "12345678901234567891"],
])("%s in the format %s is %s", async (value, format, text) => {
  expect(await valuesOf([{ value, format }])).toEqual([text]);
});

test("a typed decimal comes back from its 17 digits, and so does a difference of amounts", async () => {
  const seeded = (arbitrary) => fc.sample(arbitrary, { seed: 1, numRuns: 1000 });
  const decimals = await seeded(fc.tuple(fc.bigInt(-(10n ** 14n), 10n ** 14n), fc.nat(6)));
  const typed = decimals.map(([digits, scale]) => Number(`${digits}e-${scale}`));
  expect((await valuesOf(typed.map((n) => ({ value: n.toPrecision(17) })))).map(Number)).toEqual(typed);

  const cents = await seeded(fc.tuple(fc.nat(1e8), fc.integer({ min: 1, max: 1e4 })));
  const cells = cents.map(([a, more]) => ({ value: ((a + more) / 100 - a / 100).toPrecision(17), formula: "A-B" }));
  expect(await valuesOf(cells)).toEqual(cents.map(([, more]) => String(more / 100)));
});

test("any number format gives a value or a bad row", async () => {
  const pieces = [...'0#?.,;%"\\[]_*/-@Eedhmsy $€', "General", "[h]", "[>5]", "AM/PM", "[Red]", "E+"];
  const codes = await fc.sample(fc.string({ unit: fc.constantFrom(...pieces), maxLength: 7 }), {
    seed: 1,
    numRuns: 2000,
  });
  const input = columnOf(codes.map((format) => ({ value: 46095, format })));
  const { rows, error } = await attempt(`${STATED}errors: { maxRejects: 100% }`, input);
  expect(error).toBeUndefined();
  expect(rows.converted + rows.rejected).toBe(codes.length);
});

test("dates written as in ISO 8601", async () => {
  const cells = ["2026-03-14", "2026-03-14T09:30:00Z", "09:30:00"].map((value) => ({ value, type: "d" }));
  expect(await valuesOf(cells)).toEqual(["2026-03-14", "2026-03-14T09:30:00", "09:30:00"]);
});

test("shared texts lose their phonetic guides and their escapes", async () => {
  const shared = ["<r><t>東</t></r><r><t>京</t></r><rPh><t>トウ</t></rPh>", "<t>a_x000D_b _x005F_x000D_</t>", "<t/>"];
  const cells = [0, 1, 2].map((value) => ({ value, type: "s" }));
  expect(await valuesOf(cells, "", { shared })).toEqual(["東京", "a\rb _x000D_", ""]);
});

test("any text stays text", async () => {
  const unit = fc.constantFrom(..."a,;\"'=<&\\ \t\r\n#é😀", "sep=;", "]]>");
  const texts = await fc.sample(fc.string({ unit, minLength: 1 }), { seed: 1, numRuns: 500 });
  const records = await recordsOf(columnOf(texts), "input: { header: true, skip: 0, skipLast: 0, trim: false }");
  expect(records.map(({ v }) => v)).toEqual(texts);
  expect((await run(STATED + COMPACT, columnOf(["<a&b>"]))).xml).toContain("<v>&lt;a&amp;b&gt;</v>");
  expect(await errorOf(columnOf(["a_x0001_"]), STATED)).toMatchObject({ code: "ILLEGAL_CHARACTER", line: 2 });
});

describe("a typed field", () => {
  const day = { value: 46085, format: "mm-dd-yy" };
  const moment = { value: 46085.5, format: 22 };
  test.each([
    ["{ type: decimal, locale: de-DE }", [1.234, "1.234", "1,5", 1.234], [1.234, 1234, 1.5, 1.234]],
    ["integer", [{ value: 42, format: '"INV-"0000' }], [42]],
    ["decimal", [{ value: 0.19, format: "0%" }], [0.19]],
    ["{ type: decimal, percent: true }", [{ value: 0.19, format: "0%" }, "7%"], [19, 7]],
    ["{ type: date, format: dd.MM.yyyy }", [day, "05.03.2026"], ["2026-03-04", "2026-03-05"]],
    ["{ type: date, format: yyyyMMdd }", [20260304], ["2026-03-04"]],
    ["date", [{ value: 46085, format: 22 }], ["2026-03-04"]],
    ["dateTime", [{ ...moment, format: 14 }], ["2026-03-04T12:00:00"]],
    [
      "boolean",
      [
        { value: 1, type: "b" },
        { value: 0, type: "b" },
      ],
      [true, false],
    ],
    ["{ type: decimal, locale: de-DE, fill: down }", [1.234, null], [1.234, 1.234]],
  ])("%s reads the stored value", async (field, cells, values) => {
    expect(await valuesOf(cells, field)).toEqual(values);
  });

  test("counts unformatted days in the workbook's date system", async () => {
    expect(await valuesOf([44623], "{ type: date, format: excel }", FROM_1904)).toEqual(["2026-03-04"]);
  });

  test("keeps the stored value through a sort and a total", async () => {
    const mapping = `${STATED + COMPACT}fields: { v: { type: decimal, locale: de-DE } }
document: { r: { "@sum": "\${=sum(v)}", v: { $each: row, $sort: v, $value: "\${v}" } } }`;
    const { xml } = await run(mapping, columnOf(["1.234", 1.234]));
    expect(xml).toBe('<r sum="1235.234"><v>1.234</v><v>1234</v></r>\n');
  });

  test.each([
    ["date", moment, "type: dateTime", "2026-03-04T12:00:00"],
    ["date", moment, 'format: "yyyy-MM-dd HH:mm"', "2026-03-04"],
    ["time", moment, "type: dateTime", "2026-03-04T12:00:00"],
    ["date", { value: 0.5, format: "h:mm" }, "type: time", "12:00:00"],
  ])("of type %s refuses %j, and takes it with %s", async (type, cell, remedy, value) => {
    const error = await errorOf(columnOf([cell]), `${STATED}fields: { v: ${type} }`);
    expect(error).toMatchObject({ code: "BAD_VALUE", hint: expect.stringContaining(remedy) });
    const field = remedy.startsWith("type") ? remedy : `type: ${type}, ${remedy}`;
    expect(await valuesOf([cell], `{ ${field} }`)).toEqual([value]);
  });
});

describe("a cell that cannot be read", () => {
  test("names its sheet and row, and can be read as empty, set aside or left unused", async () => {
    const [input, sheet] = [fixture("two-sheets"), "sheet: Rates, skipLast: 0"];
    const error = await errorOf(input, `input: { ${sheet} }`);
    expect(error).toMatchObject({
      code: "BAD_CELL",
      line: 5,
      column: "rate",
      message: 'cell C5 holds the error "#DIV/0!" (sheet "Rates", row 5)',
    });
    const text = /add (".*") to input\.nulls/.exec(error.hint)[1];
    expect(await recordsOf(input, `input: { ${sheet}, nulls: [${text}] }`)).toMatchObject([{}, { rate: "" }]);
    expect(await recordsOf(input, `input: { ${sheet}, ignore: [rate] }`)).toHaveLength(2);
    const { rejects } = await run(`input: { ${sheet} }\nerrors: { maxRejects: 1 }`, input);
    expect(rejects).toMatchObject([{ line: 5, code: "BAD_CELL", raw: "INK,none sold,#DIV/0!" }]);
  });

  test("a formula with no result has one once LibreOffice has saved the workbook", async () => {
    expect(await errorOf(fixture("uncalculated"))).toMatchObject({
      message: 'the formula in cell B2 has no stored result (sheet "Sums", row 2)',
      hint: expect.stringContaining("recalculate"),
    });
    expect(await recordsOf(fixture("recalculated"))).toEqual([{ n: "21", double: "42" }]);
  });

  test("a result of 0 is not trusted in a workbook that was never calculated", async () => {
    const cells = [{ value: 0, formula: "1+1" }];
    const input = columnOf(cells, { properties: '<calcPr fullCalcOnLoad="1"/>' });
    expect(await errorOf(input, STATED)).toMatchObject({ code: "BAD_CELL" });
    expect(await valuesOf(cells)).toEqual(["0"]);
  });

  test.each([0, 60, -1, 20260314])("%i is no date, but is read in another format", async (value) => {
    const error = await errorOf(columnOf([{ value, format: 14 }]), STATED);
    expect(error).toMatchObject({ code: "BAD_CELL", hint: expect.stringContaining("change its format") });
    expect(await valuesOf([{ value, format: "0" }])).toEqual([String(value)]);
  });

  test("a number that is none, and half of a character", async () => {
    const input = columnOf([{ value: "NaN" }]);
    expect((await errorOf(input, STATED)).hint).toContain('add "NaN" to input.nulls');
    expect(await recordsOf(input, "input: { header: true, nulls: [NaN] }")).toEqual([{ k: "x", v: "" }]);
    expect(await errorOf(columnOf(["a_xD83D_"]), STATED)).toMatchObject({ code: "BAD_ENCODING" });
  });
});
