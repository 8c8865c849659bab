import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { lossesOf } from "../../../../engine/tools/unmarshal/plan/plan.ts";
import { mappingOf, run } from "../../run/harness.ts";
import { attemptBack, back, roundTrip } from "./harness.ts";

const rows = (content, top = "") => `${top}\ndocument: { d/r: { $each: row, ${content} } }`;
const lossesIn = async (yaml, files) =>
  (await lossesOf((await mappingOf(yaml, files)).definition)).map(({ message }) => message);
const MARKUP = 'k,x\na,"Press <b>Start</b> &amp; <br/>go<!--c-->"\nb,\nc,<p:i>t</p:i>\n';
const XML = 'namespaces: { default: "urn:d", p: "urn:p" }\nfields: { x: xml }';
const VALUES = 'k,j\na,"{""n"":[1.50,null,""7""],""o"":{}}"\nb,\nc,"""7"""\nd,7\ne,[]\nf,""""""\n';
const JSON_FIELD = "fields: { j: json }";
const PIVOT = "id,k,v\n1,size,L\n1,2026,\n2,size,M\n";
const TREE = "id,up,v\na,,1\nb,a,2\nc,b,3\nd,a,4\ne,,5\n";
const LEVELS = "l,v\n1,a\n2,b\n3,c\n2,d\n1,e\n";
const BARE = "output: { json: { root: false, wrappers: false } }";

describe.each(["xml", "json", "jsonl"])("the CSV comes back from %s", (format) => {
  test.each([
    [rows('"@k": "${k}", text(): "${x}"', XML), MARKUP],
    [rows('k: "${k}", x: { $cdata: true, $value: "${x}" }', XML), MARKUP],
    [rows('k: "${k}", "@x": "${x}"', XML), "x,k\n<b/>,a\n"],
    [rows('"*": "${*}"', `${XML}\noutput: { emptyElements: pair, lineEnd: crlf, bom: true, standalone: yes }`), MARKUP],
    [rows('k: "${k}", x: "${x}"', 'fields: { x: { type: xml, split: "/ /" } }'), "k,x\na,<b>1</b>/ /t\n"],
    ["fields: { x: xml }", "k,x\na,t<b>1</b>\n"],
    [rows('k: "${k}", j: "${j}"', JSON_FIELD), VALUES],
    [rows('"@k": "${k}", text(): "${j}"', JSON_FIELD), VALUES],
    [rows('"@k": "${k}", "@j": "${j}"', JSON_FIELD), VALUES],
    [rows('$empty: omit, k: "${k}", j: "${j}"', JSON_FIELD), "k,j\na,null\nb,\n"],
    [rows('k: "${k}", j: "${j}"', "fields: { j: { type: json, split: / } }"), "k,j\na,[1]/{}/2\nb,\n"],
    [JSON_FIELD, VALUES],
    [rows('a: { $name: "@type", $value: "${k}" }, b: { $name: "$ref:x", $value: "${v}" }'), "k,v\na,1\n"],
    ['document: { d/g: { $group: { size: 2 }, r: { $each: row, $value: "${v}" } } }', "v\n1\n2\n3\n"],
    ['document: { d/g: { $group: id, id: "${id}", r: { $each: row, $name: "${k}", $value: "${v}" } } }', PIVOT],
    [
      'fields: { k: integer }\ndocument: { d/g: { $group: k, $name: "${k}", r: { $each: row, v: "${v}" } } }',
      "k,v\n-1,a\n-1,b\n2,c\n",
    ],
    [
      `${BARE}\ndocument: { d/g: { $group: k, $name: "in \${k}", r: { $each: row, v: "\${v}" } } }`,
      "k,v\nx,a\nx,b\ny,c\n",
    ],
    [rows('"@id": "${id}", "@a": { $name: "${k}", $value: "${v}" }'), PIVOT],
    [rows('$name: "${k}", $value: "${v}"', "fields: { k: { enum: [a b, c] } }"), "k,v\na b,1\nc,2\n"],
    ['document: { d/n: { $tree: { id: id, parent: up }, "@id": "${id}", v: "${v}" } }', TREE],
    ['document: { d/n: { $tree: { id: id, parent: up }, "@v": "${v}", text(): "${id}" } }', TREE],
    [
      `${BARE}\ndocument: { d/n: { $tree: { id: id, parent: up, children: s }, $empty: omit, id: "\${id}", v: "\${v}" } }`,
      TREE,
    ],
    ['document: { d/n: { $tree: { level: l, children: s }, "@v": "${v}" } }', LEVELS],
    ['document: { d/n: { $tree: { level: l }, $name: "${v}" } }', LEVELS],
    [
      'document: { d/g: { $group: g, "@g": "${g}", n: { $tree: { level: l }, "@l": "${l}" } } }',
      "g,l\na,0\na,1\nb,5\nb,6\nb,5\n",
    ],
  ])("%s", async (yaml, csv) => {
    const result = await roundTrip(yaml, csv, format);
    expect(result).toMatchObject({ csv, warnings: [] });
    expect(result.second).toBe(result.first);
  });
});

test("JSON keeps the keys that a header or a cell gave", async () => {
  const csv = "First name,a.b\nAda,1\n";
  for (const document of ["", rows('"*": "${*}"')])
    expect((await roundTrip(`output: { json: { names: original } }\n${document}`, csv, "json")).csv).toBe(csv);
  const twoKeys = rows('$empty: omit, a: { $name: "@t", $value: "${a}" }, b: { $name: "$t", $value: "${b}" }');
  expect((await roundTrip(twoKeys, "a,b\n,2\n", "json")).csv).toBe("a,b\n,2\n");
  expect((await roundTrip(rows('$name: "${k}", $value: "${v}"'), "k,v\na b,1\nr,2\n", "json")).csv).toBe(
    "k,v\na b,1\nr,2\n",
  );
});

test("a value is preferred to a name that was made from it, and a name may be that of an earlier sibling", async () => {
  const yaml = 'document: { d/g: { $group: id, id: "${id}", r: { $each: row, $name: "${k}", "@k": "${k}" } } }';
  expect(await roundTrip(yaml, "id,k\n1,a b\n1,id\n")).toMatchObject({ csv: "id,k\n1,a b\n1,id\n", warnings: [] });
});

test.each(["xml", "json"])("the root gives its name, and its markup, in %s", async (format) => {
  const yaml = 'fields: { x: xml }\ndocument: { r: { $name: "${k}", $value: "${x}" } }';
  expect((await roundTrip(yaml, "k,x\ntop,t<b/>\n", format)).csv).toBe("k,x\ntop,t<b/>\n");
});

test("markup declares a namespace that the document has around it, and the mapping has not", async () => {
  const { csv } = await back(rows('$value: "${x}"', "fields: { x: xml }"), '<d xmlns:q="urn:q"><r><q:a/></r></d>');
  expect(csv).toBe('x\n"<q:a xmlns:q=""urn:q""/>"\n');
});

describe("a tree", () => {
  const tree = (content) => `document: { d/n: { $tree: { id: id, parent: up }, ${content} } }`;

  test("without ids in the document is numbered", async () => {
    expect(await roundTrip(tree('"@v": "${v}"'), TREE)).toMatchObject({
      csv: "id,up,v\n1,,1\n2,1,2\n3,2,3\n4,1,4\n5,,5\n",
      codes: ["NOT_RESTORED"],
    });
  });

  test("is not held in memory", async () => {
    const yaml = `input: { limits: { recordBytes: 2000 } }\n${tree('id: "${id}"')}`;
    const children = Array.from({ length: 100 }, (_, n) => `<n><id>${n}</id></n>`).join("");
    expect((await back(yaml, `<d><n>${children}<id>top</id></n></d>`)).csv).toMatch(/^id,up\ntop,""\n0,top\n1,top\n/);
  });

  test("fails where a parent has no id, and warns where a node names another parent", async () => {
    const yaml = tree('"@id": "${id}", "@up": "${up}"');
    expect((await attemptBack(yaml, '<d><n>\n<n id="b"/></n></d>')).error).toMatchObject({
      code: "BAD_VALUE",
      line: 2,
    });
    expect((await back(yaml, '<d><n id="a"><n id="b" up="z"/></n></d>')).codes).toEqual(["CONVERTS_DIFFERENTLY"]);
  });
});

test("a batch that is short before the last one is warned of", async () => {
  const yaml = 'document: { d/g: { $group: { size: 2 }, r: { $each: row, $value: "${v}" } } }';
  expect((await back(yaml, "<d><g><r>1</r></g><g><r>2</r></g></d>")).codes).toEqual(["CONVERTS_DIFFERENTLY"]);
});

test.each([
  [rows('comment(): "${c}", v: "${v}"'), ['the column "c" stays empty', "this comment is neither read"]],
  [rows('e: { $each: "${*}", "@n": "${=name()}", $value: "${.}" }', JSON_FIELD), ['"j" is read here as a text']],
  [
    'document: { d/g: { $group: k, $name: "${k}", "@n": "${=count()}${k}", r: { $each: row } } }',
    ['"k" comes back as XML spells it', 'because it needs the column "k"'],
  ],
  [
    rows('"@k": "${k}", "@a": { $name: "${k}", $value: x }, e: { $name: "${k}" }'),
    ["in JSON, nothing tells an attribute"],
  ],
  [rows('$name: "${k}"'), ['"k" comes back as XML spells it']],
  [rows('$name: "${a}${b}"'), ['the column "a" stays empty', 'the column "b" stays empty']],
  [rows('a: { $name: "${=upper(k)}" }, k: "${k}"'), ["$name calls k is read as its sibling"]],
  [rows('"@k": "${k}", a: { $name: "${k}" }, b: { $name: "${k}" }'), ["nothing tells a node with a $name"]],
  [rows('v: "${v}", text(): "${x}"', "fields: { x: xml }"), ['the column "x" stays empty', "nothing tells the markup"]],
  [
    rows(
      'v: "${v}", l: { $each: { lookup: l, key: k }, $value: "${q}" }',
      "lookups: { l: { sheet: L, key: k, many: true } }",
    ),
    ['the column "k" stays empty', 'the rows of the lookup "l"'],
  ],
])("check lists what is lost in %s", async (yaml, losses) => {
  expect(await lossesIn(yaml)).toEqual(losses.map((words) => expect.stringContaining(words)));
});

test.each(["xml", "json", "jsonl"])("joined rows are passed over in %s", async (format) => {
  const folder = "test/cases/two-child-files";
  const files = Object.fromEntries(
    readdirSync(folder).map((name) => [name, readFileSync(`${folder}/${name}`, "utf8")]),
  );
  const yaml = files["mapping.yaml"].replace("version: 1\n", "");
  const document = (await run(yaml, files["input.csv"], { files, formats: [format] }))[format];
  expect(await back(yaml, document, { files, format })).toMatchObject({ csv: files["input.csv"], warnings: [] });
});
