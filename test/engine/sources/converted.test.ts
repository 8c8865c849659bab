import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";

const convert = (input, ...settings) =>
  spawnSync(
    process.execPath,
    ["dist/cli.js", "convert", "-", "-f", "jsonl", ...settings.flatMap((setting) => ["--set", setting])],
    { input, encoding: "utf8" },
  );

test("an empty last column is there only for a mapping that asks for it", () => {
  expect(convert("a,b,\n", "input.header=false").stdout).toBe('{"column1":"a","column2":"b"}\n');
  for (const column of ["3", "column3"]) {
    const { stdout } = convert("a,b,,\n", "input.header=false", `fields.note.column=${column}`);
    expect(stdout).toBe('{"column1":"a","column2":"b","note":""}\n');
  }
  expect(convert("a,b,\n", "input.header=false", "fields.note.column=4").stderr).toContain("[MISSING_COLUMN]");
});

test("a stated delimiter that the file lacks is named as the cause", () => {
  expect(convert("a\tb\n1\t2\n", "input.delimiter=;", "fields.a=integer").stderr).toContain("Check input.delimiter.");
});

test("full-width digits are named as the cause", () => {
  expect(convert("a\n１２\n", "fields.a=integer").stderr).toContain("not ASCII");
});
