// Writes dist/: the bin, the library, the construct and the Lambda bundle.
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { type BuildOptions, build } from "esbuild";
import { mappingJsonSchema } from "../engine/language/json-schema.ts";
import { makeAscii } from "./bundling/ascii.ts";
import { lazyBuiltins } from "./bundling/builtins.ts";
import { coreChunk } from "./bundling/core-chunk.ts";
import { buildEditorPage } from "./bundling/editor-page.ts";
import { licenceNotices } from "./bundling/licence-notices.ts";
import { pureSdkSchemas } from "./bundling/sdk-schemas.ts";
import { reduceSourceMap } from "./bundling/source-map.ts";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));

/** Every run needs these, and one bundled file loads several times faster than their many modules. */
const ALWAYS_NEEDED = ["commander", "csv-parse", "jsep", "yaml", "zod"];

const common: BuildOptions = {
  bundle: true,
  platform: "node",
  format: "esm",
  logLevel: "warning",
  // What few files need, such as encodings and the other AWS clients, is then not even parsed.
  splitting: true,
  // The same parser as ES modules, which leave out what is not used.
  alias: { yaml: "./node_modules/yaml/browser/index.js" },
  // Both are for speed: constants are folded into the loops, and fields get their type from their first value.
  minifySyntax: true,
  tsconfigRaw: { compilerOptions: { useDefineForClassFields: false, verbatimModuleSyntax: true } },
  // Bundled CommonJS packages still ask for Node's own modules with require.
  banner: {
    js: 'import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);',
  },
};

/** `core` is the module that every run loads, with all that it imports. */
async function bundle(folder: string, core: string, options: BuildOptions): Promise<void> {
  const settings = { ...common, ...options, outdir: folder, metafile: true } as const;
  const plugins = [lazyBuiltins, pureSdkSchemas];
  const trial = await build({ ...settings, plugins, write: false });
  const { metafile } = await build({ ...settings, plugins: [...plugins, coreChunk(core, trial.metafile)] });
  for (const path of Object.keys(metafile.outputs).filter((output) => !output.endsWith(".map"))) {
    if (options.sourcemap) reduceSourceMap(path);
    makeAscii(path);
  }
  writeFileSync(`${folder}/THIRD-PARTY-NOTICES.txt`, licenceNotices(metafile));
}

const entries = {
  cli: "cli/main.ts",
  index: "library/index.ts",
  "range-thread": "library/range-thread.ts",
  "editor-worker": "editor/editor-worker.ts",
  "serve-thread": "cli/serve/serve-thread.ts",
  cdk: "infra/index.ts",
  "cdk-checker": "infra/checker/main.ts",
};

rmSync("dist", { recursive: true, force: true });
await bundle("dist", "cli/convert.ts", {
  entryPoints: entries,
  target: "node20",
  external: Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }).filter(
    (name) => !ALWAYS_NEEDED.includes(name),
  ),
});
await buildEditorPage("dist/editor");
writeFileSync("dist/mapping.schema.json", `${JSON.stringify(mappingJsonSchema(), null, 2)}\n`);
await bundle("dist/lambda", "lambda/index.ts", {
  entryPoints: ["lambda/index.ts"],
  outExtension: { ".js": ".mjs" },
  target: "node24",
  mainFields: ["module", "main"],
  minify: true,
  legalComments: "none",
  sourcemap: true,
});
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.types.json"], { stdio: "inherit" });
