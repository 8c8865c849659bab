// Writes templates.json from the code of the first release. It needs the git history:
//   node test/infra/released/generate.ts && npx biome format --write test/infra/released
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { PROPS, STATEFUL_TYPES, synthesize } from "./stacks.ts";

const RELEASE = "50f8891";

const checkout = mkdtempSync(join(tmpdir(), "rowtree-release-"));
execFileSync("tar", ["-x", "-C", checkout], { input: execFileSync("git", ["archive", RELEASE], { maxBuffer: 1e8 }) });
symlinkSync(resolve("node_modules"), join(checkout, "node_modules"), "junction");
process.chdir(checkout);
execFileSync(process.execPath, ["scripts/build.ts"], { stdio: "inherit" });
const { RowtreeConverter } = await import(pathToFileURL("infra/index.ts").href);
const { context } = JSON.parse(readFileSync("cdk.json", "utf8"));

const templates = {};
for (const [name, props] of Object.entries(PROPS)) {
  const { Resources, Outputs } = synthesize(RowtreeConverter, props, context, join(checkout, "out", name));
  const stateful = Object.entries(Resources).filter(([, { Type }]) => STATEFUL_TYPES.includes(Type));
  templates[name] = {
    ids: [...Object.keys(Resources), ...Object.keys(Outputs)],
    stateful: Object.fromEntries(stateful),
  };
}
writeFileSync(join(import.meta.dirname, "templates.json"), `${JSON.stringify(templates)}\n`);
process.chdir(tmpdir());
rmSync(checkout, { recursive: true });
