import { expect, it } from "vitest";
import { attempt, faultsOf, run } from "../run/harness.ts";

const FIELDS = `output: { formats: [jsonl] }
lookups: { t: { file: t.csv, key: k } }
fields: { n: integer, p: decimal, x: double, d: date, none: decimal, tags: { split: "|" }, yes: boolean }
`;
const CSV = "n,p,x,d,none,tags,yes,s,Order Date\n3,0.10,1.5,2026-02-28,,a|b c|d,y,Zoë 😀,v\n";
const files = { "t.csv": "k,v\n3,three\n" };
const mapping = (expression) =>
  `${FIELDS}document:\n  d/r:\n    $each: row\n    text(): ${JSON.stringify(`\${=${expression}}`)}`;

it.each([
  ["p + 0.2", "0.30"],
  ["n * p * p", "0.0300"],
  ["1 / n", "0.33333333333333333333"],
  ["p / 2", "0.05"],
  ["9007199254740993 * n", "27021597764222979"],
  ["-n - 1", "-4"],
  ["x * 2", "3"],
  ["none + 1", "null"],
  ['none == ""', "true"],
  ["none < 1 || none > 1 || none == 0", "false"],
  ["p == 0.1 && !none && 0", "true"],
  ['d >= "2026-02-28"', "true"],
  ['"😀" > "\uffee"', "true"],
  ['yes ? n : ""', "3"],
  ['yes ? n : "no"', '"3"'],
  ['col("Order Date")', '"v"'],
  ["upper(s)", '"ZOË 😀"'],
  ["length(s)", "5"],
  ["substring(s, 3, 3)", '"ë 😀"'],
  ['replace(s, "o", "$&")', '"Z$&ë 😀"'],
  ['replacePattern(s, "(Z)o", "$1$1")', '"ZZë 😀"'],
  ['matches(s, "Zo")', "false"],
  ['matches(s, "Zo.*")', "true"],
  ['pad(n, 3, "0")', '"003"'],
  ['urlEncode("a b/é\'")', '"a%20b%2F%C3%A9%27"'],
  ['urlDecode("12%3a30+%C3%A9%2541")', '"12:30+é%41"'],
  ["urlDecode(urlEncode(s))", '"Zoë 😀"'],
  ["coalesce(none, p)", "0.10"],
  ['join(take(tags, 2), ";")', '"a;b c"'],
  ["take(tags, 0)", "[]"],
  ["csv(tags)", '"a,b c,d\\n"'],
  ["round(-2.5, 0)", "-3"],
  ["round(n, 2)", "3.00"],
  ['abs(decimal("-1.50"))', "1.50"],
  ['format(addDays(d, 1), "dd.MM.yyyy")', '"01.03.2026"'],
  ["sum(none)", "0"],
  ["max(none)", "null"],
  ["distinct(tags)", "3"],
  ["sumBy(s, round(sum(p) / 3, 2))", "0.03"],
  ['lookup("t", n, "v")', '"three"'],
  ['lookup("t", p, "v")', '""'],
  ["now()", '"2026-12-21T08:00:00Z"'],
  ['param("constructor")', '""'],
])("%s gives %s", async (expression, json) => {
  expect((await run(mapping(expression), CSV, { files })).jsonl).toBe(`${json}\n`);
});

it.each([
  ["s * 2", '* needs a number, not "s", which is text'],
  ['n == "3"', "cannot be compared with text"],
  ['d < "soon"', '"soon" is not a date'],
  ["sum(s)", "sum() needs a number"],
  ["sum(sum(n))", "sum() cannot stand in a total"],
  ["uper(s)", 'there is no function "uper"'],
  ["constructor(s)", 'there is no function "constructor"'],
  ["upper(tags)", "one value is needed here"],
  ["pad(s)", "pad() cannot take 1 argument"],
  ["matches(s, s)", "a pattern must be a constant"],
  ['lookup("t", s, "w")', 'there is no lookup column "w"'],
  ["name()", "name() needs a list around it"],
  ["outer(position())", "position() needs a repeat around it"],
  ["n / 0", "always divides by zero"],
])("%s is refused, once and with its line", async (expression, message) => {
  const { faults } = await attempt(mapping(expression), CSV, { files }).catch((error) => error);
  expect(faults).toMatchObject([{ message: expect.stringContaining(message), place: { line: 8 } }]);
});

it.each([
  ["100%", "BAD_VALUE"],
  ["%E9", "BAD_VALUE"],
  ["%ED%A0%80", "BAD_VALUE"],
  ["a%00", "ILLEGAL_CHARACTER"],
])("urlDecode() makes a row with %s bad", async (cell, code) => {
  const yaml = 'errors: { maxRejects: 1 }\ndocument:\n  d/r: { $each: row, $value: "${=urlDecode(s)}" }';
  const { xml, rejects } = await run(yaml, `n,s\n1,${cell}\n2,%3C\n`);
  expect(rejects).toMatchObject([{ line: 2, column: "s", code }]);
  expect(xml).toContain("<d>\n  <r>&lt;</r>\n</d>");
});

it("reports every fault of types and names at once", async () => {
  const faults = await faultsOf(`where: count() > 1
fields: { a: { expr: b }, b: { expr: a }, c: { ref: nobody } }
output: { formats: [json] }
document: { d: { "@x": "1", x: "2" } }`);
  expect(faults.map(({ code }) => code)).toEqual(["MISPLACED", "FIELD_CYCLE", "UNKNOWN_FIELD", "JSON_KEY_CLASH"]);
});

it("names every missing column and those found, before any output", async () => {
  const { error, texts } = await attempt('document: { d: { a: "${Nme}", b: "${other}" } }', "Name,Age\nx,1\n");
  expect(error).toMatchObject({ kind: "input", code: "MISSING_COLUMN", line: 1, hint: 'Did you mean "Name"?' });
  expect(error.message).toBe('there is no column "Nme"; there is no column "other"; the columns are "Name", "Age"');
  expect(texts).toEqual({});
});

it("matches a column loosely, unless that is ambiguous", async () => {
  const yaml = 'output: { declaration: false }\ndocument: { d: "${größe_café}" }';
  expect((await run(yaml, "GRÖSSE Cafe\u0301,b\n1,2\n")).xml).toBe("<d>1</d>\n");
  expect((await attempt(yaml, "Größe Café,größe-café\n1,2\n")).error.code).toBe("AMBIGUOUS_COLUMN");
});
