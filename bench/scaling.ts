// rowtree beside itself, with more rows, more threads or a schema.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { compare } from "./compare.ts";
import { mappingArguments, PAYMENTS_ARGUMENTS, rowtreeCommand } from "./contenders.ts";
import { type InputName, inputFile } from "./inputs.ts";
import { outputHash, type Usage } from "./measure.ts";
import { otherMappings } from "./other-mappings.ts";
import { count } from "./table.ts";
import type { Settings } from "./workloads.ts";

function tenfold(input: InputName, args: string[], { rows, runs, cli }: Settings): void {
  const commands = [rows, rows * 10].map((size) => [
    `${count(size)} rows`,
    rowtreeCommand(cli, inputFile(input, size), args),
  ]);
  const [small, large] = compare(Object.fromEntries(commands), runs);
  const times = (key: keyof Usage): string => `${(large[key] / small[key]).toFixed(2)} times`;
  console.log(
    `  Ten times the rows: ${times("cpuSeconds")} the CPU time, ${times("wallSeconds")} the wall time, ${times("peakMiB")} the memory.`,
  );
}

export const SCALING: Record<string, (settings: Settings) => void | Promise<void>> = {
  "cold-start": async (settings) => (await import("./cold-start.ts")).coldStart(settings),
  handler: async (settings) => (await import("./handler.ts")).handlerCost(settings),
  unmarshal: async (settings) => (await import("./unmarshal.ts")).unmarshal(settings),
  "other-mappings": otherMappings,
  "scale-groups"(settings) {
    console.log("\nscale-groups: shuffled rows into groups, with totals");
    tenfold("shuffled", mappingArguments("unsorted"), { ...settings, rows: Math.ceil(settings.rows / 2) });
  },
  "scale-tree"(settings) {
    console.log("\nscale-tree: shuffled rows into one tree");
    tenfold("categories", mappingArguments("tree"), { ...settings, rows: Math.ceil(settings.rows / 10) });
  },
  "scale-flat"(settings) {
    console.log("\nscale-flat: the flat file");
    tenfold("flat", [], settings);
  },
  async schema({ rows, runs, cli }) {
    console.log(`\nschema: ${count(rows)} payments through the pain.001 example`);
    const xsd = join(import.meta.dirname, "../../shared/public/xsd/pain.001.001.09/pain.001.001.09.xsd");
    if (!existsSync(xsd)) throw new Error(`${xsd} is missing. ISO 20022 publishes it.`);
    const file = inputFile("payments", rows);
    const [free, held] = [[], ["--set", `schema=${xsd}`]].map((extra) =>
      rowtreeCommand(cli, file, [...PAYMENTS_ARGUMENTS, ...extra]),
    );
    if ((await outputHash(free, "bytes")) !== (await outputHash(held, "bytes"))) {
      throw new Error(`the schema changes the bytes that are written for ${file}`);
    }
    const [without, withSchema] = compare({ "without schema": free, "with schema (same bytes)": held }, runs);
    console.log(`  With the schema: ${(withSchema.cpuSeconds / without.cpuSeconds).toFixed(2)} times the CPU time.`);
  },
  async "scale-jobs"({ rows, runs, cli }) {
    console.log(`\nscale-jobs: ${count(rows * 3)} nested rows`);
    const file = inputFile("orders", rows * 3);
    const [one, two] = [1, 2].map((jobs) => rowtreeCommand(cli, file, mappingArguments("nested"), jobs));
    if ((await outputHash(one, "bytes")) !== (await outputHash(two, "bytes"))) {
      throw new Error(`one thread and two write different bytes for ${file}`);
    }
    const [single, double] = compare({ "--jobs 1": one, "--jobs 2 (same bytes)": two }, runs);
    console.log(`  Two threads: ${(single.wallSeconds / double.wallSeconds).toFixed(2)} times the speed of one.`);
  },
};
