// rowtree alone, on kinds of mapping that have no hand-written peer.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { compare } from "./compare.ts";
import { exampleArguments, mappingArguments, PAYMENTS_ARGUMENTS, rowtreeCommand } from "./contenders.ts";
import { type InputName, inputFile } from "./inputs.ts";
import type { Command } from "./measure.ts";
import { count } from "./table.ts";
import type { Settings } from "./workloads.ts";

export function otherMappings(settings: Settings): void {
  const rows = Math.ceil(settings.rows / 2);
  console.log(`\nother-mappings: ${count(rows)} rows each`);
  const convert = (input: InputName, args: string[]): Command =>
    rowtreeCommand(settings.cli, inputFile(input, rows), args);
  const folder = mkdtempSync(join(tmpdir(), "rowtree-bench-"));
  const inParts = ["--set", "output.split.rows=50000", "-o", join(folder, "sitemap")];
  try {
    const commands = {
      "examples/ubl-invoice": convert("invoice-lines", exampleArguments("ubl-invoice")),
      "examples/orders": convert("example-orders", exampleArguments("orders")),
      "examples/sitemap, to files": convert("pages", [...exampleArguments("sitemap"), ...inParts]),
      "$sort of all rows": convert("shuffled", mappingArguments("sorted")),
      "nested groups by key": convert("shuffled", mappingArguments("nested-by-key")),
      "payments with maxRejects": convert("payments", [...PAYMENTS_ARGUMENTS, "--set", "errors.maxRejects=1000"]),
    };
    compare(commands, settings.runs);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
