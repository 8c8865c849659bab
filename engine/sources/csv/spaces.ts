// Finds white space in UTF-8, as `String.prototype.trim` and csv-parse define it, except for line ends.

export const SPACE_FIRST_BYTES = [0x09, 0x0b, 0x0c, 0x20, 0xc2, 0xe1, 0xe2, 0xe3, 0xef];
export const SPACE_LAST_BYTES = [
  0x09, 0x0b, 0x0c, 0x20, 0x80, 0x81, 0x82, 0x83, 0x84, 0x85, 0x86, 0x87, 0x88, 0x89, 0x8a, 0x9f, 0xa0, 0xa8, 0xa9,
  0xaf, 0xbf,
];

/** The length in bytes of the space at `at`, or 0 if there is none. */
export function spaceAt(bytes: Uint8Array, at: number): number {
  const first = bytes[at];
  if (first < 0x80) return first === 0x20 || first === 0x09 || first === 0x0b || first === 0x0c ? 1 : 0;
  if (first === 0xc2) return bytes[at + 1] === 0xa0 ? 2 : 0;
  const three = (first << 16) | (bytes[at + 1] << 8) | bytes[at + 2];
  const isSpace =
    (three >= 0xe28080 && three <= 0xe2808a) ||
    three === 0xe19a80 ||
    three === 0xe280a8 ||
    three === 0xe280a9 ||
    three === 0xe280af ||
    three === 0xe2819f ||
    three === 0xe38080 ||
    three === 0xefbbbf;
  return isSpace ? 3 : 0;
}
