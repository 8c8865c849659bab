import { expect, test } from "vitest";
import { column, complaint, readAll, readOne } from "./column.ts";

const decimal = { type: "decimal" };
const semicolons = { delimiter: ";" };

test.each([
  ["integer", "007", "7"],
  ["integer", "+5", "5"],
  ["integer", "-0", "0"],
  ["integer", "12.0", "12"],
  ["integer", "1e3", "1000"],
  ["integer", "1.23456789012345E+14", "123456789012345"],
  ["integer", "12345678901234567890", "12345678901234567890"],
  ["integer", "1,234,567", "1234567"],
  ["integer", " 12 ", "12"],
  ["integer", " ", null],
  ["decimal", "12.50", "12.50"],
  ["decimal", "12,50", "12.50"],
  ["decimal", "1.234", "1.234"],
  ["decimal", "0,123", "0.123"],
  ["decimal", "1,5E-3", "0.0015"],
  ["decimal", "\u22121\u00a0234,5", "-1234.5"],
  ["decimal", "1'234.50", "1234.50"],
  ["decimal", "12,34,567.8", "1234567.8"],
  ["decimal", "1.23E+15", "1230000000000000"],
  ["double", "1,5e21", "1.5e21"],
  ["double", "-0.0", "-0"],
  ["double", "-INF", "-INF"],
  ["double", "Infinity", "INF"],
  ["double", "NaN", "NaN"],
])("the %s %j is %j", (type, cell, value) => expect(readOne({ type }, cell)).toBe(value));

test.each([
  ["de-DE", "1.234", "1234"],
  ["de-DE", "-1.234.567,80", "-1234567.80"],
  ["de-AT", "1.234,5", "1234.5"],
  ["en-US", "1,234", "1234"],
  ["fr-FR", "1\u202f234,5", "1234.5"],
  ["fr-FR", "1 234,5", "1234.5"],
  ["de-CH", "1’234.5", "1234.5"],
  ["de-CH", "1'234.5", "1234.5"],
  ["en-IN", "12,34,567.5", "1234567.5"],
  ["sv-SE", "\u22125,5", "-5.5"],
  ["ar-EG", "١٬٢٣٤٫٥", "1234.5"],
])("in %s, %s is %s", (locale, cell, value) => expect(readOne({ ...decimal, locale }, cell)).toBe(value));

test.each([
  ["de-DE", "12.5"],
  ["de-DE", "1.23,4"],
  ["en-US", "12,34"],
  ["en-US", "12,34,567"],
  ["en-US", "0,123"],
  ["en-US", "1,234 567"],
  ["fr-FR", "1.234"],
])("in %s, %s is refused", (locale, cell) =>
  expect(complaint(readOne({ ...decimal, locale }, cell))).toMatch(/^BAD_VALUE .* is not a decimal/),
);

test("a later sample settles an earlier one", () => {
  expect(readAll(decimal, ["1.234", "7", "12,5"], semicolons)).toEqual(["1234", "7", "12.5"]);
  expect(readAll(decimal, ["1.234", "1,234", "0.5"], semicolons)).toEqual(["1.234", "1234", "0.5"]);
  expect(readAll({ type: "integer" }, ["1.000", "1.234.567"])).toEqual(["1000", "1234567"]);
});

test.each([
  ["decimal", "1,234", ","],
  ["decimal", "1,234", ";"],
  ["decimal", "1.234", ";"],
  ["double", "-12,500", "\t"],
  ["integer", "1.000", "\t"],
])("the %s %s, between %j, fails the file", (type, cell, delimiter) =>
  expect(complaint(readOne({ type }, cell, { delimiter }))).toMatch(/^fatal AMBIGUOUS_VALUE .*locale/),
);

test("what is read after the samples settles nothing", () => {
  const { read } = column(decimal, { samples: ["1", "2"], ...semicolons });
  expect(read("12,5")).toBe("12.5");
  expect(complaint(read("1,234"))).toMatch(/^fatal AMBIGUOUS_VALUE/);
});

test("a value that contradicts what was settled says what settled it", () => {
  expect(complaint(readAll(decimal, ["12,5", "3.25"])[1])).toMatch(/^BAD_VALUE .*"12,5" settled .* decimal comma/);
  expect(complaint(column(decimal, { samples: ["1.234"] }).read("12,5"))).toMatch(
    /^BAD_VALUE .*"1.234" settled .* decimal point/,
  );
});

test("samples are read only up to the proof", () => {
  const samples = ["1", "2,5", "3", "4"][Symbol.iterator]();
  column(decimal, { samples });
  expect([...samples]).toEqual(["3", "4"]);
});

test.each([
  ["decimal", "12,5O", /"12,5O" is not a decimal \|/],
  ["decimal", "#DIV/0!", /spreadsheet's error.*input\.nulls/],
  ["date", "#N/A", /spreadsheet's error.*input\.nulls/],
  ["decimal", "#####", /does not fit its column/],
  ["decimal", "NULL", /input\.nulls/],
  ["decimal", "$1,200.50", /currency sign.*accounting: true/],
  ["decimal", "12,50 €", /currency sign/],
  ["decimal", "19%", /percent sign.*percent: true/],
  ["decimal", "(12.50)", /accounting: true/],
  ["decimal", "1,2,3", /groups of three/],
  ["decimal", "1e999999999", /exponent beyond/],
  ["integer", "12.5", /not an integer.*type: decimal/],
  ["integer", "1.23E+15", /spreadsheet has shortened.*type: decimal/],
  ["double", "1e999", /outside the range/],
  ["double", "1e-999", /outside the range/],
])("the %s %s is refused with its cause", (type, cell, cause) =>
  expect(complaint(readOne({ type }, cell))).toMatch(cause),
);
