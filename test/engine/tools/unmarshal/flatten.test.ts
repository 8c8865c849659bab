// Unmarshal without a document in the mapping.
import { describe, expect, test } from "vitest";
import { attemptBack, back } from "./harness.ts";

const flatten = (document, options = {}, mapping = "") => back(mapping, document, { format: null, ...options });
const messageOf = ({ warnings }, wanted) => warnings.find(({ code }) => code === wanted)?.message;
const guessOf = (result) => /^"(.*?)" was taken/.exec(messageOf(result, "RECORD_GUESSED") ?? "")?.[1];

describe("columns", () => {
  test("nested XML gives a column for each path, and the record is named", async () => {
    const result = await flatten(`<catalog>
      <book id="1"><title>Salt</title><author><name>Ada</name></author></book>
      <book id="2"><title>Iron</title><author><name>Ben</name></author></book>
    </catalog>`);
    expect(result.csv).toBe("id,title,author.name\n1,Salt,Ada\n2,Iron,Ben\n");
    expect(result.warnings).toMatchObject([{ code: "RECORD_GUESSED", line: 2 }]);
    expect(guessOf(result)).toBe("/catalog/book");
  });

  test("nested JSON numbers the items of its arrays", async () => {
    const json = `[{"id":1,"name":"Ada","address":{"city":"Leeds","zip":"LS1"},"tags":["a","b"]},
      {"id":2,"name":"Ben","address":{"city":"York","zip":"YO1"},"tags":["c"]}]`;
    const csv = "id,name,address.city,address.zip,tags.0,tags.1\n1,Ada,Leeds,LS1,a,b\n2,Ben,York,YO1,c,\n";
    expect(await flatten(json)).toMatchObject({ csv, codes: [] });
  });

  test.each([
    ["a child that repeats only later", "<t>a</t><z>z</z>", "<t>b</t><t>c</t><z>y</z>", "t.0,t.1,z\na,,z\nb,c,y\n"],
    ["an attribute and an element of one name", '<a id="p"><id>q</id></a>', "", 'a.@id,a.id\np,q\n"",\n'],
    ["text beside an attribute", '<p c="EUR">5</p>', '<p c="USD"/>', "p,p.c\n5,EUR\n,USD\n"],
    ["mixed content", "<p>Ask <b>A</b> <i>B</i>.</p>", "<p>No</p>", "p,p.b,p.i\nAsk A B.,A,B\nNo,,\n"],
    [
      "namespaces",
      '<x:t xmlns:x="u">a</x:t><t>b</t>',
      '<y:t xmlns:y="u">c</y:t><y:v xmlns:y="u">d</y:v>',
      "x:t,t,v\na,b,\nc,,d\n",
    ],
    ["a name with a point", "<a.b>p</a.b><a><b>q</b></a>", "<c.d>r</c.d>", "a\\.b,a.b,c.d\np,q,\n,,r\n"],
  ])("XML with %s", async (_, first, second, csv) => {
    expect(await flatten(`<root><row>${first}</row><row>${second}</row></root>`)).toMatchObject({ csv, codes: [] });
  });

  test.each([
    ['[{"a":null,"t":[],"o":{},"z":"p"},{"a":{"b":"q"},"t":[],"o":{},"z":null}]', "a.b,t,o,z\n,,,p\nq,,,\n"],
    ['[{"a":"p","z":"z"},{"a":{"b":"q"}},{"a":["r"]}]', "a,a.b,a.0,z\np,,,z\n,q,,\n,,r,\n"],
    ['[{"m":[["p",null,"q"],["r"]]}]', "m.0.0,m.0.1,m.0.2,m.1.0\np,,q,r\n"],
    ['[{"a":["p","q"]},{"a":{"0":"r"}}]', "a.0,a.1,a.0_2\np,q,\n,,r\n"],
    ['[{"a":"p","a":"q","":"r","__proto__":{"x":"s"}}]', "a.0,a.1,_,__proto__.x\np,q,r,s\n"],
    ['["p","q"]', "value\np\nq\n"],
    ['{"a":{"b":1.50}}\n{"a":{"b":12345678901234567890}}', "a.b\n1.50\n12345678901234567890\n"],
  ])("JSON %s", async (json, csv) => {
    expect(await flatten(json)).toMatchObject({ csv, codes: [] });
  });

  test.each([
    '[{"id":1,"name":"A","city":"X"},{"id":2,"name":"B","city":"Y"},{"city":"Z","id":4,"name":"D"}]',
    "<root><row><id>1</id><name>A</name><city>X</city></row><row><id>2</id><name>B</name><city>Y</city></row>" +
      "<row><city>Z</city><id>4</id><name>D</name></row></root>",
  ])("the first record's order is kept where records disagree (%#)", async (document) => {
    const wildcard = `output: { json: { root: false, wrappers: false } }
document: { root/row: { $each: row, "*": "\${*}" } }`;
    for (const mapping of ["", wildcard])
      expect((await flatten(document, {}, mapping)).csv).toBe("id,name,city\n1,A,X\n2,B,Y\n4,D,Z\n");
  });

  test("the mapping's fields and input apply to the columns", async () => {
    const mapping = `input: { delimiter: ";", ignore: [secret] }
fields: { tags: { split: "|" }, a.day: { type: date, format: dd.MM.yyyy } }`;
    const json = '[{"tags":["p","q"],"a":{"day":"2026-03-14"},"secret":1},{"tags":[]}]';
    const { csv, codes } = await flatten(json, {}, mapping);
    expect({ csv, codes }).toEqual({ csv: 'tags;a.day\np|q;14.03.2026\n"";\n', codes: ["UNKNOWN_NODE"] });
  });
});

describe("the record", () => {
  const items = (count) => Array.from({ length: count }, (_, at) => `<p n="n${at}"/>`).join("");

  test.each([
    [
      "/rss/channel/item",
      '<rss v="2"><channel><title>T</title><link>L</link><item><title>a</title><c>p</c><c>q</c></item></channel></rss>',
      "title,c.0,c.1\na,p,q\n",
    ],
    ["/feed/entry", '<feed xmlns="u"><link href="a"/><link href="b"/><entry><id>e</id></entry></feed>', "id\ne\n"],
    ["/urlset/url", '<urlset xmlns="u"><url><loc>a</loc></url></urlset>', "loc\na\n"],
    [
      "/e/body/p",
      "<e><head><a>1</a><b>2</b><c>3</c></head><body><p><n>a</n></p><p><n>b</n></p></body></e>",
      "n\na\nb\n",
    ],
    [
      "/catalog/book",
      '<catalog v="1"><book id="x"><t>a</t><by><n>p</n></by><by><n>q</n></by></book></catalog>',
      "id,t,by.0.n,by.1.n\nx,a,p,q\n",
    ],
    ["/person", '<person id="x"><address><city>a</city></address></person>', "id,address.city\nx,a\n"],
    ["/names/name", "<names><name>a</name><name>b</name></names>", "name\na\nb\n"],
    [
      "/o/order",
      '<o><order id="x" by="y"><l s="p"/><l s="q"/></order><order id="z"/></o>',
      "id,by,l.0.s,l.1.s\nx,y,p,q\nz,,,\n",
    ],
    ["/data", '{"meta":{"page":1},"data":[{"id":"a","x":"b"}],"links":[{"a":1},{"a":2}]}', "id,x\na,b\n"],
    ["/users", '{"status":"ok","page":1,"total_pages":1,"users":[{"id":"a"}]}', "id\na\n"],
    ["/*", '{"u1":{"n":"a"},"u2":{"n":"b"}}', "_key,n\nu1,a\nu2,b\n"],
    ["/pets/*", '<pets><cat n="a"/><dog n="b"/><cat n="c"/></pets>', "_key,n\ncat,a\ndog,b\ncat,c\n"],
    ["/r/p", '<r><p n="a"><t k="b" v="c"/><t k="d"/></p><p n="e"/></r>', "n,t.0.k,t.0.v,t.1.k\na,b,c,d\ne,,,\n"],
    ["/data/users", '{"data":{"users":[{"id":"a"},{"id":"b"}]}}', "id\na\nb\n"],
    ["/hits/hits", '{"took":1,"hits":{"total":1,"hits":[{"_source":{"a":"b"}}]}}', "_source.a\nb\n"],
    ["/users/*", '{"users":{"u1":{"n":"a"},"u2":{"n":"b"}}}', "_key,n\nu1,a\nu2,b\n"],
    ["/*", '{"open":[{"n":"a"}],"closed":[{"n":"b"}]}', "_key,n\nopen,a\nclosed,b\n"],
    ["/r/*/b", '<r><old><b n="a"/><b n="b"/></old><new><b n="c"/></new></r>', "_key,n\nold,a\nold,b\nnew,c\n"],
    ["/a\\\\/b", '{"a/b":[{"n":"a"}]}', "n\na\n"],
  ])("%s is guessed, and can be named", async (path, document, csv) => {
    const guessed = await flatten(document);
    expect([guessOf(guessed), guessed.csv]).toEqual([path, csv]);
    const named = await flatten(document, { record: JSON.parse(`"${path}"`) });
    expect([guessOf(named), named.csv]).toEqual([undefined, csv]);
  });

  test("a JSON object with no list of records is one record", async () => {
    const result = await flatten('{"id":"x","tags":["a","b"]}');
    expect(result.csv).toBe("id,tags.0,tags.1\nx,a,b\n");
    expect(messageOf(result, "RECORD_GUESSED")).toMatch(/^the whole document/);
  });

  test.each(['{"name":"n",\n"data":[]}', '{"meta":{"page":1},"users":[]}', "<books/>", "<root/>", "[]"])(
    "%s has no rows",
    async (document) => {
      expect((await flatten(document)).rows.read).toBe(0);
    },
  );

  test("what stands outside the records is named in a warning", async () => {
    const result = await flatten('<e v="1">\n<head><a>1</a></head><p n="a"/><p n="b"/><empty/><count>2</count></e>');
    expect(messageOf(result, "UNKNOWN_NODE")).toMatch(/left out, in "@v", "head", "count"$/);
    const fatal = await attemptBack("errors: { fatal: [RECORD_GUESSED] }", "<e><p>a</p><p>b</p></e>");
    expect(fatal.error).toMatchObject({ code: "RECORD_GUESSED" });
  });

  test("the values of several parents go into their records' rows, also from behind them", async () => {
    const xml = `<library><shelf id="s"><book id="a" t="p"><by>x</by></book><book id="b"/><room>r</room></shelf>
      <shelf id="t"/><shelf id="u"><book id="c"/><book id="d"/></shelf></library>`;
    const csv = "shelf.id,shelf.room,id,t,by\ns,r,a,p,x\ns,r,b,,\nt,,,,\nu,,c,,\nu,,d,,\n";
    expect(await flatten(xml)).toMatchObject({ csv, codes: ["RECORD_GUESSED"] });
  });

  test("a long list inside a repeat is the records", async () => {
    const result = await flatten(`<r><g a="a" b="b" c="c">${items(101)}</g><g a="d">${items(1)}</g></r>`);
    expect([guessOf(result), result.rows.read]).toEqual(["/r/g/p", 102]);
  });

  test.each(["lines", "orders/lines", "/orders/lines", "orders.lines", "//lines", "*/lines"])(
    "the path %s overrules the guess",
    async (record) => {
      const json =
        '{"orders":[{"id":"A","by":"x","lines":[{"s":"p"},{"s":"q"}]},{"lines":{"s":"r"},"id":"B"},{"id":"C","lines":[]}]}';
      const csv = "orders.id,orders.by,s\nA,x,p\nA,x,q\nB,,r\nC,,\n";
      expect(await flatten(json, { record })).toMatchObject({ csv, codes: [] });
    },
  );

  test("a wrong path lists those that the document has, and a mapping's document takes none", async () => {
    const xml = '<r><b n="a"/><b n="b"/></r>';
    const { error } = await attemptBack("", xml, { record: "book" });
    expect(error).toMatchObject({ code: "RECORD_NOT_FOUND", hint: expect.stringContaining('"/r/b"') });
    expect((await attemptBack("document: { r: x }", xml, { record: "b" })).error).toMatchObject({ code: "BAD_CALL" });
  });
});

test.each([
  ["", '[{"a.b":"p","t":["q"],"e":[]},{"t":"r"}]', "a.b,t,e\np,q,\n,r,\n"],
  ["output: { json: { root: true } }", '{"root":[{"a":"p"}]}', "a\np\n"],
  ["output: { json: { wrappers: true } }", '{"row":[{"a":"p"}]}', "a\np\n"],
  ['namespaces: { default: "u" }\noutput: { json: { prefixes: true } }', '{"xmlns":"u","row":[{"a":"p"}]}', "a\np\n"],
  ['fields: { t: { split: "|" } }', "<root><row><t>p</t><t>q</t></row></root>", 't\n"p|q"\n'],
])("what convert writes without a document needs no guess (%#)", async (mapping, document, csv) => {
  expect(await flatten(document, {}, mapping)).toMatchObject({ csv, codes: [] });
});

describe("limits", () => {
  test("a large document goes through temporary files, which are closed", async () => {
    const group = `<g>${'<p n="é"><q>x</q></p>'.repeat(200)}<id>i</id></g>`;
    const { csv, temp } = await flatten(`<r>${group.repeat(100)}</r>`, { memoryBudget: 1000 });
    expect(csv).toBe(`g.id,n,q\n${"i,é,x\n".repeat(20_000)}`);
    expect(temp.opened).toBeGreaterThan(0);
    expect(temp.closed).toBe(temp.opened);
  });

  test.each([
    ["TOO_MANY_COLUMNS", "columns: 3", '[{"a":[1,2,3,4]}]'],
    ["TOO_MANY_COLUMNS", "columns: 3", JSON.stringify({ ...Array(200).fill({ a: 1 }) })],
    ["RECORD_TOO_LARGE", "recordBytes: 999", '[{"a":[1,2,3,4]}]'],
    ["CELL_TOO_LARGE", "cellBytes: 9", "<r><p>01234<b>567</b>89</p><p/></r>"],
    ["TOO_DEEP", "", "<a>".repeat(257)],
    ["TOO_DEEP", "", "[".repeat(257)],
    ["ENTITY_DECLARED", "", '<!DOCTYPE r [<!ENTITY a "b">]><r/>'],
    ["BAD_JSON", "", '[{"a":1}'],
  ])("%s (%#)", async (code, limits, document) => {
    const { error } = await attemptBack(`input: { limits: { ${limits} } }`, document, { format: null });
    expect(error).toMatchObject({ kind: "input", code, line: 1 });
  });
});

test("a tree is refused, since its rows would repeat each other", async () => {
  const branch = (depth) => `<p n="${depth}">${depth < 6 ? branch(depth + 1).repeat(3) : ""}</p>`;
  await expect(flatten(`<r>${branch(1).repeat(3)}</r>`)).rejects.toMatchObject({
    code: "RECORD_NOT_FOUND",
    hint: expect.stringContaining("$tree"),
  });
});
