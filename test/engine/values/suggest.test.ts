import { expect, test } from "vitest";
import { BadValue } from "../../../engine/base/errors.ts";
import { suggestField } from "../../../engine/values/suggest.ts";
import { readAll } from "./column.ts";

test.each([
  [["1", "", "-20", "0"], { type: "integer" }],
  [["1,234", "1,234,567"], { type: "integer", locale: "en-US" }],
  [["12.50", "3"], { type: "decimal" }],
  [["1.234,5", "7"], { type: "decimal", locale: "de-DE" }],
  [["1,234.5"], { type: "decimal", locale: "en-US" }],
  [["yes", "No"], { type: "boolean" }],
  [["Y", "N"], { type: "boolean" }],
  [["2026-03-14", "01.02.2026"], { type: "date" }],
  [["01/02/2026", "1/31/2026"], { type: "date", format: "MM/dd/yyyy" }],
  [["31/01/2026 09:30"], { type: "dateTime", format: "dd/MM/yyyy HH:mm" }],
  [["2026-03-14T09:30:00Z"], { type: "dateTime" }],
  [["+50,00", "-337,49"], { type: "decimal", locale: "de-DE" }],
  [["+5", "-3"], { type: "integer" }],
  [["-$1,200.50", "($3.10)"], { type: "decimal", accounting: true, currency: "$", locale: "en-US" }],
  [["12,50 €", "EUR 3"], { type: "decimal", accounting: true, currency: "EUR", locale: "de-DE" }],
  [["CHF 1'200.50"], { type: "decimal", accounting: true, currency: "CHF", locale: "de-CH" }],
  [["1.234,56-", "7,10"], { type: "decimal", accounting: true, locale: "de-DE" }],
  [["5.00 CR", "7.10"], { type: "decimal", accounting: true, negative: "CR", locale: "en-US" }],
  [["19%", "7%"], { type: "decimal", percent: true }],
  [["22.02.26", "01.03.26"], { type: "date", format: "dd.MM.yy" }],
  [["3/14/26 9:30"], { type: "dateTime", format: "MM/dd/yy HH:mm" }],
  [["14-Mar-26"], { type: "date", format: "dd-MMM-yy" }],
  [["20260314", "20260401"], { type: "date" }],
  [["20260314", "20260231"], { type: "integer" }],
  [["3. März 2026", "14. Mai 2026"], { type: "date", locale: "de" }],
  [["14 de marzo de 2026"], { type: "date", locale: "es" }],
  [["14/3/2569"], { type: "date", locale: "th-TH" }],
  [["9:30", "17:00"], { type: "time" }],
])("%j is %j", (samples, suggestion) => {
  expect(suggestField(samples, ";").keys).toEqual(suggestion);
  expect(readAll(suggestion, samples, { delimiter: ";" }).filter((value) => value instanceof BadValue)).toEqual([]);
});

test.each([
  [[]],
  [["", " "]],
  [["040", "41"]],
  [["+4930123456"]],
  [["4915112345678"]],
  [["555 123 456"]],
  [["192.168.100.200"]],
  [["12E3"]],
  [["1.23E+15"]],
  [["1.2.3"]],
  [["NO", "NO"]],
  [["1,234"]],
  [["1.234"]],
  [["01/02/2026"]],
  [["1", "x"]],
  [["+49", "+1"]],
  [["+49.30123456"]],
  [["TOP 10", "TOP 20"]],
  [["(1)", "(2)"]],
  [["12.50 kg"]],
  [["1.2.10"]],
  [["1.5", "2,5"]],
])("%j stays a string", (samples) => expect(suggestField(samples, ";").keys).toEqual({ type: "string" }));

test.each([
  [["1.000", "25"], "either { type: decimal, locale: en-US } or { type: decimal, locale: de-DE }"],
  [["$1,200"], 'currency: "$", locale: de-DE }'],
  [["01/02/26"], "either { type: date, format: dd/MM/yy } or { type: date, format: MM/dd/yy }"],
  [["26-03-14"], "format: yy-MM-dd"],
  [["3 listopada 2026"], "locale: pl } or { type: date, locale: hr }"],
  [["$5.00", "€5.00"], "several currencies"],
])("%j stays a string, with a remark", (samples, remark) =>
  expect(suggestField(samples, ",")).toEqual({ keys: { type: "string" }, remark: expect.stringContaining(remark) }),
);
