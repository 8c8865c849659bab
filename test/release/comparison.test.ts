// The engine against that of the first release, on generated mappings: the same bytes, counts, warnings and rejects.
// For a longer search: SEED=7 RUNS=3000 npm run test:release
import * as fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { stringify } from "yaml";
import { Conversion } from "../../engine/run/convert.ts";
import { checkMapping } from "../../engine/run/mapping/checked-plan.ts";
import { loadMapping } from "../../engine/run/mapping/load.ts";
import { whyIndivisible } from "../../engine/run/strategy.ts";
import { inChunks, recorder } from "../engine/run/harness.ts";
import { schemaOf } from "../engine/tools/xsd/validating.ts";
import { diceOf } from "../reference/dice.ts";
import { generateMapping } from "../reference/generate-mapping.ts";
import { generateRows, HEADER } from "../reference/generate-rows.ts";
import { releasedEngine } from "./released-engine.ts";
import { TABLE, tightened, varied } from "./variations.ts";

const seed = Number(process.env.SEED ?? 1);
const numRuns = Number(process.env.RUNS ?? 150);
const present = {
  loadMapping,
  Conversion,
  divides: async (mapping, columns) => !whyIndivisible(await checkMapping(mapping, { columns })),
};
let released = present;

beforeAll(async () => {
  released = await releasedEngine();
});

function load(engine, files) {
  return engine.loadMapping("m.yaml", { resolve: (name) => name, read: async (uri) => Buffer.from(files[uri]) });
}

async function outcomeOf(engine, files, csv, memoryBudget?) {
  const { job, result } = recorder();
  const context = { ...job.context, params: { p: "<p>" } };
  try {
    const mapping = await load(engine, files);
    const conversion = new engine.Conversion({
      ...job,
      context,
      mapping,
      memoryBudget,
      input: inChunks(Buffer.from(csv), 4096),
    });
    await conversion.run();
    // The release did not count unwritten rows.
    const { unwritten: _, ...rows } = conversion.outcome().rows;
    // Where several values differ on the earliest line, the message may quote any of them.
    const warnings = conversion
      .outcome()
      .warnings.filter(({ code }) => code !== "ROWS_UNWRITTEN")
      .map((each) => (each.code === "VALUE_DIFFERS" ? { ...each, message: "" } : each));
    const { bytes, rejects } = result();
    const outputs = Object.fromEntries(Object.entries(bytes).map(([name, each]) => [name, each.toString("latin1")]));
    return { outputs, rows, warnings, rejects, lint: mapping.warnings, divides: await engine.divides(mapping, HEADER) };
  } catch (error) {
    if (!error.kind) throw error;
    // Of several faults in one file, either may be met first.
    return {
      failed: error.kind,
      faults: error.faults,
      ...(process.env.SAME_FAULT && { error: [error.code, error.line, error.message] }),
    };
  }
}

test.each([
  ["good rows", { dirty: false, split: false }],
  ["bad rows", { dirty: true, split: false }],
  ["split outputs", { dirty: true, split: true }],
  ["schemas", { dirty: true, split: false, schema: true }],
])("the engine agrees with the release on %s", async (_, kind) => {
  let converted = 0;
  const property = fc.asyncProperty(fc.gen(), async (draw) => {
    const dice = diceOf(draw);
    const mapping = varied(generateMapping(dice, { ...kind, firstRelease: true }), dice);
    // The release gave a whole group to the key of its first row, which could merge two invoices.
    delete mapping.output.split?.by;
    const files = { "m.yaml": stringify(mapping, { lineWidth: 0 }), "table.csv": TABLE };
    if (kind.schema) {
      const schema = await schemaOf(await load(present, files), HEADER);
      for (const { name, text } of schema) files[name] = tightened(text, dice);
      files["m.yaml"] += `schema: ${schema[0].name}\n`;
      files["m.yaml"] = files["m.yaml"]
        .replace("input:\n", `input:\n  header: ${JSON.stringify(HEADER)}\n`)
        .replace("skip: 0", "skip: 1");
    }
    const { csv } = generateRows(dice, kind.dirty);

    const expected = await outcomeOf(released, files, csv);
    if (!expected.failed) converted++;
    for (const memoryBudget of [undefined, dice.pick([1, 600, 20_000])]) {
      const actual = await outcomeOf(present, files, csv, memoryBudget);
      // More files may be divided than before, but not fewer.
      if (actual.divides && !expected.failed) expected.divides = true;
      expect(actual, [...Object.values(files), csv, memoryBudget].join("\n")).toEqual(expected);
    }
  });
  await fc.assert(property, { seed, numRuns, unbiased: true, endOnFailure: true });
  // Agreeing only that files fail would prove little.
  expect(converted).toBeGreaterThan(numRuns / 4);
});
