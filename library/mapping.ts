import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { MappingFault } from "../engine/base/errors.ts";
import type { MappingFiles } from "../engine/base/host.ts";
import { loadMapping as loadFrom } from "../engine/run/mapping/load.ts";
import type { Mapping as EngineMapping } from "../engine/run/mapping/mapping.ts";
import { callError, checkKeys } from "./call-errors.ts";
import { localFiles } from "./mapping-files.ts";

/** A checked mapping. It can serve any number of conversions, also at the same time. */
export interface Mapping {
  readonly uri: string;
  /** Covers every file of the mapping, and its overrides. */
  readonly sha256: string;
  /** Lint warnings: what is legal, but probably not what was meant. They do not stop a conversion. */
  readonly warnings: readonly MappingFault[];
}

/** A file, or YAML or JSON text. Text can name other files only if it has a `baseDirectory`. */
export type MappingSource = string | URL | { text: string; baseDirectory?: string };

export interface LoadMappingOptions {
  /** Overrides, each as `input.delimiter=;`. */
  set?: readonly string[];
}

const TEXT_URI = "<text>";

/** Callers get a handle, so that the engine's own form of a mapping is free to change. */
const loaded = new WeakMap<Mapping, EngineMapping>();

/** Rejects with a MappingError that lists every fault. */
export async function loadMapping(source: MappingSource, options: LoadMappingOptions = {}): Promise<Mapping> {
  checkKeys(options, { set: true }, "the options of loadMapping");
  const { set } = options;
  if (set !== undefined && !(Array.isArray(set) && set.every((override) => typeof override === "string"))) {
    throw callError("BAD_CALL", "the option set must be a list of strings", 'Pass set: ["input.delimiter=;"].');
  }
  const path = source instanceof URL ? fileURLToPath(source) : source;
  if (typeof path !== "string" && typeof path?.text !== "string") {
    const hint = "For an object, pass { text: JSON.stringify(object) }.";
    throw callError("BAD_CALL", "loadMapping takes a path, or { text }", hint);
  }
  if (typeof path !== "string") checkKeys(path, { text: true, baseDirectory: true }, "the source of loadMapping");
  const mapping = await (typeof path === "string"
    ? loadFrom(path, localFiles, { set })
    : loadFrom(TEXT_URI, filesForText(path.text, path.baseDirectory), { set }));
  const handle = Object.freeze({ uri: mapping.uri, sha256: mapping.sha256, warnings: mapping.warnings });
  loaded.set(handle, mapping);
  return handle;
}

export function isMapping(value: object): boolean {
  return loaded.has(value as Mapping);
}

/** @internal */
export function engineMapping(handle: Mapping): EngineMapping {
  const mapping = loaded.get(handle);
  if (mapping) return mapping;
  throw callError("BAD_CALL", "this mapping did not come from loadMapping", "Pass mapping: await loadMapping(path).");
}

function filesForText(text: string, baseDirectory: string | undefined): MappingFiles {
  return {
    resolve(name, from) {
      if (baseDirectory === undefined) {
        const hint = "Pass baseDirectory beside text.";
        throw callError("FILE_NOT_ALLOWED", "a mapping given as text cannot name a file", hint);
      }
      return localFiles.resolve(name, from === TEXT_URI ? join(baseDirectory, TEXT_URI) : from);
    },
    read: async (uri, maxBytes) => (uri === TEXT_URI ? Buffer.from(text) : localFiles.read(uri, maxBytes)),
    search: localFiles.search,
  };
}
