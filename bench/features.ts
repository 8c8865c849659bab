// What one more feature costs: the typed and nested mapping, plain and with each feature added alone.
import { mappingArguments, rowtreeCommand } from "./contenders.ts";
import { inputFile } from "./inputs.ts";
import { measure } from "./measure.ts";
import { count, printTable } from "./table.ts";
import type { Settings } from "./workloads.ts";

/** Each label, with its file in bench/mappings. The plain mapping comes first. */
export const FEATURE_MAPPINGS = {
  plain: "nested",
  where: "features/where",
  $if: "features/if",
  "a template of two values": "features/template",
  "upper()": "features/upper",
  "a lookup": "features/lookup",
  pattern: "features/pattern",
  "a document total": "features/total",
  schema: "features/schema",
  maxRejects: "features/max-rejects",
};

export function features({ rows, runs, cli }: Settings): void {
  console.log(`\nfeatures: the nested mapping with one feature added; ${count(rows)} rows`);
  const file = inputFile("orders", rows);
  const commands = Object.values(FEATURE_MAPPINGS).map((name) => rowtreeCommand(cli, file, mappingArguments(name)));
  const seconds = measure(commands, runs).map(({ cpuSeconds }) => cpuSeconds);
  printTable(
    ["", "CPU s", "Multiple of plain"],
    Object.keys(FEATURE_MAPPINGS).map((label, index) => [
      label,
      seconds[index].toFixed(2),
      (seconds[index] / seconds[0]).toFixed(2),
    ]),
  );
}
