import { appendFileSync, cpSync, existsSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { AssetStaging, FileSystem } from "aws-cdk-lib";
import { Code, LayerVersion } from "aws-cdk-lib/aws-lambda";
import type { Construct } from "constructs";
import { refuse } from "./check-props.ts";
import { askChecker } from "./checker/ask.ts";
import { withAssetFolder } from "./files.ts";

export interface ShippedAdapters {
  layer: LayerVersion;
  /** The module's path as the function sees it. */
  path: string;
  /** Its copy in the cloud assembly, to check mappings with. */
  localPath: string;
}

const FOLDER = "rowtree-adapters";
const ENTRY = "index.mjs";

/** Puts the user's module into a layer, and loads that copy, so that an import left behind fails at synth. */
export function shipAdapters(scope: Construct, given: string): ShippedAdapters {
  const source = resolve(given);
  const isFolder = statSync(source, { throwIfNoEntry: false })?.isDirectory();
  if (isFolder === undefined) refuse(scope, `adapters names ${source}, which does not exist.`);
  if (isFolder ? !existsSync(join(source, ENTRY)) : !/\.m?js$/.test(source)) {
    refuse(scope, `adapters names ${source}. Name a JavaScript module (.mjs or .js), or a folder with an ${ENTRY}.`);
  }

  return withAssetFolder(scope, (asset) => {
    const folder = join(asset, FOLDER);
    const module = join(folder, ENTRY);
    cpSync(source, isFolder ? folder : module, { recursive: true, dereference: true });
    // A conversion's id covers this one file, so it has to change whenever a file beside it does.
    if (isFolder) appendFileSync(module, `\n// ${FileSystem.fingerprint(folder)}\n`);
    // Lambda does not guess a .js file's kind from its syntax, and the project's own package.json stays behind.
    const manifest = join(folder, "package.json");
    if (!existsSync(manifest)) writeFileSync(manifest, '{ "type": "module" }\n');

    const preface =
      `The adapters in ${source} cannot be loaded as they would be shipped. ` +
      `If they import other files or packages, bundle them, or name a folder with an ${ENTRY} and all that it needs. ` +
      'On Lambda, require() cannot load an ES module, and a .js file is one only if its package.json says "type": "module".';
    askChecker(scope, { adapters: module }, preface);
    const { absoluteStagedPath } = new AssetStaging(scope, "AdaptersCopy", { sourcePath: asset });
    const layer = new LayerVersion(scope, "Adapters", { code: Code.fromAsset(asset), description: "rowtree adapters" });
    return { layer, path: `/opt/${FOLDER}/${ENTRY}`, localPath: join(absoluteStagedPath, FOLDER, ENTRY) };
  });
}
