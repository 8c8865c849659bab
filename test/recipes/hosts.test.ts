// The recipes are in every bundle: the function, the construct's checker and the command line.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { folderWith } from "../cli/running.ts";
import { useService } from "../e2e/harness.ts";
import { build, folderOf } from "../infra/synth.ts";

const world = useService();
const example = (path) => readFileSync(`examples/recipe-${path}`, "utf8");

test("the function converts with a stored mapping that extends a recipe", async () => {
  await world.service.putMapping("bills.yaml", example("peppol-invoice/mapping.yaml"));
  expect((await world.convert("bills/a.csv", example("peppol-invoice/input.csv"))).status).toBe("converted");
  expect(await world.service.output("xml/bills/a.csv/2026_17.xml")).toBe(
    example("peppol-invoice/expected/2026_17.xml"),
  );
});

test("the construct takes such a mapping, and refuses one that lacks a constant", () => {
  const mapping = example("sitemap/mapping.yaml");
  expect(() => build({ mappings: folderOf({ "a.yaml": mapping }) })).not.toThrow();
  expect(() => build({ mappings: folderOf({ "a.yaml": mapping.replace(/constants.*/s, "") }) })).toThrow(
    /needs "site"/,
  );
});

test("recipes lists them for people and as data", () => {
  const { run } = folderWith();
  expect(run("recipes", "sepa-direct-debit").stdout).toMatch(
    /Required.* creditorId +your SEPA.*Other inputs:.*Not covered:/s,
  );
  expect(JSON.parse(run("recipes", "--json").stdout)).toContainEqual(
    expect.objectContaining({
      name: "sitemap@1",
      needs: [
        { oneOf: ["url"], if: {} },
        { oneOf: ["site"], if: {} },
      ],
    }),
  );
  expect(run("recipes", "sitmap")).toMatchObject({ status: 2, stderr: expect.stringContaining("rowtree:sitemap@1") });
});
