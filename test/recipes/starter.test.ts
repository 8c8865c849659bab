import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { Warnings } from "../../engine/base/warnings.ts";
import { describeRecipes, packagedRecipe } from "../../engine/language/recipes/catalogue.ts";
import { DEFAULT_INPUT } from "../../engine/sources/settings.ts";
import { sampleOf } from "../../engine/tools/recipe-starter/sample.ts";
import { recipeStarter } from "../../engine/tools/recipe-starter/starter.ts";
import { USUAL_HEADERS } from "../../engine/tools/recipe-starter/usual-headers.ts";
import { WORDS } from "../../engine/tools/recipe-starter/vocabulary.ts";
import { inChunks, run } from "../engine/run/harness.ts";
import { textsOf } from "./using.ts";

async function starterFor(recipe, csv) {
  const columns = await sampleOf(inChunks(Buffer.from(csv), 65536), DEFAULT_INPUT, new Warnings());
  const starter = await recipeStarter(await packagedRecipe(recipe), columns, DEFAULT_INPUT);
  return { ...starter, mapping: parse(starter.text) };
}

const FOLDER = "test/recipes/exports";

test.each(readdirSync(FOLDER).filter((name) => name.endsWith(".csv")))("%s is paired as labelled", async (name) => {
  const [labels, ...lines] = readFileSync(`${FOLDER}/${name}`, "utf8").split("\n");
  const { mapping, unpaired } = await starterFor(name.split(".")[0], lines.join("\n"));
  const inputs = lines[0].split(";").map((header) => {
    const plain = Object.keys(mapping.columns).find((input) => mapping.columns[input] === header);
    const joined = Object.keys(mapping.fields ?? {}).find((input) =>
      mapping.fields[input].expr?.includes(`"${header}"`),
    );
    // A bare "Reference" is too doubtful to pair, but is offered.
    const offered = header === "Reference" ? unpaired.find(({ column }) => column === header).candidates[0] : "";
    return plain ?? joined ?? offered;
  });
  expect(inputs).toEqual(labels.split(";"));
});

test.each([
  ["Unit price gross", "12.50;13.00", "price"],
  ["Discount", "5;0", "discountPercent"],
  ["IBAN", "DE21000000000000009000;DE21000000000000009000", "iban"],
])("the doubtful column %s is left out, with its candidate", async (header, cells, candidate) => {
  const { mapping, unpaired } = await starterFor(
    "cii-invoice",
    `Item name;${header}\nPen;${cells.replace(";", "\nInk;")}\n`,
  );
  expect(mapping.columns).toEqual({ itemName: "Item name" });
  expect(unpaired[0].candidates).toContain(candidate);
});

test("the cells decide what a header means, and two columns that fit alike are both left out", async () => {
  const columnsOf = async (csv) => (await starterFor("cii-invoice", csv)).mapping.columns;
  expect(await columnsOf("Item;VAT\nPen;19\nInk;7\n")).toEqual({ itemName: "Item", vatRate: "VAT" });
  expect(await columnsOf("Item;VAT\nA-1;DE123456788\n")).toEqual({ itemId: "Item", buyerVat: "VAT" });
  expect(await columnsOf("Item;VAT\nPen;4.74\nInk;1.05\n")).toEqual({ itemName: "Item" });
  expect(await columnsOf("Item;Qty;Menge\nPen;1;2\n")).toEqual({ itemName: "Item" });
});

test("says what is missing, and what will be refused", async () => {
  const { missing, problems } = await starterFor(
    "cii-invoice",
    "Item;Unit;VAT %;Qty;Price;Total\nPen;barrel;0;2;1.50;9.00\n",
  );
  expect(missing).toEqual(expect.arrayContaining([["number"], ["zeroRateCategory", "vatCategory"]]));
  expect(problems).toEqual([
    expect.stringContaining('"barrel" is not one of'),
    expect.stringContaining('"Total" is not quantity'),
  ]);
});

test("the mapping converts once its constants are filled, with joined names and a locale that another column proves", async () => {
  const csv = `Prénom;Nom;IBAN;Montant;RUM;Date de signature;Date de prélèvement
Zoé;Roy;DE21000000000000009000;5,00;M1;14/09/2025;01/04/2026
Luc;Roy;DE79000000001234567890;6,00;M2;15/09/2025;01/04/2026
`;
  const own = { creditorName: "Club", creditorIban: "DE21000000000000009000", creditorId: "DE98ZZZ09999999999" };
  const { text } = await starterFor("sepa-direct-debit", csv);
  const { xml } = await run(
    text.replace("version: 1\n", "").replace(/(\w+): ""/g, (_, name) => `${name}: ${own[name]}`),
    csv,
  );
  expect([textsOf(xml, "Nm").slice(2), textsOf(xml, "ReqdColltnDt")]).toEqual([["Zoe Roy", "Luc Roy"], ["2026-04-01"]]);
});

const IBANS = ["DE21000000000000009000", "DE79000000001234567890"];

describe("guesses", () => {
  test.each([
    ["sepa-credit-transfer", "Betrag in Cent", ["4500", "12"], "amount"],
    ["sepa-credit-transfer", "Amount ¢", ["4500", "12"], "amount"],
    ["sepa-credit-transfer", "Old IBAN", IBANS, "creditorIban"],
    ["sepa-direct-debit", "x': #", IBANS, "debtorIban"],
    ["cii-invoice", "Preis pro 100", ["12,00", "3,00"], "price"],
    ["cii-invoice", "Menge offen", ["1", "2"], "quantity"],
  ])("in %s, %s is only a candidate", async (recipe, header, [first, second], input) => {
    const { mapping, text, guesses } = await starterFor(recipe, `Name;${header}\nAnn;${first}\nBo;${second}\n`);
    expect(Object.values(mapping.columns)).toEqual(["Name"]);
    expect(text).toContain(`# "${header}" may be ${input}`);
    expect(guesses).toEqual([]);
  });

  test("any other guess is active, marked and listed", async () => {
    const { text, guesses } = await starterFor("cii-invoice", "Numero;Descrizione\n1;Sedia\n");
    expect(text).toContain("number: Numero # a guess: check it");
    expect(guesses).toEqual([{ input: "number", column: "Numero" }]);
  });
});

describe("a currency in a header", () => {
  test.each([
    ["sepa-credit-transfer", "Betrag (CHF);Name", "5,00;Ann", "is in CHF, which this recipe cannot"],
    ["sepa-credit-transfer", "AMOUNTUSD;Name", "5.00;Ann", "is in USD"],
    ["sepa-direct-debit", "Amount £;Name", "5.00;Ann", "is in GBP"],
    ["sepa-direct-debit", "Belopp kr;Name", "5,00;Ann", "NOK or SEK"],
    ["sepa-direct-debit", "Betrag;Saldo CHF", "5,00;9,00", '"Saldo CHF" is in CHF'],
    ["cii-invoice", "Preis (CHF);Währung", "5,00;€", 'but "Währung" has EUR'],
    ["cii-invoice", "Preis (CHF);Brutto EUR", "5,00;9,00", 'but "Brutto EUR" is in EUR'],
  ])("%s leaves out the first of %s", async (recipe, headers, cells, reason) => {
    const { mapping, problems } = await starterFor(recipe, `${headers}\n${cells}\n`);
    expect(Object.values(mapping.columns ?? {})).not.toContain(headers.split(";")[0]);
    expect(problems).toEqual([expect.stringContaining(reason)]);
  });

  test.each([
    ["Preis (CHF);Artikel", "5,00;Pen", "CHF"],
    ["Price CZK;Item", "5.00;Pen", "CZK"],
    ["Price US$;Item", "5.00;Pen", "USD"],
    ["Price $;Item", "5.00;Pen", ""],
    ["Pris kr;Valuta", "5,00;SEK", undefined],
  ])("%s gives the constant", async (headers, cells, currency) => {
    const { mapping, missing } = await starterFor("cii-invoice", `${headers}\n${cells}\n`);
    expect([mapping.columns.price, mapping.constants.currency]).toEqual([headers.split(";")[0], currency]);
    expect(missing.flat().includes("currency")).toBe(currency === "");
  });
});

describe("an invoice's numbers", () => {
  const invoice = (lines) => starterFor("cii-invoice", `${lines.replaceAll(" | ", "\n")}\n`);

  test.each([
    ["vatRate", "Antal;Pris;Moms | 2;40,00;20,00 | 1;24,00;6,00", "amounts of VAT"],
    ["vatRate", "Menge;Preis;MwSt;Brutto | 1;100,00;19,00;119,00 | 1;50,00;9,50;59,50", "amounts of VAT"],
    ["vatRate", "Menge;Preis;Rabatt %;MwSt | 2;62,50;20;19 | 1;100,00;50;9,50", "amounts of VAT"],
    ["vatRate", "Menge;Preis;USt | 1;100,00;3 | 1;100,00;2", "tax keys"],
    ["vatRate", "Menge;Preis;Steuerschlüssel | 1;12,34;3", "tax keys"],
    ["vatRate", "Qty;Price;VAT | 1;12.34;26", "26 is not a VAT rate"],
    ["vatRate", "Qty;Price;VAT rate | 1;12.34;0.19", "fractions"],
    ["discountPercent", "Qtà;Prezzo;Tipo sconto | 1;12,34;2", "a percentage, an amount or a code"],
    ["price", "Menge;Preis;MwSt %;Brutto | 2;119,00;19;238,00 | 1;5,00;0;5,00", '"Brutto"'],
    ["price", "Qty;Price;Discount %;VAT %;Total incl. VAT | 2;60.00;10;20;108.00", '"Total incl. VAT"'],
    ["price", "Qty;Price;VAT %;Net amount | 2;60.00;20;100.00", '"Net amount"'],
    ["price", "Qty;Price;VAT %;VAT amount | 2;60.00;20;20.00", '"VAT amount"'],
    ["price", "Qty;Price;VAT amount | 2;60.00;20.00", '"VAT amount"'],
    ["price", "Invoice no;Qty;Price;VAT %;Gross | A1;2;6.00;20;15.00 | A1;1;3.00;20;15.00", '"Gross"'],
    ["price", "Menge;Preis;PE | 250;12,50;100 | 3;14,99;1", 'as many units as "PE"'],
    ["vatRate", "Aantal;Prijs incl. btw;BTW | 2;60,50;21,00 | 3;23,00;11,98", "amounts of VAT"],
    ["prepaid", "Preis;Anzahlung | 100,00;-50,00", "negative"],
    ["itemId", "Factuurnummer;Referentie | F1;PO1 | F1;PO1 | F2;PO2", "does not differ within an invoice"],
  ])("%s is left out of %s", async (input, lines, reason) => {
    const { mapping, unpaired, problems } = await invoice(lines);
    expect(mapping.columns[input]).toBeUndefined();
    expect(unpaired.flatMap(({ candidates }) => candidates)).toContain(input);
    expect(problems).toContainEqual(expect.stringContaining(reason));
  });

  test.each([
    ["Menge;Preis;MwSt;Brutto | 2;24,95;19;59,38 | 1;10,00;7;10,70", { price: "Preis", vatRate: "MwSt" }],
    ["Menge;Preis;MwSt | 1;100,00;19,00", { vatRate: "MwSt" }],
    ["Antal;Pris;Moms | 2;40,00;20 %", { vatRate: "Moms" }],
    ["Menge;Preis;MwSt %;Brutto | 1;5,00;0;5,00", { price: "Preis" }],
    ["Menge;Preis;Rabatt;Netto | 2;40,00;10;72,00", { discountPercent: "Rabatt", lineTotal: "Netto" }],
    ["Menge;Preis;Rabatt;Netto | 2;40,00;10;70,00", { discountAmount: "Rabatt", lineTotal: "Netto" }],
    ["Preis;Preiseinheit | 12,50;1", { price: "Preis" }],
    ["Ihr Zeichen;Anzahlung | X1;50,00", { buyerReference: "Ihr Zeichen", prepaid: "Anzahlung" }],
    ["N° facture;Référence | F1;A-1 | F1;A-2", { itemId: "Référence" }],
  ])("%s is paired", async (lines, columns) => {
    const { mapping, problems } = await invoice(lines);
    expect(mapping.columns).toMatchObject(columns);
    expect(problems).toEqual([]);
  });

  test("a discount with a percent sign in only some cells is in doubt", async () => {
    const { unpaired } = await invoice("Price;Discount | 40.00;10% | 40.00;5.00");
    expect(unpaired).toEqual([{ column: "Discount", candidates: ["discountPercent", "discountAmount"] }]);
  });
});

test("every recipe has usual headers, and they use only known meanings", async () => {
  expect(Object.keys(USUAL_HEADERS).sort()).toEqual(
    (await describeRecipes()).map(({ name }) => name.split("@")[0]).sort(),
  );
  const known = new Set(["money", ...Object.keys(WORDS).flatMap((meaning) => meaning.split("+"))]);
  const used = Object.values(USUAL_HEADERS).flatMap((usual) =>
    Object.values(usual)
      .flat()
      .join(" ")
      .match(/(?<![#\w])\w+/g),
  );
  expect(used.filter((meaning) => !known.has(meaning))).toEqual([]);
});
