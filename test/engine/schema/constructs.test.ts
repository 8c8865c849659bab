// Trees, joins, names from cells, markup and comments under `schema:`. xmllint judges what is written without it.
// For a longer search: SEED=7 RUNS=300 npx vitest run test/engine/schema/constructs
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { checkMapping } from "../../../engine/run/mapping/checked-plan.ts";
import { attempt, mappingOf, run } from "../run/harness.ts";
import { leaf, MANY, OPTIONAL, parent, sequence, xmllintAccepts, xsd } from "./xsd.ts";

const seed = Number(process.env.SEED ?? 1);
const numRuns = Number(process.env.RUNS ?? 25);
const ANY = `${OPTIONAL} ${MANY}`;
const type = (name, content, more = "") => `<xs:complexType name="${name}" ${more}>${content}</xs:complexType>`;
const attribute = (name, kind, more = "") => `<xs:attribute name="${name}" type="xs:${kind}" ${more}/>`;
const choice = (...items) => `<xs:choice ${ANY}>${items.join("")}</xs:choice>`;
const V = attribute("v", "int", 'use="required"');
const MEASURE = type("M", `<xs:simpleContent><xs:extension base="xs:int">${V}</xs:extension></xs:simpleContent>`);
const root = (content, globals = "") => xsd(parent("d", content) + MEASURE + globals);
const rowsOf = (content, globals) => root(sequence(parent("r", content, ANY)), globals);
const markup = (kind, globals = "") => root(sequence(leaf("r", ANY, kind)), globals);

const TREE = 'n: { $tree: { id: id, parent: up }, "@v": "${v}" }';
const PIVOT = 'x: { $each: row, $empty: omit, $name: "${k}", "@v": "${w}", $value: "${v}" }';
const JOIN = "$each: { lookup: lines, key: k }";
const LINES = "k,q\na,1\nb,1\nb,2\nc,1\nc,2\nc,3\nc,x\n";
const FRAGMENTS = [
  "",
  "1",
  "<!--c-->",
  "<a>1</a>",
  "<a>1</a>",
  "<a>x</a>",
  "<a>1</a> <b v='1'>2</b>",
  "<b>2</b>",
  "t<a>1</a>",
  "<z><a>x</a></z>",
  "&#49;",
];
const AB = sequence(leaf("a", "", "xs:int"), leaf("b", OPTIONAL, "M"));

/** A schema, and the content of its root `d`. */
const CASES = {
  "a recursive type": [root(sequence(leaf("n", ANY, "N")), type("N", sequence(leaf("n", ANY, "N")) + V)), TREE],
  "one root, and at most one child, by reference": [
    root(sequence('<xs:element ref="n"/>'), parent("n", sequence(`<xs:element ref="n" ${OPTIONAL}/>`) + V)),
    TREE,
  ],
  "levels with declarations of their own": [
    root(sequence(parent("n", sequence(parent("n", V, MANY)) + attribute("v", "string"), ANY))),
    TREE,
  ],
  "a wrapper that needs two children": [
    root(
      sequence(leaf("n", ANY, "N")),
      type(
        "N",
        sequence(
          leaf("v", OPTIONAL, "xs:int"),
          parent("s", sequence(leaf("n", `minOccurs="2" ${MANY}`, "N")), OPTIONAL),
        ),
      ),
    ),
    'n: { $tree: { id: id, parent: up, children: s }, $empty: omit, v: "${v}" }',
  ],
  "a tree with names": [
    root(
      choice(leaf("a", "", "N"), parent("b", V)),
      type("N", choice(leaf("a", "", "N"), parent("b", V)) + attribute("v", "string")),
    ),
    'n: { $tree: { id: id, parent: up }, $name: "${k}", "@v": "${v}" }',
  ],
  "a pivot in any order": [root(choice(leaf("a", "", "xs:int"), leaf("b", "", "M"), parent("c", ""))), PIVOT],
  "a pivot in xs:all": [root(`<xs:all>${leaf("a")}${leaf("b", OPTIONAL, "M")}</xs:all>`), PIVOT],
  "a pivot under a strict wildcard": [
    root(sequence(`<xs:any ${ANY}/>`), leaf("a", "", "xs:int") + leaf("b", "", "M")),
    PIVOT,
  ],
  "a pivot under a lax wildcard": [
    root(sequence(`<xs:any processContents="lax" ${ANY}/>`), leaf("a", "", "xs:int")),
    PIVOT,
  ],
  "named groups with rows": [
    root(choice(parent("a", sequence(leaf("m", MANY, "xs:int"))), parent("b", sequence(leaf("m"))))),
    'g: { $group: k, $name: "${k}", m: { $each: row, $value: "${v}" } }',
  ],
  "a named attribute": [
    rowsOf(attribute("a", "int", 'use="required"') + attribute("b", "string")),
    'r: { $each: row, "@x": { $name: "${k}", $value: "${v}" } }',
  ],
  "joined rows": [
    rowsOf(sequence(leaf("l", 'maxOccurs="2"', "xs:int"))),
    `r: { $each: row, l: { ${JOIN}, $value: "\${q}" } }`,
  ],
  "a total of joined rows": [
    rowsOf(sequence(leaf("t", 'fixed="1"', "xs:int"))),
    'r: { $each: row, t: { $from: { lookup: lines, key: k }, $value: "${=count()}" } }',
  ],
  batches: [
    rowsOf(sequence(leaf("m", 'minOccurs="2" maxOccurs="2"'))),
    'r: { $group: { size: 2 }, m: { $each: row, $value: "${v}" } }',
  ],
  "a comment that keeps a value's element": [
    markup("xs:int"),
    'r: { $each: row, $empty: omit, comment(): "${w}", text(): "${v}" }',
  ],
  "a comment that keeps a parent": [
    rowsOf(sequence(leaf("a"))),
    'r: { $each: row, $empty: omit, comment(): "${w}", a: "${v}" }',
  ],
  "comments among rows": [
    root(sequence(leaf("a", MANY))),
    '.: { $each: row, $empty: omit, comment(): "${id}", a: "${w}" }',
  ],
  "markup where text belongs": [markup("xs:int"), 'r: { $each: row, $empty: omit, $value: "${x}" }'],
  "markup as children": [rowsOf(AB), 'r: { $each: row, $value: "${x}" }'],
  "markup as mixed content": [markup("T", type("T", AB, 'mixed="true"')), 'r: { $each: row, $value: "${x}" }'],
  "markup under a wildcard": [markup("xs:anyType", leaf("a", "", "xs:int")), 'r: { $each: row, $value: "${x}" }'],
  "markup from many rows, beside a child": [
    root(sequence(leaf("h"), leaf("a", 'maxOccurs="2"', "xs:int"), leaf("b", OPTIONAL, "M"))),
    'h: x, text(): { $each: row, $value: "${x}" }',
  ],
};

const yamlOf = (content) =>
  `input: { delimiter: ",", header: true, skip: 0, skipLast: 0 }\n${content.includes("${x}") ? "fields: { x: xml }\n" : ""}${
    content.includes("lines") ? "lookups: { lines: { file: l.csv, key: k, many: true } }\n" : ""
  }document: { d: { ${content} } }\n`;

const csvs = fc
  .array(
    fc.tuple(
      fc.nat(3),
      fc.constantFrom("a", "a", "b", "b", "c", "z z"),
      fc.constantFrom("1", "1", "1", "x", ""),
      fc.constantFrom("", "2"),
      fc.constantFrom(...FRAGMENTS),
    ),
    { minLength: 1, maxLength: 4 },
  )
  .map((rows) => {
    const lines = rows.map(([up, ...cells], at) => `n${at},${up < at ? `n${up}` : ""},${cells}\n`);
    return `id,up,k,v,w,x\n${lines.join("")}`;
  });

test.each(Object.entries(CASES))("agrees with xmllint on %s", { timeout: 600_000 }, async (_, [schema, content]) => {
  const options = { files: { "s.xsd": schema, "l.csv": LINES } };
  const inputs = [...(await fc.sample(csvs, { seed, numRuns })), "id,up,k,v,w,x\nn0,,a,1,,\n"];
  const [free, published, verdicts] = [[], [], []];
  for (const csv of inputs) {
    free.push((await run(yamlOf(content), csv, options)).xml);
    const { error } = await attempt(`schema: s.xsd\n${yamlOf(content)}`, csv, options);
    verdicts.push(error?.code ?? "valid");
    if (!error) continue;
    const lenient = await attempt(`schema: s.xsd\nerrors: { maxRejects: 9 }\n${yamlOf(content)}`, csv, options);
    if (!lenient.error) published.push(lenient.xml);
  }
  const accepted = xmllintAccepts(schema, [...free, ...published]);
  expect(free.map((xml, at) => xml + verdicts[at])).toEqual(
    free.map((xml, at) => xml + (accepted[at] ? "valid" : "SCHEMA_VIOLATION")),
  );
  expect(published.filter((_, at) => !accepted[free.length + at])).toEqual([]);
  expect(new Set(verdicts).size).toBe(2);
});

test.each([
  [
    "levels with declarations of their own",
    "id,up,v\na,,x\nb,a,1\nc,b,1\nd,a,x\n",
    [
      [4, 'the schema has no element "n" in n'],
      [5, '"x" is not a valid xs:int'],
    ],
  ],
  [
    "a pivot in any order",
    "k,v,w\na,1,\na,1,2\nq,1,\n",
    [
      [3, 'no attribute "v" on d/a'],
      [4, 'no element "q" in d'],
    ],
  ],
  [
    "joined rows",
    "k,v\na,1\nz,1\nc,1\n",
    [
      [3, "d/r lacks l"],
      [4, 'in the lookup "lines", line 7'],
    ],
  ],
  ["a total of joined rows", "k,v\na,1\nb,1\n", [[3, '"2" is not "1"']]],
  ["markup as children", "x,v\n<a>1</a>,1\n<a>1</a><b>1</b>,1\n", [[3, "r/b lacks @v"]]],
])("sets aside the right rows of %s", async (name, csv, expected) => {
  const [schema, content] = CASES[name];
  const yaml = `schema: s.xsd\nerrors: { maxRejects: 9 }\n${yamlOf(content)}`;
  const { rejects } = await run(yaml, csv, { files: { "s.xsd": schema, "l.csv": LINES } });
  expect(rejects).toMatchObject(expected.map(([line, words]) => ({ line, message: expect.stringContaining(words) })));
});

test("checks the name of the root", async () => {
  const yaml = 'schema: s.xsd\ndocument: { r: { $name: "${k}", $value: "${v}" } }';
  const options = { files: { "s.xsd": xsd(leaf("a", "", "xs:int") + leaf("b")) } };
  const codes = [];
  for (const row of ["a,1", "b,x", "a,x", "c,1"])
    codes.push((await attempt(yaml, `k,v\n${row}\n`, options)).error?.code);
  expect(codes).toEqual([undefined, undefined, "SCHEMA_VIOLATION", "SCHEMA_VIOLATION"]);
});

test.each([
  [root(sequence(parent("n", V, ANY))), TREE, 'the schema has no element "n" in n'],
  [
    rowsOf(""),
    'r: { $each: row, comment(): "${v}" }',
    "the schema does not allow the white space around a comment in d/r",
  ],
])("refuses a mapping: %#", async (schema, content, message) => {
  const loading = mappingOf(`schema: s.xsd\n${yamlOf(content)}`, { "s.xsd": schema });
  await expect(loading).rejects.toMatchObject({ faults: [{ code: "SCHEMA_MISMATCH", message }] });
});

test.each([
  [rowsOf(sequence(parent("a", attribute("id", "ID")))), 'r: { $each: row, $value: "${x}" }', ["SCHEMA_UNCHECKED"]],
  [rowsOf(AB), 'r: { $each: row, $value: "${x}" }', []],
  [
    root(choice(leaf("n", "", "N")), type("N", choice(leaf("n", "", "N")) + attribute("v", "ID"))),
    TREE.replace("${v}", "n${=position()}"),
    ["SCHEMA_UNCHECKED"],
  ],
])("warns of IDs that it does not compare: %#", async (schema, content, codes) => {
  const { warnings } = await checkMapping(await mappingOf(`schema: s.xsd\n${yamlOf(content)}`, { "s.xsd": schema }));
  expect(warnings.map(({ code }) => code)).toEqual(codes);
});

test("sets aside each child past maxOccurs, and keeps the first", async () => {
  const [schema, content] = CASES["one root, and at most one child, by reference"];
  const csv = `id,up,v\ntop,,0\n${Array.from({ length: 3000 }, (_, n) => `n${n},top,${n}\n`).join("")}`;
  const yaml = `schema: s.xsd\nerrors: { maxRejects: 9999 }\n${yamlOf(content)}`;
  const { rows, xml } = await run(yaml, csv, { files: { "s.xsd": schema } });
  expect(rows).toMatchObject({ converted: 2, rejected: 2999 });
  expect(xml).toContain('<n v="0"/>');
});
