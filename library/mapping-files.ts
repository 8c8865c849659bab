import { closeSync, type Dirent, openSync, readdirSync, readSync, statSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import type { MappingFiles } from "../engine/base/host.ts";
import { onFile } from "./call-errors.ts";

const BLOCK_BYTES = 64 * 1024;
/** A schema may have been saved into a home folder, and searching all of that would take minutes. */
const MAX_SEARCHED_FOLDERS = 2000;

/** Mappings on the local disk. An address is a path, kept as it was given so that messages show what was typed. */
export const localFiles: MappingFiles = {
  resolve: (name, from) => (isAbsolute(name) ? name : join(dirname(from), name)),
  read: async (path, maxBytes) => onFile("read", path, () => readStart(path, maxBytes + 1)),
  search: async (name, beside) => filesBelow(dirname(beside), name),
};

/** Searches the nearest subfolders first. It follows no links to folders, and enters no hidden ones. */
function filesBelow(top: string, name: string): string[] {
  const found: string[] = [];
  const folders = [top];
  for (const folder of folders) {
    for (const entry of entriesOf(folder)) {
      const path = join(folder, entry.name);
      if (!entry.isDirectory()) {
        if (entry.name === name && folder !== top) found.push(path);
      } else if (!/^(\.|node_modules$)/.test(entry.name) && folders.length < MAX_SEARCHED_FOLDERS) folders.push(path);
    }
  }
  return found.sort();
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    // A folder that cannot be listed is passed over. If the file was in it, it is reported as missing.
    return [];
  }
}

/** Reads up to `limit` bytes. It reads in blocks, because a pipe or a device has no size to ask for. */
function readStart(path: string, limit: number): Uint8Array | undefined {
  if (!statSync(path, { throwIfNoEntry: false })) return undefined;
  const descriptor = openSync(path, "r");
  try {
    const blocks: Buffer[] = [];
    for (let total = 0; total < limit; ) {
      const block = Buffer.allocUnsafe(Math.min(BLOCK_BYTES, limit - total));
      const count = readSync(descriptor, block);
      if (count === 0) break;
      blocks.push(block.subarray(0, count));
      total += count;
    }
    return Buffer.concat(blocks);
  } finally {
    closeSync(descriptor);
  }
}
