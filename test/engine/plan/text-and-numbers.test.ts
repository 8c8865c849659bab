// concat(), sha256() and %, and which expressions keep the types xml and json.
import { expect, test } from "vitest";
import { checkMapping } from "../../../engine/run/mapping/checked-plan.ts";
import { faultsOf, mappingOf, run } from "../run/harness.ts";

const FIELDS = "n: integer, p: decimal, f: double, none: integer, tags: { split: ' ' }";
const CSV = "t,n,p,f,none,tags\nZoë,-7,12345678901234567890.50,5.5,,a b\n";

const computing = (expression, fields = FIELDS) =>
  `fields: { ${fields}, result: { expr: ${JSON.stringify(expression)} } }
document: { r/x: { $each: row, $empty: nil, $value: "\${result}" } }`;
const faultsAsText = (faults) => faults.map(({ code, message, hint }) => `${code} ${message} | ${hint}`);

test.each([
  ['concat(t, " ", n, none, "/", n < 0)', '"Zoë -7/true"'],
  ["concat(n)", '"-7"'],
  ['concat(none, "")', "null"],
  ['sha256("abc")', '"ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"'],
  ["sha256(t)", '"c6a12698582fc1104ea24107a2d7268145ff06ef859707729d01fd060897f067"'],
  ["sha256(none)", "null"],
  ["n % 3", "-1"],
  ["7 % -3", "1"],
  ["n % 7", "0"],
  ["0.3 % 0.1", "0.0"],
  ["p % 97", "3.50"],
  ["f % 2", "1.5"],
  ["1 + 2 * 5 % 4", "3"],
  ["n % none", "null"],
  ["none % n", "null"],
])("%s is %s", async (expression, json) => {
  expect((await run(computing(expression), CSV, { formats: ["jsonl"] })).jsonl).toBe(`${json}\n`);
});

test("the remainder of a division by zero is a bad value", async () => {
  await expect(run(computing("p % (n + 7)"), CSV)).rejects.toMatchObject({ code: "BAD_VALUE", line: 2 });
});

test.each([
  ["n % 0", "always divides by zero"],
  ["t % 2", "% needs a number"],
  ["concat(t, tags)", "join(list, separator)"],
  ["sha256(tags)", "join(list, separator)"],
  ['date + " " + time', 'write concat(a, " ", b).'],
  ['now() + " " + t', 'write concat(a, " ", b).'],
  ["${date} ${time}", 'write concat(a, " ", b).'],
  ["now() - now()", "daysBetween(from, to)"],
])("%s is refused", async (expression, words) => {
  expect(faultsAsText(await faultsOf(computing(expression)))).toEqual([expect.stringContaining(words)]);
});

test.each([
  ['"${date} ${time}"', /^CONSTANT_IS_NAME .*concat\(a, " ", b\)/],
  ['replace(t, "${name}", "${n}")', /^CONSTANT_IS_NAME "\$\{n\}"/],
  ['t == "${name}" ? concat("$", "{a}") : ""', undefined],
  [`format(inZone(now(), "Europe/Berlin"), "HH:mm'Z'")`, /^DOUBTFUL_ZONE .*inZone\(time, "UTC"\)/],
  [`format(inZone(now(), "UTC"), "HH:mm'Z'")`, undefined],
])("%s has the warning %s", async (expression, warning) => {
  const { warnings } = await mappingOf(computing(expression));
  expect(faultsAsText(warnings)).toEqual(warning ? [expect.stringMatching(warning)] : []);
});

test.each([
  ["coalesce(x, y)", "xml"],
  ['t ? j : ""', "json"],
  ["take(xs, 1)", "xml"],
  ["coalesce(x, t)", "string", "MARKUP_AS_TEXT"],
  ['t ? j : "{}"', "string", "MARKUP_AS_TEXT"],
  ["t ? j : x", "string", "MARKUP_AS_TEXT"],
  ["t ? xs : tags", "string", "MARKUP_AS_TEXT"],
  ...["upper(x)", "lower(x)", "trim(x)", "latin(x)", "urlEncode(x)", "substring(x, 2)", "pad(j, 9)", "concat(x)"]
    .concat(['replace(x, "a", "<")', 'replacePattern(j, "a", "]")', 'join(xs, "<")', "csv(xs)"])
    .map((expression) => [expression, "string"]),
])("of markup, %s has the type %s", async (expression, scalar, warning = undefined) => {
  const mapping = await mappingOf(
    computing(expression, `${FIELDS}, x: xml, y: xml, j: json, xs: { type: xml, split: ";" }`),
  );
  const { plan } = await checkMapping(mapping, {});
  expect(plan.fields.find(({ definition }) => definition.name === "result").type.scalar).toBe(scalar);
  expect(mapping.warnings.map(({ code }) => code)).toEqual(warning ? [warning] : []);
});
