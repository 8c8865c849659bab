// For a longer search: SEED=7 RUNS=2000 npx vitest run test/engine/tools/xsd/property
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { diceOf } from "../../../reference/dice.ts";
import { generateMapping } from "../../../reference/generate-mapping.ts";
import { generateRows, HEADER } from "../../../reference/generate-rows.ts";
import { mappingOf, runEngine } from "../../../reference/run-engine.ts";
import { complaints, schemaOf } from "./validating.ts";

const seed = Number(process.env.SEED ?? 1);
const numRuns = Number(process.env.RUNS ?? 40);
const isSplitIndex = (text) => /<parts[ >/]/.test(text);

test("xmllint accepts whatever a generated mapping writes", { timeout: 600_000 }, async () => {
  let validated = 0;
  const property = fc.asyncProperty(fc.gen(), async (draw) => {
    const dice = diceOf(draw);
    const kind = { dirty: dice.below(3) === 0, split: dice.below(5) === 0 };
    const yaml = stringify(generateMapping(dice, kind), { lineWidth: 0 });
    const mapping = await mappingOf(yaml);
    // No schema can take a root of any name.
    if (mapping.definition.root.nameTemplate) return;
    const documents = [];
    for (const csv of [generateRows(dice, kind.dirty).csv, generateRows(dice, kind.dirty).csv, `${HEADER.join()}\n`]) {
      const { outputs = {} } = await runEngine(mapping, csv);
      const written = Object.keys(outputs)
        .flatMap((name) => (name.endsWith("xml") ? outputs[name] : []))
        .filter((text) => !isSplitIndex(text));
      // libxml2 takes no number of more than 24 digits, though XML Schema does.
      documents.push(...written.filter((text) => !/(\d\.?){25}/.test(text)));
    }
    if (documents.length === 0) return;
    const files = await schemaOf(mapping, dice.below(4) === 0 ? undefined : HEADER);
    const found = complaints(files, documents);
    const story = [yaml, ...files.map(({ text }) => text), documents[found.findIndex(Boolean)]].join("\n");
    expect(found.join(""), story).toBe("");
    validated += documents.length;
  });
  await fc.assert(property, { seed, numRuns, unbiased: true, endOnFailure: true });
  expect(validated).toBeGreaterThan(numRuns);
});

test("xmllint can follow any arrangement of siblings that share names", { timeout: 600_000 }, async () => {
  const property = fc.asyncProperty(fc.gen(), async (draw) => {
    const dice = diceOf(draw);
    const one = (...choices) => choices[dice.below(choices.length)];
    const guard = () => one({}, {}, { $if: one("x", "!x", "y == '1'", "y == '2'") }, { $each: "row" }, { $group: "y" });
    const block = (depth) =>
      Object.fromEntries(
        Array.from({ length: 1 + dice.below(4) }, (_, at) => {
          const name = one("a", "a", "b", "n:a", ...(depth > 0 ? ["."] : []));
          const isBlock = name === "." || (depth > 0 && dice.below(4) === 0);
          const content = isBlock ? block(depth - 1) : { $value: one("${x}", "${y}", "k") };
          return [`${name}[${at + 1}]`, { ...guard(), $empty: one("keep", "omit", "nil"), ...content }];
        }),
      );
    const settings = { input: { delimiter: "," }, namespaces: { n: "urn:n" }, fields: { x: "integer" } };
    const yaml = stringify({ version: 1, ...settings, document: { r: block(2) } });
    const mapping = await mappingOf(yaml);
    const documents = [];
    for (const count of [0, 1, 2, 3, 5]) {
      const rows = Array.from({ length: count }, () => `${one("", "7")},${one("", "1", "2")},z\n`);
      documents.push((await runEngine(mapping, `x,y,z\n${rows.join("")}`)).outputs.xml);
    }
    const files = await schemaOf(mapping, ["x", "y", "z"]);
    const found = complaints(files, documents);
    expect(
      found.join(""),
      [yaml, ...files.map(({ text }) => text), documents[found.findIndex(Boolean)]].join("\n"),
    ).toBe("");
  });
  await fc.assert(property, { seed, numRuns, unbiased: true, endOnFailure: true });
});
