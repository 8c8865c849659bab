import { createHash } from "node:crypto";
import { describe, expect, it } from "vitest";
import { attempt, faultsOf, mappingOf, run } from "./harness.ts";

const output = (split, more = "") => `output: { indent: 0, declaration: false, split: ${split}${more} }\n`;
const NAMED = output('{ by: no, name: "${no}" }');
const csvOf = (...keys) => `no,n\n${keys.map((key) => `"${key.replaceAll('"', '""')}",1\n`).join("")}`;
const LONG = "名".repeat(90);

describe("output.split.name", () => {
  it("names each file after its invoice", async () => {
    const document = 'document:\n  Invoice: { ID: "${no}", Line: { $each: row, $value: "${sku}" } }';
    expect((await run(NAMED + document, "no,sku\nINV-1,pen\nINV-2,ink\nINV-1,pad\n")).texts).toEqual({
      "INV-1.xml": "<Invoice><ID>INV-1</ID><Line>pen</Line><Line>pad</Line></Invoice>\n",
      "INV-2.xml": "<Invoice><ID>INV-2</ID><Line>ink</Line></Invoice>\n",
    });
  });

  it("reads totals and the conversion, and numbers documents in the order of the file", async () => {
    const split = `{ by: no, rows: 2, name: '\${=fileName()}-\${=serial()}-\${no}-\${=part()}-\${=count()}' }`;
    const document = 'document:\n  d: { "@n": "${=serial()}", r: { $each: row } }';
    const { texts } = await run(output(split) + document, csvOf("FV/2", "FV/1", "FV/2", "FV/2"));
    expect(Object.entries(texts)).toEqual([
      ["input-1-FV_2-1-2.xml", '<d n="1"><r/><r/></d>\n'],
      ["input-2-FV_2-2-1.xml", '<d n="2"><r/></d>\n'],
      ["input-3-FV_1-1-1.xml", '<d n="3"><r/></d>\n'],
    ]);
  });

  it("counts serial() across folders, where part() starts again", async () => {
    const { texts } = await run(`${output("{ by: no }")}document: { d: "\${=serial()}/\${=part()}" }`, csvOf("b", "a"));
    expect(texts).toEqual({ "no=b/part-00001.xml": "<d>1/1</d>\n", "no=a/part-00001.xml": "<d>2/1</d>\n" });
  });

  it.each([
    ["../../etc/x", "___.._etc_x"],
    ["..", "__"],
    ['a\\b:c*d?e"f<g>h|i', "a_b_c_d_e_f_g_h_i"],
    ["a\tb\nc\u202ed", "a_b_c_d"],
    ["nul", "_nul"],
    ["COM1.a", "_COM1.a"],
    ["", "_"],
    ["Müller & Söhne 5.1", "Müller & Söhne 5.1"],
  ])("makes %j the safe name %s", async (key, name) => {
    expect(Object.keys((await run(NAMED, csvOf(key))).texts)).toEqual([`${name}.xml`]);
  });

  it.each([
    ["a/b", "a:b"],
    ["inv", "INV"],
    ["\u00e9", "e\u0301"],
  ])("fails where %s and %s would be one file, even if rows may be set aside", async (one, other) => {
    const { error } = await attempt(`${NAMED}errors: { maxRejects: 9 }`, csvOf(one, "x", other));
    expect(error).toMatchObject({ code: "DUPLICATE_NAME", line: 4, message: expect.stringContaining("lines 2 and 4") });
  });

  it("warns where the rows of a document differ in what names it", async () => {
    const { warnings } = await run(output('{ by: no, name: "${n}" }'), "no,n\nA,1\nA,2\n");
    expect(warnings).toMatchObject([{ code: "VALUE_DIFFERS", line: 3 }]);
  });

  it("is checked with the mapping", async () => {
    expect(await faultsOf(output('{ name: "${=position()}" }'))).toMatchObject([{ code: "MISPLACED" }]);
    expect(await faultsOf(`fields: { t: { split: ";" } }\n${output('{ name: "${t}" }')}`)).toMatchObject([
      { code: "TYPE_ERROR" },
    ]);
    const { warnings } = await mappingOf(output("{ by: no, name: a.xml }"));
    expect(warnings.map(({ code }) => code)).toEqual(["NAME_HAS_EXTENSION", "CONSTANT_NAME"]);
  });
});

describe.each([
  ["key", output("{ by: no }"), "no=ok/part-00001.xml"],
  ["name", NAMED, "ok.xml"],
])("a %s that is too long for a file name", (_, split, kept) => {
  it("fails the file at its row", async () => {
    const { error } = await attempt(split, csvOf("ok", LONG));
    expect(error).toMatchObject({ kind: "input", code: "KEY_TOO_LONG", line: 3, column: "no" });
    expect(error.message).toContain("名名名");
  });

  it("sets its rows aside where that is allowed", async () => {
    const { texts, rejects } = await run(`${split}errors: { maxRejects: 5 }`, csvOf(LONG, "ok", LONG));
    expect(Object.keys(texts)).toEqual([kept]);
    expect(rejects).toMatchObject([2, 4].map((line) => ({ line, code: "KEY_TOO_LONG" })));
  });
});

it("counts the extension in the length of a name", async () => {
  expect((await attempt(NAMED, csvOf("x".repeat(251)))).error).toBeUndefined();
  expect((await attempt(NAMED, csvOf("x".repeat(252)))).error.code).toBe("KEY_TOO_LONG");
});

describe("output.split.index", () => {
  const indexed = (index, more = "") => output(`{ by: no, name: "\${no}", index: ${index} }`, more);
  const LIST = `{ name: "all-\${=count()}", document: { m: { "@rows": "\${=sum(rows)}", f: { $each: row, $value: "\${serial} \${file} \${no} \${bytes} \${sha256}" } } } }`;

  it("lists the parts of each format, after them", async () => {
    const { bytes, outputs } = await run(indexed(LIST, ", formats: [xml, json]"), csvOf('b"/', "Total", 'b"/'));
    const about = (name) => `${bytes[name].length} ${createHash("sha256").update(bytes[name]).digest("hex")}`;
    expect(String(bytes["all-2.xml"])).toBe(
      `<m rows="3"><f>1 b__.xml b"/ ${about("b__.xml")}</f><f>2 Total.xml Total ${about("Total.xml")}</f></m>\n`,
    );
    expect(String(bytes["all-2.json"])).toContain(`2 Total.json Total ${about("Total.json")}`);
    expect(outputs.slice(4)).toMatchObject([{ part: "all-2.xml", isIndex: true }, { part: "all-2.json" }]);
  });

  it("is written for no parts too", async () => {
    expect((await run(indexed(LIST), "no,n\n")).texts).toEqual({ "all-0.xml": '<m rows="0"/>\n' });
  });

  it("keeps the types of the keys, and renames one whose name is taken", async () => {
    const index = `{ document: { m/f: { $each: row, $sort: -key_name, $value: "\${=key_name * 2} \${name}" } } }`;
    const mapping = `fields: { name: decimal }\n${output(`{ by: name, index: ${index} }`)}`;
    const { texts, warnings } = await run(mapping, "name,x\n9.5,a\n10.500,b\n");
    expect(texts["index.xml"]).toBe("<m><f>21.000 name=10.500/part-00001</f><f>19.0 name=9.5/part-00001</f></m>\n");
    expect(warnings).toEqual([]);
  });

  it("reads the lines above the input's table", async () => {
    const index = `{ document: { m: '\${=preamble("Batch")}' } }`;
    expect((await run(indexed(index), "Batch: 7\n\nno,n\nA,1\nB,2\n")).texts["index.xml"]).toBe("<m>7</m>\n");
  });

  it("may not have the name of a part", async () => {
    const { error } = await attempt(indexed("{ name: index }"), csvOf("a", "INDEX"));
    expect(error).toMatchObject({ code: "DUPLICATE_NAME", message: expect.stringContaining("line 3") });
  });

  it("is checked with the mapping", async () => {
    const [fault] = await faultsOf(indexed('{ document: { m: "${flie}" } }'));
    expect(fault).toMatchObject({ code: "MISSING_COLUMN", hint: 'Did you mean "file"?', place: { line: 2 } });
  });

  it("is held to its own schema, and a fault names the input's line", async () => {
    const xsd = `<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="m"><complexType><sequence>
      <element name="f" type="int" minOccurs="0" maxOccurs="unbounded"/></sequence></complexType></element></schema>`;
    const index = '{ schema: m.xsd, document: { m/f: { $each: row, $value: "${name}" } } }';
    const { error } = await attempt(indexed(index), csvOf("1", "1", "1", "x"), { files: { "m.xsd": xsd } });
    expect(error).toMatchObject({ code: "SCHEMA_VIOLATION", line: 5, message: expect.stringMatching(/^in the index/) });
    expect(error.hint ?? "").not.toContain("maxRejects");
  });
});
