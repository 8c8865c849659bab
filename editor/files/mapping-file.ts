// Reads and saves the mapping. The page has its text with plain line feeds; the file keeps its encoding and line ends.
import { isUtf8 } from "node:buffer";
import { createHash } from "node:crypto";
import { LIMITS } from "../../engine/language/load/limits.ts";
import { utf16Encoding } from "../../engine/language/utf16.ts";
import { callError } from "../../library/call-errors.ts";
import { localFiles } from "../../library/mapping-files.ts";
import { Destinations } from "../../library/output/destinations.ts";
import { fileTarget } from "../../library/output/file.ts";
import type { Saved } from "../protocol.ts";

interface MappingFile {
  text: string;
  /** A hash of its bytes. */
  revision: string;
  encode(text: string): Buffer;
}

const BYTE_ORDER_MARK = "\ufeff";

function revisionOf(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex");
}

/** Undefined if there is no such file. */
export async function readMappingFile(path: string): Promise<MappingFile | undefined> {
  const bytes = await localFiles.read(path, LIMITS.fileBytes);
  if (!bytes) return undefined;
  if (bytes.length > LIMITS.fileBytes)
    throw callError("MAPPING_LIMIT", `${path} is larger than 1 MiB`, "Check that it is a mapping.");
  const encoding = (bytes.length > 1 && utf16Encoding(bytes)) || "utf-8";
  if (encoding === "utf-8" && !isUtf8(bytes))
    throw callError("BAD_ENCODING", `${path} is neither UTF-8 nor UTF-16`, "Save it as UTF-8.");
  const decoded = new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes);
  const mark = decoded.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : "";
  const lineEnd = /\r\n?|\n/.exec(decoded)?.[0] ?? "\n";
  return {
    text: decoded.slice(mark.length).replace(/\r\n?/g, "\n"),
    revision: revisionOf(bytes),
    encode(text) {
      const encoded = Buffer.from(mark + text.replaceAll("\n", lineEnd), encoding === "utf-8" ? "utf8" : "utf16le");
      return encoding === "utf-16be" ? encoded.swap16() : encoded;
    },
  };
}

/** Writes the file whole or not at all, unless what is on the disk is not the `expected` revision. */
export async function saveMappingFile(
  path: string,
  text: string,
  expected: string | null,
  inUse: readonly string[],
): Promise<Saved> {
  const old = await readMappingFile(path);
  const bytes = old?.encode(text) ?? Buffer.from(text);
  const guard = new Destinations();
  for (const file of inUse) guard.protect(file, "a file that the editor reads");
  const target = fileTarget(path, guard);
  try {
    await target.open().write(bytes);
    // Looked at only now, right before the new file takes its place. If it has been deleted, nothing can be lost.
    const current = await readMappingFile(path);
    if (current && current.revision !== expected) return { isSaved: false, revision: current.revision };
    await target.publish();
    return { isSaved: true, revision: revisionOf(bytes) };
  } finally {
    target.discard();
  }
}
