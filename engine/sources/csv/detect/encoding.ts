import { isUtf8 } from "node:buffer";
import type { Warnings } from "../../../base/warnings.ts";
import { encodingName, UTF8 } from "../decode.ts";
import { refuseOtherBinary } from "./foreign.ts";

const BYTE_ORDER_MARKS = [
  ["efbbbf", UTF8],
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];

/** A byte-order mark overrides a stated encoding: it describes this file, and the mapping describes many. */
export async function detectEncoding(
  sample: Buffer,
  complete: boolean,
  stated: string | undefined,
  warnings: Warnings,
): Promise<string> {
  const marked = markedEncoding(sample);
  if (marked) return marked;
  if (stated !== undefined) {
    const name = encodingName(stated);
    return name === "utf-16" ? (unmarkedUtf16(sample) ?? "utf-16le") : name;
  }
  const wide = unmarkedUtf16(sample);
  if (wide) return wide;
  const whole = complete ? sample : withoutLastCharacter(sample);
  if (isUtf8(whole)) return UTF8;
  refuseOtherBinary(whole);

  // UTF-8 with stray bytes stays UTF-8, so that they are reported and the rest is not garbled.
  const text = whole.toString();
  if (countOf(text, /[\u0080-\ufffc]/g) >= countOf(text, /\ufffd/g)) return UTF8;
  const { guessCodePage } = await import("./code-pages.ts");
  const { encoding, latin } = guessCodePage(whole);
  if (latin && /[\u00a0-\u017f\u2010-\u20ac]/.test(text)) return UTF8;
  warnings.add(
    "ENCODING_GUESSED",
    `the file is not UTF-8, and was read as ${encoding}, which is a guess. Set input.encoding to settle it.`,
  );
  return encoding;
}

export function markedEncoding(sample: Buffer): string | undefined {
  const start = sample.toString("hex", 0, 4);
  return BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark))?.[1];
}

function countOf(text: string, pattern: RegExp): number {
  return text.length - text.replace(pattern, "").length;
}

function withoutLastCharacter(bytes: Buffer): Buffer {
  let end = bytes.length - 1;
  while (end > bytes.length - 4 && (bytes[end] & 0xc0) === 0x80) end--;
  return bytes.subarray(0, end);
}

/** Detects UTF-16 by its zero bytes: every line end and ASCII character has one, always on the same side. */
export function unmarkedUtf16(sample: Buffer): string | undefined {
  const bytes = sample.subarray(0, 4096);
  if (!bytes.includes(0)) return undefined;
  let little = 0;
  let big = 0;
  for (let at = 0; at + 1 < bytes.length; at += 2) {
    if (bytes[at] !== 0 && bytes[at + 1] === 0) little++;
    if (bytes[at] === 0 && bytes[at + 1] !== 0) big++;
  }
  const encoding = little > big ? "utf-16le" : "utf-16be";
  const most = Math.max(little, big);
  if (most < 2 || Math.min(little, big) > most / 4) return undefined;
  const lineEnd = bytes.findIndex((byte) => byte === 0x0a || byte === 0x0d);
  const endsWide = lineEnd >= 0 && bytes[lineEnd ^ 1] === 0;
  return most > bytes.length / 3 || (endsWide && most > bytes.length / 20) ? encoding : undefined;
}
