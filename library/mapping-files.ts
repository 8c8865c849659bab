import { closeSync, openSync, readSync, statSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import type { MappingFiles } from "../engine/base/host.ts";
import { onFile } from "./call-errors.ts";

const BLOCK_BYTES = 64 * 1024;

/** Mappings on the local disk. An address is a path, kept as it was given so that messages show what was typed. */
export const localFiles: MappingFiles = {
  resolve: (name, from) => (isAbsolute(name) ? name : join(dirname(from), name)),
  read: async (path, maxBytes) => onFile("read", path, () => readStart(path, maxBytes + 1)),
};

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
