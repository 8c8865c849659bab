import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";

function convert(name, ...args) {
  const call = [resolve("dist/cli.js"), "convert", "input.csv", "-m", "mapping.yaml", ...args];
  return execFileSync(process.execPath, call, { cwd: join("examples", name), encoding: "utf8" });
}

function filesIn(folder) {
  return Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]));
}

test.each([
  ["sepa-credit-transfer", ["--param", "run=RUN-17", "--param", "created=2027-01-08T09:00:00Z"]],
  ["ubl-invoice", []],
  ["product-feed", []],
  ["gpx-track", []],
])("%s writes its expected.xml", (name, args) => {
  expect(convert(name, ...args)).toBe(readFileSync(join("examples", name, "expected.xml"), "utf8"));
});

test.each(["sitemap", "sitemap-index"])("%s writes its expected parts", (name) => {
  const scratch = mkdtempSync(join(tmpdir(), "rowtree-example-"));
  onTestFinished(() => rmSync(scratch, { recursive: true }));
  convert(name, "-o", join(scratch, "sitemap"));
  expect(filesIn(join(scratch, "sitemap"))).toEqual(filesIn(join("examples", name, "expected")));
});
