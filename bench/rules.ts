// What the receiver's rules cost for an invoice. It reads the published rules from ../shared/public, as
// `npm run conformance` does. After `npm run build`:
//
//   node bench/rules.ts [runs]
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { publicRules } from "../scripts/conformance/public-rules.ts";
import { DEFAULT_CLI, exampleArguments, rowtreeCommand } from "./contenders.ts";
import { type Command, measure } from "./measure.ts";
import { printTable } from "./table.ts";
import { seeded } from "./tables/generator.ts";
import { INVOICE_LINES } from "./tables/invoice-lines.ts";

const MANY = 21;
const { files } = publicRules(join(import.meta.dirname, "../../shared/public"));
const folder = mkdtempSync(join(tmpdir(), "rowtree-bench-"));

function convert(invoices: number, lines: number, rules: string[]): Command {
  const rowAt = INVOICE_LINES.rows(seeded(1), invoices * lines);
  const rows = Array.from({ length: invoices * lines }, (_, row) => {
    const cells = [`INV-${Math.floor(row / lines)}`, ...rowAt(row % lines).slice(1)];
    return `${cells.map((cell) => `"${cell}"`).join(",")}\n`;
  });
  const input = join(folder, `${invoices}-of-${lines}.csv`);
  writeFileSync(input, `${INVOICE_LINES.header.join(",")}\n${rows.join("")}`);
  const settings = ["output.split.by=Invoice", ...rules.map((file) => `rules=${file}`)].flatMap((set) => [
    "--set",
    set,
  ]);
  return rowtreeCommand(DEFAULT_CLI, input, [
    ...exampleArguments("ubl-invoice"),
    ...settings,
    "-o",
    join(folder, "out"),
  ]);
}

try {
  const cases = {
    "1 invoice of 10 lines": [1, 10],
    [`${MANY} invoices of 10 lines`]: [MANY, 10],
    "1 invoice of 1,000 lines": [1, 1000],
  };
  const commands = Object.values(cases).flatMap(([invoices, lines]) => [
    convert(invoices, lines, []),
    convert(invoices, lines, [files.ubl]),
  ]);
  const usages = measure(commands, Number(process.argv[2] ?? 3));
  printTable(
    ["EN 16931 for UBL", "CPU s without rules", "CPU s", "Wall s", "Peak MiB"],
    Object.keys(cases).map((name, at) => {
      const [plain, { cpuSeconds, wallSeconds, peakMiB }] = usages.slice(2 * at);
      return [name, plain.cpuSeconds.toFixed(2), cpuSeconds.toFixed(2), wallSeconds.toFixed(2), peakMiB.toFixed(0)];
    }),
  );
  const further = (usages[3].cpuSeconds - usages[1].cpuSeconds) / (MANY - 1);
  console.log(`  Each further invoice of 10 lines: ${further.toFixed(3)} CPU s.`);
} finally {
  rmSync(folder, { recursive: true });
}
