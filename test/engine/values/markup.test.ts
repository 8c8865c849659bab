import { execFileSync } from "node:child_process";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { loadLibraries } from "../../../engine/base/libraries.ts";
import { ESCAPINGS, XML_ATTRIBUTE } from "../../../engine/codegen/runtime/escape.ts";
import { indentJson } from "../../../engine/values/json-text.ts";
import { rewriteFragment, walkFragment } from "../../../engine/values/xml-fragment.ts";
import { column, complaint, readOne } from "./column.ts";

await loadLibraries(["saxes"]);

const namespaces = [{ prefix: "p", uri: "urn:p" }];
const xml = (cell) => readOne({ type: "xml" }, cell, { namespaces });
const json = (cell) => readOne({ type: "json" }, cell);

describe("xml", () => {
  test.each([
    ["Press <b>Start</b> to <i>begin</i>", "Press <b>Start</b> to <i>begin</i>"],
    ["  <a  z='1\"'\n y = '&#9;&apos;' ></a >\n  <b> </b> ", '<a z="1&quot;" y="&#9;\'"/>\n  <b> </b>'],
    ["a > b &#38; &#x3C;c&#13; &quot;", 'a &gt; b &amp; &lt;c&#13; "'],
    ["<![CDATA[</row> & <?x?> <!DOCTYPE]]>", "&lt;/row&gt; &amp; &lt;?x?&gt; &lt;!DOCTYPE"],
    ["<a><!-- R&D <?x --></a><b><![CDATA[]]></b>", "<a><!-- R&D <?x --></a><b/>"],
    [
      '<p:a xml:lang="de"><q:b xmlns:q="urn:q" q:c=""/></p:a>',
      '<p:a xml:lang="de"><q:b xmlns:q="urn:q" q:c=""/></p:a>',
    ],
    ['<__proto__ __proto__="😀"/>', '<__proto__ __proto__="😀"/>'],
    ["<![CDATA[]]>", null],
    [" ", null],
  ])("%j is written anew", (cell, value) => expect(xml(cell)).toBe(value));

  test.each([
    ["x</a><b>", /at character 2, the end tag of "a" has no start tag/],
    ["<a><b></a></b>", /at character 7, this end tag does not close "b"/],
    ["one\r\n😀<br>two", /at character 2 of its line 2, the element "br" is never closed.*<br\/>/],
    ['<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>', /at character 1, a DOCTYPE is not allowed/],
    ['<?xml version="1.0"?><a/>', /an XML declaration is not allowed/],
    ["<a><?php x ?></a>", /at character 4, a processing instruction is not allowed/],
    ["a&nbsp;b", /at character 2, XML has no entity &nbsp;.*&#160;/],
    ["R&D <b>x</b>;", /at character 2, there is a bare &.*&amp;/],
    ["<q:a/>", /the prefix "q" is not declared.*namespaces/],
    ['<a xmlns:q="urn:q"/><b q:c="1"/>', /at character 21, the prefix "q" is not declared/],
    ["<constructor:a/>", /the prefix "constructor" is not declared/],
    ["<p:1/>", /"p:1" is not a name/],
    ['<a b="1" b="2"/>', /duplicate attribute/],
    ["1 < 2", /at character 4, the markup is broken.*&lt;/],
    ["a<!-- b", /it ends inside/],
    ["<!-- a -- b -->", /malformed comment/],
    ["&#1;", /malformed character entity/],
    ["a\u0001", /at character 2, there is a character that XML cannot hold/],
    [`${"<a>".repeat(201)}${"</a>".repeat(201)}`, /at character 601, elements are nested more than 200 deep/],
  ])("bad value %#", (cell, message) => expect(complaint(xml(cell))).toMatch(message));

  test("its escapes are those of the engine's writers", () => {
    const text = "&<>\"'\t\n\r é";
    const references = [...text].map((character) => `&#${character.codePointAt(0)};`).join("");
    expect(xml(`<a b="${references}">${references}</a>`)).toBe(
      `<a b="${XML_ATTRIBUTE.escape(text)}">${ESCAPINGS.xmlText.escape(text)}</a>`,
    );
  });

  test("whatever is accepted stays inside its element, as xmllint reads it", async () => {
    const pieces = ["<a>", "</a>", "<a/>", "</c>", "<c>", "<!--", "-->", "-", "<![CDATA[", "]]>", "]]", ">", "&lt;"];
    const more = ["<p:b x='", "'/>", '"', "<", "&", "x", "\r", "<?", "?>", "<a>x</a>", "<!--x-->"];
    const cell = fc.array(fc.constantFrom(...pieces, ...more), { minLength: 1, maxLength: 6 });
    const values = (await fc.sample(cell, { seed: 1, numRuns: 10_000 }))
      .map((each) => xml(each.join("")))
      .filter((value) => typeof value === "string");
    expect(values.length).toBeGreaterThan(500);
    for (const value of values) expect(rewriteFragment(value, namespaces)).toBe(value);
    const input = `<r xmlns:p="urn:p">${values.map((value) => `<cell>${value}</cell>`).join("")}</r>`;
    const counts = execFileSync("xmllint", ["--xpath", "concat(count(/r/cell), ' ', count(/r/node()))", "-"], {
      input,
    });
    expect(String(counts).trim()).toBe(`${values.length} ${values.length}`);
  });

  test("a value can be walked again, and written with end tags", () => {
    const events = [];
    walkFragment("a&amp;<p:b><c/></p:b><!--d-->", [...namespaces, { prefix: "", uri: "urn:d" }], {
      open: ({ uri, local }) => events.push(`{${uri}}${local}`),
      close: ({ name }) => events.push(`/${name}`),
      text: (text) => events.push(text),
      comment: (text) => events.push(`#${text}`),
    });
    expect(events).toEqual(["a&", "{urn:p}b", "{urn:d}c", "/c", "/p:b", "#d"]);
    expect(rewriteFragment('<a b="/>"/><!--<c/>-->', [], true)).toBe('<a b="/&gt;"></a><!--<c/>-->');
  });
});

describe("json", () => {
  test.each([
    [' { "b" : [ 1 ,\r\n\t{ } , [ ] ] , "a" : null } ', '{"b":[1,{},[]],"a":null}'],
    ["[12345678901234567890.10, -0, 1E+400]", "[12345678901234567890.10,-0,1E+400]"],
    ['{"z":1,"2":2,"1":3,"__proto__":{"z":4}}', '{"z":1,"2":2,"1":3,"__proto__":{"z":4}}'],
    ['"\\u00e9\\/ \\ud83d\\ude00 \\ud83d \\u0000 \\uFFFF \ufffe"', '"é/ 😀 \\ud83d \\u0000 \\uffff \\ufffe"'],
    ["null", "null"],
    ['""', '""'],
  ])("%j is written anew", (cell, value) => expect(json(cell)).toBe(value));

  test.each([
    ['{"a":1,"\\u0061":2}', /at character 8, the key "a" is repeated/],
    ['1},{"b":2', /at character 2, more follows the value/],
    ["{'a':1}", /at character 2, a key in double quotes should stand/],
    ["[1,\n2,]", /at character 3 of its line 2, a value should stand in place of "\]"/],
    ['{"a" 1}', /at character 6, a colon/],
    ["[1", /it ends where a comma or \] should follow/],
    ['["a', /at character 2, a string is never closed/],
    ['"a\tb"', /at character 3, a string holds/],
    ['"C:\\Users"', /at character 4, a backslash starts no escape/],
    ["007", /at character 1, a value should stand/],
    ["[".repeat(100_000), /at character 201, it is nested more than 200 deep/],
  ])("bad value %#", (cell, message) => expect(complaint(json(cell))).toMatch(message));

  test("it accepts what JSON.parse does, and nothing else", async () => {
    const pieces = fc.constantFrom(...'[]{},:"\\ 01.e-+', '"a"', "true", "nul", "\\u00", "[1]");
    let accepted = 0;
    for (const each of await fc.sample(fc.array(pieces, { minLength: 1, maxLength: 5 }), {
      seed: 1,
      numRuns: 10_000,
    })) {
      const cell = each.join("");
      const value = json(cell);
      if (typeof value === "string") {
        accepted++;
        expect(JSON.parse(value), cell).toEqual(JSON.parse(cell));
      } else expect(() => JSON.parse(cell), cell).toThrow();
    }
    expect(accepted).toBeGreaterThan(200);
  });

  test("it is indented as JSON.stringify does", async () => {
    const property = fc.asyncProperty(fc.jsonValue(), async (value) => {
      const spaced = JSON.stringify(value, null, 2);
      expect(indentJson(json(spaced), "\n    ", "  ")).toBe(spaced.replaceAll("\n", "\n    "));
      expect(indentJson(json(spaced), "", "")).toBe(JSON.stringify(value));
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe.each([
  ["xml", "<a ></a>", "<a/>", "<a>"],
  ["json", "[ 1 ]", "[1]", "[1"],
])("the keys of a field of the type %s", (type, written, value, bad) => {
  test("a default, an enum's value, an item, an adapter's result and a computed text are all parsed", () => {
    expect(readOne({ type, default: written }, "")).toBe(value);
    expect(readOne({ type, enum: { x: written } }, "x")).toBe(value);
    expect(readOne({ type, split: "|" }, `${written}|${written}`)).toEqual([value, value]);
    expect(readOne({ type, adapter: "f" }, "x", { adapters: { f: () => written } })).toBe(value);
    const computed = column({ type }, { computed: { scalar: "string", list: false } });
    expect(computed.convert(written)).toBe(value);
    expect(complaint(computed.convert(bad))).toContain(`is not ${type}`);
    expect(column({ type, default: bad }).faults[0].message).toContain(`is not ${type}`);
    expect(complaint(readOne({ type, required: true }, " "))).toContain("required");
  });

  test.each([{ truncate: 3 }, { latin: true }])("%j would change the markup, and is refused", (keys) => {
    expect(column({ type, ...keys }).faults[0].message).toContain(`does not apply to ${type}`);
    const inherited = column(keys, { computed: { scalar: type, list: false } });
    expect(inherited.faults[0].message).toContain(`does not apply to ${type}`);
  });
});
