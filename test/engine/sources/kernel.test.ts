import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { BINARY_PATH, compileKernel } from "../../../scripts/kernel.ts";
import { run } from "../run/harness.ts";

it("is what its source compiles to", async () => {
  expect(readFileSync(BINARY_PATH, "utf8")).toBe(await compileKernel());
});

it("confuses no values, of one mapping and the next, or of more than it can remember", async () => {
  const days = Array.from({ length: 30_000 }, (_, row) => [1 + (row % 11), 1 + (row % 12), 1900 + (row % 101)]);
  const csv = `d\n${days.map((day) => day.join("/")).join("\n")}\n`;
  const two = (number) => String(number).padStart(2, "0");
  for (const [format, month, day] of [
    ["d/M/yyyy", 1, 0],
    ["M/d/yyyy", 0, 1],
  ]) {
    const { jsonl } = await run(`fields: { d: { type: date, format: ${format} } }\noutput: { formats: [jsonl] }`, csv);
    expect(jsonl).toBe(days.map((each) => `{"d":"${each[2]}-${two(each[month])}-${two(each[day])}"}\n`).join(""));
  }
});

it("is not needed: without WebAssembly the result is the same", () => {
  const input = `a,b\n${'1," x ""y"" &"\n'.repeat(600)}`;
  const convert = (...flags) =>
    String(execFileSync(process.execPath, [...flags, "dist/cli.js", "convert", "-"], { input }));
  const without = convert("--import", "data:text/javascript,delete globalThis.WebAssembly");
  expect(without).toContain('<b> x "y" &amp;</b>');
  expect(without).toBe(convert());
});
