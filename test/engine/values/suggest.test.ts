import { expect, test } from "vitest";
import { BadValue } from "../../../engine/base/errors.ts";
import { suggestType } from "../../../engine/values/suggest.ts";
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
  [["9:30", "17:00"], { type: "time" }],
])("%j is %j", (samples, suggestion) => {
  expect(suggestType(samples, ";")).toEqual(suggestion);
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
  [["1.5", "2,5"]],
])("%j stays a string", (samples) => expect(suggestType(samples, ";")).toEqual({ type: "string" }));
