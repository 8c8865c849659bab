// The checks and conversions that the hand-written peers share. A peer reads the spellings that its input file has,
// and refuses the others that rowtree would also read, such as exponents. Texts are byte strings; see useByteStrings.
import { escapeText } from "./streaming.ts";

export function bad(cell: string): never {
  throw new Error(`bad value: ${cell}`);
}

export function decodeUtf8(bytes: string): string {
  return Buffer.from(bytes, "latin1").toString();
}

export function encodeUtf8(text: string): string {
  return Buffer.from(text).toString("latin1");
}

export function required(cell: string): string {
  return cell === "" ? bad("a required cell is empty") : cell;
}

/** Makes the check for a required ID that may not repeat. */
export function uniqueIds(maxLength: number): (cell: string) => string {
  const seen = new Set<string>();
  return (cell) => {
    if (truncate(required(cell), maxLength) !== cell) bad(cell);
    // Comparing the sizes takes one look-up, where has() and add() would take two.
    const before = seen.size;
    return seen.add(cell).size > before ? cell : bad(cell);
  };
}

/** The first `length` code points. */
export function truncate(text: string, length: number): string {
  if (text.length <= length) return text;
  let codePoints = 0;
  for (let at = 0; at < text.length; at++) {
    const startsCodePoint = (text.charCodeAt(at) & 0xc0) !== 0x80;
    if (startsCodePoint && ++codePoints > length) return text.slice(0, at);
  }
  return text;
}

const CONTROLS = String.raw`\x00-\x08\x0b\x0c\x0e-\x1f`;
/** The control characters, U+FFFE and U+FFFF. */
const ILLEGAL = new RegExp(`[${CONTROLS}]|\xef\xbf[\xbe\xbf]`);
// One search tells that a cell needs neither an escape nor a refusal, as is true of most.
const SPECIAL_IN_TEXT = new RegExp(`[&<>\\r\xef${CONTROLS}]`);
const SPECIAL_IN_CDATA = new RegExp(`[\\]\\r\xef${CONTROLS}]`);

/** Escapes the text, and refuses the characters that XML cannot hold. */
export function xmlText(text: string): string {
  if (!SPECIAL_IN_TEXT.test(text)) return text;
  return ILLEGAL.test(text) ? bad(text) : escapeText(text);
}

export function cdata(text: string): string {
  if (!SPECIAL_IN_CDATA.test(text)) return `<![CDATA[${text}]]>`;
  if (ILLEGAL.test(text)) bad(text);
  const section = (part: string): string => part && `<![CDATA[${part.replaceAll("]]>", "]]]]><![CDATA[>")}]]>`;
  return text.split("\r").map(section).join("&#13;");
}

/** Makes the reader of amounts with these marks. It gives whole cents, so that sums are exact. */
export function centsReader(thousandsMark: string, decimalMark: string): (cell: string) => number {
  const spelling = new RegExp(
    `^(?:\\d{1,12}|[1-9]\\d{0,2}(?:[${thousandsMark}]\\d{3}){1,3})(?:[${decimalMark}]\\d\\d?)?$`,
  );
  const decimalCode = decimalMark.charCodeAt(0);
  return (cell) => {
    if (!spelling.test(cell)) bad(cell);
    let digits = 0;
    let factor = 100;
    for (let at = 0; at < cell.length; at++) {
      const code = cell.charCodeAt(at);
      if (code >= 48) digits = digits * 10 + code - 48;
      else if (code === decimalCode) factor = at === cell.length - 2 ? 10 : 1;
    }
    return digits * factor;
  };
}

export function money(cents: number): string {
  const fraction = cents % 100;
  return `${(cents - fraction) / 100}${fraction < 10 ? ".0" : "."}${fraction}`;
}

/** Milliseconds from 1970 to the start of a yyyy-MM-dd day in UTC. Refuses a day that the calendar does not have. */
export function startOfDay(isoDate: string): number {
  const start = new Date(isoDate);
  const exists = start.getUTCFullYear() >= 1 && start.getUTCDate() === Number(isoDate.slice(8));
  return exists ? start.getTime() : bad(isoDate);
}
