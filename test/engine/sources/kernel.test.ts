import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { BINARY_PATH, compileKernel } from "../../../scripts/kernel.ts";
import { folderWith } from "../../cli/running.ts";
import { run } from "../run/harness.ts";

it("is what its source compiles to", async () => {
  expect(readFileSync(BINARY_PATH, "utf8")).toBe(await compileKernel());
});

it("leaves nothing behind for the next conversion that reuses its memory", async () => {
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

describe("where it cannot be loaded", () => {
  const NO_WEBASSEMBLY = "delete globalThis.WebAssembly;";
  const NO_MEMORY = 'WebAssembly.Memory = function () { throw new RangeError("no address space"); };';
  const SMALL = `a,b\n${'1," x ""y"" &"\n'.repeat(600)}`;

  /** Converts in.csv, with a script that runs first in every thread. */
  function convert(preload, files, flags = "") {
    const { shell, read } = folderWith({ ...files, "preload.cjs": preload });
    const { status, stderr } = shell(
      `NODE_OPTIONS="--require ./preload.cjs" rowtree convert in.csv -o out.xml --report report.json ${flags}`,
    );
    const { warnings, error } = JSON.parse(read("report.json"));
    return { status, stderr, warnings, error, xml: status === 0 ? read("out.xml") : undefined };
  }

  function expectOneWarning({ stderr, warnings }, cause) {
    expect(warnings).toEqual([{ code: "SLOW_READER", count: 1, message: expect.stringContaining(cause) }]);
    expect(stderr.match(/SLOW_READER/g)).toHaveLength(1);
    expect(stderr).toContain("--jitless");
  }

  it.each([
    [NO_WEBASSEMBLY, "WebAssembly is not defined"],
    [NO_MEMORY, "no address space"],
  ])("the output is the same, with one warning that names the cause: %s", (preload, cause) => {
    const [slow, fast] = [preload, ""].map((script) => convert(script, { "in.csv": SMALL }));
    expect(slow.xml).toContain('<b> x "y" &amp;</b>');
    expect(slow.xml).toBe(fast.xml);
    expect(fast.warnings).toEqual([]);
    expectOneWarning(slow, cause);
  });

  it("many ranges on several threads give one warning", () => {
    const files = { "in.csv": `a,b\n${`1,${"x".repeat(1000)}\n`.repeat(9000)}` };
    expectOneWarning(convert(NO_MEMORY, files, "--jobs 2"), "no address space");
  });

  it("lookup tables add no warning", () => {
    const mapping = "version: 1\nlookups: { one: { file: t.csv, key: k }, two: { file: t.csv, key: k } }";
    const files = { "in.csv": SMALL, "t.csv": "k,v\n1,x\n", "m.yaml": mapping };
    expectOneWarning(convert(NO_MEMORY, files, "-m m.yaml"), "no address space");
  });

  it("a dialect that it would not have read gives no warning", () => {
    const { status, warnings } = convert(NO_MEMORY, { "in.csv": "a::b\n1::2\n" }, "--set input.delimiter=::");
    expect([status, warnings]).toEqual([0, []]);
  });

  it("errors.fatal can make it fail the file", () => {
    const files = { "in.csv": SMALL, "m.yaml": "version: 1\nerrors: { fatal: [SLOW_READER] }" };
    expect(convert(NO_MEMORY, files, "-m m.yaml").error).toMatchObject({ code: "SLOW_READER" });
  });
});
