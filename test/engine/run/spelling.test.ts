import { describe, expect, test } from "vitest";
import { checkMapping } from "../../../engine/run/mapping/checked-plan.ts";
import { compact } from "./compact.ts";
import { attempt, faultsOf, mappingOf, run } from "./harness.ts";

describe("a receiver's spelling", () => {
  test("lineEnd: crlf ends every line, in each format", async () => {
    const yaml = `
fields: { m: xml, j: json }
document:
  r/row: { $each: row, a: "\${a}", c: { $cdata: true, $value: "\${a}" }, comment(): "\${a}", m: "\${m}", j: "\${j}" }
output: { lineEnd: crlf, formats: [xml, json, jsonl], prolog: "<!--1-->\\n<!--2-->" }`;
    const { xml, json, jsonl } = await run(yaml, 'a,m,j\n"x\ny","<b>\n</b>",[1]\n');
    expect(xml.split("\r\n")).toEqual([
      ...['<?xml version="1.0" encoding="UTF-8"?>', "<!--1-->", "<!--2-->", "<r>", "  <row>", "    <a>x", "y</a>"],
      ...["    <c><![CDATA[x", "y]]></c>", "    <!--x", "y-->", "    <m><b>", "</b></m>", "    <j>[1]</j>", "  </row>"],
      ...["</r>", ""],
    ]);
    expect(json).toBe(`${JSON.stringify(JSON.parse(json), null, 2)}\n`.replaceAll("\n", "\r\n"));
    expect(jsonl).toBe('{"a":"x\\ny","c":"x\\ny","m":"<b>\\n</b>","j":[1]}\r\n');
  });

  test("lineEnd: crlf without a document", async () => {
    expect((await run("output: { lineEnd: crlf }", "a\n1\n")).xml).toBe(
      '<?xml version="1.0" encoding="UTF-8"?>\r\n<root>\r\n  <row>\r\n    <a>1</a>\r\n  </row>\r\n</root>\r\n',
    );
  });

  test.each([
    ["UTF-8", "efbbbf3c"],
    ["UTF-16", "fffe3c00"],
    ["UTF-16BE", "feff003c"],
  ])("bom writes one mark in %s, and none in JSON", async (encoding, start) => {
    const { bytes, json } = await run(`output: { bom: true, encoding: ${encoding}, formats: [xml, json] }`, "a\n1\n");
    expect(bytes.xml.toString("hex", 0, 4)).toBe(start);
    expect(json[0]).toBe("[");
  });

  test.each([
    ["true", "yes"],
    ["no", "no"],
  ])("standalone: %s", async (written, stated) => {
    const { xml } = await run(`output: { standalone: ${written} }`, "a\n1\n");
    expect(xml.split("\n")[0]).toBe(`<?xml version="1.0" encoding="UTF-8" standalone="${stated}"?>`);
  });

  test.each(["standalone: yes, declaration: false", "bom: true, encoding: ISO-8859-1"])(
    "%s is refused",
    async (keys) => {
      expect(await faultsOf(`output: { ${keys} }`)).toMatchObject([{ code: "BAD_SETTING" }]);
    },
  );

  test("emptyElements: pair reaches every kind of empty element", async () => {
    const yaml = `
input: { quotedNulls: false }
fields: { m: xml }
document:
  r:
    a: { "@k": x }
    b: { $empty: nil, $value: "\${e}" }
    c: { $empty: omit, $value: "\${q}" }
    d/x: { $each: row, $if: "false" }
    f: { $name: "\${n}", $value: "\${e}" }
    g: \${m}`;
    expect((await compact(yaml, 'e,q,n,m\n,"",z,<br/>\n', { output: "emptyElements: pair" })).xml).toContain(
      '><a k="x"></a><b xsi:nil="true"></b><c></c><d></d><z></z><g><br></br></g></r>',
    );
  });
});

describe("comment()", () => {
  test("no text can end it early, and an empty one is left out", async () => {
    const yaml = 'document: { r/comment(): { $each: row, $value: "${a}" } }';
    const { xml, json } = await compact(yaml, "a,b\n--><x/>,1\na---,1\n,1\n<&,1\n");
    expect(xml).toBe("<r><!--- -><x/>--><!--a- - - --><!--<&--></r>");
    expect(json).toBe("{}");
  });

  test("it may stand beside the root", async () => {
    const yaml = 'document: { comment(): "${=count()} rows", r: "${a}", "comment()[2]": end }';
    expect((await compact(yaml, "a\n1\n")).xml).toBe("<!--1 rows-->\n<r>1</r>\n<!--end-->");
  });

  test("it keeps an element that would be omitted, in JSON too", async () => {
    const yaml = 'document: { r/x: { $each: row, $empty: omit, comment(): "${a}", v: "${b}" } }';
    expect(await compact(yaml, "a,b,c\nnote,,1\n,,1\n")).toMatchObject({
      xml: "<r><x><!--note--></x></r>",
      json: '{"x":[{}]}',
    });
  });

  test("it is refused where it would take the place of xsi:nil", async () => {
    const yaml = 'document: { r/x: { $empty: nil, comment(): c, $value: "${b}" } }';
    expect(await faultsOf(yaml)).toMatchObject([{ code: "MISPLACED" }]);
  });
});

describe("the types xml and json", () => {
  test("markup is written as markup only in an element's text", async () => {
    const yaml = `
namespaces: { h: "urn:h" }
fields: { m: xml, j: json }
document: { r: { "@m": "\${m}", "@j": "\${j}", a: "\${m}", b: { $cdata: true, $value: "\${m}" } } }`;
    expect(await compact(yaml, 'm,j\n<h:b>1 &amp; 2</h:b>,"{""n"": 1.10}"\n')).toMatchObject({
      xml: '<r xmlns:h="urn:h" m="&lt;h:b&gt;1 &amp;amp; 2&lt;/h:b&gt;" j="{&quot;n&quot;:1.10}"><a><h:b>1 &amp; 2</h:b></a><b><![CDATA[<h:b>1 &amp; 2</h:b>]]></b></r>',
      json: expect.stringContaining('"j":{"n":1.10}'),
    });
  });

  test("a list of JSON values is an array of them", async () => {
    const yaml = 'fields: { j: { type: json, split: "|" } }\ndocument: { r: { "@all": "${j}", each: "${j}" } }';
    expect((await compact(yaml, "j,k\n[1]|null,x\n")).json).toBe('{"all":[[1],null],"each":[[1],null]}');
  });

  test("an item of ${*} that is JSON is written as JSON", async () => {
    const yaml = 'fields: { j: json, n: integer }\ndocument: { r/v: { $each: "${*}", $value: "${.}" } }';
    expect((await compact(yaml, "j,n,t,e\n[1.10],2,[3],\n")).json).toBe('{"v":[[1.10],2,"[3]",""]}');
  });

  test("an item of ${*} that is XML is escaped, and check says so", async () => {
    const yaml = 'fields: { m: xml }\ndocument: { r/v: { $each: "${*}", $value: "${.}" } }';
    expect((await compact(yaml, "m,t\n<b/>,x\n")).xml).toBe("<r><v>&lt;b/&gt;</v><v>x</v></r>");
    const { warnings } = await checkMapping(await mappingOf(yaml), { columns: ["m", "t"] });
    expect(warnings).toMatchObject([{ code: "MARKUP_AS_TEXT" }]);
  });

  test("a name that the encoding lacks is a bad value, and such a text is not", async () => {
    const yaml = "fields: { m: xml }\nerrors: { maxRejects: 1 }\noutput: { encoding: US-ASCII, indent: 0 }";
    const { xml, rejects } = await attempt(yaml, "m,n\n<é/>,1\n<b>é</b>,2\n");
    expect(xml).toContain("<root><row><m><b>&#233;</b></m><n>2</n></row></root>");
    expect(rejects).toMatchObject([{ line: 2, column: "m" }]);
  });
});
