// One CSV file of invoices to a named file for each, at two sizes. After `npm run build`:
//
//   node bench/many-documents.ts [runs]
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { measure, median, nodeCommand, type Usage } from "./measure.ts";
import { count, printTable } from "./table.ts";
import { amount, pick, seeded } from "./tables/generator.ts";

const SIZES = [10_000, 100_000];
const LINES = 5;
const CLI = join(import.meta.dirname, "../dist/cli.js");
const MAPPING = join(import.meta.dirname, "mappings/invoices.yaml");

/** No two lines of an invoice are neighbours, which is the most work. */
function invoicesCsv(invoices: number): string {
  const random = seeded(1);
  const rows = Array.from({ length: invoices * LINES }, (_, row) => {
    const number = row % invoices;
    const item = pick(random, ["Desk lamp", "Green tea", "Installation", "Nuts & bolts"]);
    return `INV-${number},Customer ${number},${item},${1 + random(20)},${amount(random, 500)},${pick(random, ["19", "7"])}\n`;
  });
  return `no,buyer,item,qty,price,rate\n${rows.join("")}`;
}

function convertOnce(folder: string, invoices: number): Usage {
  const output = join(folder, "out");
  const command = nodeCommand(CLI, "convert", join(folder, `${invoices}.csv`), "-m", MAPPING, "-o", output);
  const [usage] = measure([command], 1);
  const files = readdirSync(output).length;
  rmSync(output, { recursive: true });
  if (files !== invoices) throw new Error(`${invoices} invoices gave ${files} files`);
  return usage;
}

const folder = mkdtempSync(join(tmpdir(), "rowtree-bench-"));
try {
  for (const size of SIZES) writeFileSync(join(folder, `${size}.csv`), invoicesCsv(size));
  const rounds = Array.from({ length: Number(process.argv[2] ?? 3) }, () =>
    SIZES.map((size) => convertOnce(folder, size)),
  );
  const of = (at: number, key: keyof Usage): number => median(rounds.map((round) => round[at][key]));
  printTable(
    [`Invoices of ${LINES} lines`, "CPU s", "Wall s", "Peak MiB", "CPU against the first"],
    SIZES.map((size, at) => [
      count(size),
      of(at, "cpuSeconds").toFixed(2),
      of(at, "wallSeconds").toFixed(2),
      of(at, "peakMiB").toFixed(0),
      (of(at, "cpuSeconds") / of(0, "cpuSeconds")).toFixed(1),
    ]),
  );
} finally {
  rmSync(folder, { recursive: true });
}
