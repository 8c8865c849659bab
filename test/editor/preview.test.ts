import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { editing, ORDERS } from "./editing.ts";

const valuesOf = ({ text, values, origins }) =>
  values.map(([from, to, index, line]) => [
    text.slice(from, to),
    line,
    origins[index].columns.join(),
    origins[index].mapping.line,
    origins[index].node,
  ]);

describe("where a value comes from", () => {
  const MAPPING = `version: 1
fields: { n: integer, twice: { expr: n * 2 } }
document:
  all:
    "@sum": \${=sum(n)}
    group:
      $group: key
      "@key": \${key}
      unit: kg
      v: { $each: row, $sort: -n, "@n": "\${twice}" }
`;

  test.each(["xml", "json"])("in %s", async (format) => {
    const { result } = await editing({ "input.csv": "key,n\né😀,1\né😀,2\n" }, MAPPING).preview(format);
    expect(valuesOf(result)).toEqual([
      ["3", 0, "n", 5, "all/@sum"],
      ["é😀", 2, "key", 8, "all/group/@key"],
      ["kg", 0, "", 9, "all/group/unit"],
      ["4", 3, "n", 10, "all/group/v/@n"],
      ["2", 2, "n", 10, "all/group/v/@n"],
    ]);
  });

  test("in a recipe it is the line that gives the input, and it is shown before the recipe has all it needs", async () => {
    const editor = editing({ "input.csv": readFileSync("examples/recipe-peppol-invoice/input.csv") });
    await editor.start({ kind: "recipe", name: "peppol-invoice@1" });
    expect((await editor.target()).missing).toContain("sellerName");
    const { result } = await editor.preview();
    const origin = result.origins.find(({ node }) => node === "buyerName");
    expect(editor.text.split("\n")[origin.mapping.line - 1]).toContain("buyerName:");
    expect(result.text).toContain("<cbc:PayableAmount");
  });

  test("a cell cannot pass for a mark", async () => {
    const editor = editing(
      { "input.csv": "id,v\n1,a\u00020 9 \u0003b\u0004\n" },
      "version: 1\ndocument:\n  all: ${v}\n",
    );
    const { result } = await editor.preview("json");
    expect(JSON.parse(result.text)).toEqual({ all: "a\u00020 9 \u0003b\u0004" });
    expect(result.values).toHaveLength(1);
  });
});

describe("the table", () => {
  test("has the lines that were left out, and why", async () => {
    const csv = "Stock of March\n\nsku,qty\nA,1\nB,2\nC,4\nGrand Total,7\n";
    const { table } = await editing({ "input.csv": csv }, 'version: 1\nwhere: sku != "B"\n').preview();
    expect(table.rows).toEqual([
      { line: 1, cells: ["Stock of March"], leftOut: "Above the table" },
      { line: 4, cells: ["A", "1"] },
      { line: 5, cells: ["B", "2"], leftOut: "The mapping's where leaves it out" },
      { line: 6, cells: ["C", "4"] },
      { line: 7, cells: ["Grand Total", "7"], leftOut: "A total" },
    ]);
  });

  test("follows the settings, which a start keeps", async () => {
    const editor = editing({ "input.csv": Buffer.from("a;b|c\n\xb9;2|3\n", "latin1") });
    for (const [key, value] of [
      ["delimiter", "|"],
      ["encoding", "windows-1250"],
      ["header", "false"],
    ])
      await editor.edit({ kind: "input", key, value });
    await editor.start({ kind: "nothing" });
    const { table } = await editor.preview();
    expect(table).toMatchObject({
      columns: ["column1", "column2"],
      layout: { hasHeader: false },
      stated: { delimiter: "|" },
    });
    expect(table.rows.map(({ cells }) => cells)).toEqual([
      ["a;b", "c"],
      ["ą;2", "3"],
    ]);
  });

  test("of a workbook offers its sheets, even while it cannot be read", async () => {
    const editor = editing({ "input.xlsx": readFileSync("test/fixtures/workbooks/two-sheets.xlsx") });
    const { table, problems } = await editor.preview();
    expect(problems[0].code).toBe("SEVERAL_SHEETS");
    await editor.edit({ kind: "input", key: "sheet", value: table.sheets[1] });
    expect((await editor.preview()).table.layout).toMatchObject({ sheet: table.sheets[1], hasHeader: true });
  });

  test.each([
    [200, true],
    [201, false],
  ])("of %i rows is whole: %s", async (rows, isWhole) => {
    const editor = editing(
      { "input.csv": `id,n\n${"a,1\n".repeat(rows)}` },
      "version: 1\ndocument:\n  all: ${=count()}\n",
    );
    const { table, result } = await editor.preview();
    expect(table).toMatchObject({ rowCount: 200, isWhole });
    expect(result).toMatchObject({
      text: expect.stringContaining("<all>200</all>"),
      origins: [{ isTotal: true }],
      notes: isWhole ? [] : ["Made from the first 200 rows."],
    });
  });

  test("is read anew when its file changes", async () => {
    const editor = editing({ "input.csv": "a,b\n1,2\n" });
    await editor.preview();
    editor.folder.write("input.csv", "a,b,c\n1,2,3\n");
    expect((await editor.preview()).table.columns).toEqual(["a", "b", "c"]);
  });
});

describe("completion", () => {
  const HEAD = "version: 1\nschema: orders.xsd\nnamespaces: { o: 'urn:example:orders' }\n";
  const DOCUMENT = `${HEAD}document:\n  o:OrderBatch:\n    o:Order:\n      o:Number: x\n`;

  test.each([
    ["a top-level key", `${HEAD}out‸`, "output", "output: "],
    ["a setting", `${HEAD}input:\n  del‸`, "delimiter", "delimiter: "],
    ["a field's key inside braces", `${HEAD}fields:\n  a: { type: date, for‸ }`, "format", "format: "],
    ["a type", `${HEAD}fields:\n  a: { type: dec‸ }`, "decimal", "decimal"],
    ["a directive", `${DOCUMENT}      $gr‸\n`, "$group", "$group: "],
    ["a node of the schema", `${DOCUMENT}      Se‸\n`, "o:Service", "o:Service: "],
    ["an allowed value", `${DOCUMENT}      o:Service: S‸\n`, "S2", "S2"],
    ["a column", `${DOCUMENT}      o:Date: \${Ord‸}\n`, "Order Date", "Order Date"],
    ["a column in an expression", `${DOCUMENT}      $if: Ord‸\n`, "Order Date", 'col("Order Date")'],
    ["a function", `${DOCUMENT}      o:Date: \${=add‸\n`, "addDays", "addDays("],
    [
      "a recipe's input",
      "version: 1\nextends: rowtree:sitemap@1\ncolumns:\n  url: City\n  pri‸",
      "priority",
      "priority: ",
    ],
  ])("of %s", async (_, marked, label, insert) => {
    const { from, options } = await editing(ORDERS).complete(marked);
    const option = options.find((each) => each.label === label);
    expect(option?.insert ?? option?.label).toBe(insert);
    expect(marked.slice(from, marked.indexOf("‸"))).toMatch(/^\$?\w+$/);
  });
});
