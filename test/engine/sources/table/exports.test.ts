// Small made-up files, each with the structure of a real export.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { converted } from "./harness.ts";

const fileOf = (name) => readFileSync(`test/fixtures/exports/${name}`);
const rowsOf = (name) =>
  String(fileOf(`${name}.jsonl`))
    .split("\n")
    .filter(Boolean)
    .map(JSON.parse);

test.each([
  ["apostrophe-in-quoted-file", []],
  ["empty-statement-title", ["PREAMBLE_SKIPPED"]],
  ["footer-rule-line", ["PREAMBLE_SKIPPED", "FOOTER_SKIPPED"]],
  ["footer-with-commas", ["FOOTER_SKIPPED"]],
  ["headerless-one-row", ["HEADER_DOUBTFUL"]],
  ["headerless-statement", ["HEADER_DOUBTFUL"]],
  ["label-under-header", ["UNITS_ROW"]],
  ["long-footer-padded", ["FOOTER_SKIPPED"]],
  ["preamble-hides-delimiter", ["PREAMBLE_SKIPPED"]],
  ["preamble-wider-than-table", ["PREAMBLE_SKIPPED"]],
  ["second-header-row", ["UNITS_ROW", "TOTALS_ROW"]],
  ["total-with-quoted-last-cell", ["TOTALS_ROW"]],
  ["total-word-last", ["TOTALS_ROW"]],
  ["totals-row-short", ["TOTALS_ROW"]],
])("%s", async (name, codes) => {
  expect(await converted(fileOf(`${name}.csv`))).toMatchObject({ error: undefined, objects: rowsOf(name), codes });
});

test.each([
  ["first-table-as-preamble", 21, "14/03/2026|Fund A|Bought|2|5.00|10.00"],
  ["two-tables-merged", 5, "P1|Pen|1.50"],
])("%s is refused, and each of its tables can be read", async (name, line, firstOfSecond) => {
  const file = fileOf(`${name}.csv`);
  expect((await converted(file)).error).toMatchObject({ code: "SEVERAL_TABLES", line });
  expect((await converted(file, { table: 1 })).objects).toEqual(rowsOf(name));
  expect((await converted(file, { table: 2 })).rows[0]).toBe(firstOfSecond);
});

test("stating input.skip does not merge two tables", async () => {
  const { error } = await converted(fileOf("first-table-as-preamble.csv"), { skip: 4 });
  expect(error).toMatchObject({ code: "SEVERAL_TABLES", line: 21 });
});

test("shift-into-empty-last is a bad row, which quotes mend", async () => {
  const text = String(fileOf("shift-into-empty-last.csv"));
  expect((await converted(text)).error).toMatchObject({ code: "LONG_ROW", line: 3 });
  expect((await converted(text.replace("Stone, Ada", '"$&"'))).objects).toEqual(rowsOf("shift-into-empty-last"));
});

describe("shapes of statements", () => {
  test.each([
    [
      "a summary table, and a balance below a pending payment",
      'From;To;Account;Balance\n01.03.2026;14.03.2026;123;100,00\n\nDay;Value day;Kind;Text;Amount\noffen;--;Card;Shop;-5,00\n13.03.2026;13.03.2026;Debit;A;-4,20\n12.03.2026;12.03.2026;Credit;B;9,00\n\n"Alter Kontostand";"1.138,76 EUR"\n',
      ["offen|--|Card|Shop|-5,00", "13.03.2026|13.03.2026|Debit|A|-4,20", "12.03.2026|12.03.2026|Credit|B|9,00"],
    ],
    [
      "dated balances below a gap",
      "Day;Payee;Text;Amount\n13.03.2026;Shop;Card;4,20\n12.03.2026;Firm;Pay;900,00\n\n01.03.2026;;Anfangssaldo;100,00\n14.03.2026;;Endsaldo;995,80\n",
      ["13.03.2026|Shop|Card|4,20", "12.03.2026|Firm|Pay|900,00"],
    ],
    [
      "an opening balance below the header",
      "Data,Texto,Valor,Saldo\n,SALDO ANTERIOR,,100.00\n13/03/2026,COMPRA,-4.20,95.80\n14/03/2026,PIX,10.00,105.80\n",
      ["13/03/2026|COMPRA|-4.20|95.80", "14/03/2026|PIX|10.00|105.80"],
    ],
    [
      "names that start with #",
      "#Client;\nADA;\n\n#Day of payment;#Text;#Title;#Amount\n2026-03-12;PAY;X;100,00\n2026-03-13;BUY;Y;-4,20\n",
      ["2026-03-12|PAY|X|100,00", "2026-03-13|BUY|Y|-4,20"],
    ],
    [
      "numbered footnotes",
      'Area,Q1,Q2\nNorth,41,42\nSouth,16,17\n\nFootnotes:\n1,"From the last census."\n2,"Not yet final."\n3,"Cities only."\n',
      ["North|41|42", "South|16|17"],
    ],
    [
      "a card holder above rows with no header, and a sum with no label",
      "山田 太郎 様,カード\n2026/03/01,店Ａ,420,x,420\n2026/03/02,店Ｂ,900,x,900\n,,,,1320\n",
      ["2026/03/01|店Ａ|420|x|420", "2026/03/02|店Ｂ|900|x|900"],
    ],
  ])("%s", async (_, text, rows) => {
    expect(await converted(text)).toMatchObject({ error: undefined, rows });
  });
});

describe("very short tables", () => {
  test.each([
    [
      "Region;2024;2025;2026\nNorth A;2,01;1,98;8,92\nAll figures are only for your information.;;;\n",
      ["North A|2,01|1,98|8,92"],
    ],
    ["# written by the ledger\nUmsatzanzeige\n5001;Stone, Ada;46,03;239,21\n", ["5001|Stone, Ada|46,03|239,21"]],
    ["Account:;123;\nOwner;Ada;\nBranch;Leeds;\nDate;Payee;Amount\n4/21/26;Shop;4,88\n", ["4/21/26|Shop|4,88"]],
  ])("%j", async (text, rows) => {
    expect(await converted(text)).toMatchObject({ error: undefined, rows });
  });

  test("a dated row that lacks its memo counts towards the evidence against a balance", async () => {
    const rows = "Shop,2026-03-01,5.20,card\nRent,2026-03-02,3.05,cash\nShop,2026-03-03,2.98,\n";
    const { error } = await converted(`Payee,Date,Amount,Memo\n${rows}Loppusaldo,,7345.12,\n`);
    expect(error).toMatchObject({ code: "AMBIGUOUS_TABLE", line: 5 });
  });
});
