import { expect, test } from "vitest";
import { kindOf } from "../../../../engine/sources/table/cells.ts";

test.each([
  [
    "number",
    ["-4,20", "1 234,56", "1'234.50", "($3.10)", "12,50 €", "₹1,19,650.00", "EUR 5.00", "7.10 CR", "4,20-", "19%"],
  ],
  [
    "date",
    ["14.03.2026", "3/14/26", "14 Mar 2026", "3. März 2026", "2 мая 2026", "Mar 4, 2026", "2026年3月14日", "09:30"],
  ],
  ["digits", ["15-64", "030/1234-56", '="00123"']],
  ["placeholder", ["n/a", "--", "#DIV/0!"]],
  ["text", ["GDP 2020", "SKU-1", "Q1 2025", "Fuel Stop 24", "東京"]],
])("%s", (kind, cells) => {
  expect(cells.map((cell) => [cell, kindOf(cell)])).toEqual(cells.map((cell) => [cell, kind]));
});
