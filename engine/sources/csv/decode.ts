// Converts other encodings to UTF-8. Whatever cannot be decoded becomes the byte 0xFF, which is never valid UTF-8, so
// that the later check of each batch reports it with its line and column.
import { MappingError, quoted } from "../../base/errors.ts";
import type { ByteReader } from "../byte-reader.ts";

export const UTF8 = "utf-8";
const CHUNK_BYTES = 64 * 1024;
const UNDECODABLE = Buffer.of(0xff);

/** The name that reports use: `UTF8` is `utf-8`, and `latin1` is `windows-1252`, as in a browser. */
export function encodingName(label: string): string {
  const name = label.trim().toLowerCase();
  if (/^utf[-_]?8([-_]?(sig|bom))?$/.test(name)) return UTF8;
  const wide = /^utf[-_]?(16|32)[-_]?(le|be)?$/.exec(name);
  if (wide) return `utf-${wide[1]}${wide[2] ?? ""}`;
  try {
    return new TextDecoder(name).encoding;
  } catch {
    return name;
  }
}

export async function* decoded(reader: ByteReader, encoding: string): AsyncGenerator<Uint8Array> {
  if (encoding === "utf-16le" || encoding === "utf-16be") return yield* fromUtf16(reader, encoding === "utf-16be");
  const { default: iconv } = await import("iconv-lite");
  const name: string = encoding;
  if (!iconv.encodingExists(name)) {
    const message = `input.encoding: ${quoted(encoding)} is not an encoding that can be read`;
    throw new MappingError([{ code: "BAD_SETTING", message, hint: "Use a name such as utf-8 or windows-1252." }]);
  }
  const decoder = iconv.getDecoder(name);
  for (let chunk = await reader.take(CHUNK_BYTES); chunk.length > 0; chunk = await reader.take(CHUNK_BYTES)) {
    yield toUtf8(decoder.write(chunk).split("\ufffd"));
  }
  yield toUtf8((decoder.end() ?? "").split("\ufffd"));
}

/** By hand, because a decoder's U+FFFD could not be told from one that the file holds. */
async function* fromUtf16(reader: ByteReader, bigEndian: boolean): AsyncGenerator<Uint8Array> {
  let carried = "";
  for (let chunk = await reader.take(CHUNK_BYTES); chunk.length > 0; chunk = await reader.take(CHUNK_BYTES)) {
    const units = chunk.subarray(0, chunk.length & ~1);
    let text = carried + (bigEndian ? units.swap16() : units).toString("utf16le");
    // An odd byte can only be the last of the file. Treat it as a lone surrogate, which is undecodable too.
    if (units.length < chunk.length) text += "\ud800";
    carried = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : "";
    text = text.slice(0, text.length - carried.length);
    yield toUtf8(text.isWellFormed() ? [text] : text.split(/\p{Surrogate}/u));
  }
  if (carried) yield UNDECODABLE;
}

function toUtf8(decodable: string[]): Buffer {
  if (decodable.length === 1) return Buffer.from(decodable[0]);
  return Buffer.concat(decodable.flatMap((text) => [UNDECODABLE, Buffer.from(text)]).slice(1));
}
