import { expect, test } from "vitest";
import { loadLibraries } from "../../../engine/base/libraries.ts";
import { run } from "../run/harness.ts";
import { column } from "./column.ts";

await loadLibraries(["ibantools", "stdnum"]);

const VALID = [
  ["iban", "IBAN: de89 3704\u00a00044-0532.0130 00", "DE89370400440532013000"],
  ["iban", "FR14 2004 1010 0505 0001 3M02 606", "FR1420041010050500013M02606"],
  ["iban", "NO93 8601 1117 947", "NO9386011117947"],
  ["creditor-id", "de98 zzz 09999999999", "DE98ZZZ09999999999"],
  ["creditor-reference", "rf18 5390 0754 7034", "RF18539007547034"],
  ["vat", "DE 136,695 976", "DE136695976"],
  ["vat", "nl 0044.95.445.b01", "NL004495445B01"],
  ["vat", "CHE-107.787.577 MWST", "CHE107787577MWST"],
  ["vat", "EL 094259216", "EL094259216"],
  ["vat", "GB 980 7806 84", "GB980780684"],
  ["vat", "NO 995 525 828 MVA", "NO995525828MVA"],
  ["vat", "BG 811405972", "BG811405972"],
  ["vat", "CZ 628691177", "CZ628691177"],
  ["vat", "CZ 710319/2745", "CZ7103192745"],
  ["gtin", "4 006381 333931", "4006381333931"],
  ["gtin", "0 36000 29145 2", "036000291452"],
  ["gtin", "7351-3537", "73513537"],
  ["isbn", "ISBN 978–3–16–148410–0", "9783161484100"],
  ["isbn", "ISBN-13: 978-3-16-148410-0", "9783161484100"],
  ["isbn", "ISBN-10: 0-8044-2957-X", "080442957X"],
  ["isbn", "0-8044-2957-x", "080442957X"],
  ["lei", "5493 00 84UKLVMY22DS 16", "54930084UKLVMY22DS16"],
];

test.each([
  ...VALID,
  ["bic", "coba de ff xxx", "COBADEFFXXX"],
  ["creditor-id", "DE98AB109999999999", "DE98AB109999999999"],
  ["vat", "AU 51 824 753 556", "AU51824753556"],
])("%s reads %s", (identifier, written, clean) => {
  expect(column({ identifier }).read(written)).toBe(clean);
});

test.each(VALID)("%s finds any one wrong digit near the end of %s", (identifier, _, clean) => {
  const { read } = column({ identifier });
  const at = identifier === "vat" ? 8 : clean.length - 2;
  const wrong = [..."0123456789"]
    .filter((digit) => digit !== clean[at])
    .map((digit) => [...clean].with(at, digit).join(""));
  // Schemes that work modulo 11 map two remainders to one digit, or try a second set of weights.
  expect(wrong.filter((text) => read(text) === text).length).toBeLessThanOrEqual(identifier === "vat" ? 1 : 0);
});

test.each([
  ["iban", "DE89 3704 0044 0532 0130 0", "has 22 characters, and this has 21"],
  ["iban", "DE89 3704 0044 0532 013O 00", "not where DE has them"],
  ["iban", "-", "two letters"],
  ["bic", "COBADEFF1", "8 or 11"],
  ["bic", "COBAQQFF", "QQ is no country"],
  ["bic", "COßDEFF", "8 or 11"],
  ["vat", "136695976", "two letters"],
  ["vat", "DE13669597", "length"],
  ["vat", "QQ123", "no country"],
  ["gtin", "4.00638E+12", "spreadsheet"],
  ["gtin", "036000291452.0", "spreadsheet"],
  ["isbn", "4006381333931", "978"],
])("%s refuses %s", (identifier, written, words) => {
  expect(column({ identifier }).read(written).message).toContain(words);
});

test.each([{ type: "integer" }, { truncate: 5 }, { default: "DE00" }])("%j beside it is a fault", (keys) => {
  expect(column({ identifier: "iban", ...keys }).faults).toMatchObject([{ code: "BAD_FIELD" }]);
});

test("it applies to items and to computed values, before unique, and leaves an empty cell empty", async () => {
  const yaml = `
fields:
  a: { identifier: gtin, split: "|" }
  b: { identifier: vat, expr: 'b ? concat("DE", b) : ""', unique: true }
errors: { maxRejects: 1 }`;
  const { jsonl, rejects } = await run(yaml, "a,b,c\n7351-3537|7351 3537,136695976,x\n,,y\n,136 695 976,z\n", {
    formats: ["jsonl"],
  });
  expect(jsonl).toBe('{"a":["73513537","73513537"],"b":"DE136695976","c":"x"}\n{"a":[],"b":"","c":"y"}\n');
  expect(rejects).toMatchObject([{ line: 4, column: "b" }]);
});
