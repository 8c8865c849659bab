import { expect, test } from "vitest";
import { compact } from "./compact.ts";
import { faultsOf, run } from "./harness.ts";

const PAIRS = 'document: { r/x: { $each: row, $name: "${k}", $value: "${v}" } }';

test("a name is made safe in XML, and stays as it is in JSON", async () => {
  expect(await compact(PAIRS, 'k,v\n"a ""b""><c",1\n2026,2\nx:y,\n,4\n__proto__,5\n')).toMatchObject({
    xml: "<r><a__b___c>1</a__b___c><_2026>2</_2026><x_y/><_>4</_><__proto__>5</__proto__></r>",
    json: '{"a \\"b\\"><c":"1","2026":"2","x:y":"","":"4","__proto__":"5"}',
  });
});

test("a key that repeats fails JSON at its line, and is no fault in XML", async () => {
  const csv = "k,v\na,1\nb,2\na,3\n";
  expect(await compact(PAIRS, csv)).toMatchObject({ failure: { code: "DUPLICATE_NAME", line: 4 } });
  expect((await run(PAIRS, csv)).xml).toContain("<a>3</a>");
});

test("a key that repeats is found among thousands", async () => {
  const csv = `k,v\n${Array.from({ length: 3000 }, (_, n) => `k${n},1\n`).join("")}k2500,1\n`;
  await expect(run(PAIRS, csv, { formats: ["json"] })).rejects.toMatchObject({ code: "DUPLICATE_NAME", line: 3002 });
});

test("each object has keys of its own, and those of the mapping count", async () => {
  const yaml =
    'document: { r/p: { $group: id, $sort: -id, "@id": "${id}", x: { $each: row, $name: "${k}", $value: "${v}" } } }';
  expect((await compact(yaml, "id,k,v\n1,a,x\n2,a,y\n1,b,z\n")).json).toBe(
    '{"p":[{"id":"2","a":"y"},{"id":"1","a":"x","b":"z"}]}',
  );
  expect(await compact(yaml, "id,k,v\n1,a,x\n1,id,y\n")).toMatchObject({
    failure: { code: "DUPLICATE_NAME", line: 3 },
  });
});

test("an element that is omitted does not take its key", async () => {
  const yaml = 'document: { r/x: { $each: row, $empty: omit, $name: "${k}", $value: "${v}" } }';
  expect(await compact(yaml, "k,v\na,\na,1\n")).toMatchObject({ xml: "<r><a>1</a></r>", json: '{"a":"1"}' });
});

test("an attribute can be named, keeps its prefix, and may not repeat", async () => {
  const yaml =
    'namespaces: { g: "urn:g" }\ndocument: { r/x: { $each: row, "@g:id": "1", "@g:a": { $name: "${k}", $value: "${v}" } } }';
  expect(await compact(yaml, "k,v\na b,1\na b,2\n")).toMatchObject({
    xml: '<r xmlns:g="urn:g"><x g:id="1" g:a_b="1"/><x g:id="1" g:a_b="2"/></r>',
    json: '{"x":[{"id":"1","a b":"1"},{"id":"1","a b":"2"}]}',
  });
  expect(await compact(yaml, "k,v\nid,1\n", { formats: ["xml"] })).toMatchObject({
    failure: { code: "DUPLICATE_NAME" },
  });
});

test("a constant name gives JSON a key that XML cannot have", async () => {
  const yaml =
    'document: { r: { a: { $name: "@type", $value: Offer }, b: { $each: row, $name: "$ref:x", $value: "${k}" } } }';
  expect(await compact(yaml, "k\na\nb\n")).toMatchObject({
    xml: "<r><_type>Offer</_type><_ref_x>a</_ref_x><_ref_x>b</_ref_x></r>",
    json: '{"@type":"Offer","$ref:x":["a","b"]}',
  });
});

test("the root can be named, and JSON Lines names each line", async () => {
  const yaml =
    'document: { r: { $name: "${v}", x: { $each: row, $name: "${k}", $value: "${k}" } } }\noutput: { indent: 0 }';
  expect(await run(yaml, "k,v\na,top\na,top\n", { formats: ["xml", "jsonl"] })).toMatchObject({
    xml: expect.stringContaining("<top><a>a</a><a>a</a></top>"),
    jsonl: '{"a":"a"}\n{"a":"a"}\n',
  });
});

test("a list is no name", async () => {
  expect(await faultsOf(`fields: { k: { split: "|" } }\n${PAIRS}`)).toMatchObject([{ code: "TYPE_ERROR" }]);
});
