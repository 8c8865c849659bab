import { readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { comparable } from "../reference/json-tokens.ts";
import { folderWith } from "./running.ts";

test.each(readdirSync("test/cases"))("the case %s, through the built bin", (name) => {
  const at = (file) => resolve("test/cases", name, file);
  const files = readdirSync(at(""));
  const input = at(files.find((file) => file.startsWith("input.")));
  const mapping = files.filter((file) => file.startsWith("mapping.")).flatMap((file) => ["-m", at(file)]);
  const formats = files.filter((file) => file.startsWith("expected.")).map((file) => file.split(".")[1]);
  const { run, read, list } = folderWith();

  const { status, stderr } = run("convert", input, ...mapping, "--set", `output.formats=[${formats}]`, "-o", "out/");
  expect(status, stderr).toBe(0);
  expect(list("out")).toEqual(formats.map((format) => `input.${format}`));
  for (const format of formats) {
    const expected = readFileSync(at(`expected.${format}`), "utf8");
    expect(comparable(format, read(`out/input.${format}`))).toBe(comparable(format, expected));
  }
  if (mapping.length > 0) expect(run("check", mapping[1], input).stderr).toContain("no faults");
});
