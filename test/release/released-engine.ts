// The engine of the first release, built from this repository's history.
import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { buildSync } from "esbuild";

const RELEASE = "50f8891";

export async function releasedEngine() {
  // Inside the project, so that it finds the same packages.
  const folder = resolve("dist/release");
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  execFileSync("tar", ["-x", "-C", folder], {
    input: execFileSync("git", ["archive", RELEASE, "engine"], { maxBuffer: 1e8 }),
  });
  const contents = `
    export { loadMapping } from "./engine/mapping/load.ts";
    export { Conversion } from "./engine/run/convert.ts";
    import { checkDefinition } from "./engine/mapping/compile/check.ts";
    import { whyIndivisible } from "./engine/run/strategy.ts";
    export const divides = async ({ definition }, columns) =>
      !whyIndivisible((await checkDefinition(definition, { columns })).plan);`;
  const outfile = `${folder}/engine.mjs`;
  buildSync({
    stdin: { contents, resolveDir: folder },
    outfile,
    bundle: true,
    format: "esm",
    platform: "node",
    packages: "external",
  });
  const engine = await import(outfile);
  rmSync(folder, { recursive: true });
  return engine;
}
