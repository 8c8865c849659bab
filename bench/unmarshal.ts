// The way back, from documents that rowtree wrote.
import { execFileSync } from "node:child_process";
import { rmSync, statSync } from "node:fs";
import { mappingArguments } from "./contenders.ts";
import { type InputName, inputFile } from "./inputs.ts";
import { measure, nodeCommand } from "./measure.ts";
import { count, printTable } from "./table.ts";
import type { Settings } from "./workloads.ts";

const DOCUMENTS: [label: string, input: InputName, format: string, args: string[]][] = [
  ["flat XML", "flat", "xml", []],
  ["nested XML, typed, totals verified", "orders", "xml", mappingArguments("nested")],
  ["flat JSON Lines", "flat", "jsonl", []],
];

export function unmarshal({ rows, runs, cli }: Settings): void {
  console.log(`\nunmarshal: ${count(rows)} rows back to CSV`);
  const results = DOCUMENTS.map(([label, input, format, args]) => {
    const csv = inputFile(input, rows);
    const document = `${csv}.${format}`;
    execFileSync(process.execPath, [cli, "convert", csv, "-o", document, ...args]);
    try {
      const megabytes = statSync(document).size / 1e6;
      const [{ cpuSeconds, peakMiB }] = measure([nodeCommand(cli, "unmarshal", document, ...args)], runs);
      return [
        label,
        megabytes.toFixed(0),
        cpuSeconds.toFixed(2),
        (megabytes / cpuSeconds).toFixed(1),
        peakMiB.toFixed(0),
      ];
    } finally {
      rmSync(document);
    }
  });
  printTable(["", "MB", "CPU s", "MB per CPU s", "Peak MiB"], results);
}
