import { describe, expect, test } from "vitest";
import { Decimal } from "../../../engine/values/decimal.ts";
import { librariesOf } from "../../../engine/values/field.ts";
import { Moment } from "../../../engine/values/moment.ts";
import { column, complaint, definition, readAll, readOne } from "./column.ts";

test.each([
  [{}, "040", "040"],
  [{}, "", null],
  [{ default: "EUR", required: true }, "", "EUR"],
  [{ type: "decimal", locale: "de-DE", scale: 2, default: "0.5" }, "", "0.50"],
  [{ type: "decimal", locale: "de-DE", default: "1,125" }, "", "1.125"],
  [{ type: "decimal", locale: "de-DE", enum: ["1.500"] }, "1.500", "1500"],
  [{ type: "date", format: "dd.MM.yyyy", default: "2026-01-31" }, " ", "2026-01-31"],
  [{ split: "|", type: "integer" }, " 01 ||2|", ["1", "2"]],
  [{ split: "|" }, " | ", null],
  [{ split: "|", default: "a|b", enum: { a: "A", b: "B" } }, "", ["A", "B"]],
  [{ enum: { VIP: "3" }, type: "integer" }, "VIP", "3"],
  [{ enum: { none: "" } }, "none", null],
  [{ type: "boolean" }, "yEs", "true"],
  [{ type: "boolean", enum: { ja: "true", nein: "false" } }, "nein", "false"],
  [{ type: "base64" }, "aGVs\nbG8=", "aGVsbG8="],
  [{ type: "decimal", scale: 2 }, "1.5000", "1.50"],
  [{ type: "decimal", scale: 2, round: true }, "-2.675", "-2.68"],
  [{ type: "integer", round: true }, "2.5", "3"],
  [{ latin: true, truncate: 6, pattern: "[a-zA-Z]+", maxLength: 6 }, "Straße", "Strass"],
  [{ minLength: 2, maxLength: 2 }, "😀😀", "😀😀"],
  [{ type: "decimal", locale: "de-DE", min: "0.001", max: "1,500" }, "1,5", "1.5"],
  [{ type: "integer", min: "1", pattern: "x" }, "", null],
])("%j reads %j as %j", (keys, cell, value) => expect(readOne(keys, cell)).toEqual(value));

test.each([
  [{ required: true }, "", /required/],
  [{ required: true, split: "|" }, "|", /required/],
  [{ enum: ["a", "b"] }, "constructor", /"constructor" is not one of "a", "b"/],
  [{ type: "boolean" }, "ja", /not a boolean.*enum/],
  [{ type: "base64" }, "aGVsbG8", /not base64/],
  [{ type: "decimal", scale: 2 }, "1.005", /more than 2 digits.*round: true/],
  [{ pattern: "[A-Z]{2}" }, "DEU", /does not match/],
  [{ minLength: 2 }, "😀", /1 character, and minLength is 2/],
  [{ maxLength: 2 }, "abc", /maxLength is 2.*truncate/],
  [{ type: "decimal", min: "0.01" }, "0", /less than the min, 0.01/],
  [{ type: "decimal", locale: "de-DE", max: "1,500" }, "2", /more than the max, 1.500/],
  [{ type: "double", max: "1" }, "NaN", /NaN/],
  [{ type: "date", max: "2026-12-31" }, "01.01.2027", /more than the max/],
  [{ type: "dateTime", zone: "Europe/Berlin", max: "2026-07-01T09:00:00" }, "2026-07-01 09:30", /more than the max/],
])("%j refuses %j", (keys, cell, cause) => expect(complaint(readOne(keys, cell))).toMatch(cause));

test("only a field that does nothing is plain", () => {
  const all = [
    {},
    { type: "string" },
    { required: true },
    { default: "a" },
    { enum: ["a"] },
    { split: "|" },
    { maxLength: 1 },
    { type: "base64" },
  ];
  expect(all.map((keys) => column(keys).reader.plain)).toEqual([true, true, false, false, false, false, false, false]);
});

test("each value that is cut is counted, without its text", () => {
  const { read, warnings } = column({ truncate: 2, default: "secret", enum: ["secret", "ok"] });
  expect(["secret", "ok", "", "secret"].map(read)).toEqual(["se", "ok", "se", "se"]);
  expect(warnings).toEqual(Array(3).fill({ code: "TRUNCATED", message: 'field "x" was cut to 2 characters' }));
});

test("the mapping's own numbers do not depend on the file", () => {
  const context = { samples: ["12,5"], delimiter: ";" };
  expect(column({ type: "decimal", default: "1.250" }, context).read("")).toBe("1.250");
  expect(column({ type: "decimal", enum: { a: "1.250" } }, context).read("a")).toBe("1.250");
});

test("libraries are loaded only for the keys that need them", () => {
  expect(librariesOf(definition({ type: "dateTime", zone: "UTC" }))).toEqual([]);
  expect(librariesOf(definition({ pattern: "a", latin: true }))).toEqual(["re2js", "any-ascii"]);
});

describe("adapters", () => {
  const adapters = {
    bare: (text) => text.replace(" €", ""),
    thousandth: (text) => Number(text) / 1000,
    nothing: () => undefined,
    refuse: () => {
      throw new Error("bad check digit");
    },
    later: () => Promise.reject(new Error("never seen")),
  };
  const context = { adapters, delimiter: ";" };

  test("samples count as proof once they are split and adapted", () => {
    expect(readAll({ type: "decimal", split: "|", adapter: "bare" }, ["1.234 €", "7|2,5 €"], context)).toEqual([
      ["1234"],
      ["7", "2.5"],
    ]);
  });
  test("a number that is returned needs no locale", () => {
    expect(readOne({ type: "decimal", locale: "de-DE", adapter: "thousandth" }, "1234", context)).toBe("1.234");
  });
  test("an empty cell is not adapted, and an empty result is empty", () => {
    expect(readOne({ adapter: "refuse" }, "", context)).toBeNull();
    expect(complaint(readOne({ adapter: "nothing", required: true }, "a", context))).toMatch(/required/);
  });
  test("throwing makes a bad value, and a promise fails the file", () => {
    expect(complaint(readOne({ type: "integer", adapter: "refuse" }, "1", context))).toMatch(
      /^BAD_VALUE .*bad check digit/,
    );
    expect(complaint(readOne({ adapter: "later" }, "1", context))).toMatch(/^fatal BAD_ADAPTER .*promise/);
  });
  test("none is missed while a mapping is only checked", () => {
    expect(column({ type: "integer", adapter: "any", default: "n/a" }, { adapters: undefined }).faults).toEqual([]);
  });
});

describe("computed values", () => {
  const number = Decimal.parse("1.235");
  const stamp = Moment.parse("dateTime", "2026-03-14T09:30:00");

  test.each([
    [{}, "decimal", number, "decimal", "1.235"],
    [{ scale: 2, round: true }, "decimal", number, "decimal", "1.24"],
    [{ scale: 2 }, "integer", Decimal.parse("7"), "decimal", "7.00"],
    [{ type: "integer" }, "decimal", Decimal.parse("7.000"), "integer", "7"],
    [{ type: "double" }, "decimal", number, "double", "1.235"],
    [{ type: "decimal" }, "double", 1e21, "decimal", "1000000000000000000000"],
    [{ type: "string", truncate: 3 }, "decimal", number, "string", "1.2"],
    [{ default: "0" }, "decimal", null, "decimal", "0"],
    [{ enum: { true: "Y", false: "N" } }, "boolean", false, "string", "N"],
    [{ required: true }, "boolean", false, "boolean", "false"],
    [{ type: "date" }, "dateTime", stamp, "date", "2026-03-14"],
    [{ zone: "Europe/Berlin" }, "dateTime", stamp, "dateTime", "2026-03-14T09:30:00+01:00"],
    [{ type: "date", format: "excel" }, "integer", Decimal.parse("46095"), "date", "2026-03-14"],
    [{ type: "decimal", locale: "de" }, "string", "1.234,5", "decimal", "1234.5"],
  ])("%j takes a %s (%#)", (keys, from, value, scalar, text) => {
    const { reader, convert, faults } = column(keys, { computed: { scalar: from, list: false }, delimiter: ";" });
    expect([faults, reader.type, convert(value)]).toEqual([[], { scalar, list: false }, text]);
  });

  test("a list stays a list", () => {
    const { reader, convert } = column({ type: "integer" }, { computed: { scalar: "string", list: true } });
    expect([reader.type.list, convert(["01", null, "2"]), convert([])]).toEqual([true, ["1", "2"], null]);
  });
});

test.each([
  [{ type: "date", scale: 2, latin: true, zone: "UTC" }, ["zone", "scale", "latin"]],
  [{ locale: "de", format: "yyyy", min: "1", round: true }, ["locale", "format", "round", "min"]],
  [{ type: "decimal", round: true }, ["round"]],
  [{ type: "decimal", locale: "de_DE", default: "1.234,5" }, ["locale"]],
  [{ type: "decimal", locale: "zz" }, ["locale"]],
  [{ type: "dateTime", zone: "Europe/Atlantis" }, ["zone"]],
  [{ type: "time", zone: "Europe/Berlin" }, ["zone"]],
  ...["yyyy-mm-dd", "YYYY-MM-DD", "dd.MM", "%d.%m.%Y"].map((format) => [
    { type: "date", format, default: "01/02/2026" },
    ["format"],
  ]),
  ...["hh:mm", "HH:MM", "HH:mm a", "mm:ss"].map((format) => [{ type: "time", format }, ["format"]]),
  [{ pattern: "(", minLength: 3, maxLength: 2 }, ["maxLength", "pattern"]],
  [{ type: "integer", min: "x", default: "y" }, ["min", "default"]],
  [{ type: "integer", min: "2", max: "1" }, ["max"]],
  [{ type: "integer", enum: { a: "1", b: "two" } }, ["enum"]],
  [{ enum: ["a"], default: "b" }, ["default"]],
  [{ adapter: "toString" }, ["adapter"]],
])("%j has faults at %j", (keys, places) => {
  expect(column(keys).faults.map((fault) => fault.place.lineText)).toEqual(places);
});

test.each([
  [{ type: "decimal", locale: "de-DE", enum: { x: "1.125" } }, 'Write 1125 for the one, or "1,125" for the other'],
  [{ type: "decimal", locale: "de-DE", default: "1.000" }, 'Write 1000 for the one, or "1,000" for the other'],
  [{ type: "integer", locale: "de-DE", max: "1.000" }, "is 1000 as the field spells its cells, but 1 in XML"],
  [{ type: "date", format: "yyyy-dd-MM", default: "2026-01-02" }, "is 2026-02-01 as the field spells its cells"],
])("a constant with two readings is a fault: %j", (keys, words) => {
  expect(column(keys).faults).toMatchObject([{ code: "BAD_FIELD", message: expect.stringContaining(words) }]);
});

test("a text that latin leaves empty must still pass the keys after it", () => {
  const zeroWidthSpace = "\u200b";
  expect(complaint(readOne({ latin: true, minLength: 1, pattern: "[a-z]+" }, zeroWidthSpace))).toMatch(
    /^BAD_VALUE after latin, "" does not match the pattern/,
  );
  expect(complaint(readOne({ latin: true, minLength: 1 }, zeroWidthSpace))).toContain("minLength is 1");
  expect(complaint(readOne({ latin: true, split: "|", minLength: 1 }, `a|${zeroWidthSpace}`))).toContain("minLength");
  expect(complaint(readOne({ truncate: 0, pattern: "a" }, "a"))).toContain("does not match");
  expect(readOne({ latin: true, pattern: "[a-z]*" }, zeroWidthSpace)).toBe(null);
  expect(readOne({ latin: true, minLength: 1 }, "")).toBe(null);
});
