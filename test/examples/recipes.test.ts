import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { recipeNames } from "../../engine/language/recipes/packaged.ts";
import { folderWith } from "../cli/running.ts";

const filesIn = (folder) => readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]);

test.each(await recipeNames())("the example of %s writes what is expected", (recipe) => {
  const folder = resolve("examples", `recipe-${recipe.split("@")[0]}`);
  const { run, read, path } = folderWith();
  const created = recipe.startsWith("sepa") ? ["--set", "constants.created=2026-03-30T09:00:00Z"] : [];
  const { status, stderr } = run(
    "convert",
    `${folder}/input.csv`,
    "-m",
    `${folder}/mapping.yaml`,
    "-o",
    "out",
    ...created,
  );
  expect([status, stderr]).toEqual([0, ""]);
  if (existsSync(`${folder}/expected`)) expect(filesIn(path("out"))).toEqual(filesIn(`${folder}/expected`));
  else expect(read("out")).toBe(readFileSync(`${folder}/expected.xml`, "utf8"));
});

test.each(await recipeNames())("the other commands take the example of %s", (recipe) => {
  const folder = resolve("examples", `recipe-${recipe.split("@")[0]}`);
  const [mapping, input] = [`${folder}/mapping.yaml`, `${folder}/input.csv`];
  const { run } = folderWith();
  for (const command of [
    ["check", mapping],
    ["check", mapping, input],
    ["check", mapping, input, "--explain"],
    ["xsd", mapping, input, "-o", "xsd"],
    ["convert", input, "-m", mapping, "-f", "json", "-o", "json"],
  ]) {
    const { status, stderr } = run(...command);
    expect(status, `${command.join(" ")}: ${stderr}`).toBe(0);
  }
});
