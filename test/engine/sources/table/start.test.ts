import { describe, expect, test } from "vitest";
import { converted, settingsIn } from "./harness.ts";

const ROWS = "2026-03-01,Shop,4.20\n2026-03-02,Rent,700.00\n2026-03-03,Fuel,52.10\n";
const TABLE = `Date,Payee,Amount\n${ROWS}`;
const READ = ROWS.trim().replaceAll(",", "|").split("\n");

describe("the first line is the header", () => {
  test.each([
    "site,2024,2025\nNorth,1980,2050\nSouth,2010,1999\n",
    "2024,2025,2026\n5,6,9\n8,2,1\n",
    "Country,2020\nUK,67.1\nFR,65.2\n",
    "Country,2026-01-01,2026-02-01\nUK,5,6\n",
    "Area,0-14,15-64\nNorth,5,6\n",
    "name,1,2,3\nAda,7,2,9\n",
    "dose,10,20,50\nA,1.5,0.2,0.9\nB,2.5,0.1,0.8\n",
    "n,0.1,0.5\n1,3.2,2.2\n2,4.1,1.7\n",
    "Area,GDP 2020\nNorth,5\n",
    "Country,2024,2025\n",
  ])("%j", async (text) => {
    const { rows, codes } = await converted(text);
    expect([rows.length, codes]).toEqual([text.split("\n").length - 2, []]);
  });

  test("where the mapping reads its names", async () => {
    const text = "size,10,20\nS,3,9\nM,4,1\n";
    expect((await converted(text)).rows.length).toBe(3);
    expect((await converted(text, {}, 'fields: { ten: { column: "10" } }')).rows).toEqual(["S|3|9", "M|4|1"]);
  });
});

describe("the first line is a row", () => {
  test.each([
    ROWS,
    "Ada,1990,1995\nBen,1980,1999\n",
    "20260313;Shop;-4,20\n20260314;Pay;10,00\n",
    '"Mar 3, 2026",Shop,($4.20)\n"Mar 4, 2026",Pay,$9.00\n',
    "Ada,ada@example.org\nBen,ben@example.org\n",
    "2026-03-01,Shop,free\n2026-03-02,Rent,7\n2026-03-03,Fuel,5\n",
    "1,Ada\n",
  ])("%j", async (text) => {
    const { rows, names, codes } = await converted(text);
    expect([rows.length, names[0], codes]).toEqual([text.split("\n").length - 1, "column1", ["HEADER_DOUBTFUL"]]);
  });

  test("also below the lines that input.skip names", async () => {
    expect((await converted(`Statement\n${ROWS}`, { skip: 1 })).rows).toEqual(READ);
  });

  test("and both remedies of the warning work", async () => {
    expect(await converted(ROWS, { header: ["a", "b", "c"] })).toMatchObject({ rows: READ, codes: [] });
    expect(await converted(ROWS, { header: true })).toMatchObject({ rows: READ.slice(1), codes: [] });
  });
});

test("a line that may be either fails the file, and each remedy gives its reading", async () => {
  const text = "Report\n\nAda,2000\nBen,350\nCy,1200\n";
  const { error } = await converted(text);
  expect(error).toMatchObject({ code: "AMBIGUOUS_TABLE", line: 3 });
  const readings = await Promise.all(error.hint.split(". ").map((remedy) => converted(text, settingsIn(remedy))));
  expect(readings.map(({ names, rows }) => [names[0], rows.length])).toEqual([
    ["Ada", 2],
    ["column1", 3],
    ["column1", 2],
  ]);
});

describe("titles", () => {
  test.each([70, 99, 100, 3000])("%i lines of them", async (count) => {
    const titles = "Figures may change, so keep no copy.\nExample Bank\n".repeat(count).split("\n", count).join("\n");
    for (const delimiter of [",", ";"]) {
      const { rows, warnings } = await converted(
        `${titles}\n${TABLE.replaceAll(",", delimiter)}Sum${delimiter}${delimiter}756.30\n`,
      );
      expect([rows, warnings.map(({ code }) => code)]).toEqual([READ, ["PREAMBLE_SKIPPED", "TOTALS_ROW"]]);
    }
  });

  test.each(["Statement\n", "Statement for March,,\n", "Owner,Ada,\nAccount:,123,\n", "Owner,Ada\nCurrency,EUR\n\n"])(
    "%j above rows with no header",
    async (titles) => {
      expect((await converted(titles + ROWS)).rows).toEqual(READ);
      const { warnings } = await converted(titles + ROWS);
      expect(await converted(titles + ROWS, settingsIn(warnings[0].message))).toMatchObject({ rows: READ, codes: [] });
    },
  );

  test("are left out where the mapping names the columns", async () => {
    const reading = await converted(`Statement for March\n\n${ROWS}`, { header: ["a", "b", "c"] });
    expect(reading).toMatchObject({ rows: READ, codes: ["PREAMBLE_SKIPPED"] });
  });

  test("a record of another kind is none, where the mapping says that there is no header", async () => {
    expect((await converted(`H,batch 7,\n${ROWS}`, { header: false })).rows).toEqual(["H|batch 7|", ...READ]);
  });

  test("a single name above texts is pointed out, and each remedy settles it", async () => {
    const text = "Staff,,\nname,city,team\nAda,Leeds,Red\n";
    const { warnings } = await converted(text);
    const [asHeader, asTitle] = warnings[0].message.match(/\d+/g).map(Number);
    expect(await converted(text, { skip: asHeader })).toMatchObject({
      names: ["Staff", "column2", "column3"],
      codes: [],
    });
    expect(await converted(text, { skip: asTitle })).toMatchObject({ rows: ["Ada|Leeds|Red"], codes: [] });
  });

  test("a row above the header is not one", async () => {
    const { rows, error } = await converted(`2026-02-28,Bakery,3.10\n\n${TABLE}`);
    expect([rows, error?.code]).toEqual([[], "SEVERAL_TABLES"]);
  });

  test("the mapping's names find a header that nothing else shows", async () => {
    const text = "Shop,Leeds\nname,city\nAda,York\n";
    expect((await converted(text, {}, "fields: { name: string, city: string }")).rows).toEqual(["Ada|York"]);
  });
});

describe("below the header", () => {
  test("a line that may be the header or a row fails the file, and each remedy gives its reading", async () => {
    const text = "Currency,EUR\nDate,Amount\n2026-03-01,4.20\n2026-03-02,5.00\n";
    const { error } = await converted(text);
    expect(error).toMatchObject({ code: "AMBIGUOUS_TABLE", line: 2 });
    const [asRow, asHeader, leftOut] = error.hint.split(". ").map(settingsIn);
    expect((await converted(text, asRow)).rows.length).toBe(3);
    expect(await converted(text, asHeader)).toMatchObject({ names: ["Date", "Amount"], codes: [] });
    expect((await converted(text, { ...leftOut, header: ["a", "b"] })).rows.length).toBe(2);
  });

  test("the remedy of UNITS_ROW keeps the line", async () => {
    const text = `Date,Payee,Amount\nDatum,Empfänger,Betrag\n${ROWS}`;
    const { rows, warnings } = await converted(text);
    expect([rows, warnings[0].code]).toEqual([READ, "UNITS_ROW"]);
    expect((await converted(text, settingsIn(warnings[0].message))).rows.length).toBe(4);
  });

  test("words in columns that the mapping types are bad values, and are not dropped", async () => {
    const text = `Date,Payee,Amount\nsoon,Shop,free\n${ROWS}`;
    const { error } = await converted(text, {}, "fields: { Date: date, Amount: decimal }");
    expect(error).toMatchObject({ code: "BAD_VALUE", line: 2 });
  });

  test("further rows of names are left out also where the mapping types their columns", async () => {
    const text = "Time,Volts,Wind\nTS,V,m/s\n,Smp,Avg\n2026-03-01,12.6,1.1\n2026-03-02,12.5,1.4\n";
    expect((await converted(text, {}, "fields: { Time: date, Volts: decimal }")).rows.length).toBe(2);
  });

  test("a pending payment stays, with a warning", async () => {
    const { rows, codes } = await converted(`Date,Payee,Amount\nNot sent,,12.00\n${ROWS}`);
    expect([rows.length, codes]).toEqual([4, ["HEADER_DOUBTFUL"]]);
  });

  test("the remedy for the titles does not bring the units back", async () => {
    const text = `Prices in March\n\nDate,Payee,Amount\n,,EUR\n${ROWS}`;
    const { warnings } = await converted(text);
    const settled = await converted(text, { ...settingsIn(warnings[0].message), header: ["a", "b", "c"] });
    expect(settled).toMatchObject({ rows: READ, codes: [] });
  });

  test("the name of a group stays, for fill: down", async () => {
    expect((await converted("group,item,qty\nFruit,,\n,Apple,1\n,Pear,4\n")).rows[0]).toBe("Fruit||");
  });

  test("rows of names are not joined if the mapping reads a column as it was", async () => {
    const text = "Day,Travel,,Cost\n,Air,Rail,\n2026-03-01,1,2,3\n2026-03-02,4,5,9\n";
    expect((await converted(text)).names).toEqual(["Day", "Travel_Air", "Travel_Rail", "Cost"]);
    expect((await converted(text, {}, "fields: { Travel: integer }")).names).toEqual([
      "Day",
      "Travel",
      "column3",
      "Cost",
    ]);
  });
});

test("columns that are lined up with spaces are pointed out, and the remedy reads them", async () => {
  const text = "name  qty\nAda     3\nBen    12\n";
  expect((await converted(text)).warnings[0].message).toContain("input.widths");
  expect(await converted(text, { widths: [6, 3] })).toMatchObject({ rows: ["Ada|3", "Ben|12"], codes: [] });
});
