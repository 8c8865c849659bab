// Helpers for UTF-8 that stays in a buffer. Cells are short, so a loop beats a call into Node's native code.

/** A test of a cell's UTF-8, which makes no string. */
export type CellTest = (bytes: Uint8Array, start: number, end: number) => boolean;

export function sameBytes(a: Uint8Array, aStart: number, b: Uint8Array, bStart: number, length: number): boolean {
  for (let i = 0; i < length; i++) if (a[aStart + i] !== b[bStart + i]) return false;
  return true;
}

/** As `sameBytes`, but four at a time, so it may read up to four past the end. */
export function sameWords(a: DataView, aStart: number, b: DataView, bStart: number, length: number): boolean {
  let at = 0;
  for (; at + 4 <= length; at += 4) if (a.getInt32(aStart + at, true) !== b.getInt32(bStart + at, true)) return false;
  const difference = a.getInt32(aStart + at, true) ^ b.getInt32(bStart + at, true);
  return (difference & ((1 << (8 * (length - at))) - 1)) === 0;
}

/** Copies eight bytes at a time, so it may read and write up to seven past the end. */
export function copyBytes(from: DataView, start: number, length: number, to: DataView, at: number): void {
  for (let i = 0; i < length; i += 8) {
    const word = from.getFloat64(start + i, true);
    // A double is the widest load that JavaScript has, but the bits of a NaN need not survive as a number.
    if (Number.isNaN(word)) {
      to.setInt32(at + i, from.getInt32(start + i, true), true);
      to.setInt32(at + i + 4, from.getInt32(start + i + 4, true), true);
    } else to.setFloat64(at + i, word, true);
  }
}

export function isVisibleAscii(byte: number): boolean {
  return byte > 0x20 && byte < 0x7f;
}

export function isAscii(bytes: Uint8Array, start: number, end: number): boolean {
  let all = 0;
  for (let at = start; at < end; at++) all |= bytes[at];
  return all < 0x80;
}

export function countCodePoints(bytes: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) if ((bytes[at] & 0xc0) !== 0x80) count++;
  return count;
}

const SHORT_TEXT = 16;

/** Buffer's own decoder takes several times as long for a short text. */
export function decodeText(b: Buffer, at: number, end: number): string {
  if (end - at > SHORT_TEXT || at + SHORT_TEXT > b.length || !isAscii(b, at, end)) return b.toString("utf8", at, end);
  // biome-ignore format: sixteen lines would be no clearer
  const sixteen = String.fromCharCode(
    b[at], b[at + 1], b[at + 2], b[at + 3], b[at + 4], b[at + 5], b[at + 6], b[at + 7],
    b[at + 8], b[at + 9], b[at + 10], b[at + 11], b[at + 12], b[at + 13], b[at + 14], b[at + 15],
  );
  return sixteen.slice(0, end - at);
}

/** Writes the text as UTF-8, for which there must be three bytes of room for each of its units, and gives its end. */
export function encodeText(text: string, bytes: Buffer, at: number): number {
  if (text.length > 4 * SHORT_TEXT) return at + bytes.write(text, at);
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code >= 0x80) return at + bytes.write(text, at);
    bytes[at + i] = code;
  }
  return at + text.length;
}
