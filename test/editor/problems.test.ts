import { describe, expect, test } from "vitest";
import { editing, ORDERS } from "./editing.ts";

const schemaOf = (content) =>
  `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"><xs:element name="all"><xs:complexType><xs:sequence>${content}</xs:sequence></xs:complexType></xs:element></xs:schema>`;
const rowsOf = (facet, base = "string") =>
  schemaOf(
    `<xs:element name="v" maxOccurs="unbounded"><xs:simpleType><xs:restriction base="xs:${base}">${facet}</xs:restriction></xs:simpleType></xs:element>`,
  );
const ROWS = "schema: s.xsd\ndocument:\n  all/v: { $each: row, $value: '${cell}' }\n";
const TWO = schemaOf('<xs:element name="a" type="xs:string"/><xs:element name="b" type="xs:string" fixed="1"/>');

describe("a fix mends its problem", () => {
  test.each([
    ["a misspelt column", "id,price\n1,2\n", "", "document:\n  all/v: ${prize}\n", "Change to price"],
    [
      "a misspelt directive",
      "id,cell\n1,2\n",
      "",
      "document:\n  all/v:\n    $eech: row\n    a: x\n",
      "Change to $each",
    ],
    ["a misspelt function", "id,cell\n1,a\n", "", "document:\n  all/v: ${=uper(cell)}\n", "Change to upper"],
    ["a date that needs a type", "id,cell\n1,14.03.2026\n", rowsOf("", "date"), ROWS, "Set type: date"],
    [
      "a number with too many places",
      "id,cell\n1,12.3456\n",
      rowsOf('<xs:fractionDigits value="2"/>', "decimal"),
      ROWS,
      "Set type: decimal, scale: 2, round: true, if the number may be rounded",
    ],
    [
      "a code in small letters",
      "id,cell\n1,de\n",
      rowsOf('<xs:pattern value="[A-Z]{2}"/>'),
      ROWS,
      "Write ${=upper(cell)}",
    ],
    [
      "nodes out of order",
      "id,cell\n1,2\n",
      TWO,
      "schema: s.xsd\ndocument:\n  all:\n    b: 1\n    a: ${cell}\n",
      "Put them in order",
    ],
    [
      "a missing value that can only be one",
      "id,cell\n1,2\n",
      TWO,
      "schema: s.xsd\ndocument:\n  all:\n    a: ${cell}\n",
      'Write "1"',
    ],
    [
      "values that one document has no room for",
      "id,cell\n1,a\n2,b\n",
      TWO,
      "schema: s.xsd\ndocument:\n  all:\n    a: ${cell}\n    b: 1\n",
      'Write a document for each "id"',
    ],
    ["a guess about a title", "Stock of March\n\nid,n\na,1\nb,2\n", "", "", "That is right"],
    ["a guess about the encoding", Buffer.from("id,n\na,Gr\xfc\xdfe\n", "latin1"), "", "", "That is right"],
    ["a row that was taken for a total", "name,sum\nA,1\nB,2\nC,4\nGrand Total,7\n", "", "", "No, it is a row"],
  ])("%s", async (_, csv, schema, mapping, label) => {
    const editor = editing({ "input.csv": csv, "s.xsd": schema }, `version: 1\n${mapping}`);
    const { fix } = (await editor.problems()).find((problem) => problem.fix);
    expect(fix.label).toBe(label);
    await editor.edit(fix.edit);
    expect(await editor.problems()).toEqual([]);
  });

  test("there is none where there are two", async () => {
    const editor = editing({ "input.csv": "id,day\n1,01/02/2026\n" }, "version: 1\nfields: { day: date }\n");
    expect((await editor.check()).problems).toMatchObject([{ code: "AMBIGUOUS_VALUE", fix: undefined }]);
  });
});

test("each missing value is listed once, at its own node", async () => {
  const editor = editing(ORDERS);
  await editor.start({ kind: "schema", path: "orders.xsd" });
  const errors = (await editor.check()).problems.filter(({ severity }) => severity === "error");
  expect(errors.map(({ node }) => node)).toEqual((await editor.target()).missing);
});

test("rows that are bad in the same way are one problem, which leads to their cells and their node", async () => {
  const editor = editing(
    { "input.csv": "id,n\na,1\nb,x\nc,2\nd,y\n" },
    "version: 1\nfields: { n: integer }\ndocument:\n  all/v: { $each: row, '@n': '${n}' }\n",
  );
  const { problems, result } = await editor.preview();
  expect(problems).toMatchObject([
    { severity: "error", source: "cells", node: "all/v/@n", cells: { lines: [3, 5], column: "n" } },
  ]);
  expect(result.notes).toEqual(["2 rows have problems, and are left out here."]);
});

test("a document that is empty only because all its rows are bad is no further problem", async () => {
  const editor = editing(
    { "input.csv": "id,cell\n1,x\n", "s.xsd": rowsOf("", "integer") },
    `version: 1\nfields: { cell: integer }\n${ROWS}`,
  );
  expect((await editor.check()).problems.map(({ code }) => code)).toEqual(["BAD_VALUE"]);
});

test("a sum that would pass over the rows with one empty cell is warned of", async () => {
  const editor = editing({ "input.csv": "id,gross,off\na,10,1\nb,20,\nc,,\n" }, "version: 1\ndocument:\n  all: x\n");
  await editor.formula("all", "sum([gross] - [off])");
  const { problems } = await editor.check();
  expect(problems).toMatchObject([{ code: "EMPTY_OPERAND", cells: { lines: [3], column: "off" } }]);
  await editor.edit(problems[0].fix.edit);
  expect(await editor.xml()).toBe("<all>29</all>");
});

test("a total that counts rows which a condition leaves out is warned of, until it has that condition", async () => {
  const editor = editing(
    { "input.csv": "id,note\na,x\nb,\n" },
    "version: 1\ndocument:\n  all:\n    n: ${=count()}\n    v: { $each: row, $value: '${id}' }\n",
  );
  await editor.edit({ kind: "condition", node: "all/v", condition: { kind: "filled", column: "note" } });
  expect((await editor.check()).problems).toMatchObject([{ code: "TOTAL_OF_ALL_ROWS", node: "all/n" }]);
  await editor.formula("all/n", 'count([note] != "")');
  expect(await editor.xml()).toBe("<all><n>1</n><v>a</v></all>");
  expect((await editor.check()).problems.map(({ code }) => code)).toEqual(["ROWS_UNWRITTEN"]);
});

test("a broken rule leads to its row and its node", async () => {
  const rules =
    '<schema xmlns="http://purl.oclc.org/dsdl/schematron"><pattern><rule context="v"><assert id="R1" test=". &lt; 5">Too many.</assert></rule></pattern></schema>';
  const editor = editing(
    { "input.csv": "id,n\na,1\nb,7\n", "r.sch": rules },
    "version: 1\ndocument:\n  all:\n    v: { $each: row, $value: '${n}' }\n",
  );
  await editor.edit({ kind: "rules", paths: ["r.sch"] });
  expect(await editor.check()).toEqual({ problems: [], canRunRules: true });
  expect((await editor.check(true)).problems).toMatchObject([
    { source: "rules", code: "R1", message: "Too many.", node: "all/v", cells: { lines: [3] } },
  ]);
});

test("a column that the table lacks leaves its node empty, and the rest of the result is shown", async () => {
  const text =
    "version: 1\nfields: { n: integer }\ndocument:\n  all/v: { $each: row, a: '${id}', b: '${gone}', c: '${n}' }\n";
  const editor = editing({ "input.csv": "id,x\na,1\n" }, text);
  expect(await editor.xml()).toBe("<all><v><a>a</a><b/><c/></v></all>");
  expect((await editor.preview()).problems.map(({ code }) => code)).toEqual(["MISSING_COLUMN", "MISSING_COLUMN"]);
});

test("a text that is no YAML has its place, and no tree", async () => {
  const editor = editing(ORDERS, "version: 1\ndocument:\n  a: [\n");
  expect(await editor.target()).toBeNull();
  expect((await editor.preview()).problems).toMatchObject([
    { severity: "error", source: "mapping", place: { line: expect.any(Number) } },
  ]);
});

test("a check of all rows is only a warning while the preview has some of them", async () => {
  const editor = editing(
    { "input.csv": `id,n\n${"a,1\n".repeat(300)}` },
    "version: 1\ndocument:\n  all: { $check: count() == 300, $value: '${=count()}' }\n",
  );
  expect((await editor.check()).problems).toMatchObject([
    { code: "CHECK_FAILED", severity: "warning", hint: expect.stringContaining("only the first rows") },
  ]);
});
