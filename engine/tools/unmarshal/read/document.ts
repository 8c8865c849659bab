// Unpacks and decodes a document, and gives it to its reader.
import { isUtf8 } from "node:buffer";
import { InputError, quoted } from "../../../base/errors.ts";
import { yieldToEventLoop } from "../../../base/event-loop.ts";
import type { Format } from "../../../base/formats.ts";
import { library, loadLibraries } from "../../../base/libraries.ts";
import { jsonKeyOf } from "../../../codegen/steps/json-shape.ts";
import type { MappingDefinition } from "../../../language/definition.ts";
import { ByteReader } from "../../../sources/byte-reader.ts";
import { decoded, encodingName, UTF8 } from "../../../sources/csv/decode.ts";
import { markedEncoding, unmarkedUtf16 } from "../../../sources/csv/detect/encoding.ts";
import { gunzipped, isGzip } from "../../../sources/gzip.ts";
import type { FormatReader } from "./input-element.ts";

const BLOCK = 64 * 1024;
const DECLARATION = /^<\?xml\s[^>]*?\sencoding\s*=\s*["']([^"']*)["']/;

/** `prepare` gets the start of the text, from which it can tell the format, and makes the reader. */
export async function readInput<ReadState extends { reader: FormatReader }>(
  source: AsyncIterable<Uint8Array>,
  prepare: (start: string) => Promise<ReadState>,
  signal: AbortSignal | undefined,
): Promise<ReadState> {
  let input = new ByteReader(source);
  try {
    if (isGzip(await input.peek(2))) input = input.through(gunzipped);
    const encoding = await encodingOf(await input.peek(1024));
    if (encoding !== UTF8) input = input.through((bytes) => decoded(bytes, encoding));
    const reading = await prepare((await input.peek(BLOCK)).toString().trimStart());
    const { reader } = reading;
    const block = Buffer.allocUnsafeSlow(BLOCK);
    for (let carried = 0, more = true; more; await yieldToEventLoop(signal)) {
      const length = carried + (await input.fill(block.subarray(carried)));
      more = length === BLOCK;
      const bytes = block.subarray(0, more ? lastCharacterAt(block) : length);
      if (!isUtf8(bytes)) throw undecodable(bytes, encoding, reader.line);
      reader.write(bytes);
      carried = block.copy(block, 0, bytes.length, length);
    }
    reader.end();
    return reading;
  } finally {
    await input.close();
  }
}

/** JSON Lines has a whole value on its first line. A one-line file is JSON if it starts as the mapping's does. */
export function formatOf(start: string, { root, output }: MappingDefinition): Format {
  if (!/^[[{"\d-]/.test(start)) return start === "" ? output.formats[0] : "xml";
  const [first, second] = start.split(/\s*\n\s*/, 2);
  try {
    JSON.parse(first);
  } catch {
    return "json";
  }
  const rootKey = /^\{\s*"([^"]*)"/.exec(first)?.[1];
  const isWhole = output.json.root
    ? rootKey === jsonKeyOf(root, output.json) || root.nameTemplate !== undefined
    : output.json.wrappers || first[0] === "[";
  return isWhole && !second ? "json" : "jsonl";
}

async function encodingOf(start: Buffer): Promise<string> {
  const shown = markedEncoding(start) ?? unmarkedUtf16(start);
  if (shown) return shown;
  const declared = DECLARATION.exec(start.toString("latin1"))?.[1] ?? UTF8;
  // A declaration that can be read byte by byte is not in UTF-16, whatever it says.
  if (/^utf-(8|16)/.test(encodingName(declared))) return UTF8;
  await loadLibraries(["iconv-lite"]);
  const name: string = declared;
  if (library("iconv-lite").encodingExists(name)) return declared;
  const message = `the document declares the encoding ${quoted(declared)}, which cannot be read`;
  throw new InputError("BAD_ENCODING", message, { line: 1, hint: "Save it as UTF-8." });
}

/** Where the block's last character starts. That one may be cut short, so it is carried over to the next block. */
function lastCharacterAt(block: Buffer): number {
  let at = block.length - 1;
  while (at > block.length - 4 && (block[at] & 0xc0) === 0x80) at--;
  return at;
}

function undecodable(bytes: Buffer, encoding: string, firstLine: number): InputError {
  const lines = bytes.toString("latin1").split("\n");
  const line = firstLine + lines.findIndex((text) => !isUtf8(Buffer.from(text, "latin1")));
  const hint = "Save the file as UTF-8. XML may instead name its encoding in its declaration.";
  return new InputError("BAD_ENCODING", `this line has bytes that are not ${encoding}`, { line, hint });
}
