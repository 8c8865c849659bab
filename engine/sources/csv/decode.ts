// Turns other encodings into UTF-8. What cannot be decoded becomes a byte that UTF-8 never holds, so that the
// check of each block finds it, with its line and its column.
import { MappingError, quoted } from "../../base/errors.ts";
import type { Feed } from "../feed.ts";

export const UTF8 = "utf-8";
const BLOCK = 64 * 1024;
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

export async function* decoded(feed: Feed, encoding: string): AsyncGenerator<Uint8Array> {
  if (encoding === "utf-16le" || encoding === "utf-16be") return yield* fromUtf16(feed, encoding === "utf-16be");
  const { default: iconv } = await import("iconv-lite");
  const name: string = encoding;
  if (!iconv.encodingExists(name)) {
    const message = `input.encoding: ${quoted(encoding)} is not an encoding that can be read`;
    throw new MappingError([{ code: "BAD_SETTING", message, hint: "Use a name such as utf-8 or windows-1252." }]);
  }
  const decoder = iconv.getDecoder(name);
  for (let block = await feed.take(BLOCK); block.length > 0; block = await feed.take(BLOCK)) {
    yield toUtf8(decoder.write(block).split("\ufffd"));
  }
  yield toUtf8((decoder.end() ?? "").split("\ufffd"));
}

/** By hand, because a decoder's U+FFFD could not be told from one that the file holds. */
async function* fromUtf16(feed: Feed, bigEndian: boolean): AsyncGenerator<Uint8Array> {
  let carried = "";
  for (let block = await feed.take(BLOCK); block.length > 0; block = await feed.take(BLOCK)) {
    const units = block.subarray(0, block.length & ~1);
    let text = carried + (bigEndian ? units.swap16() : units).toString("utf16le");
    // Half a unit can only end the file, and is as undecodable as half a pair.
    if (units.length < block.length) text += "\ud800";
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
