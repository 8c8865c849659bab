import { describe, expect, it } from "vitest";
import { folderWith } from "../../cli/running.ts";
import { attempt, COMPACT, mappingOf, run } from "../run/harness.ts";
import { leaf, MANY, OPTIONAL, parent, sequence, xmllintAccepts, xsd } from "./xsd.ts";

const rowsOf = (content) => ({ "s.xsd": xsd(parent("d", sequence(parent("r", content, MANY)))) });
const yamlOf = (row, fields = "") =>
  `schema: s.xsd\n${COMPACT}document: { d/r: { $each: row, ${row} } }\nfields: { ${fields} }\n`;
const restricted = (base, facets) =>
  `<xs:element name="v"><xs:simpleType><xs:restriction base="xs:${base}">${facets}</xs:restriction></xs:simpleType></xs:element>`;
const pattern = (value, base = "string") => restricted(base, `<xs:pattern value="${value}"/>`);
const oneOf = (...values) => restricted("string", values.map((value) => `<xs:enumeration value="${value}"/>`).join(""));
const builtIn = (type) => leaf("v", "", `xs:${type}`);
const TWO_PLACES = pattern("[0-9]+\\.[0-9]{2}", "decimal");
const CENTS = restricted("decimal", '<xs:fractionDigits value="2"/>');
const SHORT = restricted("string", '<xs:maxLength value="3"/>');
const errorOf = (yaml, csv, files) =>
  attempt(yaml, csv, { files }).then(
    ({ error }) => error,
    (error) => error,
  );

describe("a hint names the change to the mapping, which then converts", () => {
  it.each([
    [TWO_PLACES, "type: decimal", "${a}", "22", "22.00"],
    [TWO_PLACES, "", "${a}", "22", "22.00"],
    [TWO_PLACES, "type: integer", "${a}", "22", "22.00"],
    [CENTS, "type: decimal", "${a}", "1.2345", "1.23"],
    [CENTS, "type: decimal", "${=a / 3}", "1", "0.33"],
    [builtIn("decimal"), "", "${a}", "24,95", "24.95"],
    [builtIn("decimal"), "", "${a}", "€ 5.50", "5.50"],
    [builtIn("decimal"), "", "${a}", "19%", "19"],
    [builtIn("int"), "type: decimal", "${a}", "3.00", "3"],
    [builtIn("date"), "", "${a}", "14.03.2026", "2026-03-14"],
    [builtIn("date"), "", "${a}", "20260314", "2026-03-14"],
    [builtIn("date"), "type: dateTime", "${a}", "2026-03-14 09:30", "2026-03-14"],
    [builtIn("date"), "", "${=now()}", "x", "2026-12-21"],
    [builtIn("gYear"), "type: date", "${a}", "14.03.2026", "2026"],
    [builtIn("dateTime"), "type: date", "${a}", "14.03.2026", "2026-03-14T00:00:00"],
    [pattern(".*Z", "dateTime"), "type: dateTime", "${a}", "2026-03-14T09:30:00+01:00", "2026-03-14T08:30:00Z"],
    [pattern("\\d{2}-\\d{2}-\\d{4}"), "type: date", "${a}", "14-03-2026", "14-03-2026"],
    [pattern("\\d{8}"), "", "${a}", "14.03.2026", "20260314"],
    [builtIn("boolean"), "", "${a}", "yes", "true"],
    [oneOf("Y", "N"), "type: boolean", "${a}", "no", "N"],
    [pattern("[01]", "boolean"), "type: boolean", "${a}", "yes", "1"],
    [oneOf("EUR", "NOK"), "", "${a}", "eur", "EUR"],
    [SHORT, "", "${a}", "abcde", "abc"],
    [SHORT, "", "x-${a}", "abcde", "x-a"],
    [pattern("[ -~]{1,9}"), "", "${a}", "Weiß", "Weiss"],
    [pattern("[0-9]{5}"), "type: integer", "${a}", "04109", "04109"],
    [pattern("[A-Z0-9]{5,34}"), "", "${a}", "DE89 3704 0044 0532 0130 00", "DE89370400440532013000"],
    [builtIn("NCName"), "", "${a}", "17", "id-17"],
  ])("%#: %s", async (element, keys, template, cell, expected) => {
    const [files, csv] = [rowsOf(sequence(element)), `a,b\n"${cell}",1\n`];
    const mapping = (template, keys) => yamlOf(`v: ${JSON.stringify(template)}`, `a: { ${keys} }`);
    const { hint } = await errorOf(mapping(template, keys), csv, files);
    const newKeys = /set \{ (.*) \} on the field "a"/.exec(hint)?.[1] ?? keys;
    const newTemplate = /write (.*?)\.( Or set|$)/.exec(hint)?.[1] ?? template;
    expect(hint).toMatch(/change the mapping/i);
    expect((await run(mapping(newTemplate, newKeys), csv, { files })).xml).toBe(`<d><r><v>${expected}</v></r></d>\n`);
  });
});

const V = 'v: "${a}"';
const WRAPPED = sequence(parent("w", sequence(leaf("k"), builtIn("int")), OPTIONAL));
const attribute = (use) => `<xs:attribute name="v" type="xs:int" use="${use}"/>`;

it.each([
  [sequence(oneOf("C62", "KGM")), V, "pcs", 'enum: { "pcs": <the code>'],
  [sequence(pattern("[A-Z]{2}")), V, "Germany", 'enum: { "Germany": <the code>'],
  [sequence(leaf("v", OPTIONAL, "xs:int")), V, "", "lets v be left out, so give it $empty: omit"],
  [sequence(leaf("v", 'nillable="true"', "xs:int")), V, "", "give it $empty: nil"],
  [attribute("optional"), '"@v": "${a}"', "", "lets @v be left out, so give it $empty: omit"],
  [WRAPPED, `w: { k: x, ${V} }`, "", "lets w be left out, so give it $if: a."],
  [WRAPPED, `w: { $empty: omit, k: x, ${V} }`, "", "lets w be left out, so give it $if: a."],
  [sequence(parent("w", attribute("required"), OPTIONAL)), 'w: { "@v": "${a}" }', "", "give it $if: a."],
  [`<xs:choice>${leaf("v")}${leaf("w")}</xs:choice>`, `$empty: omit, ${V}, w: "\${b}"`, "1", "$if on v or w"],
  [sequence(builtIn("int")), V, "", "Fix the cell"],
  [sequence(builtIn("int")), V, "many", "Fix the cell"],
  [sequence(builtIn("date")), V, "31.02.2026", "Fix the cell"],
  [sequence(builtIn("positiveInteger")), V, "-5", "Fix the cell"],
  [attribute("required"), '"@v": "${a}"', "", "Fix the cell"],
])("gives the hint that fits the cell: %#", async (content, row, cell, words) => {
  const error = await errorOf(yamlOf(row), `a,b\n${cell},1\n`, rowsOf(content));
  expect(error).toMatchObject({ code: "SCHEMA_VIOLATION", line: 2, hint: expect.stringContaining(words) });
});

describe("what is wrong for every row is a fault at load", () => {
  const fixed = '<xs:element name="v" fixed="abc"><xs:complexType mixed="true">';
  it.each([
    [builtIn("date"), 'v: "${=now()}"', "the schema refuses every value of r/v: now() is a dateTime"],
    [builtIn("int"), 'v: "${=a == b}"', "a == b is a boolean"],
    [builtIn("int"), "v: \"${='x'}\"", '"x" is not a valid xs:int'],
    [leaf("v"), 'v/first: "${a}"', 'the schema has no element "first" in r/v'],
    [
      `${fixed}${sequence(leaf("c", OPTIONAL))}</xs:complexType></xs:element>`,
      'v: { text(): "${a}", c: "${b}" }',
      "r/v has a fixed value in the schema, so it may not hold the element c",
    ],
  ])("%#", async (element, row, words) => {
    await expect(mappingOf(yamlOf(row), rowsOf(sequence(element)))).rejects.toMatchObject({
      faults: [{ code: "SCHEMA_MISMATCH", message: expect.stringContaining(words), place: { line: 4 } }],
    });
  });

  it.each([
    [pattern("19.*"), "date"],
    [pattern("[2-5]{3}"), "integer"],
    [pattern("\\d{30}"), "integer"],
    [pattern(".*\\.\\d{3}Z"), "dateTime"],
    [restricted("int", '<xs:minInclusive value="500"/><xs:maxInclusive value="600"/>'), "integer"],
    [builtIn("int"), "decimal"],
    [builtIn("gYear"), "integer"],
    [oneOf("7"), "integer"],
  ])("but not what some values fit: %#", async (element, type) => {
    expect((await mappingOf(yamlOf(V, `a: ${type}`), rowsOf(sequence(element)))).warnings).toEqual([]);
  });
});

describe.each([
  [
    `<xs:choice>${leaf("p")}${sequence(leaf("v"), leaf("kind"))}</xs:choice>`,
    "v needs kind after it in d/r, and the mapping never writes that",
  ],
  [sequence(leaf("p", OPTIONAL), leaf("v", OPTIONAL, "xs:int")), "the schema refuses every value of r/v"],
])("a node that is wrong wherever it is written: %#", (content, words) => {
  const files = rowsOf(content);
  const yaml = yamlOf(`$empty: omit, p: "\${b}", ${V}`, "a: date");
  const csv = "a,b\n,Ada\n2026-03-14,\n";
  const fault = { code: "SCHEMA_MISMATCH", message: expect.stringContaining(words) };

  it("fails check", () => {
    const { status, stderr } = folderWith({ ...files, "m.yaml": `version: 1\n${yaml}` }).run("check", "m.yaml");
    expect([status, stderr]).toEqual([2, expect.stringContaining(words)]);
  });

  it("converts the rows that leave it out, with a warning", async () => {
    expect((await mappingOf(yaml, files)).warnings).toMatchObject([fault]);
    expect((await run(yaml, "a,b\n,Ada\n", { files })).xml).toBe("<d><r><p>Ada</p></r></d>\n");
  });

  it("converts if a total leaves out the group that has it", async () => {
    const schema = xsd(parent("d", sequence(parent("g", sequence(parent("r", content, MANY)), MANY))));
    const group = `".": { $group: b, g: { $if: "count() > 1", r: { $each: row, $empty: omit, p: "\${b}", ${V} } } }`;
    const grouped = `schema: s.xsd\n${COMPACT}fields: { a: date }\ndocument: { d: { ${group} } }`;
    const { xml } = await run(grouped, `${csv},Ada\n`, { files: { "s.xsd": schema } });
    expect(xml).toBe("<d><g><r><p>Ada</p></r><r><p>Ada</p></r></g></d>\n");
  });

  it("blames the mapping at a row that writes it, unless rows may be set aside", async () => {
    expect(await errorOf(yaml, csv, files)).toMatchObject({ ...fault, kind: "mapping", uri: "m.yaml", line: 4 });
    expect((await run(`${yaml}errors: { maxRejects: 1 }`, csv, { files })).rejects).toMatchObject([{ line: 3 }]);
  });
});

it.each(["default", "fixed"])("holds a %s value to the xsi:type of an empty element", async (constraint) => {
  const schemaWith = (value) => xsd(leaf("e", `${constraint}="${value}"`, "xs:integer"));
  const yaml = `${COMPACT}namespaces: { xs: "http://www.w3.org/2001/XMLSchema" }
document: { e: { "@xsi:type": "xs:positiveInteger", text(): "\${a}" } }`;
  const { xml } = await run(yaml, "a,b\n,1\n");
  const errorWith = (value) => errorOf(`schema: s.xsd\n${yaml}`, "a,b\n,1\n", { "s.xsd": schemaWith(value) });
  expect([1, -1].flatMap((value) => xmllintAccepts(schemaWith(value), [xml]))).toEqual([true, false]);
  expect(await errorWith(1)).not.toBeInstanceOf(Error);
  expect((await errorWith(-1)).message).toContain('it is empty, and its default "-1" is not at least 1');
});

it("waits for an input before it judges the names and the order of * and @*", async () => {
  const content = sequence(leaf("a"), leaf("b"));
  const elements = yamlOf('"*": "${*}"', "b: integer, a: integer, c: { optional: true }");
  expect((await run(elements, "a,b\n1,2\n", { files: rowsOf(content) })).xml).toBe("<d><r><a>1</a><b>2</b></r></d>\n");
  expect((await errorOf(elements, "b,a\n1,2\n", rowsOf(content))).message).toBe("the schema has a before b in d/r");
  const attributes = yamlOf('"@*": "${*}"', "v: integer, c: { optional: true }");
  expect((await run(attributes, "v\n1\n", { files: rowsOf(attribute("required")) })).xml).toBe('<d><r v="1"/></d>\n');
});

it("exports bounds on a date that hold whatever its offset", () => {
  const days = ["2026-01-01", "2026-12-31"].flatMap((day) =>
    ["", "Z", "+14:00", "+01:00", "-14:00"].map((offset) => day + offset),
  );
  const { run: rowtree, shell } = folderWith({
    "m.yaml": `version: 1\nfields: { d: { type: date, min: 2026-01-01, max: 2026-12-31, required: true } }
document: { r/d: { $each: row, $value: "\${d}" } }`,
    "in.csv": `d\n${days.join("\n")}\n`,
  });
  expect(shell('"$NODE" "$BIN" xsd m.yaml > s.xsd').status).toBe(0);
  const { stdout, status } = rowtree("convert", "in.csv", "-m", "m.yaml", "--set", "schema=s.xsd");
  const outside = ["2025-12-31", "2027-01-01"].map((day) => `<r><d>${day}</d></r>`);
  expect([status, ...xmllintAccepts(rowtree("xsd", "m.yaml").stdout, [stdout, ...outside])]).toEqual([
    0,
    true,
    false,
    false,
  ]);
});
