import { describe, expect, test } from "vitest";
import { workbookOf, zipOf } from "../sources/packing.ts";
import { compact } from "./compact.ts";
import { mappingOf } from "./harness.ts";

const ORDERS = "no,name\nA,Ada\nB,Ben\nC,Cy\n";
const LINES = "order,name,qty,rate\nA,pen,2,19\nB,pad,1,7\nA,ink,10,7\n";
const LOOKUPS = "lookups: { lines: { file: lines.csv, key: order, many: true, fields: { qty: integer } } }";
const EACH = "$each: { lookup: lines, key: no }";

const join = (content, lines = LINES, top = "") =>
  compact(`${top}\n${LOOKUPS}\ndocument: { r/o: { $each: row, ${content} } }`, ORDERS, {
    files: { "lines.csv": lines },
  });

describe("a lookup with many rows for a key", () => {
  test("names mean its columns, and outer() the row around it", async () => {
    expect(
      await join(`l: { ${EACH}, $value: "\${=outer(name)} \${name} \${=position()}/\${=count()}" }`),
    ).toMatchObject({
      xml: "<r><o><l>Ada pen 1/2</l><l>Ada ink 2/2</l></o><o><l>Ben pad 1/1</l></o><o/></r>",
      json: '{"o":[{"l":["Ada pen 1/2","Ada ink 2/2"]},{"l":["Ben pad 1/1"]},{"l":[]}]}',
      warnings: [],
    });
  });

  test("$if, $sort and running() see its typed fields", async () => {
    const { xml } = await join(`l: { ${EACH}, $if: qty > 1, $sort: -qty, $value: "\${=running(qty)}" }`);
    expect(xml).toBe("<r><o><l>10</l><l>12</l></o><o/><o/></r>");
  });

  test("$from gives totals and groups of the matching rows, once even if there are none", async () => {
    const content =
      't: { $from: { lookup: lines, key: no }, "@n": "${=position()}", "@qty": "${=sum(qty)}", v: { $group: rate, $value: "${rate}" } }';
    expect((await join(content)).json).toBe(
      '{"o":[{"t":{"n":1,"qty":12,"v":["19","7"]}},{"t":{"n":2,"qty":1,"v":["7"]}},{"t":{"n":3,"qty":0,"v":[]}}]}',
    );
  });

  test.each([
    ['$value: "${name}"', '[{"k":"x","value":"pen"},{"k":"x","value":"pad"},{"k":"x"}]', "omit"],
    ["$if: count() > 1, $value: many", '[{"k":"x","value":"many"},{"k":"x"},{"k":"x"}]', "omit"],
    ['$value: "${qty}"', '[{"k":"x","value":2},{"k":"x","value":1},{"k":"x","value":null}]', "keep"],
  ])("a joined text that is empty leaves sound JSON, also on disk: %s", async (text, expected, empty) => {
    const { json } = await join(
      `"@k": '\${="x"}', text(): { $from: { lookup: lines, key: no }, $empty: ${empty}, ${text} }`,
    );
    expect(json).toBe(`{"o":${expected}}`);
  });

  test("${*} is what each table has left", async () => {
    expect((await join(`"@*": "\${*}", l: { ${EACH}, $if: qty == 1, "@*": "\${*}" }`)).xml).toBe(
      '<r><o name="Ada"/><o name="Ben"><l name="pad" rate="7"/></o><o name="Cy"/></r>',
    );
  });

  test("a wide table with many rows for one key can be sorted, and joined again", async () => {
    const lines = `order,name,qty,rate\n${Array.from({ length: 200 }, (_, n) => `A,n${n},${n},${n === 199 ? "B" : ""}\n`).join("")}B,x,1,\n`;
    const { xml } = await join(
      `l: { ${EACH}, $sort: -qty, "@n": "\${name}", s: { $each: { lookup: lines, key: rate }, $value: "\${name}" } }`,
      lines,
    );
    expect(xml).toMatch(/^<r><o><l n="n199"><s>x<\/s><\/l><l n="n198"\/>/);
  });

  test.each([
    ["no: integer", ""],
    ["no: integer", "order: integer"],
  ])("a key that a field converts still matches its own cell: %s, %s", async (own, theirs) => {
    const yaml = `
fields: { ${own} }
lookups: { lines: { file: l.csv, key: order, many: true, fields: { ${theirs} } } }
document: { r/l: { ${EACH}, $value: "\${x}" } }`;
    const { xml } = await compact(yaml, "no\n007\n", { files: { "l.csv": "order,x\n7,a\n07,b\n007,c\n8,d\n" } });
    expect(xml).toBe(`<r><l>a</l>${theirs && "<l>b</l>"}<l>c</l></r>`);
  });

  test("rows that join one key get the same totals, beside their own values", async () => {
    const yaml = `${LOOKUPS}
document: { r: { .: { $each: row, o: { $from: { lookup: lines, key: no }, $value: "\${=outer(name)} \${=sum(qty)}" } } } }`;
    const files = { "lines.csv": `order,qty\n${"A,1\n".repeat(10)}${"B,2\n".repeat(10)}` };
    const { xml, warnings } = await compact(yaml, "no,name\nA,w\nB,x\nA,y\nB,z\n", { files });
    expect([xml, warnings]).toEqual(["<r><o>w 10</o><o>x 20</o><o>y 10</o><o>z 20</o></r>", []]);
  });

  test("its rows that match nothing are reported", async () => {
    const { warnings } = await join(`l: { ${EACH} }`, `${LINES}Z,x,1,1\n,y,1,1\nZ,z,1,1\n`);
    const message = 'in the lookup "lines", 3 rows match no row that was written (first line 5, with the key "Z")';
    expect(warnings).toEqual([{ code: "LOOKUP_UNMATCHED", count: 3, message }]);
    expect(await join(`l: { ${EACH} }`, `${LINES}Z,x,1,1\n`, "errors: { fatal: LOOKUP_UNMATCHED }")).toHaveProperty(
      "failure",
    );
  });

  test.each([
    ["a cell", `l: { ${EACH} }`, "many"],
    ["a character", `l: { ${EACH}, $value: "\${name}" }`, "1", "\u0001"],
    ["a value", `l: { ${EACH}, $value: "\${=1 / qty}" }`, "0"],
    ["a condition", `l: { ${EACH}, $if: 1 / qty > 0 }`, "0"],
    ["a total", 'l: { $from: { lookup: lines, key: no }, $value: "${=sum(1 / qty)}" }', "0"],
  ])("a fault in %s is charged to the row that joined it", async (_, content, qty, name = "x") => {
    const lines = `${LINES}B,${name},${qty},1\n`;
    const message = expect.stringMatching(/^in the lookup "lines", line 5, column "(qty|name)": /);
    expect((await join(content, lines)).failure).toMatchObject({ line: 3, message });
    const { rejects, rows, warnings } = await join(content, lines, "errors: { maxRejects: 1 }");
    expect(rejects).toMatchObject([{ line: 3, message }]);
    expect(rows).toMatchObject({ converted: 2, rejected: 1 });
    expect(warnings).toMatchObject([{ code: "LOOKUP_UNMATCHED", count: 2 }]);
  });

  test.each([
    [`l: { ${EACH}, $value: "\${no}" }`, "UNKNOWN_LOOKUP", "outer("],
    ["l: { $each: { lookup: line, key: no } }", "UNKNOWN_LOOKUP", '"lines"'],
    [`l: '\${=lookup("lines", no, "qty")}'`, "TYPE_ERROR", "$each"],
    ["l: { $each: row, $from: { lookup: lines, key: no } }", "MISPLACED_DIRECTIVE", ". block"],
    ['.: { $from: { lookup: lines, key: no }, "@a": x }', "MISPLACED_DIRECTIVE", "element"],
  ])("%s is refused", async (content, code, words) => {
    const loading = mappingOf(`${LOOKUPS}\ndocument: { r/o: { ${content} } }`, { "lines.csv": LINES });
    await expect(loading).rejects.toMatchObject({ code, hint: expect.stringContaining(words) });
  });
});

describe("a lookup in the input", () => {
  const DOCUMENT = `document: { r/o: { $each: row, l: { ${EACH}, $value: "\${qty}" } } }`;
  const EXPECTED = "<r><o><l>2</l><l>10</l></o><o><l>1</l></o><o/></r>";
  const inInput = (where) => `lookups: { lines: { ${where}, key: order, many: true } }\n${DOCUMENT}`;

  test("it is a member of the archive, and the other is the input", async () => {
    const zip = zipOf({ "x/lines.csv": `Order lines\n\n${LINES.replaceAll(",", ";")}`, "x/orders.csv": ORDERS });
    expect((await compact(inInput("member: lines.csv"), zip)).xml).toBe(EXPECTED);
  });

  test("it is a sheet, whose numbers and dates are read as they are stored", async () => {
    const lines = [
      ["order", "qty", "day"],
      ["A", 1.234, { value: 46095, format: 14 }],
      ["A", "1,5", "15.03.2026"],
    ];
    const workbook = workbookOf([
      { name: "Lines", rows: lines },
      { name: "Orders", rows: [["no"], ["A"]] },
    ]);
    const yaml = `
lookups:
  lines: { sheet: Lines, key: order, many: true, fields: { qty: { type: decimal, locale: de }, day: { type: date, format: dd.MM.yyyy } } }
document: { r/l: { ${EACH}, $value: "\${qty} \${day}" } }`;
    expect(await compact(yaml, workbook)).toMatchObject({
      xml: "<r><l>1.234 2026-03-14</l><l>1.5 2026-03-15</l></r>",
      warnings: [],
    });
  });

  test("lookup() reads one, and its unmatched rows are reported too", async () => {
    const yaml = `lookups: { h: { member: orders.csv, key: no } }\ndocument: { r/l: { $each: row, $value: '\${=lookup("h", order, "name")}' } }`;
    expect(await compact(yaml, zipOf({ "lines.csv": LINES, "orders.csv": ORDERS }))).toMatchObject({
      xml: "<r><l>Ada</l><l>Ben</l><l>Ada</l></r>",
      warnings: [{ code: "LOOKUP_UNMATCHED", count: 1, message: expect.stringContaining('line 4, with the key "C"') }],
    });
  });

  test.each([
    ["sheet: Lines", ORDERS, "SHEET_NOT_FOUND"],
    ["member: lines.csv", ORDERS, "MEMBER_NOT_FOUND"],
    ["member: lines.csv", zipOf({ "orders.csv": ORDERS }), "MEMBER_NOT_FOUND"],
    ["member: lines.csv", zipOf({ "orders.csv": ORDERS, "lines.csv": "a,b\n1,2\n" }), "BAD_LOOKUP"],
  ])("an input that lacks it fails: %#", async (where, input, code) => {
    expect((await compact(inInput(where), input)).failure).toMatchObject({
      code,
      message: expect.stringContaining('in the lookup "lines"'),
    });
  });
});
