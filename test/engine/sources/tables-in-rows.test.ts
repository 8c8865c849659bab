// Finding the table on a sheet and in a fixed-width file.
import { describe, expect, test } from "vitest";
import { run } from "../run/harness.ts";
import { sheetOf } from "./packing.ts";
import { errorOf, recordsOf } from "./reading.ts";

const HEADER = ["id", "name", "day", "amount"];
const ROWS = [
  [101, "Ada", "2026-03-01", 12.5],
  [102, "Bo", "2026-03-02", 30.25],
  [103, "Cy", "2026-03-03", 7.75],
  [104, "Di", "2026-03-04", 9.5],
];
const TABLE = [HEADER, ...ROWS];
const TOTAL = ["Total", null, null, 60];
const SECOND = [
  ["sku", "colour", "size", "stock"],
  ["P-1", "red", 38, 400],
  ["P-2", "blue", 40, 250],
  ["P-3", "green", 42, 125],
];
const TITLE = ["Orders of March, by customer"];
const NOTE = ["Source: the order system, unaudited"];
const UNNAMED = ["column1", "column2", "column3", "column4"];

const recordsFrom = ([names, ...rows]) =>
  rows.map((row) => Object.fromEntries(names.map((name, at) => [name, String(row[at] ?? "")])));
const indented = (rows) => rows.map((row) => [null, ...row]);
const manyRows = (count) => Array.from({ length: count }, (_, n) => [n + 100, "Ada", "2026-03-01", 1.5]);

/** A document with the first column and the values of these keys. */
function withPreamble(...keys) {
  const values = keys.map((key) => `${key}: '\${= preamble("${key}")}'`);
  return `fields: { first: { column: 1 } }\ndocument: { r/x: { $each: row, first: "\${first}", ${values.join(", ")} } }`;
}

async function warningsOf(input, yaml = "") {
  return (await run(yaml, input)).warnings.map(({ code, line, message }) => ({ code, line, message }));
}

const WIDTHS = [6, 8, 12, 8];
/** A row of one cell is free text, which takes no notice of the columns. */
const fixedLineOf = (cells) =>
  cells.length > 1 ? cells.map((cell, at) => String(cell ?? "").padEnd(WIDTHS[at])).join("") : (cells[0] ?? "");

describe.each([
  { kind: "a sheet", fileOf: sheetOf, own: "", shown: (cells) => cells.filter(Boolean).join(" | ") },
  {
    kind: "a fixed-width file",
    fileOf: (rows) => rows.map((cells) => `${fixedLineOf(cells)}\n`).join(""),
    own: `widths: [${WIDTHS}], `,
    shown: (cells) => fixedLineOf(cells).trim(),
  },
])("$kind", ({ kind, fileOf, own, shown }) => {
  const input = (more = "") => `input: { ${own}${more} }\n`;
  const place = (row) => (kind === "a sheet" ? `(sheet "Data", row ${row})` : "");

  test.each([
    ["nothing", []],
    ["a title and a blank line", [TITLE, []]],
    ["a title", [TITLE]],
  ])("with no header, below %s, keeps its first row", async (_, above) => {
    const file = fileOf([...above, ...ROWS]);
    expect(await recordsOf(file, input())).toEqual(recordsFrom([UNNAMED, ...ROWS]));
    expect(await warningsOf(file, input())).toContainEqual(expect.objectContaining({ code: "HEADER_DOUBTFUL" }));
    expect(await recordsOf(file, input(`header: [${HEADER}]`))).toEqual(recordsFrom(TABLE));
  });

  test.each([
    ["a title", [TITLE, ...TABLE], "PREAMBLE_SKIPPED", 1],
    ["titles and a blank line", [TITLE, ["Printed: 2026-04-01"], [], ...TABLE], "PREAMBLE_SKIPPED", 1],
    ["a total", [...TABLE, TOTAL], "TOTALS_ROW", 6],
    ["a note below a blank line", [...TABLE, [], NOTE], "FOOTER_SKIPPED", 7],
    ["a note", [...TABLE, NOTE], "FOOTER_SKIPPED", 6],
    ["a short note", [...TABLE, ["End of report"]], "FOOTER_SKIPPED", 6],
    ["a row of units", [HEADER, [null, null, null, "(EUR)"], ...ROWS], "UNITS_ROW", 2],
  ])("loses %s, which the warning quotes as the user sees it", async (_, rows, code, line) => {
    const file = fileOf(rows);
    expect(await recordsOf(file, input())).toEqual(recordsFrom(TABLE));
    const message = expect.stringContaining(`${JSON.stringify(shown(rows[line - 1]))} `);
    expect(await warningsOf(file, input())).toEqual([{ code, line, message }]);
    expect(await errorOf(file, `${input()}errors: { fatal: [${code}] }`)).toMatchObject({ code, line, message });
  });

  test("loses a total that lies far below the sample", async () => {
    const records = await recordsOf(fileOf([HEADER, ...manyRows(30_000), ["Total", null, null, 45_000]]), input());
    expect([records.length, records.at(-1).id]).toEqual([30_000, "30099"]);
  });

  test.each([
    ["a blank line", [[]]],
    ["a title", [[], ["Stock in the main warehouse"]]],
    ["a total and a title", [TOTAL, [], ["Stock"], []]],
  ])("with a second table below %s needs input.table", async (_, between) => {
    const file = fileOf([...TABLE, ...between, ...SECOND]);
    const line = TABLE.length + between.length + 1;
    expect(await errorOf(file, input())).toMatchObject({
      code: "SEVERAL_TABLES",
      line,
      message: expect.stringContaining(place(line)),
      excerpt: shown(SECOND[0]),
    });
    expect(await recordsOf(file, input("table: 1"))).toEqual(recordsFrom(TABLE));
    expect(await recordsOf(file, input("table: 2"))).toEqual(recordsFrom(SECOND));
    expect(await errorOf(file, input("table: 3"))).toMatchObject({ code: "NO_SUCH_TABLE" });
  });

  test("gives a table that lies far below the sample, and counts its lines from the top", async () => {
    const file = fileOf([["Branch: North"], [], HEADER, ...manyRows(45_000), [], ...SECOND]);
    expect(await recordsOf(file, input("table: 2") + withPreamble("Branch"))).toEqual(
      SECOND.slice(1).map(([first]) => ({ first, Branch: "North" })),
    );
    expect(await errorOf(file, `${input("table: 2")}fields: { stock: { type: integer, min: 200 } }`)).toMatchObject({
      line: 45_008,
      message: expect.stringContaining(place(45_008)),
    });
  });

  test.each([
    ["detected", "", TABLE],
    ["skipped", "skip: 4", TABLE],
    ["above a table with no header", `header: [${HEADER}]`, ROWS],
  ])("gives preamble() its lines, where they are %s", async (_, setting, table) => {
    const above = [["Account: DE02 1203 0000 0000 2020 51, main"], ["Month:", "March"], ["# Run: 7"], []];
    const file = fileOf([...above, ...table]);
    const records = await recordsOf(file, input(`comment: "#", ${setting}`) + withPreamble("Account", "Month", "Run"));
    const values = { Account: "DE02 1203 0000 0000 2020 51, main", Month: "March", Run: "7" };
    expect(records).toEqual(ROWS.map(([id]) => ({ first: String(id), ...values })));
  });

  test("fails on a first row that may be the header, and says where", async () => {
    const first = ["code", "Zoe", null, 7.5];
    const file = fileOf([first, ...ROWS.map((row) => row.with(2, null))]);
    expect(await errorOf(file, input())).toMatchObject({
      code: "AMBIGUOUS_TABLE",
      line: 1,
      message: expect.stringContaining(place(1)),
      excerpt: shown(first),
    });
    expect(await recordsOf(file, input("header: false"))).toHaveLength(5);
  });
});

describe("a cell is never taken for a sign of how the file is written", () => {
  test.each(["sep=;", "name;note", "a|b", '<?xml version="1.0"?>', '{"a": 1}', "%PDF-1.4"])("%s", async (name) => {
    const mapping = `fields: { v: { column: ${JSON.stringify(name)} } }
document: { r/x: { $each: row, v: "\${v}" } }`;
    const sheet = sheetOf([[name], ["x;y"], ["z"]]);
    expect(await recordsOf(sheet, mapping)).toEqual([{ v: "x;y" }, { v: "z" }]);
    expect(await warningsOf(sheet, mapping)).toEqual([]);
  });

  test("in a fixed-width file", async () => {
    const mapping = "input: { widths: [5], header: [v] }";
    expect(await recordsOf("sep=;\nother\n", mapping)).toEqual([{ v: "sep=;" }, { v: "other" }]);
  });
});

describe("a table that starts in column B", () => {
  test.each([
    ["a title", [TITLE, ...indented(TABLE)]],
    ["a title and a blank row", [TITLE, [], ...indented(TABLE)]],
    ["a key, with the table in column C", [["Branch:", "North"], [], ...indented(indented(TABLE))]],
    ["a note", [...indented(TABLE), [], NOTE]],
    ["the label of a total", [...indented(TABLE), ["Total", null, null, null, 60]]],
  ])("gains no column from %s in column A", async (_, rows) => {
    expect(await recordsOf(sheetOf(rows))).toEqual(recordsFrom(TABLE));
  });

  test("counts positions from its own edge, and keeps its stored values", async () => {
    const sheet = sheetOf([TITLE, [], ...indented([["id", null, "day", "amount"], ...ROWS])]);
    const [first] = await recordsOf(sheet, "fields: { amount: { type: decimal, locale: de-DE } }");
    expect(first).toEqual({ id: "101", column2: "Ada", day: "2026-03-01", amount: 12.5 });
    expect(await recordsOf(sheetOf([TITLE, [], ...indented(ROWS)]))).toEqual(recordsFrom([UNNAMED, ...ROWS]));
  });

  test("keeps column A if a row has a value in it", async () => {
    const rows = [TITLE, [], ...indented(TABLE)].with(4, ["new", ...ROWS[1]]);
    expect((await recordsOf(sheetOf(rows))).map(({ column1 }) => column1)).toEqual(["", "new", "", ""]);
  });

  test("has a bad row where such a value lies below the sample", async () => {
    const rows = [TITLE, [], ...indented([HEADER, ...manyRows(25_000)]), ["new", ...ROWS[0]], ...indented(ROWS)];
    expect(await errorOf(sheetOf(rows))).toMatchObject({
      code: "LONG_ROW",
      line: 25_004,
      message: expect.stringContaining('"new"'),
    });
  });

  test("gives preamble() a key in column A of a skipped row", async () => {
    const mapping = `input: { skip: 1 }\n${withPreamble("Branch")}`;
    const [first] = await recordsOf(sheetOf([["Branch", "North"], ...indented(TABLE)]), mapping);
    expect(first).toEqual({ first: "101", Branch: "North" });
  });
});

test.each([4, 12_000])("a sheet's second table has its own columns, below %i rows", async (count) => {
  const wider = SECOND.map((row, at) => [...row, ...[["note"], ["new"], [], ["old"]][at]]);
  const narrower = SECOND.map((row) => row.slice(1, 3));
  const secondOf = (table) => recordsOf(sheetOf([HEADER, ...manyRows(count), [], ...table]), "input: { table: 2 }");
  expect(await secondOf(wider)).toEqual(recordsFrom(wider));
  expect(await secondOf(indented(narrower))).toEqual(recordsFrom(narrower));
});
