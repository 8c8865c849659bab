import { describe, expect, it } from "vitest";
import { explain } from "../../../engine/run/explain.ts";
import { checkMapping } from "../../../engine/run/mapping/checked-plan.ts";
import { whyIndivisible } from "../../../engine/run/strategy.ts";
import { attempt, COMPACT, mappingOf, run } from "../run/harness.ts";
import { leaf, MANY, OPTIONAL, parent, sequence, xmllintAccepts, xsd } from "./xsd.ts";

const rowsOf = (content, more = MANY, globals = "") => xsd(parent("d", sequence(parent("r", content, more))) + globals);
const yamlOf = (row, more = "") => `schema: s.xsd\n${COMPACT}document: { d/r: { $each: row, ${row} } }\n${more}`;
const REJECTS = "errors: { maxRejects: 1000 }\n";
const [A, B] = ['a: "${a}"', 'b: "${b}"'];
const AB = sequence(leaf("a", "", "xs:int"), leaf("b", OPTIONAL));
const CHOICE = `<xs:choice>${leaf("a")}${leaf("b")}</xs:choice>`;
const SHAPES = `<xs:complexType name="Shape" abstract="true"/><xs:complexType name="Dot"><xs:complexContent>
  <xs:extension base="Shape">${AB}</xs:extension></xs:complexContent></xs:complexType>
  ${leaf("head", 'abstract="true"', "xs:int")}<xs:element name="member" substitutionGroup="head"/>`;
const HEAD = sequence('<xs:element ref="head"/>');

it.each([
  [AB, `${A}, bb: x`, 'the schema has no element "bb" in d/r'],
  [AB, `$empty: omit, ${B}, ${A}`, "the schema has a before b in d/r"],
  [AB, B, "d/r lacks a, which the schema requires"],
  [AB, 'a: "${list}"', "a is repeated, but the schema allows only one in d/r"],
  [AB, "a: x", 'the schema refuses r/a: "x" is not a valid xs:int'],
  [AB, `${A}, "@z": 1`, 'the schema has no attribute "z" on d/r'],
  [AB, `${A}, text(): x`, "the schema allows no text in d/r"],
  [CHOICE, `${A}, ${B}`, "the schema does not allow b after a in d/r"],
  ["<xs:choice/>", "$empty: keep", "d/r lacks content that no element can stand for, which the schema requires"],
  [HEAD, "head: 1", "head is abstract in the schema"],
  [sequence(leaf("s", "", "Shape")), "s/a: 1", "r/s has an abstract type in the schema, and needs @xsi:type"],
])("refuses a mapping: %#", async (content, row, message) => {
  const loading = mappingOf(yamlOf(row, "fields: { list: { split: / } }"), { "s.xsd": rowsOf(content, MANY, SHAPES) });
  await expect(loading).rejects.toMatchObject({ faults: [{ code: "SCHEMA_MISMATCH", message, place: { line: 4 } }] });
});

describe("sets aside the rows that xmllint refuses", () => {
  const cells = ["", "1", "x", "1 2", "true"];
  const rows = cells.flatMap((a) => cells.map((b) => `${a},${b},.`));
  const csv = `a,b,c\n${rows.join("\n")}\n`;
  const amount =
    '<xs:simpleContent><xs:extension base="xs:int"><xs:attribute name="b" type="xs:boolean" use="required"/></xs:extension></xs:simpleContent>';
  const inOne = (inner) => `".": { $empty: omit, ${inner} }`;
  it.each([
    [AB, `${A}, ${B}`],
    [AB, inOne(`${A}, ${B}`)],
    [AB, '"*": "${*}"'],
    [CHOICE, inOne(`${A}, ${B}`)],
    [`<xs:all>${leaf("a")}${leaf("b", OPTIONAL)}</xs:all>`, inOne(`${B}, ${A}`)],
    [`<xs:all>${leaf("a")}${leaf("b", OPTIONAL)}</xs:all>`, inOne(`${A}, ${B}, "a[2]": "\${b}"`)],
    [sequence(leaf("a", 'nillable="true"', "xs:int"), leaf("b")), `$empty: nil, ${A}, ${B}`],
    [sequence(leaf("a", 'nillable="true"', "xs:int")), 'a: { "@xsi:nil": "${b}", text(): "${a}" }'],
    [sequence(leaf("a", 'fixed="1"', "xs:int"), leaf("b", 'default="2"', "xs:int")), `${A}, ${B}`],
    [sequence(parent("m", amount, OPTIONAL)), inOne('m: { "@b": "${b}", text(): "${a}" }')],
    [sequence(leaf("a", 'minOccurs="2" maxOccurs="30"', "xs:int")), 'a: "${list}"'],
    [
      sequence(leaf("a", "", "xs:int")),
      'a: { "text()[1]": "${a}", "text()[2]": { $each: "${list}", $separator: "0", $value: "${.}" } }',
    ],
    [sequence(leaf("s", "", "Shape")), `s: { "@xsi:type": Dot, ${A} }`],
    [HEAD, 'member: "${a}"'],
    [sequence('<xs:any processContents="lax"/>'), 'other/member: "${a}"'],
  ])("%#", async (content, row) => {
    const schema = rowsOf(content, MANY, SHAPES);
    const yaml = yamlOf(
      row,
      `input: { header: true, ignore: [c] }\n${row.includes("list") ? 'fields: { list: { column: b, split: " " } }\n' : ""}`,
    );
    const checked = await run(yaml + REJECTS, csv, { files: { "s.xsd": schema } });
    const free = await run(yaml.replace("schema: s.xsd\n", "").replace("indent: 0", "split: { rows: 1 }"), csv);
    const accepted = xmllintAccepts(schema, Object.values(free.texts));
    expect(accepted).toHaveLength(rows.length);
    expect(checked.rejects.map(({ raw }) => raw)).toEqual(rows.filter((_, index) => !accepted[index]));
  });
});

it.each([
  `<xs:all ${OPTIONAL}>${leaf("a")}${leaf("b")}</xs:all>`,
  sequence(`<xs:sequence ${OPTIONAL}>${leaf("a")}${leaf("b")}</xs:sequence>`),
  `<xs:choice>${leaf("c")}${sequence(leaf("a"), leaf("b"))}</xs:choice>`,
])("names the empty cell that a group begins with: %#", async (content) => {
  const files = { "s.xsd": rowsOf(content) };
  const { rejects } = await run(yamlOf(`$empty: omit, ${A}, ${B}`, REJECTS), "a,b\n1,2\n,2\n", { files });
  expect(rejects).toMatchObject([{ column: "a", message: "d/r lacks a, which the schema requires before b" }]);
});

describe("counts", () => {
  const csv = (count) => `a,b\n${"1,x\n".repeat(count)}`;
  const upTo300 = { files: { "s.xsd": rowsOf(AB, 'maxOccurs="300"') } };

  it("blames the rows past maxOccurs", async () => {
    expect((await attempt(yamlOf(A), csv(302), upTo300)).error).toMatchObject({ code: "SCHEMA_VIOLATION", line: 302 });
    const { rejects } = await run(yamlOf(A, REJECTS), `${csv(10)}x,x\n${"1,x\n".repeat(292)}`, upTo300);
    expect(rejects.map(({ line }) => line)).toEqual([12, 303, 304]);
  });

  it("starts again in each part", async () => {
    const { rows } = await run(yamlOf(A, REJECTS).replace("indent: 0", "split: { rows: 300 }"), csv(601), upTo300);
    expect(rows.converted).toBe(601);
  });

  it("fails a file that is left with too few", async () => {
    const { error } = await attempt(yamlOf(A, REJECTS), "a,b\nx,x\n", { files: { "s.xsd": rowsOf(AB) } });
    expect(error.message).toBe("d lacks r, which the schema requires");
  });

  it("keeps an unbounded repeat streaming and divisible", async () => {
    const planOf = async (more) => checkMapping(await mappingOf(yamlOf(A, REJECTS), { "s.xsd": rowsOf(AB, more) }));
    const open = await planOf(MANY);
    expect([whyIndivisible(open), explain(open).holds]).toEqual([undefined, []]);
    expect(whyIndivisible(await planOf('maxOccurs="9"'))).toMatch(/the schema limits/);
  });
});

it.each(["xml", "json"])("leaves a bad row out of the totals in %s", async (format) => {
  const schema = xsd(
    parent("d", sequence(leaf("sum", "", "xs:byte"), parent("g", sequence(leaf("a", MANY, "xs:byte")), MANY))),
  );
  const yaml = `schema: s.xsd\n${COMPACT}${REJECTS}fields: { a: integer }
document: { d: { sum: "\${=sum(a)}", g: { $group: b, a: { $each: row, $value: "\${a}" } } } }`;
  const options = { files: { "s.xsd": schema }, formats: [format] };
  const { texts, rejects } = await run(yaml, "a,b\n500,x\n1,x\n600,y\n2,z\n", options);
  const expected = {
    xml: "<d><sum>3</sum><g><a>1</a></g><g><a>2</a></g></d>\n",
    json: '{"d":{"sum":3,"g":[{"a":[1]},{"a":[2]}]}}\n',
  };
  expect(texts).toEqual({ [format]: expected[format] });
  expect(rejects.map(({ line, column }) => `${line} ${column}`)).toEqual(["2 a", "4 a"]);
  expect((await attempt(yaml, "a,b\n100,x\n100,x\n", options)).error.message).toMatch(
    /d\/sum: "200" is not at most 127/,
  );
});

it("counts the schema's files as the mapping's own", async () => {
  const [one, two] = await Promise.all(
    [AB, sequence(leaf("a"))].map((content) => mappingOf(yamlOf(A), { "s.xsd": rowsOf(content) })),
  );
  expect(Object.keys(one.snapshot().files)).toEqual(["m.yaml", "s.xsd"]);
  expect(one.sha256).not.toBe(two.sha256);
});
