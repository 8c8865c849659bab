import { library } from "../base/libraries.ts";

const SURROGATE = /[\ud800-\udfff]/;

/** Below this, no character joins the one before it, so each can be transliterated on its own. */
const FIRST_COMBINING_MARK = 0x300;
const transliterated = new Array<string | undefined>(FIRST_COMBINING_MARK).fill(undefined);

/** Transliterates to ASCII. Needs the library `any-ascii`. */
export function latin(text: string): string {
  let result = "";
  let done = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code < 0x80) continue;
    if (code >= FIRST_COMBINING_MARK) return library("any-ascii")(text.normalize("NFC"));
    transliterated[code] ??= library("any-ascii")(text[at]);
    result += text.slice(done, at) + transliterated[code];
    done = at + 1;
  }
  return result + text.slice(done);
}

/** The trimmed pieces that are not empty. String's own split is several times slower on a short text. */
export function splitText(text: string, separator: string): string[] {
  const pieces: string[] = [];
  for (let start = 0, end = 0; end < text.length; start = end + separator.length) {
    end = text.indexOf(separator, start);
    if (end < 0) end = text.length;
    const piece = text.slice(start, end).trim();
    if (piece !== "") pieces.push(piece);
  }
  return pieces;
}

export function codePointLength(text: string): number {
  if (!SURROGATE.test(text)) return text.length;
  let count = 0;
  for (let at = 0; at < text.length; at = nextCodePoint(text, at)) count++;
  return count;
}

/** The first `count` code points. */
export function firstCodePoints(text: string, count: number): string {
  if (text.length <= count) return text;
  let at = 0;
  for (let taken = 0; taken < count && at < text.length; taken++) at = nextCodePoint(text, at);
  return text.slice(0, at);
}

/** -1, 0 or 1, by code point. JavaScript's own `<` puts U+10000 before U+E000. */
export function compareText(a: string, b: string): number {
  if (a === b) return 0;
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const x = a.charCodeAt(i);
    const y = b.charCodeAt(i);
    if (x !== y) return rank(x) < rank(y) ? -1 : 1;
  }
  return a.length < b.length ? -1 : 1;
}

function rank(unit: number): number {
  return unit >= 0xd800 && unit <= 0xdfff ? unit + 0x10000 : unit;
}

function nextCodePoint(text: string, at: number): number {
  return at + ((text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1);
}

const UNRESERVED = Uint8Array.from({ length: 128 }, (_, code) => Number(/[\w.~-]/.test(String.fromCharCode(code))));

function isUnreserved(text: string): boolean {
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= 128 || UNRESERVED[code] === 0) return false;
  }
  return true;
}

/** Leaves only what RFC 3986 calls unreserved, so the result is safe in any part of a URL, a key or a path. */
export function percentEncode(text: string): string {
  if (isUnreserved(text)) return text;
  const escaped = (character: string): string => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(text.toWellFormed()).replace(/[!'()*]/g, escaped);
}
