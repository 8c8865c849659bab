import { expect, test } from "vitest";
import { nearest } from "../../../engine/base/nearest-name.ts";
import { ILLEGAL_XML_CHARACTERS, isXmlName, XmlNames } from "../../../engine/base/xml-names.ts";

test.each([
  ["feilds", "fields"],
  ["MAX_LENGTH", "maxLength"],
  ["mn", "min"],
  ["x", undefined],
  ["banana", undefined],
])("the name nearest to %s is %s", (name, expected) => {
  expect(nearest(name, ["y", "min", "fields", "minLength", "maxLength"])).toBe(expected);
});

test("columns get distinct XML names", () => {
  const taken = new XmlNames();
  const names = ["a b", "a_b", "a:b", "1st", "-", "xmlns", "größe", "€\u0001", ""].map((text) => taken.uniqueFor(text));
  expect(names).toEqual(["a_b", "a_b_2", "a_b_3", "_1st", "_-", "_xmlns", "größe", "€_", "_"]);
  expect(names.every(isXmlName)).toBe(true);
});

test("XML holds whole characters, but few control characters", () => {
  expect(["\t\r\n😀\u0085", "\0", "\uFFFE", "\uD83D"].map((text) => ILLEGAL_XML_CHARACTERS.test(text))).toEqual([
    false,
    true,
    true,
    true,
  ]);
});
