import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { attempt, run } from "../run/harness.ts";
import { fixture, partsOf, sheetOf, workbookOf, zipOf } from "./packing.ts";
import { errorOf, recordsOf, suggestedIn } from "./reading.ts";

const TABLE = [
  ["id", "name"],
  [1, "Ada"],
];
const ADA = [{ id: "1", name: "Ada" }];
const named = (name, state) => ({
  name,
  state,
  rows: [
    ["id", "from"],
    [1, name],
  ],
});
const readFrom = async (input, sheet) => (await recordsOf(input, `input: { sheet: ${sheet} }`))[0].from;

describe("which sheet", () => {
  test("several with data are listed, and the suggested one can be read", async () => {
    const error = await errorOf(fixture("two-sheets"));
    expect(error).toMatchObject({ code: "SEVERAL_SHEETS", message: 'several sheets hold data: "Stock", "Rates"' });
    const { input, xml } = await run(`input: { sheet: ${suggestedIn(error)} }`, fixture("two-sheets"));
    expect([input.sheet, xml]).toEqual(["Stock", expect.stringContaining("<qty>3</qty>")]);
  });

  test("a hidden one counts, but a visible one is suggested", async () => {
    const input = workbookOf([named("Old", "hidden"), named('New "1": <a>')]);
    const error = await errorOf(input);
    expect(error.message).toContain('"Old" (hidden)');
    expect(await readFrom(input, suggestedIn(error))).toBe('New "1": <a>');
    expect(await readFrom(input, "Old")).toBe("Old");
  });

  test.each([
    [["a", "b"], "2", "b"],
    [["a", "Orders "], "orders", "Orders"],
    [["2025", "2026"], "2026", "2026"],
    [["2025", "2026"], "1", "2025"],
    [["02", "01"], "01", "01"],
    [["1.1", "1.10"], "1.10", "1.10"],
  ])("among %j, %s is %s", async (names, wanted, found) => {
    expect(await readFrom(workbookOf(names.map((name) => named(name))), wanted)).toBe(found);
  });

  test.each(["March", "4", "03"])("a missing sheet %s lists the others", async (wanted) => {
    const input = workbookOf([named("01"), named("02"), named("05")]);
    const error = await errorOf(input, `input: { sheet: ${wanted} }`);
    expect(error).toMatchObject({ code: "SHEET_NOT_FOUND", message: expect.stringContaining('has "01", "02", "05"') });
    expect(await readFrom(input, /".*?"$/.exec(error.message.split(", ").at(-1))[0])).toBe("05");
  });

  test("one with only formatting holds no data", async () => {
    const blank = { name: "Blank", rows: [[{ format: "0.00" }, ""]] };
    expect(await recordsOf(workbookOf([blank, { rows: TABLE }]))).toEqual(ADA);
    expect(await errorOf(workbookOf([blank]))).toMatchObject({ code: "EMPTY_INPUT" });
  });
});

describe("the table on a sheet", () => {
  test("LibreOffice's report loses its margin, title and total", async () => {
    expect(await recordsOf(fixture("report"), "fields: { placed: date, price: decimal }")).toEqual([
      { order: "A7", note: "ring twice\nthen wait", placed: "2026-03-04", qty: "3", price: 1.234 },
      { order: "A7", note: "ink", placed: "2026-03-05", qty: "1", price: 12 },
      { order: "B2", note: "pens", placed: "2026-03-14", qty: "2", price: 0.5 },
    ]);
  });

  test("skip and errors count the sheet's rows, whatever line breaks the cells hold", async () => {
    const error = await errorOf(
      fixture("report"),
      "input: { skip: 2, skipLast: 1 }\nfields: { qty: { type: integer, min: 2 } }",
    );
    expect(error).toMatchObject({ line: 5, message: expect.stringContaining('(sheet "Orders", row 5)') });
  });

  test("a row's missing last cells are empty, and a name keeps its line break", async () => {
    const input = sheetOf([["id", "unit\nprice"], [1], [2, 5]]);
    const mapping = 'fields: { p: { column: "unit\\nprice" } }\ndocument: { r/x: { $each: row, p: "${p}" } }';
    expect(await recordsOf(input, mapping)).toEqual([{ p: "" }, { p: "5" }]);
  });

  test("rows and cells need no references, and elements may have a prefix", async () => {
    const row = (text) => `<x:row><x:c t="str"><x:v>${text}</x:v></x:c><x:c t="str"><x:v>${text}2</x:v></x:c></x:row>`;
    expect(await recordsOf(sheetOf(row("a") + row("b")), "input: { header: true }")).toEqual([{ a: "b", a2: "b2" }]);
  });

  test("record layouts", async () => {
    const input = sheetOf([
      ["H", "INV-1"],
      ["D", "bolts", 1.234],
    ]);
    const mapping = `input: { records: { by: 1, layouts: { H: [kind, id], D: [kind, sku, qty] } } }
fields: { qty: { type: decimal, locale: de-DE } }`;
    expect(await recordsOf(input, mapping)).toMatchObject([{ id: "INV-1" }, { sku: "bolts", qty: 1.234 }]);
  });

  test("each cell of a merged range has its value, and what it covers is not read", async () => {
    const rows = [["id", "am", "pm"], [1, "closed", "covered"], [2], [3, "a", "b"]];
    expect(await recordsOf(sheetOf(rows, { merges: ["B2:C3"] }))).toEqual([
      { id: "1", am: "closed", pm: "closed" },
      { id: "2", am: "closed", pm: "closed" },
      { id: "3", am: "a", pm: "b" },
    ]);
  });

  test("cells that are merged alike in every row or column are one", async () => {
    const wide = sheetOf(
      [
        ["id", null, "name"],
        [1, null, "Ada"],
      ],
      { merges: ["A1:B1", "A2:B2", "C1:E1", "C2:E2"] },
    );
    expect(await recordsOf(wide)).toEqual(ADA);
    expect(await recordsOf(sheetOf([...TABLE, []], { merges: ["A2:A3", "B2:B3"] }))).toEqual(ADA);
  });

  test.each([
    ["left", ["stray", 7, "x"], ["extra", "id", "note"]],
    ["right", [null, 7, "x", "stray"], [null, "id", "note", "extra"]],
  ])("a late cell %s of the table is a bad row until its column has a name", async (_, last, header) => {
    const body = [...Array.from({ length: 1200 }, (_, id) => [null, id, "x".repeat(1000)]), last, [null, 8, "y"]];
    expect(await errorOf(sheetOf([[null, "id", "note"], ...body]))).toMatchObject({ code: "LONG_ROW", line: 1202 });
    expect((await recordsOf(sheetOf([header, ...body]))).at(-2)).toEqual({ extra: "stray", id: "7", note: "x" });
  });
});

describe("a workbook that cannot be read", () => {
  const parts = partsOf([{ rows: TABLE }]);
  const { "xl/0.xml": sheet, ...others } = parts;
  test.each([
    ["is missing", zipOf(others)],
    ["not well-formed", zipOf({ ...parts, "xl/0.xml": sheet.slice(0, -30) })],
    [
      "not well-formed",
      zipOf({ ...parts, "xl/0.xml": `<!DOCTYPE a [<!ENTITY e "x">]>${sheet.replace("Ada", "&e;")}` }),
    ],
    ["nested too deeply", sheetOf("<a>".repeat(200))],
    ["shared text that is missing", sheetOf([["a"], [{ type: "s", value: 3 }]])],
    ["follows row 2", sheetOf('<row r="2"/><row r="1"/>')],
    ["outside the sheet", sheetOf('<row><c r="ZZZZ1"/></row>')],
  ])("%s", async (problem, input) => {
    expect(await errorOf(input)).toMatchObject({ code: "BAD_WORKBOOK", message: expect.stringContaining(problem) });
  });

  test.each([
    ["NOT_CSV", "(.ods)", zipOf({ mimetype: "x", "content.xml": "<a/>" })],
    ["NOT_CSV", "(.xlsb)", zipOf({ "_rels/.rels": "<a/>", "xl/workbook.bin": "x" })],
    ["NOT_CSV", "Word", zipOf({ "_rels/.rels": "<a/>", "word/document.xml": "<a/>" })],
    [
      "ENCRYPTED",
      "password",
      Buffer.concat([Buffer.from("d0cf11e0a1b11ae1", "hex"), Buffer.from("EncryptedPackage", "utf16le")]),
    ],
  ])("%s: %s", async (code, what, input) => {
    expect(await errorOf(input)).toMatchObject({ code, message: expect.stringContaining(what) });
  });

  test.each([
    ["cellBytes", "CELL_TOO_LARGE"],
    ["recordBytes", "RECORD_TOO_LARGE"],
    ["unpackedBytes", "ARCHIVE_TOO_LARGE"],
  ])("past limits.%s, until it is raised", async (limit, code) => {
    const input = sheetOf([...TABLE, [2, "x".repeat(500)]]);
    const error = await errorOf(input, `input: { limits: { ${limit}: 400 } }`);
    expect(error).toMatchObject({ code, hint: expect.stringContaining(`raise input.limits.${limit}`) });
    expect(await recordsOf(input, `input: { limits: { ${limit}: 9000 } }`)).toHaveLength(2);
  });

  test("a damaged byte gives the same output or an input error", async () => {
    const whole = fixture("report");
    const { xml } = await run("", whole);
    const damage = fc.tuple(fc.integer({ min: 4, max: whole.length - 1 }), fc.integer({ min: 1, max: 255 }));
    for (const [at, bits] of await fc.sample(damage, { seed: 1, numRuns: 300 })) {
      const result = await attempt("", whole.with(at, whole[at] ^ bits));
      if (result.error) expect(result.error, `byte ${at}`).toMatchObject({ kind: "input" });
      else expect(result.xml, `byte ${at}`).toBe(xml);
    }
  });

  test.each(["xl/styles.xml", "xl/strings.xml"])("without its %s, whose dates or texts would be lost", async (part) => {
    const { [part]: _, ...rest } = partsOf([{ rows: [["a"], [{ value: 1, format: 14 }], [{ value: 0, type: "s" }]] }], {
      shared: ["<t>x</t>"],
    });
    expect(await errorOf(zipOf(rest))).toMatchObject({ code: "BAD_WORKBOOK" });
  });
});
