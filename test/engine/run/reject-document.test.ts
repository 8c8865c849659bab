import { expect, it } from "vitest";
import { attempt, faultsOf, run } from "./harness.ts";

const mappingOf = ({
  fields = "{ qty: integer }",
  document = "{ d/l: { $each: row, $value: '${sku}' } }",
  ...more
} = {}) => `
input: { skipLast: 0 }
fields: ${fields}
document: ${document}
errors: { maxRejects: 100%, reject: document }
output: { indent: 0, declaration: false, split: { by: no, name: "\${no}-\${=serial()}"${more.split ?? ""} } }
${more.schema ? "schema: s.xsd" : ""}`;

const csvWith = (row) => `no,sku,qty\n1,a,1\n2,b,1\n${row}\n1,d,1\n2,e,1\n3,f,1\n`;
const KEPT = { "1-1.xml": "<d><l>a</l><l>d</l></d>\n", "3-2.xml": "<d><l>f</l></d>\n" };
const XSD = `<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="d"><complexType><sequence>
  <element name="l" maxOccurs="3"><simpleType><restriction base="string"><maxLength value="1"/></restriction></simpleType>
  </element></sequence></complexType></element></schema>`;

it.each([
  ["a field", {}, "2,c,x", "BAD_VALUE"],
  ["writing", { document: "{ d/l: { $each: row, $value: '${=1 / qty > 0 ? sku : sku}' } }" }, "2,c,0", "BAD_VALUE"],
  ["the schema", { schema: true }, "2,cc,1", "SCHEMA_VIOLATION"],
  ["unique", { fields: "{ sku: { unique: true } }" }, "2,a,1", "DUPLICATE_ID"],
  ["a short row", {}, "2,c", "SHORT_ROW"],
  ["a long row", {}, "2,c,1,5", "LONG_ROW"],
  ["a stray quote", {}, '2,"c"c,1', "BAD_QUOTE"],
])("sets the whole document aside for a fault in %s", async (_, options, row, code) => {
  for (const memoryBudget of [undefined, 1]) {
    const { texts, rejects, rows } = await run(mappingOf(options), csvWith(row), {
      files: { "s.xsd": XSD },
      memoryBudget,
    });
    expect(texts).toEqual(KEPT);
    const along = { code: "DOCUMENT_REJECTED", message: "its document has a bad row, on line 4" };
    expect(rejects).toMatchObject([
      { line: 3, ...along },
      { line: 4, code },
      { line: 6, ...along },
    ]);
    expect(rows).toMatchObject({ read: 6, converted: 3, rejected: 3 });
  }
});

it("finds a fault in what a later document writes from its first row", async () => {
  const { texts } = await run(mappingOf({ document: "{ d: '${=6 / qty}' }" }), "no,qty\n1,2\n2,0\n2,3\n");
  expect(texts).toEqual({ "1-1.xml": "<d>3</d>\n" });
});

it("sets all the parts of a key aside", async () => {
  const { texts } = await run(mappingOf({ split: ", rows: 1" }), csvWith("2,c,x"));
  expect(Object.keys(texts)).toEqual(["1-1.xml", "1-2.xml", "3-3.xml"]);
});

it("finds the document of a bad row that has no key through its group", async () => {
  const document = `{ d/g: { $group: { starting: 'sku == "H"' }, $value: "\${=count()}" } }`;
  const { texts } = await run(mappingOf({ document }), "no,sku,qty\n1,H,1\n,a,1\n2,H,1\n,b,x\n3,H,1\n,c\n");
  expect(texts).toEqual({ "1-1.xml": "<d><g>2</g></d>\n" });
});

it.each([
  ["its key is a bad value", "{ no: integer }", csvWith("2x,c,1")],
  ["its key is missing", "{ no: { required: true } }", csvWith(",c,1")],
  ["its key is computed from a bad value", "{ qty: integer, no: { expr: 'qty * 2' } }", csvWith("2,c,x")],
  ["its first cell may be lost", "{}", csvWith("c,1")],
  ["it may be two rows", "{}", csvWith("2,c,13,g,1")],
  ["its key's quotes are wrong", "{}", csvWith('"2"x,c,1')],
  ["its key may have moved", "{}", "sku,no,qty\na,1,1\nb,2,1\n2,1\nc,1,1\n"],
])("fails the file for a bad row if %s", async (_, fields, csv) => {
  const { error, texts } = await attempt(mappingOf({ fields }), csv);
  expect(error).toMatchObject({ code: "UNKNOWN_DOCUMENT", line: 4 });
  expect(texts).toEqual({});
});

it.each(["", "output: { split: { rows: 5 } }"])("is refused without output.split.by (%s)", async (output) => {
  expect(await faultsOf(`errors: { maxRejects: 1, reject: document }\n${output}`)).toMatchObject([
    { code: "MISPLACED", place: { line: 2 } },
  ]);
});
