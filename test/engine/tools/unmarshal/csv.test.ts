import { expect, test } from "vitest";
import { COMPACT, run } from "../../run/harness.ts";
import { back, roundTrip } from "./harness.ts";

const jsonl = (rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join("");
const csvOf = (yaml, rows, options) => back(yaml, jsonl(rows), { format: "jsonl", ...options });
const rowsOf = (yaml, csv) => run(yaml, csv, { formats: ["jsonl"] });
const pairs = (...rows) => rows.map(([a, b]) => ({ a, b }));

test.each([
  ["a last row like a total", pairs(["1", "2"], ["3", "4"], ["Total", "6"])],
  ["a last row like a note", pairs(["1", "2"], ["3", "4"], ["Exported from the ledger on a rainy day", ""])],
  ["a first row like units", pairs(["kg", "m"], ["1", "2"], ["3", "4"])],
  ["a row like the header", pairs(["x", "y"], ["a", "b"], ["x", "y"])],
  ["a row of empty cells", pairs(["x", "y"], ["", ""], ["", ""])],
  ["spaces at the edges", pairs([" x", "y\u00a0"], ["\ufeff", " "])],
  ["other delimiters", pairs(["x;y;z", "1|2"], ["x;y;z", "1\t2"])],
  ["cells in apostrophes", pairs(["'x'", "'y'"], ["'p'", "'q'"])],
  ["one column", ["1,5", "", "a;b", "2,5"].map((a) => ({ a }))],
  ["one column with colons", ["1:2", "3:4", "5:6"].map((a) => ({ a }))],
])("detection does not misread %s", async (_, rows) => {
  const again = await rowsOf("", (await csvOf("", rows)).csv);
  expect(again.jsonl).toBe(jsonl(rows));
  expect(again.warnings.filter(({ code }) => code !== "HEADER_DOUBTFUL")).toEqual([]);
});

test("numbers and dates take the field's spelling", async () => {
  const mapping = `input: { delimiter: ";" }
fields:
  a: decimal
  b: { type: decimal, locale: de-DE }
  c: { type: date, format: d MMMM yyyy, locale: de-DE }
  d: { type: dateTime, format: "dd.MM.yyyy HH:mm", zone: Europe/Berlin }
  e: { type: date, format: excel }`;
  const row = { a: "1.234", b: "-1234.50", c: "2026-03-14", d: "2026-07-01T07:30:00Z", e: "2026-03-14" };
  expect(await csvOf(mapping, [row])).toMatchObject({
    csv: "a;b;c;d;e\n1.234E0;-1234,50;14 März 2026;01.07.2026 09:30;46095\n",
    codes: ["CONVERTS_DIFFERENTLY"],
  });
});

test("positions, lists of names and absent headers are honoured", async () => {
  const document = 'document: { r/x: { $each: row, "@p": "${p}", "@q": "${q}" } }';
  const xml = '<r><x p="1" q="2"/></r>';
  const csv = async (yaml) => (await back(`${yaml}\n${document}`, xml)).csv;
  expect(await csv("fields: { p: { column: 3 }, q: { column: [Q1, Q2] } }")).toBe("Q1,column2,p\n2,,1\n");
  expect(await csv("input: { header: [Q, z, P] }")).toBe("2,,1\n");
  expect(await csv("input: { header: false }\nfields: { p: { column: 2 }, q: { column: column1 } }")).toBe("2,1\n");
});

test("record layouts get their own rows", async () => {
  const mapping = `input: { delimiter: "|", records: { by: 1, layouts: { H: [kind, id], "+": [kind, item, n] } } }
fields: { id: { required: true }, n: { type: integer, required: true } }
document:
  r/order:
    $group: { starting: kind == "H" }
    "@id": \${id}
    "@lines": \${=count(kind == "+")}
    line: { $each: row, $if: kind == "+", "@item": "\${item}", text(): "\${n}" }`;
  const csv = "H|A\n+|pen|1\n+|ink|2\nH|B\nH|C\n+|pad|3\n";
  expect(await roundTrip(mapping, csv, "xml", { escapeFormulas: false })).toMatchObject({ csv, warnings: [] });
  const { first, second } = await roundTrip(mapping, csv);
  expect(second).toBe(first);
});

test("a starting group's values stand in its first row alone, and groups without their key are numbered", async () => {
  const group = (by) => `document: { r/g: { $group: ${by}, "@t": "\${t}", x: { $each: row, text(): "\${v}" } } }`;
  const xml = '<r><g t="A"><x>1</x><x>2</x></g><g t="A"><x>3</x></g></r>';
  expect((await back(group('{ starting: t != "" }'), xml)).csv).toBe("t,v\nA,1\n,2\nA,3\n");
  expect(await back(group("k"), xml)).toMatchObject({ csv: "t,v,k\nA,1,1\nA,2,1\nA,3,2\n", codes: ["NOT_RESTORED"] });
  expect((await back(group("t"), xml)).codes).toEqual(["CONVERTS_DIFFERENTLY"]);
});

test.each([
  ["input: { nulls: [NULL] }", "NULL"],
  ["fields: { a: { default: x } }", ""],
  ["fields: { a: { truncate: 2 } }", "long"],
  ["input: { unescapeFormulas: false }", "=1"],
])("warns that %s will change a value", async (yaml, a) => {
  expect((await csvOf(yaml, [{ a, b: "1" }])).codes).toEqual(["CONVERTS_DIFFERENTLY"]);
});

test("formulas are made safe, and converting undoes it", async () => {
  const rows = pairs(["=1+1", "-5"], ["+49", "-1.5e3"], ["@a", "-x"], ["\tb", "'=c"], ["'d", '="e"']);
  const { csv } = await csvOf("", rows);
  expect(csv).toBe(`a,"b"\n"'=1+1",-5\n"'+49",-1.5e3\n"'@a","'-x"\n"'\tb","''=c"\n"'d","'=""e"""\n`);
  const warnings = [{ code: "FORMULA_UNESCAPED", count: 7, line: 2 }];
  expect(await rowsOf("", csv)).toMatchObject({ jsonl: jsonl(rows), warnings });
  expect(await rowsOf("input: { unescapeFormulas: true }", csv)).toMatchObject({ jsonl: jsonl(rows), warnings: [] });
  const bare = await csvOf("", rows, { escapeFormulas: false });
  expect(bare.csv).toBe(`a,b\n=1+1,-5\n+49,-1.5e3\n@a,-x\n"\tb",'=c\n"'d","=""e"""\n`);
  expect(await rowsOf("", bare.csv)).toMatchObject({ jsonl: jsonl(rows), warnings: [] });
});

test("a header is made safe too", async () => {
  const { csv } = await csvOf("", [{ "=a": "1", b: "2" }]);
  expect(csv).toBe(`"'=a","b"\n1,2\n`);
  expect((await run(`${COMPACT}document: { r: '\${=col("=a")}' }`, csv)).xml).toBe("<r>1</r>\n");
});

test.each([",", "||"])("only a quoted cell loses its apostrophe, with the delimiter %s", async (delimiter) => {
  const csv = `a,"b"\n'=1,"'=2"\n`.replaceAll(",", delimiter);
  const input = (more) => `input: { delimiter: "${delimiter}", ${more} }`;
  expect((await rowsOf(input(""), csv)).jsonl).toBe(jsonl(pairs(["'=1", "=2"])));
  expect(await rowsOf(input("unescapeFormulas: false"), csv)).toMatchObject({
    jsonl: jsonl(pairs(["'=1", "'=2"])),
    warnings: [],
  });
});

test.each(["a,b", '"a","b"'])(
  "a file with the header %s is from elsewhere, and keeps its apostrophes",
  async (header) => {
    const csv = `${header}\n"'=1","'-2"\n`;
    expect(await rowsOf("", csv)).toMatchObject({ jsonl: jsonl(pairs(["'=1", "'-2"])), warnings: [] });
    expect((await rowsOf("input: { unescapeFormulas: true }", csv)).jsonl).toBe(jsonl(pairs(["=1", "-2"])));
  },
);
