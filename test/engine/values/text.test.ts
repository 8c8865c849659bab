import * as fc from "fast-check";
import { expect, test } from "vitest";
import { BadValue } from "../../../engine/base/errors.ts";
import { library, loadLibraries } from "../../../engine/base/libraries.ts";
import { compilePattern } from "../../../engine/values/pattern.ts";
import { codePointLength, compareText, firstCodePoints, latin } from "../../../engine/values/text.ts";

await loadLibraries(["re2js", "any-ascii"]);

test("a library is there only once it is loaded", async () => {
  expect(() => library("iconv-lite")).toThrow(/before loadLibraries/);
  await loadLibraries(["iconv-lite"]);
  expect(library("iconv-lite").encodingExists("windows-1252")).toBe(true);
});

test("text is measured, cut and ordered by code point", async () => {
  const texts = fc.string({ unit: fc.constantFrom("a", "é", "\ue000", "\uffff", "😀", "𐀀"), maxLength: 5 });
  await fc.assert(
    fc.property(texts, texts, fc.nat(6), (a, b, count) => {
      expect(compareText(a, b)).toBe(Buffer.compare(Buffer.from(a), Buffer.from(b)));
      expect(codePointLength(a)).toBe([...a].length);
      expect(firstCodePoints(a, count)).toBe([...a].slice(0, count).join(""));
    }),
    { seed: 3, numRuns: 2000 },
  );
});

test("latin gives ASCII", () => expect(latin("Zoë Straße Łódź Иван e\u0301")).toBe("Zoe Strasse Lodz Ivan e"));

test("patterns match, find and replace", () => {
  const pattern = compilePattern(String.raw`(\d+)-(\d+)`);
  expect([pattern.matchesWhole("1-2"), pattern.matchesWhole("a1-2"), pattern.finds("a1-2")]).toEqual([
    true,
    false,
    true,
  ]);
  expect(pattern.replaceAll("😀 1-2 3-4", "$2$$$1")).toBe("😀 2$1 4$3");
  expect(compilePattern("(a+)+").matchesWhole(`${"a".repeat(5000)}!`)).toBe(false);
  expect(() => compilePattern("(?=a)")).toThrow(BadValue);
});
