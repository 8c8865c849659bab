// A stored mapping must never change under its owner. If a digest here changes, add a new version of the recipe
// instead, or find the change in the engine that altered its output.
import { hash } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { RECIPE_TEXTS } from "../../engine/language/recipes/texts.ts";
import { randomInvoices } from "../../scripts/conformance/recipes/invoices.ts";
import { randomPages, randomPayments, randomProducts } from "../../scripts/conformance/recipes/others.ts";
import { recipeTextsModule, TEXTS_PATH } from "../../scripts/recipes.ts";
import { convertExport } from "./using.ts";

/** For each file, its keys and values. Comments, hints and descriptions may be improved. */
const FILES = {
  "cii-invoice@1": "70ccc9516d7d",
  "google-product-feed@1": "20fbe41dc6b2",
  "parts/feed-codes@1": "1a25b0c18710",
  "parts/invoice-codes@1": "7a7d15d7afcd",
  "parts/invoice@1": "612fd6a338a8",
  "parts/peppol@1": "5cd55ecd3b62",
  "parts/sepa-codes@1": "1dcda643252a",
  "parts/sepa@1": "7c632a250c8c",
  "peppol-credit-note@1": "9c9575c902e3",
  "peppol-invoice@1": "1b9736627e3d",
  "sepa-credit-transfer-03@1": "2d4daf2f5b5e",
  "sepa-credit-transfer@1": "b3bdd0a4a6b5",
  "sepa-direct-debit@1": "cec976930124",
  "sitemap@1": "b41f508e0e88",
};

/** For each recipe, what it writes for a seeded export. */
const OUTPUTS = {
  "cii-invoice@1": "efd8d50a8e68",
  "google-product-feed@1": "e0f4f972e35d",
  "peppol-credit-note@1": "bb463636683a",
  "peppol-invoice@1": "3c938a1acfe5",
  "sepa-credit-transfer-03@1": "ed4f61004494",
  "sepa-credit-transfer@1": "667cceaa8306",
  "sepa-direct-debit@1": "2932f5d4cf2f",
  "sitemap@1": "b6c02d2f3599",
};

const digest = (text) => hash("sha256", text).slice(0, 12);

function exportFor(recipe) {
  if (recipe.startsWith("sepa")) return randomPayments(recipe, 0, 40);
  if (recipe.startsWith("google")) return randomProducts(0, 40);
  return recipe.startsWith("sitemap") ? randomPages(0, 40) : randomInvoices(recipe, 0, 40);
}

test("the packaged texts are those in recipes/; if not, run npm run recipes", () => {
  expect(readFileSync(TEXTS_PATH, "utf8")).toBe(recipeTextsModule());
});

test("no released file has changed its meaning", () => {
  const meanings = [...RECIPE_TEXTS].map(([name, text]) => {
    const { recipe, ...rest } = parse(text, { schema: "failsafe" });
    const meaning = [Object.keys(recipe?.inputs ?? {}), recipe?.needs, rest];
    return [
      name,
      digest(JSON.stringify(meaning, (key, value) => (key === "hint" || key === "why" ? undefined : value))),
    ];
  });
  expect(Object.fromEntries(meanings)).toEqual(FILES);
});

test.each(Object.entries(OUTPUTS))("%s writes what it always has", async (recipe, expected) => {
  const { texts, error } = await convertExport(exportFor(recipe));
  expect(error).toBeUndefined();
  expect(digest(Object.values(texts).join(""))).toBe(expected);
});
