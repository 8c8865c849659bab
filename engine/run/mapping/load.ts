// The ways to get a Mapping. The parsers load only when there is text to parse.

import { createHash } from "node:crypto";
import { type MappingFault, RowtreeError } from "../../base/errors.ts";
import type { Adapters, MappingFiles } from "../../base/host.ts";
import { BUILT_IN_URI, builtInDefinition } from "../../language/load/defaults.ts";
import type { Dict } from "../../language/load/tree.ts";
import type { SchemaLoader } from "../../schema/setting.ts";
import type { InputSettings } from "../../sources/settings.ts";
import type { CheckedPlan } from "./checked-plan.ts";
import type { BareMapping, Mapping, MappingSnapshot } from "./mapping.ts";
import type { ReadMapping } from "./read-mapping.ts";

export interface LoadOptions {
  /** Overrides, each as `input.delimiter=;`. */
  set?: readonly string[];
  /** Without `document`, columns become attributes and not elements. */
  attributes?: boolean;
  inspector?: Inspector;
}

/** Widens the check to what a conversion would know, so that one run finds those faults too. */
export interface Inspector {
  adapters?: Adapters;
  /** An input's columns, read with the mapping's settings. */
  columns?(settings: InputSettings): Promise<string[] | undefined>;
  /** Gets the warnings, even if the mapping is then refused. */
  warn(warnings: MappingFault[]): void;
  /** In place of reading the schema anew, for whoever loads a mapping again and again. */
  loadSchema?: SchemaLoader;
  /** Gets the mapping as far as it could be read, with its merged keys, even if it is then refused. */
  read?(mapping: BareMapping, tree: Dict): void;
  /** Gets the plan of a sound mapping. */
  planned?(checked: CheckedPlan): void;
}

const NO_FILES: MappingFiles = {
  resolve(name) {
    throw new RowtreeError("mapping", "FILE_NOT_ALLOWED", "the built-in mapping cannot name a file", {
      hint: `Name ${name} in a mapping file.`,
    });
  },
  read: async () => undefined,
};

/** Throws a MappingError that holds every fault. */
export async function loadMapping(uri: string, files: MappingFiles, options: LoadOptions = {}): Promise<Mapping> {
  const set = [...(options.set ?? [])];
  const attributes = options.attributes ?? false;
  const recorder = new Recorder(files);
  const { definition, schema, rules, index, warnings }: ReadMapping =
    uri === BUILT_IN_URI && set.length === 0
      ? { definition: builtInDefinition(attributes), warnings: [] }
      : await (await import("./read-mapping.ts")).readMapping(uri, recorder, set, attributes, options.inspector);

  const hash = createHash("sha256").update(JSON.stringify([set, attributes]));
  for (const bytes of recorder.contents.values()) hash.update(`${bytes.length}:`).update(bytes);
  return {
    uri,
    sha256: hash.digest("hex"),
    definition,
    schema,
    rules,
    index,
    warnings,
    snapshot: () => ({
      uri,
      set,
      attributes,
      files: Object.fromEntries([...recorder.contents].map(([name, bytes]) => [name, bytes.toString("base64")])),
      resolved: recorder.resolved,
      ...(recorder.found.length > 0 && { found: recorder.found }),
    }),
  };
}

/** One `row` in `root` for each row, with an element or an attribute for each column. */
export function builtInMapping(options: LoadOptions = {}): Promise<Mapping> {
  return loadMapping(BUILT_IN_URI, NO_FILES, options);
}

export function restoreMapping(snapshot: MappingSnapshot): Promise<Mapping> {
  const contents = new Map(Object.entries(snapshot.files));
  const files: MappingFiles = {
    resolve: (name, from) => snapshot.resolved.find((known) => known[0] === name && known[1] === from)?.[2] ?? name,
    async read(uri) {
      const base64 = contents.get(uri);
      return base64 === undefined ? undefined : Buffer.from(base64, "base64");
    },
    search: async (name, beside) =>
      snapshot.found?.find((known) => known[0] === name && known[1] === beside)?.[2] ?? [],
  };
  return loadMapping(snapshot.uri, files, snapshot);
}

/** Remembers what a store gave, and asks for each file once, so that one load sees one version. */
class Recorder implements MappingFiles {
  readonly contents = new Map<string, Buffer>();
  readonly resolved: MappingSnapshot["resolved"] = [];
  readonly found: NonNullable<MappingSnapshot["found"]> = [];
  private readonly files: MappingFiles;

  constructor(files: MappingFiles) {
    this.files = files;
  }

  resolve(name: string, from: string): string {
    const uri = this.files.resolve(name, from);
    this.resolved.push([name, from, uri]);
    return uri;
  }

  async read(uri: string, maxBytes: number): Promise<Uint8Array | undefined> {
    if (!this.contents.has(uri)) {
      const bytes = await this.files.read(uri, maxBytes);
      if (bytes) this.contents.set(uri, Buffer.from(bytes));
    }
    return this.contents.get(uri);
  }

  async search(name: string, beside: string): Promise<string[]> {
    const uris = (await this.files.search?.(name, beside)) ?? [];
    if (uris.length > 0) this.found.push([name, beside, uris]);
    return uris;
  }
}
