import { describe, expect, test } from "vitest";
import { read } from "../../../scripts/fuzz/reading.ts";

const COLUMNS = ["sku", "name", "qty", "price"];
const ROWS = [
  ["A7", "Ada Stone", "3", "1.50"],
  ["B2", "Ben", "1", "20"],
  ["C9", "Cy", "7", "0.99"],
];
const written = (rows, delimiter = ",") => rows.map((cells) => `${cells.join(delimiter)}\n`).join("");
const HEADER = written([COLUMNS]);
const BODY = written(ROWS);
const TABLE = HEADER + BODY;

describe("delimiters", () => {
  test.each([",", ";", "\t", "|", "^", "~", "¦", "\x1f", "||", "|~|", "::"])("%j", async (delimiter) => {
    expect(await read(written([COLUMNS, ...ROWS], delimiter))).toMatchObject({
      delimiter,
      columns: COLUMNS,
      rows: ROWS,
      codes: [],
    });
  });

  test.each([
    ["decimal commas", "a;b\n1,5;2,5\n3,5;4,5\n", ";"],
    ["a comma in a name and in every row", "sku;price, net\nA;1,5\nB;2,5\n", ";"],
    ["lists in a cell", `id,tags\n${"1,a;b;c\n".repeat(200)}`, ","],
    ["commas in tab-separated text", "name\tplace\nStone, Ada\tLeeds, UK\n", "\t"],
    ["a title with a comma", "Sales, March\nsku;qty;price\nA;1;1,5\nB;2;2,5\n", ";"],
    ["semicolons in quotes", '"a;b;c",d\n"1;2;3",4\n', ","],
    ["empty cells between pipes", "a|b|c\n1||3\n4||6\n", "|"],
    ["a sep line", "sep=;\na,b;c\n1,2;3\n", ";"],
  ])("%s", async (_, text, delimiter) => {
    const reading = await read(text);
    expect([reading.delimiter, reading.codes.includes("DELIMITER_GUESSED")]).toEqual([delimiter, false]);
  });

  test("a sep line is not a title", async () => {
    expect(await read(`\ufeffsep=,\r\n${TABLE}`)).toMatchObject({ columns: COLUMNS, rows: ROWS, skip: 1, codes: [] });
  });

  test.each([
    ["Full name", "Ada Stone", "Ben Ruiz"],
    ["Date of birth", "14 March 2026", "1 May 1999"],
    ["time", "09:30", "10:15"],
    ["url", "http://a.example/?x=1;y=2", "http://b.example/"],
    ["tags", "a|b", "c"],
  ])("one column: %s, %s", async (name, ...values) => {
    expect(await read([name, ...values].join("\n"))).toMatchObject({
      columns: [name],
      rows: values.map((value) => [value]),
      codes: [],
    });
  });

  test.each([
    ["Full name", "Stone, Ada", "Ruiz, Ben"],
    ["amount", "12,5", "3"],
  ])("one column with bare commas warns: %s, %s", async (name, ...values) => {
    expect(await read([name, ...values].join("\n"))).toMatchObject({
      rows: values.map((value) => [value]),
      codes: ["DELIMITER_GUESSED"],
    });
  });

  test.each([
    ["a,b;c\n1,x;y\n2,z;w\n", /fits as well/],
    ["user:uid\nada:1\nben:2\n", /only one column/],
    ["x y z\n1 2 3\n4 5 6\n", /only one column/],
    ["tags\na;b\nc;d\n", /read as one column/],
  ])("%j is doubtful", async (text, message) => {
    const { warnings } = await read(text);
    expect(warnings).toMatchObject([{ code: "DELIMITER_GUESSED", message: expect.stringMatching(message) }]);
    expect(warnings[0].message).toContain("input.delimiter");
  });
});

describe("quotes", () => {
  test.each([
    ["id,name\n1,'Stone, Ada'\n2,Ben\n", "'", ["Stone, Ada", "Ben"]],
    ["'id','name'\n1,'O''Neil'\n", "'", ["O'Neil"]],
    ["id,name\n1,'O\\'Neil, Pat'\n2,'Ben'\n", "'", ["O'Neil, Pat", "Ben"]],
    ["id,name\n1,'tis\n2,the dogs'\n", '"', ["'tis", "the dogs'"]],
    ["id,name\n1,'0123\n2,'0456\n", '"', ["'0123", "'0456"]],
    ["id,name\n1,'quoted'\n2,plain\n", '"', ["'quoted'", "plain"]],
    ['id,name\n1,"say \\"hi\\""\n', '"', ['say "hi"']],
    ['id,name\n1,"5\\", long"\n2,x\n', '"', ['5", long', "x"]],
    ['id,name\n1,"C:\\dir\\"\n2,"a\\\\b"\n', '"', ["C:\\dir\\", "a\\\\b"]],
    ['id,name\n1,"{""a"":""\\""""}"\n', '"', ['{"a":"\\""}']],
  ])("%j", async (text, quote, names) => {
    expect(await read(text)).toMatchObject({
      quote,
      columns: ["id", "name"],
      rows: names.map((name, row) => [`${row + 1}`, name]),
    });
  });
});

describe("above the table", () => {
  test.each([
    ["Sales report\n\n", 2],
    ["Sales,,,\n,,,\n", 2],
    ["# Exported: 2026-03-14\n# Source: shop, till 2\n", 2],
    ["Account,12345\nPeriod,March\n\n", 3],
    ["Sales\nItem,,Values,\n", 2],
    ["```csv\n", 1],
  ])("%j is skipped with a warning", async (above, skip) => {
    const reading = await read(above + TABLE);
    expect(reading).toMatchObject({
      columns: COLUMNS,
      rows: ROWS,
      skip,
      warnings: [{ code: "PREAMBLE_SKIPPED", line: 1 }],
    });
    expect(reading.records[0].line).toBe(skip + 2);
  });

  test("a title above a table of text, or of years", async () => {
    expect((await read("Staff list\nname;city\nAda;Leeds\n")).columns).toEqual(["name", "city"]);
    expect((await read("Yield,,\nsite,2025,2026\nNorth,1,2\n")).columns).toEqual(["site", "2025", "2026"]);
  });

  test.each([
    [",a\n0,x\n1,y\n", ["column1", "a"]],
    ["name,,\nAda,Leeds,UK\nBen,Porto,PT\n", ["name", "column2", "column3"]],
    ["name,city\nAda,Leeds,UK\nBen,Porto,PT\n", ["name", "city"]],
    ["foo,bar,baz\n1,2,3,4\n", ["foo", "bar", "baz"]],
    ["#,name\nx,Ada\ny,Ben\n", ["#", "name"]],
    ["#id,name,qty\nx,Ada,none\ny,Ben,2\nz,Cy,3\n", ["#id", "name", "qty"]],
    ["#id,name,qty\nx,Ada,many\ny,Ben,2\nz,Cy,3\n", ["#id", "name", "qty"]],
    ["Name:,Age:\nAda,old\nBen,2\nCy,3\n", ["Name:", "Age:"]],
    [",name,qty\na,Ada,many\nb,Ben,2\nc,Cy,3\n", ["column1", "name", "qty"]],
  ])("the first row of %j is its header", async (text, columns) => {
    expect(await read(text)).toMatchObject({ columns, skip: 0 });
  });

  test("skip turns the guess off", async () => {
    expect(await read(`Sales,,,\n${TABLE}`, { skip: 0 })).toMatchObject({ rows: [COLUMNS, ...ROWS], codes: [] });
  });

  test("a first row of data is a row, and so are its repeats", async () => {
    expect(await read("0,0\n0,0\n1,2\n")).toMatchObject({
      rows: [
        ["0", "0"],
        ["0", "0"],
        ["1", "2"],
      ],
      codes: ["HEADER_DOUBTFUL"],
    });
  });
});

describe("below the header", () => {
  test.each([
    ",,pcs,EUR\n",
    ",,-,$\n",
    "[-],[-],[1],[€/kg]\n",
    "string,string,int,decimal\n",
    "---,----,---,-----\n",
    "#sku,#org+name,#qty,#value\n",
  ])("%j is skipped with a warning", async (units) => {
    expect(await read(HEADER + units + BODY)).toMatchObject({
      rows: ROWS,
      sample: ROWS,
      warnings: [{ code: "UNITS_ROW", line: 2 }],
    });
  });

  test.each(["A,Ada,kg,g\n", ",,abc,\n", "-,-,-,-\n", "--,--,--,--\n", "A,m,-,-\n", "A,Ada,n/a,n/a\n"])(
    "%j is data",
    async (row) => {
      expect((await read(HEADER + row + BODY)).rows.length).toBe(4);
    },
  );

  test.each(["id,name\n--,----\n1,Ada\n", "n,id\n-,--\n1,2\n", "name\n----\nAda\n"])("the rule in %j", async (text) => {
    const { rows, codes } = await read(text);
    expect([rows.length, codes]).toEqual([1, ["UNITS_ROW"]]);
  });

  test("a second row of names is kept, with a warning", async () => {
    const { rows, warnings } = await read(`${HEADER}Nr,Name,Menge,Preis\n${BODY}`);
    expect([rows.length, warnings]).toMatchObject([4, [{ code: "HEADER_DOUBTFUL", line: 2 }]]);
  });

  test("the headers of joined files are skipped and counted", async () => {
    expect(await read(`${TABLE}\ufeff${TABLE}${TABLE}`)).toMatchObject({
      rows: [...ROWS, ...ROWS, ...ROWS],
      warnings: [{ code: "HEADER_REPEATED", count: 2, line: 5 }],
    });
  });
});

describe("below the table", () => {
  test.each([
    ["Total,,11,22.49\n", ["TOTALS_ROW"]],
    [",Summe,11,\n,,,\n", ["TOTALS_ROW"]],
    ["\n(3 rows affected)\n", ["FOOTER_SKIPPED"]],
    ["Total,,11,\nSource: the shop,,,\n", ["TOTALS_ROW", "FOOTER_SKIPPED"]],
    ["\x1a", ["FOOTER_SKIPPED"]],
  ])("%j is skipped with a warning", async (below, codes) => {
    expect(await read(TABLE + below)).toMatchObject({ rows: ROWS, sample: ROWS, codes });
  });

  const PAYMENTS = "Date,Amt,Cur\n2026-01-01,2.00,EUR\n2026-01-02,3.00,EUR\n";
  const ITEMS = "Item,Amt,Cur\nPen,2.00,EUR\nInk,3.00,EUR\n";
  test.each([
    [PAYMENTS, "Total,5.00,EUR", 2],
    [PAYMENTS, "Total for January,5.00,euros", 2],
    [PAYMENTS, "Total amount,,5.00", 2],
    [PAYMENTS, ",Total (2 items),5.00", 2],
    [ITEMS, "Grand Total,5.00,EUR", 2],
    [ITEMS, "Total amount,5.00 EUR,", 2],
    [ITEMS, "Total (2 items),5.00,", 2],
    [ITEMS, "Total,5.00,EUR", 3],
    [ITEMS, "Total Gym,5.00,", 3],
  ])("%j and %j warn, and give %i rows", async (table, last, count) => {
    const { rows, codes } = await read(table + last);
    expect([rows.length, codes]).toEqual([count, ["TOTALS_ROW"]]);
  });

  test("a code fence, with words around it", async () => {
    const text = `Here is the table:\n\`\`\`csv\n${TABLE}\`\`\`\nAsk if you need more, any time.\n`;
    expect(await read(text)).toMatchObject({
      columns: COLUMNS,
      rows: ROWS,
      codes: ["PREAMBLE_SKIPPED", "FOOTER_SKIPPED"],
    });
  });

  test("a totals row far past the sample", async () => {
    const { records, warnings } = await read(`${HEADER}${BODY.repeat(30_000)}Total,,1,2\n${",,,\n".repeat(200_000)}`);
    expect(records.filter(({ skipped }) => skipped).map(({ line }) => line)).toEqual([90_002]);
    expect(warnings).toMatchObject([{ code: "TOTALS_ROW", line: 90_002 }]);
  });

  test("a total that could be a row like the others is kept, with a warning", async () => {
    const { rows, warnings } = await read("company,staff\nShell,90\nTotal,100\n");
    expect([rows.length, warnings[0].code]).toEqual([2, "TOTALS_ROW"]);
    expect(warnings[0].message).toContain("input.skipLast to 1");
  });

  test.each(["Total,Paris office,1,2\n", "Totally,,1,2\n", "D4\n", "D4;Di Ann Lee of Leeds;1;2\n"])(
    "%j is a row",
    async (row) => {
      const { rows, codes } = await read(TABLE + row);
      expect([rows.length, codes]).toEqual([4, []]);
    },
  );

  test("skipLast turns the guess off", async () => {
    const { rows, codes } = await read(`${TABLE}Total,,11,22.49\n`, { skipLast: 0 });
    expect([rows.length, codes]).toEqual([4, []]);
  });
});
