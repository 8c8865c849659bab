import { expect, test } from "vitest";
import { compact } from "./compact.ts";
import { faultsOf, run } from "./harness.ts";

const byId = (more = "", top = "") =>
  `${top}\ndocument: { t/n: { $tree: { id: id, parent: up }, "@id": "\${id}"${more} } }`;
const BY_LEVEL = 'document: { t/n: { $tree: { level: l }, "@id": "${id}" } }';
const CSV = "id,up\nd,b\na,\nb,a\nc,a\ne,\nf,d\n";
/** `a(b c)` for a with the children b and c. */
const outline = ({ xml, failure }) =>
  failure ??
  xml
    .replace(/<n id="([^"]*)"\/>/g, " $1")
    .replace(/<n id="([^"]*)">/g, " $1(")
    .replace(/<\/n>/g, ")")
    .replace(/<\/?t\/?>|(?<=\(|<t>) /g, "");

test.each([
  ["", "a(b(d(f)) c) e"],
  [", $sort: -id", "e a(c b(d(f)))"],
  [', $if: id != "b"', "a(c) e"],
])("rows in any order nest by id%s", async (more, expected) => {
  expect(outline(await compact(byId(more), CSV))).toBe(expected);
});

test("levels nest under the nearest row above, from any first level", async () => {
  expect(outline(await compact(BY_LEVEL, "l,id\n0,a\n1,b\n2,c\n1,d\n0,e\n"))).toBe("a(b(c) d) e");
});

test.each([
  [byId(), "id,up\na,\nc,b\nb,z\n", 4, 'its parent "z" is not among the rows'],
  [byId(), "id,up\na,\nd,c\nb,c\nc,b\n", 4, "cycle"],
  [byId(), "id,up\na,a\n", 2, "the row itself"],
  [byId(), "id,up\na,\nb,a\na,b\n", 4, "also on line 2"],
  [BY_LEVEL, "l,id\n1,a\n3,b\n", 3, "has no parent"],
  [BY_LEVEL, "l,id\n2,a\n1,b\n", 3, "above that of the first row"],
  [BY_LEVEL, "l,id\n1,a\n,b\n", 3, "not a level"],
])("a row with no place is an error with its line: %#", async (yaml, csv, line, words) => {
  expect((await compact(yaml, csv)).failure).toEqual({
    code: "BAD_TREE",
    line,
    message: expect.stringContaining(words),
  });
});

test("a row that is set aside takes all below it along", async () => {
  const yaml = byId(
    ', $check: "true", "@q": { $if: 1 / n == 2, $value: x }',
    "fields: { n: integer }\nerrors: { maxRejects: 9 }",
  );
  const result = await compact(yaml, "id,up,n\na,,1\nb,a,0\nc,b,1\nd,c,1\ne,a,1\nf,z,1\n");
  expect(outline(result)).toBe("a(e)");
  expect(result.rejects.map(({ line, code }) => `${line} ${code}`)).toEqual([
    "3 BAD_VALUE",
    "4 BAD_TREE",
    "5 BAD_TREE",
    "7 BAD_TREE",
  ]);
});

test("ids compare by value, and by text where the types differ", async () => {
  const csv = "id,up\n1,\n2,1\n3,02\n";
  expect(outline(await compact(byId("", "fields: { id: integer, up: decimal }"), csv))).toBe("1(2(3))");
  expect(outline(await compact(byId("", "fields: { up: integer }"), csv))).toBe("1(2(3))");
});

test("each level is indented, in XML and JSON, and line breaks in values are not", async () => {
  const yaml = `
fields: { j: json }
document:
  t/n:
    $tree: { id: id, parent: up, children: sub }
    $empty: omit
    "@at": \${=position()}/\${=previous(id)}
    v: \${j}
    w: \${w}
output: { formats: [xml, json, jsonl], json: { root: false, wrappers: false } }`;
  const { xml, json, jsonl } = await run(yaml, 'id,up,j,w\na,,,\nb,a,,\nc,b,[1],"x\ny"\nd,a,,\ne,,,\n');
  expect(xml).toBe(`<?xml version="1.0" encoding="UTF-8"?>
<t>
  <n at="1/">
    <sub>
      <n at="1/a">
        <sub>
          <n at="1/b">
            <v>[1]</v>
            <w>x
y</w>
          </n>
        </sub>
      </n>
      <n at="2/c"/>
    </sub>
  </n>
  <n at="2/d"/>
</t>
`);
  const nodes = [
    { at: "1/", sub: [{ at: "1/a", sub: [{ at: "1/b", v: [1], w: "x\ny" }] }, { at: "2/c" }] },
    { at: "2/d" },
  ];
  expect(json).toBe(`${JSON.stringify(nodes, null, 2)}\n`);
  expect(jsonl).toBe(nodes.map((node) => `${JSON.stringify(node)}\n`).join(""));
});

test.each([
  ["omit", "{}"],
  ["keep", '{"n":[]}'],
])("a tree without nodes has a key in JSON as any repeat does under $empty: %s", async (empty, json) => {
  expect((await compact(byId(`, $empty: ${empty}, $if: id == "z"`), CSV)).json).toBe(json);
});

test("a node's text reads its own neighbours, though JSON writes it after all the nodes below", async () => {
  const text = "${=previous(id)}${=previous(previous(id))}|${=next(id)}${=next(previous(id))}|${=running(1)}";
  const yaml = `document: { t/n: { $tree: { level: l }, text(): "${text}" } }`;
  const { json } = await compact(yaml, "l,id\n1,a\n1,b\n1,c\n2,d\n3,e\n2,f\n2,g\n2,h\n");
  expect(JSON.parse(json).n[2]).toMatchObject({ value: "ba|dc|3", n: [{ value: "cb|ed|4" }, {}, {}, {}] });
});

test("named nodes are keys of their parents", async () => {
  const yaml = 'document: { t/n: { $tree: { level: l }, $name: "${k}" } }';
  expect(await compact(yaml, "l,k\n1,a\n2,a\n3,b\n2,b\n1,b\n2,a\n")).toMatchObject({
    xml: "<t><a><a><b/></a><b/></a><b><a/></b></t>",
    json: '{"a":{"a":{"b":{}},"b":{}},"b":{"a":{}}}',
  });
  expect(await compact(yaml, "l,k\n1,a\n2,a\n3,b\n3,b\n")).toMatchObject({
    failure: { code: "DUPLICATE_NAME", line: 5 },
  });
});

test("each group has a tree of its own", async () => {
  const yaml = 'document: { r/t: { $group: { adjacent: g }, n: { $tree: { id: id, parent: up }, "@id": "${id}" } } }';
  const { xml } = await compact(yaml, "g,id,up\nx,1,\nx,2,1\ny,1,2\ny,2,\n");
  expect(xml).toBe('<r><t><n id="1"><n id="2"/></n></t><t><n id="2"><n id="1"/></n></t></r>');
});

test("a chain far deeper than the call stack is written, and its indentation ends", async () => {
  const depth = 30_000;
  const { xml } = await run(
    byId(),
    `id,up\n${Array.from({ length: depth }, (_, n) => `k${n},${n ? `k${n - 1}` : ""}\n`)
      .reverse()
      .join("")}`,
  );
  expect(xml.match(/<\/n>/g)).toHaveLength(depth - 1);
  expect(xml).toContain(`\n${" ".repeat(204)}<n id="k${depth - 1}"/>`);
});

test.each([
  ["document: { t/n: { $tree: { id: a } } }", "BAD_SETTING"],
  ["document: { t/n: { $tree: { level: a, id: b, parent: c } } }", "BAD_SETTING"],
  ["document: { t/n: { $tree: { level: a, children: a/b } } }", "BAD_SETTING"],
  ["document: { t/n: { $tree: { level: a }, $each: row } }", "MISPLACED_DIRECTIVE"],
  ["document: { t/n: { $tree: { level: a }, m: { $tree: { level: a } } } }", "MISPLACED"],
  [`${BY_LEVEL}\nerrors: { maxRejects: 1 }`, "MISPLACED"],
  [byId("", "output: { split: { rows: 5 } }"), "MISPLACED"],
])("%s is refused", async (yaml, code) => {
  expect(await faultsOf(yaml)).toMatchObject([{ code }]);
});
