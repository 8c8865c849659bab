// The files of a mapping in S3 or in SSM Parameter Store.
import { posix } from "node:path";
import { quoted, RowtreeError } from "../../engine/base/errors.ts";
import type { MappingFiles } from "../../engine/base/host.ts";
import { parseS3Uri } from "../aws/addresses.ts";
import { readObject } from "../aws/objects.ts";

export const MAPPING_EXTENSIONS = [".yaml", ".yml", ".json"];

/** What to do about a name that no store has. */
export function unknownNameHint(name: string): string {
  const isPath = /[/\\]|^ssm:/.test(name) || MAPPING_EXTENSIONS.includes(posix.extname(name).toLowerCase());
  if (isPath) return "Give the name alone, without a folder, an address or an extension.";
  return "Check the name's spelling and case, or add a mapping of that name.";
}

async function read(uri: string, maxBytes: number, signal?: AbortSignal): Promise<Uint8Array | undefined> {
  const address = parseS3Uri(uri);
  if (!address) return (await import("../aws/parameters.ts")).readParameter(uri.slice("ssm:".length), signal);
  if (Buffer.byteLength(address.key) > 1024) return undefined;
  return (await readObject(address, maxBytes, signal))?.body;
}

/**
 * The files under `store`, which is `s3://bucket/prefix/` or `ssm:/path/`. A mapping can name nothing outside it.
 * Each file is read once, so that one load sees one version of it.
 */
export function storeFiles(store: string, signal?: AbortSignal): MappingFiles {
  const seen = new Map<string, Uint8Array>();
  const named = new Set<string>();
  return {
    resolve(name, from) {
      const path = posix.join(posix.dirname(from.slice(store.length)), name);
      if (/^(\/|[a-z][a-z0-9+.-]*:)/i.test(name) || /^\.\.?(\/|$)/.test(path)) {
        throw new RowtreeError("mapping", "OUTSIDE_STORE", `${quoted(name)} lies outside the mapping store ${store}`, {
          hint: "Put the file into the store, and name it by its path from the mapping.",
        });
      }
      named.add(store + path);
      return store + path;
    },
    async read(uri, maxBytes) {
      let bytes = seen.get(uri) ?? (await read(uri, maxBytes, signal));
      // In SSM a mapping has no extension, and `extends: base.yaml` should mean there what it means in a folder.
      const extension = MAPPING_EXTENSIONS.find((candidate) => uri.endsWith(candidate));
      if (!bytes && extension && store.startsWith("ssm:") && named.has(uri)) {
        bytes = await read(uri.slice(0, -extension.length), maxBytes, signal);
      }
      if (bytes && bytes.length <= maxBytes) seen.set(uri, bytes);
      return bytes;
    },
  };
}
