// For a longer search: SEED=7 RUNS=2000 npx vitest run test/engine/tools/unmarshal/generated
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { RowtreeError } from "../../../../engine/base/errors.ts";
import { Unmarshalling } from "../../../../engine/tools/unmarshal/unmarshalling.ts";
import { seededDice } from "../../../reference/dice.ts";
import { generateMapping } from "../../../reference/generate-mapping.ts";
import { generateRows } from "../../../reference/generate-rows.ts";
import { mappingOf, runEngine } from "../../../reference/run-engine.ts";
import { inChunks, recorder } from "../../run/harness.ts";

const seed = Number(process.env.SEED ?? 1);
const runs = Number(process.env.RUNS ?? 60);

test("any generated mapping gives a CSV or an error of rowtree's own", { timeout: 600_000 }, async () => {
  let restored = 0;
  for (let run = 0; run < runs; run++) {
    const dice = seededDice(seed * 100_000 + run);
    const yaml = stringify(generateMapping(dice, { dirty: false, split: false }), { lineWidth: 0 });
    const mapping = await mappingOf(yaml);
    const { outputs = {} } = await runEngine(mapping, generateRows(dice, false).csv);
    for (const [format, document] of Object.entries(outputs)) {
      const { job } = recorder();
      const input = inChunks(Buffer.from(document), 4096);
      const openOutput = () => job.openOutput({ format: "csv" });
      const error = await new Unmarshalling({ input, format, mapping, openOutput, temp: job.temp })
        .run()
        .catch((e) => e);
      if (error) expect.soft(error, `${error.stack}\n${format}\n${yaml}`).toBeInstanceOf(RowtreeError);
      else restored++;
    }
  }
  expect(restored).toBeGreaterThan(runs / 2);
});
