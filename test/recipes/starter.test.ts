import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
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
  const csv = `Prénom;Nom;x': #;Montant;RUM;Date de signature;Date de prélèvement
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

test("every recipe has usual headers, and they use only known meanings", async () => {
  expect(Object.keys(USUAL_HEADERS).sort()).toEqual(
    (await describeRecipes()).map(({ name }) => name.split("@")[0]).sort(),
  );
  const known = new Set(Object.keys(WORDS).flatMap((meaning) => meaning.split("+")));
  const used = Object.values(USUAL_HEADERS).flatMap((usual) =>
    Object.values(usual)
      .flat()
      .join(" ")
      .match(/(?<![#\w])\w+/g),
  );
  expect(used.filter((meaning) => !known.has(meaning))).toEqual([]);
});
