// The syntax of Unicode date patterns, for reading and for writing.
import { BadValue, quoted } from "../base/errors.ts";

/** A run of one letter, such as `yyyy`. */
export interface PatternSymbol {
  letter: string;
  width: number;
}

/** A string is literal text. */
export type PatternToken = string | PatternSymbol;

export const DATE_LETTERS = "yYMdDEQw";
export const TIME_LETTERS = "aHhKkmsS";
export const OFFSET_LETTERS = "XxZ";

const SYNONYMS = new Map([
  ["u", "y"],
  ["L", "M"],
]);

const MAX_WIDTHS = new Map(
  Object.entries({
    y: 4,
    Y: 4,
    M: 4,
    d: 2,
    D: 3,
    E: 4,
    Q: 3,
    w: 2,
    a: 3,
    H: 2,
    h: 2,
    K: 2,
    k: 2,
    m: 2,
    s: 2,
    S: 12,
    X: 5,
    x: 5,
    Z: 5,
  }),
);

export function badPattern(pattern: string, problem: string, hint?: string): BadValue {
  return new BadValue(`the date pattern ${quoted(pattern)} ${problem}`, hint);
}

/** Throws a BadValue for bad syntax, and for the letters that are commonly taken for others. */
export function parseDatePattern(pattern: string): PatternToken[] {
  if (/%[a-zA-Z]/.test(pattern)) {
    throw badPattern(pattern, "is in strftime's syntax", "Write a Unicode pattern: %Y-%m-%d is yyyy-MM-dd.");
  }
  const tokens: PatternToken[] = [];
  for (const [text, letter] of pattern.matchAll(/([a-zA-Z])\1*|''|'(?:[^']|'')+'|[^a-zA-Z']+|'/g)) {
    if (letter) tokens.push(symbolOf(pattern, letter, text.length));
    else if (text === "'") throw badPattern(pattern, "has a quote that never closes", "Write '' for a quote itself.");
    else if (text === "''") tokens.push("'");
    else tokens.push(text.startsWith("'") ? text.slice(1, -1).replaceAll("''", "'") : text);
  }
  if (hasLetter(tokens, "Y") && !hasLetter(tokens, "w")) {
    throw badPattern(pattern, "has Y, the year of a numbered week", "Write yyyy for the year, and dd for the day.");
  }
  if (hasLetter(tokens, "D") && hasLetter(tokens, "M")) {
    throw badPattern(pattern, "has D, the day of the year", "Write dd for the day of the month.");
  }
  return tokens;
}

/** Whether the pattern has any of these letters. */
export function hasLetter(tokens: readonly PatternToken[], letters: string): boolean {
  return tokens.some((token) => typeof token !== "string" && letters.includes(token.letter));
}

function symbolOf(pattern: string, written: string, width: number): PatternSymbol {
  const letter = SYNONYMS.get(written) ?? written;
  const maxWidth = MAX_WIDTHS.get(letter);
  if (maxWidth === undefined) {
    throw badPattern(pattern, `has the unknown letter ${written}`, `Put literal text in single quotes: '${written}'.`);
  }
  if (width > maxWidth) {
    throw badPattern(pattern, `has ${written} ${width} times in a row`, `Write at most ${written.repeat(maxWidth)}.`);
  }
  return { letter, width };
}
