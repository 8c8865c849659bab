// Holds an archive to `input.limits.unpackedBytes`.
import { InputError } from "../../base/errors.ts";
import type { ByteReader } from "../byte-reader.ts";
import type { Member } from "./archive.ts";

const CHUNK_BYTES = 64 * 1024;

/** It takes the sizes from the directory, and unpacks nothing. Reading stops a member that is larger than it says. */
export function checkUnpackedSize(members: readonly Member[], limit: number): void {
  const size = members.reduce((sum, { entry }) => sum + entry.uncompressedSize, 0);
  if (size > limit) throw tooLarge(`${size} bytes, and the limit is ${limit}`);
}

/** For unpacked bytes whose number is not known beforehand. */
export async function* limited(reader: ByteReader, limit: number): AsyncGenerator<Uint8Array> {
  let size = 0;
  for (let chunk = await reader.take(CHUNK_BYTES); chunk.length > 0; chunk = await reader.take(CHUNK_BYTES)) {
    size += chunk.length;
    if (size > limit) throw tooLarge(`more than the limit of ${limit} bytes`);
    yield chunk;
  }
}

function tooLarge(size: string): InputError {
  return new InputError("ARCHIVE_TOO_LARGE", `the zip archive or workbook unpacks to ${size}`, {
    hint: "If it is meant to be so large, raise input.limits.unpackedBytes.",
  });
}
