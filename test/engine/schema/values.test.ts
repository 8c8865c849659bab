import { expect, it } from "vitest";
import { whyInvalid } from "../../../engine/schema/values/check.ts";
import { XsdPattern } from "../../../engine/schema/values/pattern.ts";
import { leaf, schemaOf, xmllintAccepts, xsd } from "./xsd.ts";

const of = (base, facets = {}) =>
  `<xs:restriction base="xs:${base}">${Object.entries(facets)
    .map(([name, value]) => `<xs:${name} value="${value}"/>`)
    .join("")}</xs:restriction>`;

it.each([
  [of("byte"), "127|128|-128|+1|1.0|"],
  [of("unsignedLong"), "18446744073709551615|18446744073709551616|-1"],
  [of("decimal", { totalDigits: 3, fractionDigits: 2 }), "1.230|12.34|0.001|.5|1e1|00100"],
  [of("decimal", { enumeration: "1.0" }), "1|01.00|1.1"],
  [of("double", { minExclusive: 0 }), "0|1e-3|INF|-INF|x"],
  [of("date", { maxInclusive: "2026-03-14" }), "2026-03-14|2026-03-15|2024-02-29|2023-02-29|0000-01-01"],
  [of("dateTime", { minInclusive: "2026-01-01T00:00:00Z" }), "2026-01-01T01:00:00+01:00|2026-01-01T00:59:00+01:00"],
  [of("gMonthDay"), "--02-29|--02-30|--13-01"],
  [of("duration", { maxInclusive: "P1M" }), "P27D|P32D|P|PT|P1S|-P1Y|PT1.5S"],
  [of("base64Binary", { maxLength: 2 }), "QUI=|QUJD|QR==|Q"],
  [of("hexBinary", { length: 1 }), "0f|0|0f0f"],
  [of("token", { length: 3 }), " a  b |ab|😀😀😀"],
  [of("NCName"), "a.b|a:b|1a|é|😀"],
  [of("anyURI"), "a b|%zz|a#b#c|http://[::1]/|:a"],
  [of("string", { pattern: "[a-z-[aeiou]]+$\\d?" }), "xy$|xa$|xy|x$٣"],
  [of("string", { pattern: "\\p{IsBasicLatin}\\P{Lu}\\i\\c*|" }), "aéb-|éaa|aAa|"],
  ['<xs:list itemType="xs:int"/>', "1  2|1 x|"],
  ['<xs:union memberTypes="xs:boolean xs:date"/>', "1|2026-01-01|2"],
])("judges %s as xmllint does", async (body, joined) => {
  const schema = xsd(`<xs:simpleType name="T">${body}</xs:simpleType>${leaf("v", "", "T")}`);
  const type = (await schemaOf({ "s.xsd": schema })).types.get("{}T");
  const texts = joined.split("|");
  const accepted = xmllintAccepts(
    schema,
    texts.map((text) => `<v>${text}</v>`),
  );
  expect(texts.filter((text) => !whyInvalid(type, text))).toEqual(texts.filter((_, index) => accepted[index]));
});

it("matches without backtracking, also when it has to forget states", () => {
  expect(new XsdPattern(["(a+)+b"]).matches("a".repeat(100_000))).toBe(false);
  const pattern = new XsdPattern(["[aé]*a[aé]{12}"]);
  for (let number = 0; number < 9000; number++) {
    const text = number.toString(2).replaceAll("0", "é").replaceAll("1", "a");
    const bytes = Buffer.from(text);
    if (pattern.matchesBytes(bytes, 0, bytes.length) !== (text.at(-13) === "a")) expect.fail(text);
  }
});
