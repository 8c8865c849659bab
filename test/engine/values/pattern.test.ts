import * as fc from "fast-check";
import { RE2JS } from "re2js";
import { describe, expect, it } from "vitest";
import { loadLibraries } from "../../../engine/base/libraries.ts";
import { compilePattern } from "../../../engine/values/pattern.ts";

await loadLibraries(["re2js"]);

const RUNS = { seed: 1, numRuns: 1500 };
const words = (text) => fc.constantFrom(...text.trim().split(/\s+/));
const joined = (part, maxLength) => fc.array(part, { maxLength }).map((parts) => parts.join(""));

const ATOMS = String.raw`. k é 😀 - ] } { {,2} {01} \n \. \\ \( \x61 \x{1F600} \141 \0 \d \D \s \w \W \pL \p{Lu} \P{Greek}
  [ab] [^a] [a-k] []a] [^]a] [a-] [a\]] [(|*] [[:alpha:]] [[:^digit:]-] [+-[:a:]] [\d-[:upper:]] [\pL\n] [^\s\S]
  \Qa.\E \Q(\E \Q\E ^ $ \A \z \b \B (?i) (?m) (?s) (?U) (?-i) (?ms-U)`;
const REPEATS = "* + ? *? +? ?? {0} {1} {2} {0,} {1,} {2,} {0,1} {0,2} {1,3} {2,}? {0,2}?";
const OPENINGS = "( ( ( (?: (?: (?: (?i: (?m: (?s: (?U: (?-i: (?P<x> (?<y>";

function patternsOf(atom, depth) {
  const group = () => fc.tuple(words(OPENINGS), patternsOf(atom, depth - 1)).map(([open, inner]) => `${open}${inner})`);
  const item = fc.tuple(depth > 0 ? fc.oneof(atom, group()) : atom, fc.oneof(fc.constant(""), words(REPEATS)));
  const branch = joined(
    item.map((parts) => parts.join("")),
    3,
  );
  return fc.array(branch, { minLength: 1, maxLength: 2 }).map((branches) => branches.join("|"));
}

function isValid(source) {
  try {
    return Boolean(RE2JS.compile(source));
  } catch {
    return false;
  }
}

const casesOf = (patterns, characters) =>
  fc.tuple(
    patterns.filter(isValid),
    fc.array(joined(fc.constantFrom(...characters), 6), { minLength: 12, maxLength: 12 }),
  );

const FAMILIES = [
  ["every kind of atom", casesOf(patternsOf(fc.oneof(words("a b"), words(ATOMS)), 2), "aaabbAk\u212a1 \n.-]éÉλ😀")],
  ["nested repeats", casesOf(patternsOf(words("a b"), 3), "aab")],
  ["assertions", casesOf(patternsOf(words(String.raw`a . \s ^ $ \b \B (?m)`), 1), "a_ \né")],
  [
    "stray punctuation",
    casesOf(joined(words(String.raw`a [ ] ^ - \ : { } 1 , ( ) ? * | Q E [:word:]`), 8), "a[]^-:{}1,"),
  ],
];

describe("a whole match", () => {
  it.each(FAMILIES)("agrees with re2js on %s", async (_, cases) => {
    const property = fc.property(cases, ([source, texts]) => {
      const { matchesWhole, matchesBytes } = compilePattern(source);
      const reference = RE2JS.compile(source);
      const expected = texts.map((text) => reference.testExact(text));
      const padded = texts.map((text) => Buffer.from(`a${text}a`));
      expect(texts.map(matchesWhole)).toEqual(expected);
      expect(padded.map((bytes) => matchesBytes(bytes, 1, bytes.length - 1))).toEqual(expected);
    });
    await fc.assert(property, RUNS);
  });

  it("stays right when a pattern has more states than are kept", async () => {
    const { matchesWhole } = compilePattern(String.raw`[a ]*\ba[a ]{12}`);
    const texts = await fc.sample(fc.string({ unit: fc.constantFrom("a", " "), minLength: 200, maxLength: 300 }), {
      seed: 1,
      numRuns: 200,
    });
    expect(texts.map(matchesWhole)).toEqual(texts.map((text) => text.at(-14) === " " && text.at(-13) === "a"));
  });

  it("takes patterns that are nested as deeply as re2js allows", () => {
    expect(compilePattern(`${"(".repeat(990)}a${")".repeat(990)}`).matchesWhole("a")).toBe(true);
    expect(compilePattern(`${"(?:".repeat(20_000)}a${")".repeat(20_000)}`).matchesWhole("a")).toBe(true);
  });
});

describe("replaceAll", () => {
  const byRe2js = (source, text, replacement) => RE2JS.compile(source).matcher(text).replaceAll(replacement);
  const tooLong = (message) =>
    expect.objectContaining({ code: "TEXT_TOO_LONG", fatal: true, message: expect.stringContaining(message) });
  const CELL = 16 * 1024 * 1024;

  it.each(FAMILIES)("agrees with re2js on %s", async (_, cases) => {
    const property = fc.property(
      cases,
      words("[$&] [$&,$1] [$&,$1,$2,$3,$4,$5,$6]"),
      ([source, texts], replacement) => {
        const reference = RE2JS.compile(source);
        const expected = texts.map((text) => reference.matcher(text).replaceAll(replacement));
        expect(texts.map((text) => compilePattern(source).replaceAll(text, replacement))).toEqual(expected);
      },
    );
    await fc.assert(property, RUNS);
  });

  it("reads a replacement as re2js does", async () => {
    const sources = words(`b (b)(x)? (?<x>b)|(?P<y>c) ${"(.?)".repeat(11)}`);
    const replacements = joined(words("$ $ $ & ` ' 0 1 2 3 < > x $<x> $<y> $<constructor> \\"), 8);
    const property = fc.property(sources, replacements, (source, replacement) => {
      expect(compilePattern(source).replaceAll("abcdefghijklm", replacement)).toBe(
        byRe2js(source, "abcdefghijklm", replacement),
      );
    });
    await fc.assert(property, RUNS);
  });

  it.each(["(a|b)*c|a", "(?:(a)|b|😀){1,40}c|b", "a*", String.raw`(\w+?)c|\b`])(
    "agrees with re2js on a long text: %s",
    async (source) => {
      const runs = fc.tuple(words("a b ab c 😀"), fc.nat(600)).map(([part, count]) => part.repeat(count));
      const property = fc.property(joined(runs, 8), (text) => {
        expect(compilePattern(source).replaceAll(text, "[$1]")).toBe(byRe2js(source, text, "[$1]"));
      });
      await fc.assert(property, { seed: 1, numRuns: 8 });
    },
  );

  it.each(["a*b|a", "(a*)*b|(a)", "(?:a|aa)+?b|a", "a(?:.*b)?"])("takes linear time: %s", (source) => {
    expect(compilePattern(source).replaceAll("a".repeat(500_000), "x") === "x".repeat(500_000)).toBe(true);
  });

  it("follows one match through the largest cell", () => {
    expect(compilePattern("(.*)(b)").replaceAll(`${"a".repeat(CELL)}b`, "$2")).toBe("b");
  });

  it("refuses a result that would be too long", () => {
    const text = "a".repeat(100_000);
    for (const replacement of [text, "$`", "$'"]) {
      expect(() => compilePattern("a").replaceAll(text, replacement)).toThrow(tooLong("longer than the limit"));
    }
  });

  it("refuses a match that would take too much memory, and works afterwards", () => {
    const { replaceAll } = compilePattern("a*(?:b|cd){1000}|(x)");
    expect(() => replaceAll("a".repeat(CELL), "")).toThrow(tooLong("256 MiB"));
    expect(replaceAll(`aa${"b".repeat(1000)}x`, "[$1]")).toBe("[][x]");
  });
});
