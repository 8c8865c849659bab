// esbuild makes a chunk for each set of entry points that share code, and Node takes a millisecond to find each.
// Where every entry point imports the same core, that core stays in one piece.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { Metafile, Plugin } from "esbuild";

/** `trial` is of the same build without this plugin. It names the modules that are loaded with `import()` too. */
export function coreChunk(core: string, trial: Metafile): Plugin {
  const entryPoints = Object.values(trial.outputs).flatMap(({ entryPoint }) => entryPoint ?? []);
  const modules = new Set(
    entryPoints.filter((path) => trial.inputs[path].format === "esm").map((path) => resolve(path)),
  );
  return {
    name: "core-chunk",
    setup(plugin) {
      plugin.onLoad({ filter: /./, namespace: "file" }, ({ path }) => {
        if (!modules.has(path) || path === resolve(core)) return undefined;
        const contents = `${readFileSync(path, "utf8")}\nimport ${JSON.stringify(resolve(core))};`;
        return { contents, loader: "default" };
      });
    },
  };
}
