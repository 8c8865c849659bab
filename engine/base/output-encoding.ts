// The output's line ends, and XML in an encoding other than UTF-8.
import { library } from "../base/libraries.ts";

export function isUtf8(encoding: string): boolean {
  return /^utf-?8$/i.test(encoding);
}

export function isUnicode(encoding: string): boolean {
  return /^(utf|ucs)/i.test(encoding);
}

export function lineEndOf({ lineEnd }: { lineEnd: "lf" | "crlf" }): string {
  return lineEnd === "crlf" ? "\r\n" : "\n";
}

/** Undefined for an encoding that has every character. */
export function repertoireOf(encoding: string): ((character: string) => boolean) | undefined {
  if (isUnicode(encoding)) return undefined;
  const iconv = library("iconv-lite");
  const known = new Map<string, boolean>();
  return (character) => {
    // A code page decodes the bytes that it leaves unassigned to U+FFFD, which makes that look like one of its own.
    const has =
      known.get(character) ??
      (character !== "\ufffd" && iconv.decode(iconv.encode(character, encoding), encoding) === character);
    known.set(character, has);
    return has;
  };
}

/** Takes whole characters of UTF-8. Names and CDATA were made safe before, so a reference may stand anywhere. */
export function transcoder(encoding: string): (chunk: Buffer) => Buffer {
  const canEncode = repertoireOf(encoding);
  const encoder = library("iconv-lite").getEncoder(encoding as "utf8");
  const spell = (character: string): string => (canEncode?.(character) ? character : `&#${character.codePointAt(0)};`);
  return (chunk) => {
    const text = chunk.toString();
    return encoder.write(canEncode ? text.replace(/[\u0080-\u{10ffff}]/gu, spell) : text);
  };
}
