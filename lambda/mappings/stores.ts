import { quoted, RowtreeError } from "../../engine/base/errors.ts";
import type { Warning } from "../../engine/base/warnings.ts";
import { builtInMapping, loadMapping } from "../../engine/run/mapping/load.ts";
import type { Mapping } from "../../engine/run/mapping/mapping.ts";
import { type Freshness, MappingCache } from "./cache.ts";
import { MAPPING_EXTENSIONS, storeFiles, unknownNameHint } from "./files.ts";

/** As much as is read to learn that a mapping exists. A larger one is read again, within the engine's own limit. */
const PROBE_BYTES = 1024 * 1024;

/** The mapping for one file, or why there is none that works. */
export type MappingChoice = { mapping: Mapping; warnings: Warning[] } | { error: RowtreeError; uri?: string };

export interface LookupOptions extends Freshness {
  signal?: AbortSignal;
}

/** Finds mappings by name in a list of stores. A store that cannot be read throws: that is never "no mapping". */
export class MappingStores {
  private readonly stores: readonly string[];
  private readonly filesOf: typeof storeFiles;
  private readonly cache = new MappingCache();

  constructor(stores: readonly string[], filesOf = storeFiles) {
    this.stores = stores;
    this.filesOf = filesOf;
  }

  /** The mapping that a call names. It must exist. */
  async named(name: string, options: LookupOptions): Promise<MappingChoice> {
    const found = await this.find(name, options);
    if (found) return found;
    const hint =
      `${unknownNameHint(name)} rowtree retry asks for the same name again. To go back to the folder's mapping, ` +
      'call the function for this file without "mapping", or upload the file again.';
    const message = `no mapping called ${quoted(name)} is in ${this.described()}`;
    return { error: new RowtreeError("mapping", "MAPPING_NOT_FOUND", message, { hint }) };
  }

  /** The mapping of a top folder; else `default`; else the built-in one, unless one is `required`. */
  async forFolder(folder: string | undefined, required: boolean, options: LookupOptions): Promise<MappingChoice> {
    const names = [...new Set([folder || "default", "default"])];
    for (const name of names) {
      const found = await this.find(name, options);
      if (found) return found;
    }
    const message = `no mapping called ${names.map(quoted).join(" or ")} is in ${this.described()}`;
    if (required) {
      const hint = "Add the mapping, then run rowtree retry.";
      return { error: new RowtreeError("mapping", "NO_MAPPING", message, { hint }) };
    }
    const warning = { code: "NO_MAPPING", count: 1, message: `${message}, so the built-in one was used` };
    return { mapping: await builtInMapping(), warnings: [warning] };
  }

  /** After a failure the mapping is likely to be mended, and the next upload should see that. */
  forget(mapping: Mapping): void {
    this.cache.forget(mapping);
  }

  private described(): string {
    return this.stores.join(" or ") || "any store, since none is set";
  }

  private async find(name: string, options: LookupOptions): Promise<MappingChoice | undefined> {
    if (name.includes("/") || /^\.*$/.test(name)) return undefined;
    for (const store of this.stores) {
      const found = await this.findIn(store, name, options);
      if (found) return found;
    }
    return undefined;
  }

  private async findIn(store: string, name: string, options: LookupOptions): Promise<MappingChoice | undefined> {
    const key = store + name;
    const cached = this.cache.get(key, options);
    if (cached) return cached.mapping && { mapping: cached.mapping, warnings: [] };
    const fetchedAt = Date.now();

    const inSsm = store.startsWith("ssm:");
    // To SSM, `orders:3` is the third version of `orders`.
    if (inSsm && name.includes(":")) return undefined;
    const files = this.filesOf(store, options.signal);
    const candidates = inSsm ? [key] : MAPPING_EXTENSIONS.map((extension) => key + extension);
    const contents = await Promise.all(candidates.map((candidate) => files.read(candidate, PROBE_BYTES)));
    const uri = candidates.find((_, index) => contents[index]);
    if (!uri) {
      this.cache.set(key, { fetchedAt });
      return undefined;
    }
    try {
      const mapping = await loadMapping(uri, files);
      this.cache.set(key, { fetchedAt, mapping });
      return { mapping, warnings: [] };
    } catch (error) {
      if (error instanceof RowtreeError && error.kind !== "infrastructure") return { error, uri };
      throw error;
    }
  }
}
