import { expect, test } from "vitest";
import { checkMapping } from "../../../../engine/run/mapping/checked-plan.ts";
import { generateSchema } from "../../../../engine/tools/xsd/generate.ts";
import { mappingOf, run } from "../../run/harness.ts";
import { complaints, schemaOf } from "./validating.ts";

const CSV = "id,up,k,v,x\n1,,id,5,<a>t</a>\n2,1,a,,u<id/>\n3,2,a,7,\n4,,b,8,<!--c-->\n";
const FILES = { "l.csv": "k,id,q\na,x,1.5\na,x,2\nid,y,\n" };
const FIELDS =
  "fields: { id: { type: integer, unique: true, required: true }, up: { type: integer, ref: id }, v: integer, x: xml }";
const LOOKUPS = "lookups: { l: { file: l.csv, key: k, many: true, fields: { q: { type: decimal, max: 2 } } } }";
const TREE = "$tree: { id: id, parent: up }";

// The content of the root, and then edits of the document that the schema must refuse.
test.each([
  [`n: { ${TREE}, "@id": "\${id}", "@up": { $empty: omit, $value: "\${up}" } }`, ['id="3"', 'id="x"'], ['id="3"', ""]],
  [
    'n: { $tree: { id: id, parent: up, children: s }, $empty: omit, v: "${v}" }',
    ["<v>7", "<v>x"],
    ["<v>7</v>", "<s/>"],
  ],
  [`n: { ${TREE}, "@id": "\${id}", n: { v: "\${v}" } }, "n[2]": text`, ["<v>7", "<v>x"]],
  [`p:n: { $tree: { id: id, parent: up, children: s }, v: "\${v}" }`, ["<v>7", "<v>x"]],
  [`h: x, n: { ${TREE}, $name: "\${k}" }`, ["<h>x</h>", ""]],
  ['r: { $each: row, e: { $name: "${k}", $value: text }, id: "${id}" }', ["<id>3", "<id>x"], ["<a>text</a>", ""]],
  ['r: { $each: row, e: { $if: v, $name: "${k}", $value: text }, id: "${id}" }', ["<r>", "<r>text"]],
  ['r: { $each: row, "@a": { $name: "${k}", $value: text } }, "r[2]": { "@id": "${id}" }', ["<r ", '<r p:a="1" ']],
  ['r: { $each: row, id: "${id}", text(): "${x}", a: "${v}" }', ["<id>3", "<id>x"]],
  ['r: { $each: row, $cdata: true, $value: "${x}" }', ["</r>", "<a/></r>"]],
  [
    'r: { $each: row, l: { $each: { lookup: l, key: k }, "@of": "${=outer(id)}", "@id": "${id}", $value: "${q}" } }',
    [">1.5<", ">3<"],
  ],
  ['r: { $each: row, t: { $from: { lookup: l, key: k }, $value: "${=count()}" } }', ["<t>0</t>", ""]],
  ['r: { $each: row, comment(): "${k}" }', ["</r>", "text</r>"]],
  ['r: { $each: row, $empty: omit, comment(): "${k}", text(): "${v}" }', ["5</r>", "x</r>"]],
  ['r: { $each: row, $empty: omit, comment(): "${k}", v: "${v}" }', ["<v>5", "<v>x"]],
  ['g: { $group: { size: 3 }, r: { $each: row, $value: "${=previous(v)}" } }', ["<r>5", "<r>x"]],
])("accepts what is written, and no more: %s", async (content, ...edits) => {
  const yaml = `namespaces: { p: "urn:p" }\n${FIELDS}\n${LOOKUPS}\ndocument: { d: { ${content} } }`;
  const files = await schemaOf(await mappingOf(yaml, FILES), ["id", "up", "k", "v", "x"]);
  const { xml } = await run(yaml, CSV, { files: FILES });
  const empty = await run(yaml, "id,up,k,v,x\n", { files: FILES });
  const [own, withoutRows, ...edited] = complaints(files, [
    xml,
    empty.xml,
    ...edits.map(([a, b]) => xml.replace(a, b)),
  ]);
  expect(own + withoutRows, xml + files[0].text).toBe("");
  expect(edited, xml + files[0].text).not.toContain("");
});

test("declares each name that an enum gives the root, and warns without one", async () => {
  const document = 'document: { r: { $name: "${k}", "@v": "${v}" } }';
  const files = await schemaOf(await mappingOf(`fields: { k: { enum: [a, b c] } }\n${document}`), ["k", "v"]);
  expect(complaints(files, ['<a v=""/>', '<b_c v=""/>', '<r v=""/>']).map(Boolean)).toEqual([false, false, true]);
  const { plan } = await checkMapping(await mappingOf(document));
  expect(generateSchema(plan).warnings).toMatchObject([{ code: "UNKNOWN_ROOT" }]);
});
