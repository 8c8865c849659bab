// Mappings that a newcomer writes, which are refused, or doubted, with the way to write them.
import { expect, test } from "vitest";
import { faultsOf, inRow, load } from "../language/loading.ts";
import { attempt, run } from "../run/harness.ts";

const FIELDS = "fields: { q: integer, p: decimal, d: date }\n";
const valued = (template) => FIELDS + inRow(`a: ${JSON.stringify(template)}`);
const said = (faults) => faults.map(({ code, message, hint }) => `${code} ${message} | ${hint}`);

test.each([
  ["min(q, 5)", "a < b ? a : b"],
  ["max(q, p)", "a > b ? a : b"],
  ["last(q, p)", "last(x)"],
  ["sum(q, 5)", "cannot be a constant"],
  ["count(1)", "count() counts all rows"],
  ['replacePattern(a, "(x)", "$2")', "$2 names no group"],
  ['replacePattern(a, "x", "$0")', "$& is the whole match"],
  ['replacePattern(a, "(?P<n>x)", "$<m>")', "$<m> names no group"],
  ['format(p, "0.00")', "round(x, 2)"],
  ['format(price, "#,##0")', "round(x, 2)"],
  ["d + 1", "addDays(date, n)"],
  ['coalesce(a, "\\u0001")', "XML cannot hold the character U+0001"],
  ['"\\ud800"', "XML cannot hold the character U+D800"],
  ['distinct(q, "x")', "cannot be a constant"],
])("%s is refused", async (expression, words) => {
  expect(said(await faultsOf(valued(`\${=${expression}}`)))).toEqual([expect.stringContaining(words)]);
});

test.each([
  [valued("${=q || 0}"), "coalesce(a, 0)"],
  [valued('${=sku == "PEN" || "INK"}'), 'a == "INK"'],
  ["fields: { a: { type: dateTime, zone: CET }, b: { expr: a, zone: UTC } }", 'inZone(time, "UTC")'],
  ["fields: { b: { expr: now(), zone: Europe/Berlin } }", "DOUBTFUL_ZONE"],
  [valued("$sku"), "CONSTANT_IS_NAME"],
  [valued("{sku}"), "use ${sku}"],
  [valued("{{ Order Date }}"), "use ${Order Date}"],
  [valued("${p} for $q pieces"), "use ${q}"],
  [`fields: { order_date: date }\n${inRow("a: ${Order Date}")}`, "FIELD_UNUSED"],
  [`fields: { n: { column: Qty, default: "0" } }\n${inRow("a: ${Qty}")}`, "write ${n}"],
  ["output: { encoding: ISO-8859-1, declaration: false }", "ENCODING_UNDECLARED"],
  [valued("${=sum(q, p)}"), "sum(a + b)"],
  ["document: { r/x: { $group: k, $if: count() > 1 } }", "picks rows and not groups"],
  [`${FIELDS}document: { r/x: { $group: { adjacent: k }, $if: p > 0 && sum(q) > 1 } }`, "put $group on a . block"],
])("%j is doubted", async (yaml, words) => {
  expect(said((await load(yaml)).warnings)).toEqual([expect.stringContaining(words)]);
});

test.each([
  valued("$${q} costs $5 in US$, {1}"),
  valued('${=replacePattern(a, "(?P<n>x)", "$1$10$$2$&$<n>")}'),
  `fields: { order_date: date }\n${inRow("a: ${Order Date}", "b: ${order_date}")}`,
  `fields: { id_check: { column: id, required: true } }\n${inRow("a: ${id}")}`,
  "output: { encoding: US-ASCII, declaration: false }",
  "fields: { a: { type: dateTime, zone: CET }, b: { type: decimal, locale: uk } }",
  "fields: { a: dateTime, b: { expr: a, zone: UTC }, c: { expr: b, zone: UTC } }",
  valued("${=q || true}"),
  valued("${=sum(q, p > 1) + count(p)}"),
  `${FIELDS}document: { r/x: { $group: k, $if: q > sum(q) / count() } }`,
  "document: { r/x: { $each: row, $if: count() > 1 } }",
])("%j is in no doubt", async (yaml) => {
  expect((await load(yaml)).warnings).toEqual([]);
});

test.each([
  ["fields: { q: { type: integer, expr: q * 2 } }", 'raw: { column: "q", type: decimal }'],
  ["fields: { q: { expr: q > 2 } }", 'raw: { column: "q", type: integer }'],
  ["fields: { a: { type: dateTime, zone: BST } }", "Europe/London"],
  ["fields: { a: { type: dateTime, zone: ist } }", "not an IANA time zone"],
  ["fields: { a: { type: date, locale: UK } }", "en-GB"],
  ["output: { encoding: cesu8 }", "no encoding that XML can declare"],
])("%j is refused", async (yaml, words) => {
  expect(said(await faultsOf(yaml))).toEqual([expect.stringContaining(words)]);
});

test.each([
  [inRow("a: ${qty * price}"), "${=qty * price}"],
  [inRow("a: ${upper(sku)}"), "${=upper(sku)}"],
  [inRow("a: ${price (net)}"), "Add the column"],
  [inRow("$sort: qty desc"), "Write -qty"],
  [inRow("$sort: -sum(qty)"), "A total cannot be a key"],
  ["document:\n  r/x:\n    $group: sku, qty", "as a list"],
  ["where: sku == PEN", 'quotes: "PEN"'],
])("%j names no column, and gets the hint %s", async (yaml, words) => {
  const { error } = await attempt(yaml, "sku,qty,price\nPEN,1,2\n");
  expect(error).toMatchObject({ code: "MISSING_COLUMN", hint: expect.stringContaining(words) });
});

const LINES = "\noutput: { formats: jsonl }";

test("a name in ignore that is no column is reported", async () => {
  const { warnings } = await run("input: { ignore: [prise, SKU] }", "sku,price\nA,1\n");
  expect(warnings).toMatchObject([
    { code: "NOTHING_TO_IGNORE", count: 1, message: expect.stringMatching(/"prise".*"price"/) },
  ]);
});

test.each(Object.entries({ comma: ",", Semicolon: ";", pipe: "|", space: " ", tab: "\t" }))(
  "the delimiter %s",
  async (name, mark) => {
    const { jsonl, warnings } = await run(`input: { delimiter: ${name} }${LINES}`, `a${mark}b\n1${mark}2\n`);
    expect([jsonl, warnings]).toEqual(['{"a":"1","b":"2"}\n', []]);
  },
);

test("a stated delimiter that the header lacks is reported, unless the other is in quotes", async () => {
  expect((await run("input: { delimiter: pipe }", "a;b\n1;2\n")).warnings).toMatchObject([
    { code: "DELIMITER_UNUSED" },
  ]);
  expect((await run("input: { delimiter: pipe }", '"a;b"\n1;2\n')).warnings).toEqual([]);
});

test("without a document, a row of one list is an object", async () => {
  const { json, jsonl } = await run(
    'fields: { tags: { split: "|" } }\noutput: { formats: [json, jsonl] }',
    "tags\na|b\n",
  );
  expect([JSON.parse(json), jsonl]).toEqual([[{ tags: ["a", "b"] }], '{"tags":["a","b"]}\n']);
});

test.each([
  ["win1252", "windows-1252", 0xe9],
  ["latin1", "ISO-8859-1", 0xe9],
  ["iso-8859-15", "iso-8859-15", 0xe9],
  ["cp850", "IBM850", 0x82],
  ["macroman", "macintosh", 0x8e],
])("%s is declared as %s", async (written, declared, byte) => {
  const { xml, bytes } = await run(`output: { encoding: ${written} }`, "a\né\n");
  expect(xml).toContain(`encoding="${declared}"`);
  expect(bytes.xml.includes(byte)).toBe(true);
});

test("every row of a lookup table is data", async () => {
  const files = { "t.csv": "code,n\nkg,g\n1,1\n2,2\n3,3\nTotal,6\n" };
  const yaml = `lookups: { t: { file: t.csv, key: code } }\nfields: { n: { expr: 'lookup("t", k, "n")' } }\n${inRow("$value: ${n}")}`;
  expect((await load(yaml, { files })).warnings).toEqual([]);
  expect((await run(yaml + LINES, "k\nkg\nTotal\n", { files })).jsonl).toBe('"g"\n"6"\n');
});

test("a dollar sign before a value, and a name with spaces around it", async () => {
  expect((await run(inRow('$value: ${="$"}${ p }') + LINES, "p\n5\n")).jsonl).toBe('"$5"\n');
});

test("split.by writes no document for a file without rows", async () => {
  expect((await run("output: { split: { by: a } }", "a,b\n")).outputs).toEqual([]);
});
