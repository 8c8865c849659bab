import { type Command, measure, type Usage } from "./measure.ts";
import { printTable } from "./table.ts";

/** Measures the commands, and prints a line for each under its label. */
export function compare(commands: Record<string, Command>, runs: number): Usage[] {
  const usages = measure(Object.values(commands), runs);
  printTable(
    ["", "CPU s", "Wall s", "Peak MiB"],
    Object.keys(commands).map((label, index) => {
      const { cpuSeconds, wallSeconds, peakMiB } = usages[index];
      return [label, cpuSeconds.toFixed(2), wallSeconds.toFixed(2), peakMiB.toFixed(0)];
    }),
  );
  return usages;
}
