import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { attemptBack, back } from "./harness.ts";

const ORDERS = `
fields: { qty: integer }
document:
  orders/order:
    $group: id
    "@id": \${id}
    "@sum": \${=sum(qty)}
    line: { $each: row, "@sku": "\${sku}", text(): "\${qty}" }
    note: \${note}
`;
const rowOf = (block) => `document:\n  r/x: { $each: row, ${block} }\n`;
const ONE = rowOf('a: "${a}"');
const WILDCARD = `output: { json: { root: false, wrappers: false } }
document: { root/row: { $each: row, "*": "\${*}" } }`;
const failure = async (...args) => (await attemptBack(...args)).error;

describe("XML", () => {
  test("a group's values reach its rows, also from behind them, and a group with no rows gets one", async () => {
    const xml = `<orders><order id="A" sum="3.0"><line sku="p">1</line><line sku="q"> 2 </line><note>n</note></order>
      <order id="B" sum="0"/></orders>`;
    const { csv, rows, warnings } = await back(ORDERS, xml);
    expect(csv).toBe("id,sku,qty,note\nA,p,1,n\nA,q,2,n\nB,,,\n");
    expect(rows).toEqual({ read: 3, converted: 3, rejected: 0, skipped: 0 });
    expect(warnings).toMatchObject([{ code: "CONVERTS_DIFFERENTLY", line: 2 }]);
  });

  test("names match by namespace, and unknown nodes are counted", async () => {
    const mapping = `namespaces: { default: "urn:a", b: "urn:b" }\n${rowOf('"@b:k": "${k}", "b:v": "${v}"')}`;
    const xml = `<p:r xmlns:p="urn:a" xmlns:b="urn:other"><p:x xmlns:q="urn:b" q:k="1" k="2">
      <b:v>no</b:v><v xmlns="urn:b">yes</v>stray</p:x><p:y><p:x/></p:y></p:r>`;
    const { csv, warnings } = await back(mapping, xml);
    expect(csv).toBe("k,v\n1,yes\n");
    expect(warnings).toMatchObject([{ code: "UNKNOWN_NODE", count: 4, line: 1 }]);
    expect(await failure(mapping, "<r/>")).toMatchObject({ code: "WRONG_ROOT", line: 1 });
  });

  test("honours encodings, gzip, CDATA and character references", async () => {
    const body = "<r><x><a>é&#x20AC;<![CDATA[<&]]>&amp;<!-- c -->z</a></x></r>";
    const declared = (name) => `<?xml version="1.0" encoding="${name}"?>${body}`;
    const documents = [
      `\ufeff${declared("UTF-8")}`,
      Buffer.from(declared("ISO-8859-1"), "latin1"),
      Buffer.from(`\ufeff${declared("UTF-16")}`, "utf16le"),
      Buffer.from(declared("UTF-16"), "utf16le").swap16(),
      gzipSync(`<!DOCTYPE r SYSTEM "r.dtd">${body}`),
    ];
    for (const document of documents) expect((await back(ONE, document, { chunk: 3 })).csv).toBe('a\n"é€<&&z"\n');
    const long = "é😀".repeat(40_000);
    expect((await back(ONE, `<r><x><a>${long}</a></x></r>`)).csv).toBe(`a\n"${long}"\n`);
  });

  test.each([
    ["SECOND_VALUE", 3, ONE, "<r>\n<x><a>1</a>\n<a>1</a></x></r>"],
    ["SECOND_VALUE", 2, WILDCARD, "<root><row><a>1</a>\n<a>2</a></row></root>"],
    ["SECOND_VALUE", 2, ORDERS, "<orders><order><note/>\n<note/></order></orders>"],
    ["SECOND_VALUE", 2, rowOf('"@a": "${a}", b: "${a}"'), '<r><x a="1">\n<b>2</b></x></r>'],
    ["TOTAL_DIFFERS", 2, ORDERS, '<orders>\n<order sum="2">\n<line>1</line></order></orders>'],
    ["BAD_VALUE", 2, ORDERS, "<orders><order>\n<line>1.5</line></order></orders>"],
    ["BAD_VALUE", 1, rowOf('a: "No. ${a}"'), "<r><x><a>7</a></x></r>"],
    ["BAD_VALUE", 2, `fields: { a: { required: true } }\n${ONE}`, "<r>\n<x/></r>"],
    ["BAD_VALUE", 1, `fields: { a: { enum: [p] } }\n${ONE}`, "<r><x><a>q</a></x></r>"],
    ["BAD_VALUE", 1, `fields: { a: { split: "|" } }\n${ONE}`, "<r><x><a>p|q</a></x></r>"],
    ["BAD_VALUE", 1, `fields: { a: { type: time, format: "HH:mm" } }\n${ONE}`, "<r><x><a>09:30:15</a></x></r>"],
    ["BAD_VALUE", 1, `input: { encoding: windows-1252 }\n${ONE}`, "<r><x><a>日</a></x></r>"],
    ["BAD_XML", 2, ONE, "<r>\n<x><a>1</a></x>"],
    ["BAD_XML", 1, ONE, "<r><x><a>&nbsp;</a></x></r>"],
    ["BAD_XML", 1, ONE, ""],
    ["BAD_ENCODING", 2, ONE, Buffer.from("<r>\n<x><a>é</a></x></r>", "latin1")],
    ["BAD_ENCODING", 1, ONE, '<?xml version="1.0" encoding="nonesuch"?><r/>'],
    ["ENTITY_DECLARED", 2, ONE, '<!DOCTYPE r [\n<!ENTITY a "b">\n]><r/>'],
    ["TOO_DEEP", 1, ONE, `<r>${"<y>".repeat(256)}`],
    ["CELL_TOO_LARGE", 1, `input: { limits: { cellBytes: 9 } }\n${ONE}`, "<r><x><a>0123456789</a></x></r>"],
    ["CELL_TOO_LARGE", 1, `input: { limits: { cellBytes: 9 } }\n${ONE}`, `<r><!--${"x".repeat(300_000)}`],
    ["RECORD_TOO_LARGE", 1, `input: { limits: { recordBytes: 999 } }\n${ONE}`, `<r><x>${"<y/>".repeat(9)}`],
    ["UNKNOWN_NODE", 1, `errors: { fatal: [UNKNOWN_NODE] }\n${ONE}`, "<r><y/></r>"],
  ])("%s at line %i (%#)", async (code, line, mapping, xml) => {
    expect(await failure(mapping, xml)).toMatchObject({ kind: "input", code, line });
  });

  test("predicates and constants pick among siblings, in any order", async () => {
    const mapping = rowOf(`"t[@k='w']": "\${w}", "t[@k='c']": "\${c}", "p[1]": { kind: A, v: "\${a}" },
      "p[2]": { kind: B, v: "\${b}" }, "l[1]": "\${one}", "l[2]": "\${two}", by: us`);
    const xml = `<r><x><t k="c">1</t><t k="z">2</t><t k="w">3</t><p><v>4</v><kind>B</kind></p>
      <l>5</l><l>6</l><by>them</by></x></r>`;
    const { csv, codes } = await back(mapping, xml);
    expect(csv).toBe("w,c,a,b,one,two\n3,1,,4,5,6\n");
    expect(codes).toEqual(["UNKNOWN_NODE", "CONSTANT_DIFFERS"]);
  });

  test("a DOCTYPE may mention an entity, but hides no declaration", async () => {
    const mentions = `<!-- it's <!ENTITY a "b"> --><?note <!ENTITY ?><!NOTATION n SYSTEM "<!-- <!ENTITY">`;
    expect((await back(ONE, `<!DOCTYPE r [${mentions}]><r><x><a>1</a></x></r>`)).csv).toBe("a\n1\n");
    const declared = `<!DOCTYPE r [${mentions}\n<!ENTITY c "d"><!-- -->]><r/>`;
    expect(await failure(ONE, declared)).toMatchObject({ code: "ENTITY_DECLARED", line: 2 });
  });

  test("white space around an enum's value is layout, and around a list's item it is a loss", async () => {
    const xml = "<r><x><a>\n  Y\n</a></x></r>";
    const choice = `fields: { a: { enum: { sure: "Y" } } }\n${ONE}`;
    expect(await back(choice, xml)).toMatchObject({ csv: "a\nsure\n", codes: [] });
    const list = `fields: { a: { split: "|" } }\n${ONE}`;
    expect(await back(list, xml)).toMatchObject({ csv: "a\nY\n", codes: ["CONVERTS_DIFFERENTLY"] });
  });

  test.each([
    [ONE, '<r><x xmlns="urn:b"/></r>', '"x" in r, with the namespace "urn:b", is not in the mapping'],
    [`namespaces: { default: "urn:a" }\n${ONE}`, '<p:r xmlns:p="urn:a"><x/></p:r>', "with no namespace"],
    [WILDCARD, "<root><row><a><b>1</b></a></row></root>", '"a" in row is nested'],
  ])("a warning says why a node was left out (%#)", async (mapping, xml, message) => {
    expect((await back(mapping, xml)).warnings[0].message).toContain(message);
  });

  test("a block without an element of its own starts a row where its elements start again", async () => {
    const mapping = 'document: { dl: { .: { $each: row, $empty: omit, dt: "${a}", dd: "${b}" } } }';
    expect((await back(mapping, "<dl><dt>1</dt><dd>2</dd><dd>3</dd><dt>4</dt></dl>")).csv).toBe("a,b\n1,2\n,3\n4,\n");
    expect(await failure(mapping, "{}", { format: "json" })).toMatchObject({ kind: "mapping", code: "NOT_REVERSIBLE" });
  });

  test("a later row brings new columns, which keep their order", async () => {
    const xml =
      "<root><row><b>1</b></row><row><c>2</c></row><row><a>3</a><b>4</b><__proto__>5</__proto__><c>6</c></row></root>";
    expect((await back("", xml)).csv).toBe("a,b,__proto__,c\n,1,,\n,,,2\n3,4,5,6\n");
  });

  test("every kind of total is verified", async () => {
    const totals = '"@n": "${=distinct(k)}", "@max": "${=max(v)}", "@by": "${=sumBy(k, min(v))}"';
    const mapping = `fields: { v: decimal }\ndocument: { r: { ${totals}, x: { $each: row, "@k": "\${k}", "@v": "\${v}" } } }`;
    const document = (stated) => `<r ${stated}><x k="a" v="1"/><x k="a" v="2.5"/><x k="b" v="2"/></r>`;
    expect((await back(mapping, document('n="2" max="2.50" by="3"'))).warnings).toEqual([]);
    for (const wrong of ['n="3"', 'max="2"', 'by="5.5"'])
      expect(await failure(mapping, document(wrong))).toMatchObject({ code: "TOTAL_DIFFERS" });
    const payments = (file) => readFileSync(`test/cases/payments/${file}`, "utf8");
    const altered = payments("expected.xml").replace(">0.10</InstdAmt>", ">0.11</InstdAmt>");
    expect(await failure(payments("mapping.yaml").replace("version: 1", ""), altered)).toMatchObject({
      code: "TOTAL_DIFFERS",
    });
  });

  test("a total over rows that an $if leaves out only warns", async () => {
    const mapping = 'document: { r: { "@n": "${=count()}", x: { $each: row, $if: a != "", "@a": "${a}" } } }';
    expect(await back(mapping, '<r n="5"><x a="1"/></r>')).toMatchObject({ csv: "a\n1\n", codes: ["TOTAL_DIFFERS"] });
  });

  test("rows that are walked twice come back once", async () => {
    const mapping = `document: { r: { sum: { $group: k, "@k": "\${k}" }, x: { $each: row, "@k": "\${k}", "@v": "\${v}" } } }`;
    const { csv, warnings } = await back(mapping, '<r><sum k="a"/><x k="a" v="1"/><x k="a" v="2"/></r>');
    expect({ csv, warnings }).toEqual({ csv: "k,v\na,1\na,2\n", warnings: [] });
  });

  test("one large group goes through temporary files, which are closed", async () => {
    const xml = `<orders><order id="A" sum="20000">${'<line sku="s">1</line>'.repeat(20_000)}<note>n</note></order></orders>`;
    const { csv, temp } = await back(ORDERS, xml, { memoryBudget: 1000 });
    expect(csv).toBe(`id,sku,qty,note\n${"A,s,1,n\n".repeat(20_000)}`);
    expect(temp.opened).toBeGreaterThan(0);
    expect(temp.closed).toBe(temp.opened);
  });
});

describe("JSON", () => {
  const json = { format: "json" };

  test("keys come in any order, and numbers keep their digits", async () => {
    const big = "12345678901234567890123";
    const text = `{"orders":{"extra":[{"a":1}],"order":[{"note":1.50,"line":[{"value":${big},"sku":null}],"sum":${big},"id":"A"}]}}`;
    expect(await back(ORDERS, text, json)).toMatchObject({
      csv: `id,sku,qty,note\nA,,${big},1.50\n`,
      codes: ["UNKNOWN_NODE"],
    });
  });

  test.each([
    [ONE, " <r><x><a>1</a></x></r>"],
    [ONE, '{"r":{"x":[{"a":1}]}}\n'],
    [ONE, '{\n"r":{"x":[{"a":1}]}}'],
    [ONE, '{"a":1}\n'],
    ["", '[{"a":1}]'],
    ["", '{"a":1}'],
  ])("the format is told from the start (%#)", async (mapping, text) => {
    expect((await back(mapping, text, { format: null })).csv).toBe("a\n1\n");
  });

  test("a repeat inside one row is still an array, and names alone bring no values", async () => {
    const again = rowOf('y: { $each: row, $value: "${a}" }, has: { $each: "${*}", $value: "${=name()}" }');
    const result = await back(again, '{"r":{"x":[{"y":["1"],"has":["b"]}]}}', json);
    expect(result).toMatchObject({ csv: "a\n1\n", codes: ["NOT_RESTORED"] });
  });

  test.each([
    ["WRONG_ROOT", WILDCARD, "json", '{"name":"x"}'],
    ["WRONG_ROOT", WILDCARD, "json", '{"data":[{"a":1}]}'],
    ["WRONG_ROOT", WILDCARD, "json", "{}"],
    ["WRONG_ROOT", WILDCARD, "json", '[{"a":{"b":1}}]'],
    ["WRONG_ROOT", `output: { json: { root: false } }\n${ONE}`, "json", '{"r":{"x":[{"a":1}]}}'],
    ["WRONG_ROOT", ONE, "json", '{"other":{\n}}'],
    ["WRONG_ROOT", ONE, "jsonl", '{"name":"x"}\n{"name":"y"}'],
    ["WRONG_ROOT", ORDERS, "jsonl", '{"orders":{"order":[]}}'],
    ["WRONG_SHAPE", WILDCARD, "json", "[1,2]"],
    ["WRONG_SHAPE", WILDCARD, "json", "[[1,2]]"],
    ["WRONG_SHAPE", ONE, "jsonl", '[{"a":1}]'],
    ["SECOND_VALUE", `fields: { a: { split: "|" } }\n${ONE}`, "jsonl", '{"a":[["p","q"]]}'],
  ])("a foreign shape fails with %s (%#)", async (code, mapping, format, text) => {
    expect(await failure(mapping, text, { format })).toMatchObject({ kind: "input", code, line: 1 });
  });

  test.each([
    ["", "json", "[]", 0],
    ["", "json", "[{}]", 1],
    [ONE, "jsonl", "", 0],
    [`output: { json: { root: false, prefixes: true } }\n${ONE}`, "json", '{"xmlns:p":"urn:p"}', 0],
    [ONE, "jsonl", '{"b":1}\n{"a":null}', 2],
    [`output: { json: { root: false } }\n${ONE}`, "json", '{"b":1,"x":[]}', 0],
  ])("a document without values is not foreign (%#)", async (mapping, format, text, read) => {
    expect((await back(mapping, text, { format })).rows.read).toBe(read);
  });

  test("keys beside the root are unknown nodes, and an array of one value is that value", async () => {
    const { csv, warnings } = await back(ONE, '{"$schema":"s","r":{"x":[{"a":["p"]}]},"meta":{"r":1}}', json);
    expect({ csv, warnings }).toMatchObject({ csv: "a\np\n", warnings: [{ code: "UNKNOWN_NODE", count: 2 }] });
  });

  test("the rows of a group on one line are not held together", async () => {
    const line = JSON.stringify({ id: "A", line: Array(50).fill({ value: 1 }) });
    const { rows } = await back(`input: { limits: { recordBytes: 999 } }${ORDERS}`, line, { format: "jsonl" });
    expect(rows.read).toBe(50);
  });

  test("a wildcard reads any flat objects", async () => {
    const lines = '\ufeff{"Pack Size":1e3,"ok":true}\r\n\r\n{"new":"x","deep":{"a":1},"ok":null}';
    const { csv, warnings } = await back(WILDCARD, lines, { format: "jsonl" });
    expect(csv).toBe("Pack Size,new,ok\n1e3,,true\n,x,\n");
    expect(warnings).toMatchObject([{ code: "UNKNOWN_NODE", line: 3 }]);
  });

  test.each([
    ["BAD_JSON", 2, '{"r":\n{"x":[}}'],
    ["BAD_JSON", 1, '{"r":{"x":[{"a":1},]}}'],
    ["BAD_JSON", 1, '{"r":{"x":['],
    ["BAD_JSON", 2, '{"r":{}}\n{"r":{}}'],
    ["BAD_JSON", 2, '{"r":\n nope}'],
    ["BAD_JSON", 1, '{"r":{"x":[{"a":"\\ud800"}]}}'],
    ["BAD_JSON", 2, '{"r":\n{"x":[\n\n'],
    ["BAD_JSON", 1, ""],
    ["WRONG_ROOT", 1, "[]"],
    ["WRONG_ROOT", 1, '{"other":{}}'],
    ["WRONG_ROOT", 1, "{}"],
    ["SECOND_VALUE", 2, '{"r":{"x":[{"a":1,\n"a":2}]}}'],
    ["SECOND_VALUE", 2, '{"r":{"x":[{\n"a":[1,2]}]}}'],
    ["TOO_DEEP", 1, `{"r":{"y":${"[".repeat(256)}`],
  ])("%s at line %i in %j", async (code, line, text) => {
    expect(await failure(ONE, text, json)).toMatchObject({ kind: "input", code, line });
  });
});
