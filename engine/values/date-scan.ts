// Reads dates whose every digit has a fixed place straight from bytes. A test of each byte is generated for each
// pattern, which is three times as fast as a loop over a description of it.
import { type Code, compileCode, identifier, joinCode, js } from "../base/code.ts";
import { dayOf, fullYear, isDate } from "./calendar.ts";
import { hasLetter, OFFSET_LETTERS, type PatternToken, parseDatePattern, TIME_LETTERS } from "./date-pattern.ts";
import { MAX_OFFSET, Moment, type MomentKind } from "./moment.ts";
import type { Scan } from "./spelling.ts";

/** A mapping's fields are compiled several times, and many may share one format. */
const cache = new Map<string, Scan<Moment>>();
const MAX_CACHED = 100;

/** No text may match two of the patterns. Those that are not of fixed width are left out. */
export function dateScanner(kind: MomentKind, patterns: readonly string[]): Scan<Moment> {
  const key = JSON.stringify([kind, patterns]);
  const scan = cache.get(key) ?? generateScanner(kind, patterns);
  if (cache.size >= MAX_CACHED) cache.clear();
  cache.set(key, scan);
  return scan;
}

function generateScanner(kind: MomentKind, patterns: readonly string[]): Scan<Moment> {
  const branches = patterns.map(parseDatePattern).flatMap((tokens) => {
    if (kind === "date" && hasLetter(tokens, TIME_LETTERS)) return [];
    return (hasLetter(tokens, OFFSET_LETTERS) ? [false, true] : [false]).flatMap((utc) => branchOf(tokens, utc) ?? []);
  });
  const body = js`const [momentOf, fullYear, digitsAt, kind] = constants;
return function scanDate(bytes, start, end) {\n${branches}\n};`;
  return compileCode(body)([momentOf, fullYear, digitsAt, kind]);
}

/** The statement that returns the cell's value if the cell has this pattern. With `utc`, its offset is a Z. */
function branchOf(tokens: readonly PatternToken[], utc: boolean): Code | undefined {
  const loads: Code[] = [];
  const tests: Code[] = [];
  const nextByte = (): Code => js`bytes[start + ${tests.length}]`;
  const literal = (byte: number): void => void tests.push(js`${nextByte()} === ${byte}`);
  const number = (digits: number): Code => {
    let value = js`0`;
    for (let count = 0; count < digits; count++) {
      const digit = identifier("digit", tests.length);
      loads.push(js`const ${digit} = ${nextByte()} ^ 0x30;`);
      tests.push(js`${digit} <= 9`);
      value = count === 0 ? digit : js`(${value} * 10 + ${digit})`;
    }
    return value;
  };

  const [zero, one] = [js`0`, js`1`];
  const parts: Record<string, Code> = { y: js`1970`, M: one, d: one, H: zero, m: zero, s: zero, S: js`""` };
  let offset = js`null`;
  for (const token of tokens) {
    if (typeof token === "string") {
      for (const byte of Buffer.from(token)) literal(byte);
      continue;
    }
    const { letter, width } = token;
    if (OFFSET_LETTERS.includes(letter) && utc) {
      literal(0x5a);
      offset = zero;
    } else if (OFFSET_LETTERS.includes(letter)) {
      const sign = nextByte();
      tests.push(js`(${sign} === 0x2b || ${sign} === 0x2d)`);
      const hours = number(2);
      literal(0x3a);
      const minutes = number(2);
      offset = js`${minutes} > 59 ? Infinity : (${sign} === 0x2d ? -1 : 1) * (${hours} * 60 + ${minutes}) | 0`;
    } else if (letter === "S") {
      parts.S = js`digitsAt(bytes, start + ${tests.length}, ${width})`;
      number(width);
    } else if (letter === "y" && (width === 2 || width === 4)) {
      parts.y = width === 2 ? js`fullYear(${number(2)})` : number(4);
    } else if (width === 2 && "MdHms".includes(letter)) parts[letter] = number(2);
    else return undefined;
  }
  const result = js`momentOf(kind, ${joinCode([...Object.values(parts), offset], js`, `)})`;
  return js`if (end - start === ${tests.length}) {\n${loads}\nif (${joinCode(tests, js` && `)}) return ${result};\n}`;
}

function momentOf(
  kind: MomentKind,
  year: number,
  month: number,
  dayOfMonth: number,
  hours: number,
  minutes: number,
  seconds: number,
  fraction: string,
  offset: number | null,
): Moment | undefined {
  if (!isDate(year, month, dayOfMonth) || hours > 23 || minutes > 59 || seconds > 59) return undefined;
  if (offset !== null && Math.abs(offset) > MAX_OFFSET) return undefined;
  const day = kind === "time" ? 0 : dayOf(year, month, dayOfMonth);
  return new Moment(kind, day, hours * 3600 + minutes * 60 + seconds, fraction, offset);
}

function digitsAt(bytes: Buffer, start: number, count: number): string {
  let digits = "";
  for (let at = start; at < start + count; at++) digits += String.fromCharCode(bytes[at]);
  return digits;
}
