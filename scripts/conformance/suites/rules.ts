// The rules of EN 16931 give every verdict that their own unit tests expect, and Peppol's pass their sample.
import { deepStrictEqual, equal, ok } from "node:assert";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type Element, serializeToWellFormedString } from "slimdom";
import { parseDocument, validate } from "../../../engine/rules/validate.ts";
import { publicRules } from "../public-rules.ts";
import { PROJECT_FOLDER, rowtree, type SuiteContext } from "../suite.ts";

export default async function rules({ publicFolder, check, note }: SuiteContext): Promise<void> {
  const { files, load } = publicRules(publicFolder);
  const [ubl, cii, peppol] = [await load("ubl"), await load("cii"), await load("peppol")];
  const folder = join(publicFolder, "rules/en16931/unit-tests");
  let verdicts = 0;
  for (const file of readdirSync(folder)) {
    const tests = parseDocument(readFileSync(join(folder, file), "utf8")).documentElement?.children ?? [];
    for (const [index, test] of tests.filter(({ localName }) => localName === "test").entries()) {
      await check(`${file}, test ${index + 1}`, async () => {
        const [expected, invoice] = test.children as Element[];
        const ruleSet = invoice.localName === "CrossIndustryInvoice" ? cii : ubl;
        const violations = await validate([ruleSet], parseDocument(serializeToWellFormedString(invoice)));
        for (const verdict of expected.children.filter(({ localName }) => /success|error|warning/.test(localName))) {
          const id = verdict.textContent?.trim();
          const found = violations.filter((violation) => violation.id === id);
          const actual = found.length === 0 ? "success" : found[0].isWarning ? "warning" : "error";
          equal(actual, verdict.localName, `${id}: ${actual}, and not ${verdict.localName}. ${found[0]?.text ?? ""}`);
          ok(!found.some(({ text }) => text.includes("cannot be tested")), found[0]?.text);
          if (verdict.hasAttribute("number")) equal(found.length, Number(verdict.getAttribute("number")), id);
          verdicts++;
        }
      });
    }
  }
  note(`${verdicts} verdicts agree`);

  await check("Peppol's sample", async () => {
    const sample = parseDocument(readFileSync(join(publicFolder, "rules/peppol/sample.xml"), "utf8"));
    deepStrictEqual(
      (await validate([ubl, peppol], sample)).map(({ text }) => text),
      [],
    );
  });
  await check("examples/ubl-invoice", () => {
    const example = join(PROJECT_FOLDER, "examples/ubl-invoice");
    const args = [join(example, "input.csv"), "-m", join(example, "mapping.yaml"), "--set", `rules=${files.ubl}`];
    equal(rowtree("convert", ...args), readFileSync(join(example, "expected.xml"), "utf8"));
  });
}
