import { readdirSync, readFileSync } from "node:fs";
import { RE2JS } from "re2js";
import { describe, expect, test } from "vitest";
import { Warnings } from "../../../../engine/base/warnings.ts";
import { builtInMapping, loadMapping } from "../../../../engine/run/mapping/load.ts";
import { openInput } from "../../../../engine/sources/open.ts";
import { toSchemaPattern } from "../../../../engine/tools/xsd/pattern.ts";
import { localFiles } from "../../../../library/mapping-files.ts";
import { COMPACT, inChunks, mappingOf, run } from "../../run/harness.ts";
import { complaints, schemaOf } from "./validating.ts";

const XML_CASES = readdirSync("test/cases").filter((name) =>
  readdirSync(`test/cases/${name}`).includes("expected.xml"),
);
/** A cell names their elements, so the schema has a wildcard there. */
const OPEN_CASES = ["pivot-names-from-cells", "xml-in-cell"];
/** Their typed fields are written only as markup, or by `format()`. */
const TEXT_CASES = ["next-row-value", "xml-in-cell"];

describe.each(XML_CASES)("the schema of the case %s", (name) => {
  test("accepts its output, and refuses a stray element or a mistyped value", async () => {
    const file = (start) => `test/cases/${name}/${readdirSync(`test/cases/${name}`).find((f) => f.startsWith(start))}`;
    const mapping = await (name === "default-elements" ? builtInMapping() : loadMapping(file("mapping"), localFiles));
    const input = await openInput(
      inChunks(readFileSync(file("input")), 4096),
      mapping.definition.input,
      new Warnings(),
    );
    await input.close();
    const files = await schemaOf(mapping, input.layout.columns);
    const xml = readFileSync(file("expected.xml"), "utf8");
    const strays = [...xml.matchAll(/<\//g)].map(({ index }) => `${xml.slice(0, index)}<stray/>${xml.slice(index)}`);
    const [own, ...others] = complaints(files, [xml, ...strays]);
    expect(own).toBe("");
    expect(OPEN_CASES.includes(name) ? others.slice(-1) : others).not.toContain("");
    const mistyped = [...xml.matchAll(/(?<=>|(?<!version)=")[\d.:T+-]+(?=[<"])/g)].map(({ index }) => {
      return `${xml.slice(0, index)}x${xml.slice(index)}`;
    });
    const isTyped = mapping.definition.fields.some(({ type }) => type && type !== "string");
    if (isTyped && !TEXT_CASES.includes(name))
      expect(complaints(files, mistyped).join("")).toContain("not a valid value");
  });
});

/** The schema takes what the rows give, and refuses it after each of the edits. */
async function holds(yaml, csv, ...edits) {
  const files = await schemaOf(await mappingOf(COMPACT + yaml), csv.split("\n")[0].split(","));
  const { xml } = await run(COMPACT + yaml, csv);
  const [own, ...others] = complaints(files, [xml, ...edits.map(([from, to]) => xml.replace(from, to))]);
  expect(own, xml + files.map(({ text }) => text)).toBe("");
  expect(
    edits.filter((_, index) => others[index] === ""),
    xml,
  ).toEqual([]);
  return files.map(({ text }) => text).join("");
}

const rows = (body, fields = "{}") =>
  `input: { delimiter: "," }\nfields: ${fields}\ndocument:\n  r/row:\n    $each: row\n${body.replace(/^/gm, "    ")}\n`;

test("states facets, and lets a value be empty only where it can be", () =>
  holds(
    rows(
      "a: ${a}\nb: ${b}\nc: { $value: '${c}', $empty: omit }\nd: { $value: '${d}', $empty: nil }",
      `{ a: { type: decimal, scale: 2, min: 1, max: 9, required: true }, b: { pattern: '\\d{2}', minLength: 2 },
         c: { truncate: 3 }, d: { type: date, min: 2020-01-01 } }`,
    ),
    "a,b,c,d\n1.5,12,abcdef,2026-01-31\n9,,,\n",
    ["1.50", "1.501"],
    ["1.50", "0.50"],
    ["1.50", ""],
    [">12<", ">1x<"],
    ["abc", "abcd"],
    ["abc", ""],
    ["2026-01-31", "2019-01-31"],
    ["2026-01-31", ""],
    [/<a>.*?<\/a>/, ""],
  ));

test("keeps &, references, tabs and line breaks in fixed values and enumerations", async () => {
  const texts = ["a&b", "&amp;", "AT&T; x", "&#9;", "t\tt", "l\nl", "c\rc", " <\"'> ", "]]>"];
  const constants = texts.map((text, n) => `"@k${n}": ${JSON.stringify(text)}\nk${n}: ${JSON.stringify(text)}`);
  await holds(
    rows(`${constants.join("\n")}\nv: \${v}`, JSON.stringify({ v: { enum: Object.fromEntries(texts.entries()) } })),
    `v\n${[...texts.keys()].join("\n")}\n`,
    ["<v>&amp;amp;", "<v>&amp;"],
    ["<v>t\tt", "<v>t t"],
    ["<k1>&amp;amp;", "<k1>&amp;"],
    ['k5="l&#10;l"', 'k5="l l"'],
  );
});

test("gives siblings of one name one type, and an order that needs no looking ahead", () =>
  holds(
    rows(
      "$empty: omit\nv[1]: ${n}\nw: ${t}\nv[2]: ${d}\nv[3]: { '@k': '${t}', x: '${n}' }\nend: z",
      "{ n: integer, d: date }",
    ),
    "n,t,d\n1,a,2026-01-31\n,,2026-01-31\n,b,\n",
    ["<end>z</end>", ""],
    ["<x>1", "<x>one"],
  ));

test("makes a choice of conditions that exclude each other", async () => {
  const yaml = rows("a: { $if: k == 'a', $value: '${v}' }\nb: { $if: k != 'a', $value: '${v}' }");
  expect(await holds(yaml, "k,v\na,1\nb,2\n", ["</a>", "</a><b/>"], ["<a>1</a>", ""])).toContain("<xs:choice>");
});

test("states lists, IDs and references", () =>
  holds(
    rows(
      "$empty: omit\n'@id': ${id}\n'@n': ${n}\nboss: ${boss}",
      "{ id: { unique: true, required: true }, boss: { ref: id }, n: { split: ';', type: integer } }",
    ),
    "id,boss,n\n1,,1;2\n2,1,\n3,1,3\n",
    ['id="3"', 'id="2"'],
    ["<boss>1", "<boss>9"],
    ["1 2", "1 b"],
  ));

test("has a file for each namespace, in which one name can have several types", async () => {
  const namespaces = "namespaces: { default: 'urn:a', xs: 'urn:b', schema: 'urn:c' }\n";
  const body = "'@xs:k': ${n}\n'@xml:lang': en\nxs:v: ${n}\nschema:w/xs:v: ${d}\nschema:w/back: ${d}";
  const yaml = namespaces + rows(body, "{ n: integer, d: date }");
  await holds(yaml, "n,d\n1,2026-01-31\n", ["<xs:v>1", "<xs:v>2026-01-31"], ["<xs:v>2026-01-31", "<xs:v>1"]);
  const files = await schemaOf(await mappingOf(yaml));
  expect(files.map(({ name }) => name)).toEqual(["schema.xsd", "xs_2.xsd", "schema_2.xsd"]);
});

test("defines the types that xsi:type names", () =>
  holds(
    rows(
      "pet[1]: { '@xsi:type': Dog, legs: '${n}' }\npet[2]: { '@xsi:type': '${k}', name: x }\nv[@xsi:type='Dog']/legs: ${n}",
      "{ n: integer, k: { enum: [Cat, Fish], required: true } }",
    ),
    "n,k\n4,Cat\n0,Fish\n",
    ["<legs>4", "<legs>four"],
    ['"Cat"', '"Cow"'],
  ));

test("takes a quotient of many digits", () =>
  holds(rows("q: ${=n / 3}", "{ n: integer }"), "n\n1000000\n3\n", ["<q>1<", "<q>one<"]));

test("leaves out a pattern that XML Schema cannot say, with a comment", async () => {
  const schema = await holds(rows("a: ${a}", "{ a: { pattern: '(?i)a--b' } }"), "a\nA--B\n");
  expect(schema).toContain("<!-- The mapping also has pattern: (?i)a- -b -->");
});

test.each([
  "^[A-Z]{2}\\d+$",
  "(?:ab|c)+?\\.x",
  "\\w+@\\w+|^\\$\\d$",
  "[^\\s,]*",
  "[a-c-]+\\D",
  "[\\d.^]+",
  "[]a]\\x41{,2}",
  "(?P<n>.)\\S?",
  "\\/\\-\\\\|",
])("the pattern %s means the same in XML Schema", (source) => {
  const texts = ["AB12", "abc.x", "a_@é", "a_@b", "$1", "a b", "a-cx", "1.^", "]A{,2}", "é", "\n", "/-\\", "", "AB٣"];
  const schema = `<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="v"><simpleType>
    <restriction base="string"><pattern value="${toSchemaPattern(source)}"/></restriction></simpleType></element></schema>`;
  const verdicts = complaints(
    [{ name: "s.xsd", text: schema }],
    texts.map((text) => `<v>${text}</v>`),
  );
  const accepted = texts.filter((_, index) => verdicts[index] === "");
  expect(accepted).toEqual(texts.filter((text) => RE2JS.compile(source).testExact(text)));
  expect(accepted).not.toEqual([]);
});

test("allows the empty texts of input.quotedNulls, and types amounts", () =>
  holds(
    `input: { quotedNulls: false }
fields: { a: { required: true, enum: ["", x] }, n: { type: decimal, accounting: true, min: "-$5", currency: USD } }
document: { d/r: { $each: row, $empty: omit, "@a": "\${a}", a: "\${a}", n: "\${n}" } }`,
    'a,n\n"",($3.10)\nx,$1\n',
    ["<a>x", "<a>y"],
    ["-3.10", "($3.10)"],
  ));
