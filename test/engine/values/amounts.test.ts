import { expect, test } from "vitest";
import { attempt, faultsOf, run } from "../run/harness.ts";
import { roundTrip } from "../tools/unmarshal/harness.ts";
import { column, complaint, readAll, readOne } from "./column.ts";

const amount = { type: "decimal", accounting: true };
const percent = { type: "decimal", percent: true };

test.each([
  ["-$1,200.50", "-1200.50"],
  ["$-3", "-3"],
  ["+$.50", "0.50"],
  ["($3.10)", "-3.10"],
  ["$ (1,234.00)", "-1234.00"],
  ["(3,10) €", "-3.10"],
  ["(0.00)", "0.00"],
  ["1.234,56-", "-1234.56"],
  ["7,10+", "7.10"],
  ["12,50 €", "12.50"],
  ["\u22121\u202f200,50\u00a0€", "-1200.50"],
  ["EUR 12.50", "12.50"],
  ["12.50EUR", "12.50"],
  ["USD $12", "12"],
  ["12,50 $ US", "12.50"],
  ["R$ 1.200,00", "1200.00"],
  ["CHF 1'200.50", "1200.50"],
  ["Fr. 12.–", "12.00"],
  ["1.200,-", "1200.00"],
  ["12 kr", "12"],
  ["Rs.500", "500"],
  ["₹12,34,567.50", "1234567.50"],
  ["100.00 DR", "-100.00"],
  ["100.00Cr", "100.00"],
  ["$ -", "0"],
  ["12.5", "12.5"],
])("the amount %j is %s", (cell, value) => expect(readOne(amount, cell)).toBe(value));

test.each(["12 kg", "$5M", "5 M€", "5 TEUR", "(-3)", "-3-", "-3 DR", "(3", ")3(", "$5 €", "$", "-", "1-2", "$1,2,3"])(
  "%j is no amount",
  (cell) => expect(complaint(readOne(amount, cell))).toMatch(/^BAD_VALUE .* is not a decimal/),
);

test.each([
  [percent, ["19%", "7,5 %", "-0,5%", "%18", "0", "3"], ["19", "7.5", "-0.5", "18", "0", "3"]],
  [{ ...percent, accounting: true }, ["(2.5%)"], ["-2.5"]],
  [{ type: "integer", accounting: true, locale: "ja" }, ["￥1,200", "(¥5)"], ["1200", "-5"]],
  [{ type: "double", accounting: true }, ["($1.5)"], ["-1.5"]],
  [{ ...amount, split: "|", default: "0" }, ["$1|($2)", ""], [["1", "-2"], ["0"]]],
  [amount, ["1.200 €", "(0,5 €)"], ["1200", "-0.5"]],
  [amount, ["€5", "6 EUR", "7"], ["5", "6", "7"]],
  [amount, ["5 CR", "6 DR", "7"], ["5", "-6", "7"]],
  [{ ...amount, negative: "CR" }, ["5 CR", "6 DR"], ["-5", "6"]],
])("%j reads %j", (keys, cells, values) => expect(readAll(keys, cells)).toEqual(values));

test.each([
  [{ type: "decimal" }, ["$5"], "accounting: true", { accounting: true }, "5"],
  [{ type: "decimal" }, ["5-"], "accounting: true", { accounting: true }, "-5"],
  [{ type: "integer" }, ["5 DR"], "accounting: true", { accounting: true }, "-5"],
  [{ type: "decimal" }, ["19%"], "percent: true", { percent: true }, "19"],
  [{ type: "decimal" }, ["(1%)"], "accounting: true and percent: true", { accounting: true, percent: true }, "-1"],
  [amount, ["$1.200"], "de-DE", { locale: "de-DE" }, "1200"],
  [amount, ["$1,200"], "en-US", { locale: "en-US" }, "1200"],
  [amount, ["7.00", "5.00 CR"], "negative: CR", { negative: "CR" }, "-5.00"],
  [amount, ["7.00", "5.00 CR"], "negative: DR", { negative: "DR" }, "5.00"],
  [amount, ["$7", "€5"], 'currency: "€"', { currency: "€" }, "5"],
  [amount, ["$7", "USD 1", "CAD 5"], "currency: CAD", { currency: "CAD" }, "5"],
])("%j refuses the last of %j, and %s reads it", (keys, cells, remedy, more, value) => {
  expect(complaint(readAll(keys, cells).at(-1))).toContain(remedy);
  expect(readAll({ ...keys, ...more }, cells).at(-1)).toBe(value);
});

test("a fraction with no sign among percentages is a bad value", () => {
  expect(complaint(readAll(percent, ["19%", "0.07"])[1])).toMatch(/^BAD_VALUE "0.07" has no percent sign/);
  expect(readAll(percent, ["19", "0.5"])).toEqual(["19", "0.5"]);
});

test("only the start of the column settles its currency, so that every range judges a cell alike", () => {
  const settled = column(amount, { samples: ["1", "$2"] });
  expect(complaint(settled.read("€3"))).toMatch(/^BAD_VALUE "€3" is in €, but the column's currency is \$/);
  expect(settled.read("$3")).toBe("3");
  expect(complaint(column(amount, { samples: ["1"] }).read("€3"))).toMatch(/^fatal AMBIGUOUS_VALUE .*currency: "€"/);
  expect(column({ ...amount, currency: "€" }, { samples: ["1"] }).read("€3")).toBe("3");
});

test("a second currency is found in a column of whole amounts", async () => {
  const { error } = await attempt("fields: { a: { type: decimal, accounting: true } }", "id,a\nx,1\ny,$2\nz,£3\n");
  expect(error).toMatchObject({ code: "BAD_VALUE", line: 4, column: "a" });
});

test.each([
  ["accounting: true", "accounting does not apply to a string"],
  ["type: date, percent: true", "percent does not apply to a date"],
  ["type: decimal, currency: EUR", "currency needs accounting"],
  ["type: decimal, accounting: true, currency: EURO2", "there is no currency"],
])("{ %s } is a fault", async (keys, message) =>
  expect(await faultsOf(`fields: { a: { ${keys} } }`)).toMatchObject([{ message: expect.stringContaining(message) }]),
);

test("columns of one file, each in its own style", async () => {
  const fields = ["usd", "eur", "accounting", "trailing"].map((name) => `${name}: { type: decimal, accounting: true }`);
  const csv = "id;usd;eur;accounting;trailing\n1;-$1,200.50;12,50 €;($3.10);1.234,56-\n2;$7.00;-0,50 €;$4.00;7,10\n";
  expect((await run(`fields: { ${fields} }`, csv, { formats: ["jsonl"] })).jsonl).toBe(
    '{"id":"1","usd":-1200.50,"eur":12.50,"accounting":-3.10,"trailing":-1234.56}\n' +
      '{"id":"2","usd":7.00,"eur":-0.50,"accounting":4.00,"trailing":7.10}\n',
  );
});

test("unmarshal writes numbers that these fields read back", async () => {
  const yaml = "fields: { a: { type: decimal, accounting: true }, p: { type: decimal, percent: true } }";
  const { first, second, codes } = await roundTrip(yaml, "a,p\n($1.259),0.5%\n$2.50,19%\n");
  expect(first).toContain("<a>-1.259</a>");
  expect([second, codes]).toEqual([first, []]);
});
