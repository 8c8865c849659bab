import { describe, expect, test } from "vitest";
import { read, readInRanges } from "../../../../scripts/fuzz/reading.ts";
import { converted, settingsIn } from "./harness.ts";

const ROWS = "2026-03-01,Shop,4.20\n2026-03-02,Rent,700.00\n2026-03-03,Fuel,52.10\n";
const TABLE = `Date,Payee,Amount\n${ROWS}`;
const REGIONS = "Region,Sales,Staff\nNorth,120,14\nSouth,315,22\nCoast,78,9\n";
const STOCK = "sku,title,price\nP1,Pen,1.50\nP2,Ink,3.00\n";

describe("a footer is left out", () => {
  test.each([
    "Yhteensä,,756.30\n",
    ",Σύνολο,756.30\n",
    ",,756.30\n",
    "Loppusaldo,,9000.00\n",
    ",Closing balance,9000.00\n",
    "Total,,756.30\nCount,3\nPrinted by Ada\n",
    "Confidential,,\n",
    "\n1,Not yet final.\n",
    "Prices may change.\n".repeat(500),
  ])("%#", async (footer) => {
    const { rows, warnings } = await converted(TABLE + footer);
    expect(rows.length).toBe(3);
    expect(warnings.reduce((sum, { count }) => sum + count, 0)).toBe(footer.trim().split("\n").length);
  });

  test("and the remedy keeps that line alone", async () => {
    const text = `${TABLE}Sum,,756.30\nThank you,,\n`;
    const { warnings } = await converted(text);
    expect((await converted(text, settingsIn(warnings[0].message))).rows.at(-1)).toBe("Sum||756.30");
  });

  test("unless it has too many lines to be one", async () => {
    const text = TABLE + "Prices may change.,,\n".repeat(10_000);
    expect((await converted(text)).error).toMatchObject({ code: "AMBIGUOUS_TABLE", line: 5 });
    expect((await converted(text, { skipLast: 10_000 })).rows.length).toBe(3);
    expect((await converted(text, { skipLast: 0 })).rows.length).toBe(10_003);
  });
});

describe("a last row stays", () => {
  test.each([
    [TABLE, "2026-03-04,Total,756.30\n"],
    [TABLE, "\n2026-03-04,Total,\n"],
    [TABLE, "pending,Shop,3.00\n"],
    [TABLE, ",Coffee,3.00\n"],
    [
      "Date,Payee,Amount,Balance\n2026-03-01,Shop,-3.50,96.50\n2026-03-02,Books,-20.00,76.50\n2026-03-03,Tea,-2.00,74.50\n",
      ",Total Wine,-14.20,\n",
    ],
    [TABLE, "2026-03-04,,\n"],
    [REGIONS, "Total,90,12\n"],
    [`${REGIONS}Total,513,45\nCities,400,40\nVillages,113,5\n`, "Total,513,45\n"],
    [REGIONS, "Upper Vale,,\n"],
    [REGIONS, "* Islands,5,\n"],
    ["size,qty\n8,1\n10,2\n12,7\n", "Other,4\n"],
    ["day,a,b\n2026-03-01,1,1\n2026-03-02,2,2\n", ",3,3\n"],
  ])("%#: %j %j", async (table, last) => {
    const { rows, error } = await converted(table + last);
    expect([error, rows.at(-1)]).toEqual([undefined, last.trim().replaceAll(",", "|")]);
  });
});

test("a database's rollup row is kept, and the remedy of its warning drops it", async () => {
  const text = "region,product,qty\nNorth,Pen,3\nNorth,Ink,4\nSouth,Pen,5\nSouth,Ink,9\nNULL,NULL,21\n";
  const { rows, warnings } = await converted(text);
  expect([rows.length, warnings[0].code]).toEqual([5, "TOTALS_ROW"]);
  expect((await converted(text, settingsIn(warnings[0].message))).rows.length).toBe(4);
});

test("a file that is cut off anywhere in its last row but the last cell is an error", async () => {
  const tables = [
    [TABLE, "2026-03-04,Total,9.00"],
    ['Date,Payee,Amount\n"Mar 1, 2026",Shop,4.20\n"Mar 2, 2026",Rent,7.00\n', '"Mar 4, 2026",Gym,9.00'],
    ["Date;Payee;Amount\nMarch 1, 2026;Shop;4,20\nMarch 2, 2026;Rent;7,00\n", "March 4, 2026;Gym;9,00"],
    [REGIONS, "Total,90,12"],
    [REGIONS, "Upper Vale Hills,90,12"],
  ];
  for (const [table, row] of tables) {
    const lastDelimiter = row.lastIndexOf(table.includes(";") ? ";" : ",");
    for (let length = 1; length <= lastDelimiter; length++) {
      const { error } = await converted(table + row.slice(0, length));
      expect(String(error?.code), row.slice(0, length)).toMatch(/^(SHORT_ROW|UNCLOSED_QUOTE)$/);
    }
  }
});

describe("a line with two readings", () => {
  test.each([
    [REGIONS, "Jumlah,513,45\n"],
    [REGIONS, "\nTotal,90,12\n"],
    [TABLE, "Pending,,12.00\n"],
    ["Date,Amount\n2026-03-01,4.20\n2026-03-02,7.00\n", "pending,3.00\n"],
    ["Payee,Amount,Kind\nShell,4.20,fuel\nAral,3.10,fuel\n", "Total,5.00,\n"],
  ])("%j %j fails the file, and each remedy gives its reading", async (table, last) => {
    const text = `${table + last}Source: the ledger of the shop\n`;
    const count = table.split("\n").length - 2;
    const { error } = await converted(text, {}, "errors: { maxRejects: 5 }");
    expect(error).toMatchObject({ code: "AMBIGUOUS_TABLE", excerpt: last.trim() });
    const [drop, keep] = error.hint.match(/\d+/g).map(Number);
    expect((await converted(text, { skipLast: drop })).rows.length).toBe(count);
    expect((await converted(text, { skipLast: keep })).rows.length).toBe(count + 1);
  });

  test("a total with an average below it is asked about as one footer", async () => {
    const text = `${REGIONS}Grand Total,513,45\nAverage,171,15\n`;
    const { error } = await converted(text);
    expect(error).toMatchObject({ code: "AMBIGUOUS_TABLE", line: 5 });
    expect((await converted(text, settingsIn(error.hint))).rows.length).toBe(3);
  });

  test("is left to the mapping's where", async () => {
    const { rows, codes } = await converted(`${REGIONS}Jumlah,513,45\n`, {}, 'where: Region != "Jumlah"');
    expect([rows.length, codes]).toEqual([3, ["TOTALS_ROW"]]);
  });

  test("several like lines are not dropped as a footer", async () => {
    const { error } = await converted(`${TABLE}Pending,,3.00\nPending,,4.00\n`);
    expect(error).toMatchObject({ code: "AMBIGUOUS_TABLE", line: 5 });
  });
});

describe("several tables", () => {
  test.each([
    ["a blank line", `${TABLE}\n${STOCK}`, 6],
    ["a total and a title", `${TABLE}Total,,756.30\nStock\n${STOCK}`, 7],
    ["nothing, but a name in common", `${TABLE}Date,Units,Price\n2026-03-01,2,5.00\n`, 5],
    ["a title above the same header", `${TABLE}\nSavings account,,\n${TABLE}`, 7],
    [
      "a single payment above a wider summary",
      "Date,Text,Amount\n2026-03-02,Interest,0.12\n\nOpening,Debits,Credits,Closing\n100.00,0.00,0.12,100.12\n",
      4,
    ],
    [
      "a rule and a title above a sparse header",
      `${TABLE}*****,*****,*****\nSummary,,\nOpening,,Closing\n10.00,,766.30\n`,
      7,
    ],
    ["texts alone", "name,city\nAda,Leeds\nBen,York\n\nname,team\nCy,Red\n", 5],
    ["other years", "Area,2023,2024\nNorth,5,6\n\nArea,2025,2026\nNorth,7,8\n", 4],
  ])("with %s between them", async (_, text, line) => {
    const { error } = await converted(text, {}, "errors: { maxRejects: 5 }");
    expect(error).toMatchObject({ code: "SEVERAL_TABLES", line });
    expect(error.hint).toBe("Set input.table to 1 for the table that starts on line 1, or to 2 for this one.");
    const lines = text.replaceAll(",", "|").split("\n");
    expect((await converted(text, { table: 1 })).rows[0]).toBe(lines[1]);
    expect((await converted(text, { table: 2 })).rows).toEqual(lines.slice(line, -1));
  });

  test("far past the first MiB, also with skipLast", async () => {
    const text = `Date,Payee,Amount\n${ROWS.repeat(40_000)}\n${STOCK}Average,,2.25\n\n${REGIONS}`;
    expect((await converted(text)).error).toMatchObject({ code: "SEVERAL_TABLES", line: 120_003 });
    expect((await converted(text, { table: 2, skipLast: 1 })).rows).toEqual(["P1|Pen|1.50", "P2|Ink|3.00"]);
    expect((await converted(text, { table: 3 })).rows.length).toBe(3);
    expect((await converted(text, { table: 4 })).error).toMatchObject({
      code: "NO_SUCH_TABLE",
      hint: "Set input.table to a number from 1 to 3.",
    });
  });

  test("the mapping's names pick a later one", async () => {
    const { rows, codes } = await converted(`${TABLE}\n${STOCK}`, {}, "fields: { sku: string }");
    expect([rows, codes]).toEqual([["P1|Pen|1.50", "P2|Ink|3.00"], ["PREAMBLE_SKIPPED"]]);
  });

  test.each([
    `${TABLE}\n${ROWS}`,
    `${TABLE}\n${TABLE}`,
    `${TABLE}soon,Shop,free\n${ROWS}`,
    TABLE.replaceAll("\n", "\n\n"),
  ])("%j is one table", async (text) => {
    expect((await converted(text)).error).toBeUndefined();
  });
});

test.each([
  `${TABLE}\nSum,,756.30\nCount,3\n\nPrices may change.\nThank you\n`,
  `${TABLE}note,,\n${ROWS}\n,,1512.60\n`,
])("ranges of any size agree with one read of %j", async (text) => {
  const { records, warnings } = await read(text);
  expect(records.some(({ skipped }) => skipped)).toBe(true);
  for (let size = 1; size < text.length; size++)
    expect(await readInRanges(text, {}, size)).toEqual({ records, warnings });
});

test("ranges of any size find the next table", async () => {
  const text = `${TABLE}\nStock\n${STOCK}`;
  for (let size = 1; size < text.length; size++)
    await expect(readInRanges(text, {}, size)).rejects.toMatchObject({ code: "SEVERAL_TABLES", line: 7 });
});
