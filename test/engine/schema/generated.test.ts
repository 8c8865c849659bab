// For a longer search: SEED=7 RUNS=2000 npx vitest run test/engine/schema/generated
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { seededDice } from "../../reference/dice.ts";
import { generateMapping } from "../../reference/generate-mapping.ts";
import { generateRows, HEADER, LOOKUPS } from "../../reference/generate-rows.ts";
import { attempt, mappingOf } from "../run/harness.ts";
import { schemaOf } from "../tools/xsd/validating.ts";

const seed = Number(process.env.SEED ?? 1);
const runs = Number(process.env.RUNS ?? 40);
const TABLES = Object.fromEntries(Object.entries(LOOKUPS).map(([name, { csv }]) => [`${name}.csv`, csv]));

test("a generated mapping writes the same under the schema that was made from it", { timeout: 600_000 }, async () => {
  let compared = 0;
  for (let run = 0; run < runs; run++) {
    const dice = seededDice(seed * 100_000 + run);
    const dirty = run % 3 === 0;
    const generated = generateMapping(dice, { dirty, split: false });
    // With a stated header, `*` has its real columns as soon as the mapping is loaded.
    const input = { ...generated.input, header: HEADER, skip: 1 };
    const yaml = stringify({ ...generated, input, version: undefined }, { lineWidth: 0 });
    const mapping = await mappingOf(yaml, TABLES);
    const { csv } = generateRows(dice, dirty);
    const free = await attempt(yaml, csv, { files: TABLES });
    // No schema can take a root of any name.
    if (free.error || mapping.definition.root.nameTemplate) continue;
    const schema = (await schemaOf(mapping, HEADER)).map(({ name, text }) => [name, text]);
    const files = { ...TABLES, ...Object.fromEntries(schema) };
    const held = await attempt(`schema: schema.xsd\n${yaml}`, csv, { files }).catch((error) => ({ error }));
    expect.soft(held.error?.message ?? held.texts, `run ${run}\n${yaml}`).toEqual(free.texts);
    compared++;
  }
  expect(compared).toBeGreaterThan(runs / 3);
});
