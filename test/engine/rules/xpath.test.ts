import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { broken, pattern, schematron } from "./harness.ts";

const XML = `<r><n>0.1</n><n>0.2</n><x>abc</x><e/><nb>\u00a0x </nb><u>😀é</u><big>12345678901234567.89</big>
  <g a="1"><n>5</n><g><n>7</n><n>8</n></g></g></r>`;

async function evaluate(expression, binding = "xslt2") {
  const select = expression.replace(/[&<"]/g, (character) => `&#${character.charCodeAt(0)};`);
  const report = `<report id="V" test="true()">=<value-of select="${select}"/></report>`;
  const [text] = await broken(schematron(pattern("/*", report), `queryBinding="${binding}"`), XML);
  return text.slice("V: =".length);
}

// The expected values are those of Saxon-HE 9.9.
describe("XPath 2 and 3", () => {
  test.each([
    ["0.1 + 0.2, 0.3 - 0.1, 1.1 * 1.1, 1 div 8, -7 idiv 2, 7.5 mod 2, -0.0", "0.3 0.2 1.21 0.125 -3 1.5 0"],
    ["sum(n/xs:decimal(.)) = 0.3, avg((0.1, 0.2)), abs(-1.10), sum(()), max((1, 2.5))", "true 0.15 1.1 0 2.5"],
    ["n[1] + n[2], sum(n), sum(n[1]), xs:decimal(n[1] * 3) = 0.3", "0.30000000000000004 0.30000000000000004 0.1 false"],
    ["round(1.005 * 100) div 100, round(-2.5), round(1250, -2), floor(-1.5), ceiling(-1.5)", "1.01 -2 1300 -2 -1"],
    ["round-half-to-even(2.345, 2), round-half-to-even(3.5), round(0.49999999999999994e0)", "2.34 4 0"],
    ["xs:decimal(big) + 0.01, -xs:decimal(big), 0.0000001", "12345678901234567.9 -12345678901234567.89 0.0000001"],
    ["xs:decimal(big) > 12345678901234567.88, xs:decimal(big) eq 12345678901234567.88", "true false"],
    ["(xs:decimal(big), 1)[. > 5] instance of xs:decimal, min((xs:decimal(big), 3))", "true 3"],
    ["xs:integer('123456789012345678901234567890') mod 97, xs:integer(-1.9)", "52 -1"],
    ["-1e0 div 0, -n[1] instance of xs:double, (1 + 1) instance of xs:integer", "-INF true true"],
    ["'1e3' castable as xs:decimal, ' 1 ' castable as xs:integer, e castable as xs:decimal", "false true false"],
    ["('2021-02-29', '2000-02-29', '1900-02-29', '2020-04-31') ! (. castable as xs:date)", "false true false false"],
    ["'1' cast as xsd:int instance of xsd:int, xsd:decimal('1.0')", "true 1"],
    ["g/@a/following::n, '|', g/@a/following::n[2], '|', g/@a/preceding::n[1], x/following::n[1]", "5 7 8 | 7 | 0.2 5"],
    ["string-length(normalize-space(nb)), string-to-codepoints(u)", "2 128512 233"],
    [
      "matches(x, 'B', 'i'), matches('b', '[a-z-[b]]'), matches('é', '^\\w$'), matches('aa', '(a)\\1')",
      "true false true true",
    ],
    ["matches('-', '[+-]'), matches('.', '^[a-z0-9-.]$'), matches('é', '\\p{IsBasicLatin}')", "true true false"],
    ["replace(x, '(b)', '[$1$2\\$]'), string-join(tokenize('a1b2', '(\\d)'), '|')", "a[b$]c a|b|"],
    [
      "format-number(1234.5, '#,##0.00'), format-number(0.256, '0.0%'), format-number(-5, '0;(0)')",
      "1,234.50 25.6% (5)",
    ],
    ["//n[1], '|', //n[. > 1][1], '|', //g//n, '|', //n[. > 6]", "0.1 5 7 | 5 7 | 5 7 8 | 7 8"],
    ["for $a in 1 to 2, $a in $a to 2 return $a, x => upper-case(), 'a&b'", "1 2 2 ABC a&b"],
  ])("%s", async (expression, expected) => {
    expect(await evaluate(expression)).toBe(expected);
  });

  test.each([
    ["1 div 0", "FOAR0001"],
    ["xs:decimal(x)", 'FORG0001: "abc" is not an xs:decimal'],
    ["sum(x)", "FORG0001"],
    ["xs:date('2021-02-30')", "FORG0001"],
    ["replace(x, 'z*', '')", "FORX0003"],
    ["count(1 to 1000000000)", "XPDY0130"],
  ])("%s fails", async (expression, reason) => {
    expect(await evaluate(expression)).toContain(`(${reason}`);
  });
});

test.each([
  ["concat(n, 1)", "0.11"],
  ["string-length(12345)", "5"],
  ["x + 1", "NaN"],
  ["1 div 0", "INF"],
  ["'10' > '9'", "true"],
  ["'1' = 1.0", "true"],
  ["x > 1 or x = 1", "false"],
  ["missing = false()", "true"],
  ["n", "0.1"],
])("XPath 1.0 converts %s", async (expression, expected) => {
  expect(await evaluate(expression, "xslt")).toBe(expected);
});

test("decimals of any length agree with arithmetic on integers", async () => {
  const cents = fc.oneof(fc.bigInt(-(10n ** 6n), 10n ** 6n), fc.bigInt(-(10n ** 25n), 10n ** 25n));
  const spell = (units, places) => {
    const digits = (units < 0n ? -units : units).toString().padStart(places + 1, "0");
    return `${units < 0n ? "-" : ""}${digits.slice(0, -places)}.${digits.slice(-places)}`.replace(/\.?0*$/, "");
  };
  const pairs = await fc.sample(fc.tuple(cents, cents), { seed: 15, numRuns: 300 });
  const xml = `<r>${pairs.map(([a, b]) => `<p a="${spell(a, 2)}" b="${spell(b, 2)}"/>`).join("")}</r>`;
  const rule = `<let name="a" value="xs:decimal(@a)"/><let name="b" value="xs:decimal(@b)"/>
    <report id="V" test="true()"><value-of select="$a + $b, $a - $b, $a * $b, sum(($a, $b, $a)), $a > $b"/></report>`;
  expect(await broken(schematron(pattern("p", rule)), xml)).toEqual(
    pairs.map(
      ([a, b]) => `V: ${spell(a + b, 2)} ${spell(a - b, 2)} ${spell(a * b, 4)} ${spell(a + b + a, 2)} ${a > b}`,
    ),
  );
});
