import { readdirSync, readFileSync } from "node:fs";
import { posix, sep } from "node:path";
import { describe, expect, test } from "vitest";

/** The places that each shipped folder may import from, besides itself. */
const MAY_IMPORT = {
  engine: [],
  library: ["engine/"],
  lambda: ["engine/", "library/"],
  editor: ["engine/", "library/"],
  cli: ["engine/", "library/", "lambda/", "editor/"],
  // The construct ships the built function, and shares only names and the syntax of patterns with its source.
  infra: ["engine/", "library/", "lambda/settings.ts", "lambda/metric-names.ts", "lambda/key-patterns.ts"],
};

/** Each folder of the engine may import only from those before it. That goes for types too. */
const ENGINE_LAYERS = [
  "base",
  "values",
  "sources",
  "language",
  "plan",
  "schema",
  "rules",
  "store",
  "codegen",
  "run",
  "tools",
];

function pointsUpward(file, target) {
  if (!file.startsWith("engine/") || !target.startsWith("engine/")) return false;
  const [from, to] = [file, target].map((path) => ENGINE_LAYERS.indexOf(path.split("/")[1]));
  return from < 0 || to < 0 || to > from;
}

/** The editor's page runs in a browser, and shares only the protocol with the rest. */
function crossesPageBoundary(file, target) {
  const [from, to] = [file, target].map((path) => path.startsWith("editor/page/"));
  return from !== to && target !== "editor/protocol.ts";
}

/** Packages that only some folders may use. */
const RESERVED = [
  [/^(aws-cdk-lib|constructs)(\/|$)/, ["infra"]],
  [/^(@aws-sdk\/|@smithy\/|@aws-lambda-powertools\/|aws-lambda$)/, ["lambda", "cli"]],
  [
    /^(node:)?(fs|os|process|console|child_process|worker_threads|net|tls|dns|https?|http2)(\/|$)/,
    ["library", "lambda", "cli", "infra", "editor"],
  ],
  [/^(preact|@preact\/|@codemirror\/|@lezer\/|lucide-preact)/, ["editor"]],
];

function faults(file, source) {
  const folder = file.split("/")[0];
  const code = source.replace(/^\s*(\/\/|\/?\*).*$/gm, "");
  const imports = [...code.matchAll(/(?:\bfrom |^import |\b(?:import|require)\(\s*)"([^"\s]+)"(?=[;,)]|\s+with|\n)/gm)];
  const found = imports
    .map(([, specifier]) => specifier)
    .filter((specifier) => {
      if (!specifier.startsWith(".")) {
        return RESERVED.some(([pattern, folders]) => pattern.test(specifier) && !folders.includes(folder));
      }
      const target = posix.join(posix.dirname(file), specifier);
      if (pointsUpward(file, target) || crossesPageBoundary(file, target)) return true;
      return ![`${folder}/`, "package.json", ...MAY_IMPORT[folder]].some((place) => target.startsWith(place));
    })
    .map((specifier) => `${file} imports ${specifier}`);
  const globals = folder === "engine" ? (code.match(/\b(process\.(env|std\w+|exit)|console\.\w+)/g) ?? []) : [];
  return [...found, ...globals.map((name) => `${file} uses ${name}`)];
}

test.each(Object.keys(MAY_IMPORT))("%s/ keeps to its import rules", (folder) => {
  const files = readdirSync(folder, { recursive: true })
    .filter((name) => /\.tsx?$/.test(name))
    .map((name) => `${folder}/${name.replaceAll(sep, "/")}`);
  expect(files).not.toEqual([]);
  expect(files.flatMap((file) => faults(file, readFileSync(file, "utf8")))).toEqual([]);
});

describe("the rules catch", () => {
  test.each([
    ["engine/sources/a.ts", 'import { readFile } from "node:fs/promises";'],
    ["engine/a.ts", 'const { S3 } = await import("@aws-sdk/client-s3");'],
    ["engine/sources/a.ts", 'import type {\n  A,\n} from "../../library/index.ts";'],
    ["engine/a.ts", "const debug = process.env.DEBUG;"],
    ["engine/a.ts", "console.log(1);"],
    ["engine/plan/a.ts", 'import type { Row } from "../store/row.ts";'],
    ["engine/sources/csv/a.ts", 'const { load } = await import("../../language/load.ts");'],
    ["engine/run/a.ts", 'import { b } from "../unlisted/b.ts";'],
    ["library/a.ts", 'export * from "../lambda/index.ts";'],
    ["lambda/a.ts", 'import "../local/offline.ts";'],
    ["lambda/a.ts", 'import { preview } from "../editor/preview/draft.ts";'],
    ["editor/page/a.tsx", 'import { quoted } from "../../engine/base/errors.ts";'],
    ["editor/a.ts", 'import { call } from "./page/api.ts";'],
    ["cli/a.ts", 'import { App } from "aws-cdk-lib";'],
    ["infra/a.ts", 'import { handler } from "../lambda/index.ts";'],
  ])("%s: %j", (file, source) => {
    expect(faults(file, source)).toHaveLength(1);
  });
});
