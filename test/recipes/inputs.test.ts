import { expect, test } from "vitest";
import { restoreMapping } from "../../engine/run/mapping/load.ts";
import { mappingOf, run } from "../engine/run/harness.ts";
import { textsOf } from "./using.ts";

const SITEMAP = "extends: rowtree:sitemap@1\ncolumns: { url: Page }\nconstants: { site: 'https://example.com' }\n";
const faultsOf = (yaml, files = {}) =>
  mappingOf(yaml, files).then(
    () => [],
    ({ faults }) =>
      faults.map(({ code, place, message, hint }) => `${place.uri}:${place.line} ${code} ${message}. ${hint}`),
  );

test("an input that is not given reads no column, even one of its own name", async () => {
  const { texts } = await run(SITEMAP, "Page,priority,modified\n/a,0.5,nonsense\n");
  expect(Object.values(texts)[0]).toMatch(/<url>\s*<loc>https:\/\/example.com\/a<\/loc>\s*<\/url>/);
});

test("a constant beside a column fills its empty cells", async () => {
  const mapping = SITEMAP.replace("Page", "Page, priority: 2").replace("site:", "priority: 0.5, site:");
  const { texts } = await run(mapping, "Page,P\n/a,\n/b,0.9\n");
  expect(textsOf(Object.values(texts)[0], "priority")).toEqual(["0.5", "0.9"]);
});

test("an input can be computed, also from a field that the mapping adds", async () => {
  const fields = "fields:\n  slug: { column: Page }\n  url: { expr: 'concat(\"p/\", slug)' }";
  const { texts } = await run(SITEMAP.replace("columns: { url: Page }", fields), "Page\na\n");
  expect(textsOf(Object.values(texts)[0], "loc")).toEqual(["https://example.com/p/a"]);
});

test.each([
  [SITEMAP.replace(/constants.*/, ""), /^m.yaml:2 MISSING_INPUT the recipe needs "site" \(the address/],
  [SITEMAP.replace("'https://example.com'", '""'), /^m.yaml:4 MISSING_INPUT the recipe needs "site"/],
  [SITEMAP.replace("https://", ""), /^m.yaml:4 BAD_FIELD field "site": "example.com" does not match.*in full/],
  [SITEMAP.replace("url:", "ulr:"), /^m.yaml:3 UNKNOWN_INPUT the recipe has no input "ulr". Did you mean "url"/],
  [SITEMAP.replace("Page", "Page, address: A"), /^m.yaml:3 UNKNOWN_INPUT the recipe has no input "address"/],
  [`${SITEMAP}fields: { modifed: { column: M } }`, /^m.yaml:5 UNKNOWN_INPUT .*Did you mean "modified"/],
  [`${SITEMAP}fields: { modified: { locale: de } }`, /^m.yaml:5 MISSING_INPUT "modified" has keys/],
  [`${SITEMAP}fields: { url: { column: B } }`, /^m.yaml:3 BAD_SETTING "url" is under columns, and also/],
  [SITEMAP.replace("@1", ""), /^m.yaml:2 UNKNOWN_RECIPE .* needs its version. Write rowtree:sitemap@1/],
  [SITEMAP.replace("@1", "@9"), /^m.yaml:2 UNKNOWN_RECIPE .*Did you mean rowtree:sitemap@1/],
  ["columns: { a: b }", /^m.yaml:2 BAD_SETTING columns is only for a mapping that extends a recipe/],
])("fault %# is the only one, and stands in the user's file", async (yaml, fault) => {
  expect(await faultsOf(yaml)).toEqual([expect.stringMatching(fault)]);
});

test("a need can depend on a constant, however that is spelled", async () => {
  const missing = async (country) =>
    (await faultsOf(`extends: rowtree:peppol-invoice@1\nconstants: { sellerCountry: ${country} }`)).join();
  expect(await missing("allemagne")).toContain('"sellerPhone"');
  expect(await missing("FR")).not.toContain('"sellerPhone"');
});

test("a recipe can be a file of one's own, and constants can be shared through another", async () => {
  const files = {
    "recipe.yaml":
      'version: 1\nrecipe: { inputs: { a: one, b: two } }\nfields: { a: { required: true }, b: string }\ndocument: { r: "${a}${b}" }',
    "company.yaml": "version: 1\nextends: recipe.yaml\nconstants: { b: B }",
  };
  expect((await run("extends: company.yaml\ncolumns: { a: x }", "x,b\nA,no\n", { files })).xml).toContain("<r>AB</r>");
  expect(await faultsOf("extends: company.yaml", files)).toEqual([expect.stringContaining('needs "a" (one)')]);
});

test("a snapshot names the recipe, and loads again without a store", async () => {
  const mapping = await mappingOf(SITEMAP);
  const snapshot = JSON.parse(JSON.stringify(mapping.snapshot()));
  expect(Object.keys(snapshot.files)).toEqual(["m.yaml"]);
  const restored = await restoreMapping(snapshot);
  expect([restored.sha256, restored.definition.output.split.rows]).toEqual([mapping.sha256, 50_000]);
});
