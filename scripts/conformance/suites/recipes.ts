// Seeded random exports go through each recipe. xmllint holds the results to the published schemas, and the invoices
// must also pass the EN 16931 and Peppol rules.
import { deepStrictEqual, match, ok, strictEqual } from "node:assert";
import { mkdtempSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { validate as brokenRules, parseDocument } from "../../../engine/rules/validate.ts";
import { publicRules, type RulesName } from "../public-rules.ts";
import { randomInvoices } from "../recipes/invoices.ts";
import { randomPages, randomPayments, randomProducts } from "../recipes/others.ts";
import type { Export } from "../recipes/random.ts";
import { rowtree, runProgram, type SuiteContext } from "../suite.ts";

/** One for each of the sellers' countries. */
const SEEDS = [0, 1, 2, 3, 4, 5, 6, 7];
const INVOICES_PER_SEED = 12;
const INVOICES: { recipe: string; schema?: string; rules: RulesName[] }[] = [
  { recipe: "peppol-invoice@1", schema: "ubl-2.1-invoice/maindoc/UBL-Invoice-2.1.xsd", rules: ["ubl", "peppol"] },
  { recipe: "peppol-credit-note@1", rules: ["ubl", "peppol"] },
  { recipe: "cii-invoice@1", schema: "factur-x-en16931/Factur-X_EN16931.xsd", rules: ["cii"] },
];
const PAYMENTS = {
  "sepa-credit-transfer@1": "pain.001.001.09",
  "sepa-credit-transfer-03@1": "pain.001.001.03",
  "sepa-direct-debit@1": "pain.008.001.08",
};
const OWN_DETAILS: Record<string, string> = {
  sellerName: "Example SA",
  sellerVat: "BE0123456749",
  sellerStreet: "Rue Exemple 1",
  sellerPostcode: "1000",
  sellerCity: "Bruxelles",
  sellerCountry: "BE",
  buyerReference: "Accounts payable",
  creditorName: "Example Club",
  creditorIban: "DE21000000000000009000",
  creditorId: "DE98ZZZ09999999999",
};

export default async function recipes({ publicFolder, scratchFolder, check, note }: SuiteContext): Promise<void> {
  /** Gives the files that were written. */
  function convert({ csv, mapping }: Export): string[] {
    const folder = mkdtempSync(join(scratchFolder, "export-"));
    const [input, mappingPath, out, report] = ["input.csv", "mapping.yaml", "out", "report.json"].map((name) =>
      join(folder, name),
    );
    writeFileSync(input, csv);
    writeFileSync(mappingPath, mapping);
    rowtree("convert", input, "-m", mappingPath, "-o", out, "--report", report);
    const { warnings } = JSON.parse(readFileSync(report, "utf8")) as { warnings: { code: string; message: string }[] };
    deepStrictEqual(
      warnings.filter(({ code }) => code !== "TRUNCATED"),
      [],
    );
    return statSync(out).isDirectory() ? readdirSync(out).map((name) => join(out, name)) : [out];
  }

  function validate(files: string[], schema: string | undefined): void {
    ok(files.length > 0, "nothing was written");
    runProgram("xmllint", [
      "--nonet",
      "--noout",
      ...(schema ? ["--schema", join(publicFolder, "xsd", schema)] : []),
      ...files,
    ]);
  }

  const { load } = publicRules(publicFolder);
  const ruleSets = { ubl: await load("ubl"), cii: await load("cii"), peppol: await load("peppol") };
  async function obey(files: string[], rules: RulesName[]): Promise<void> {
    for (const file of rules.length > 0 ? files : []) {
      const broken = await brokenRules(
        rules.map((name) => ruleSets[name]),
        parseDocument(readFileSync(file, "utf8")),
      );
      // Warnings count too, but for Norway's reminder that a company should name the register.
      deepStrictEqual(
        broken.filter(({ id }) => id !== "NO-R-002").map(({ id, text }) => `${basename(file)}: ${id} ${text}`),
        [],
      );
    }
  }

  for (const seed of SEEDS) {
    for (const { recipe, schema, rules } of INVOICES) {
      await check(`${recipe}, seed ${seed}`, async () => {
        const invoices = randomInvoices(recipe, seed, INVOICES_PER_SEED);
        const files = convert(invoices);
        strictEqual(files.length, INVOICES_PER_SEED);
        validate(files, schema);
        await obey(files, rules);
        for (const file of files) {
          const payable = /PayableAmount[^>]*>([^<]*)/.exec(readFileSync(file, "utf8"))?.[1];
          strictEqual(payable, invoices.totals.get(basename(file, ".xml"))?.payable);
        }
      });
    }
    for (const [recipe, schema] of Object.entries(PAYMENTS)) {
      await check(`${recipe}, seed ${seed}`, () =>
        validate(convert(randomPayments(recipe, seed, 100)), `${schema}/${schema}.xsd`),
      );
    }
    await check(`google-product-feed@1, seed ${seed}`, () => validate(convert(randomProducts(seed, 100)), undefined));
    await check(`sitemap@1, seed ${seed}`, () => {
      const files = convert(randomPages(seed, 100));
      validate(files, undefined);
      validate(
        files.filter((file) => basename(file) !== "sitemap.xml"),
        "sitemap-0.9/sitemap.xsd",
      );
    });
  }
  note("There is no schema for the UBL credit note, the product feed and the sitemap's index.");

  const fromInit = (recipe: string, folder: string, schema: string, rules: RulesName[], more = ""): Promise<void> =>
    check(`init --recipe ${recipe} on the export for ${folder}`, async () => {
      const input = join(publicFolder, "../exports", folder, "input.csv");
      const starter = rowtree("init", input, "--recipe", recipe);
      const mapping =
        starter.replace(/(\w+): ""/g, (_, name: string) => `${name}: ${OWN_DETAILS[name] ?? '""'}`) + more;
      match(mapping, /^(.*\n){1,30}$/);
      const files = convert({ csv: readFileSync(input, "utf8"), mapping });
      validate(files, schema);
      await obey(files, rules);
    });
  // The export's French VAT number is made up, and fails its check.
  const unchecked = "fields: { buyerVatNumber: { identifier: null } }\n";
  const [peppol, , cii] = INVOICES;
  await fromInit("cii-invoice", "factur-x-en16931", `${cii.schema}`, cii.rules, unchecked);
  await fromInit("peppol-invoice", "factur-x-en16931", `${peppol.schema}`, peppol.rules, unchecked);
  await fromInit("sepa-direct-debit", "pain.008.001.08", "pain.008.001.08/pain.008.001.08.xsd", []);
}
