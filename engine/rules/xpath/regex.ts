// XPath's regular expressions, translated to JavaScript's. fontoxpath's own have no flags and no back-references,
// and its replace() and tokenize() read a pattern as if it were JavaScript already.

import { blockRange } from "../../schema/values/blocks.ts";

const NAME_START = String.raw`\p{L}\p{Nl}_:`;
const NAME_REST = String.raw`${NAME_START}\p{Nd}\p{M}.\-\u{B7}`;
/** The contents of a class for each escape. Its capital letter means the opposite. */
const CLASSES: Record<string, string> = {
  s: String.raw` \t\n\r`,
  d: String.raw`\p{Nd}`,
  w: String.raw`[^\p{P}\p{Z}\p{C}]`,
  i: NAME_START,
  c: NAME_REST,
};
const TOKEN = /\\[pP]\{[^}]*\}|\\.|\{\d+(?:,\d*)?\}|\(\?:|./gsu;
const MAX_KEPT = 1000;

const translated = new Map<string, RegExp>();

function literal(character: string): string {
  return /\w/.test(character) ? character : `\\u{${character.codePointAt(0)?.toString(16)}}`;
}

function escapeOf(token: string, inClass: boolean): string {
  const letter = token[1];
  const opposite = letter === letter.toUpperCase() ? "^" : "";
  if (/^\\p\{Is/i.test(token)) {
    const range = blockRange(token.slice(5, -1));
    if (!range) throw new SyntaxError("an unknown block");
    return `[${opposite}${range.map((point) => `\\u{${point.toString(16)}}`).join("-")}]`;
  }
  if (Object.hasOwn(CLASSES, letter.toLowerCase())) return `[${opposite}${CLASSES[letter.toLowerCase()]}]`;
  if (/[pPnrt]/.test(letter) || (!inClass && /[1-9]/.test(letter))) return token;
  if (!/[\\|.?*+(){}$^[\]-]/.test(letter)) throw new SyntaxError("an unknown escape");
  return literal(letter);
}

function translate(pattern: string, flags: string): string {
  if (flags.includes("q")) return [...pattern].map(literal).join("");
  const tokens = pattern.match(TOKEN) ?? [];
  let depth = 0;
  const translateToken = (token: string, index: number): string => {
    const [before, after] = [tokens[index - 1], tokens[index + 1]];
    if (token[0] === "\\" && token.length > 1) return escapeOf(token, depth > 0);
    // Each class is wrapped in another, since JavaScript subtracts only from a whole class: [[a-z]--[[b]]].
    if (token === "[") {
      depth++;
      return "[[";
    }
    if (depth === 0) {
      if (flags.includes("x") && /^[ \t\n\r]$/.test(token)) return "";
      if (token === "?" && before === "(") throw new SyntaxError("a look-around");
      if (token === ".") return flags.includes("s") ? "[^]" : String.raw`[^\n\r]`;
      if (!flags.includes("m")) return token;
      return token === "^" ? String.raw`(?<![^\n])` : token === "$" ? String.raw`(?![^\n])` : token;
    }
    if (token === "]") {
      depth--;
      return before === "]" ? "]" : "]]";
    }
    if (token === "^" && before === "[") return token;
    if (token === "-" && after === "[") return "]--";
    const isFirst = before === "[" || (before === "^" && tokens[index - 2] === "[");
    const followsSet = /^\\[sdwicp]/i.test(before) || tokens[index - 2] === "-";
    if (token === "-" && !isFirst && !followsSet && after !== "]") return token;
    return [...token].map(literal).join("");
  };
  return tokens.map(translateToken).join("");
}

export function regexOf(pattern: string, flags: string): RegExp {
  if (!/^[smixq]*$/.test(flags)) throw new Error(`FORX0001: ${JSON.stringify(flags)} are not a pattern's flags`);
  const key = `${flags}/${pattern}`;
  let regex = translated.get(key);
  try {
    regex ??= new RegExp(translate(pattern, flags), flags.includes("i") ? "gvi" : "gv");
  } catch {
    throw new Error(`FORX0002: ${JSON.stringify(pattern.slice(0, 80))} is not a regular expression of XPath`);
  }
  if (translated.size < MAX_KEPT) translated.set(key, regex);
  return regex;
}

function nonEmptyRegexOf(pattern: string, flags: string): RegExp {
  if (!matches("", pattern, flags)) return regexOf(pattern, flags);
  throw new Error(`FORX0003: ${JSON.stringify(pattern.slice(0, 80))} matches an empty text`);
}

export function matches(text: string | null, pattern: string, flags = ""): boolean {
  return (text ?? "").search(regexOf(pattern, flags)) >= 0;
}

export function replace(text: string | null, pattern: string, replacement: string, flags = ""): string {
  const regex = nonEmptyRegexOf(pattern, flags);
  if (flags.includes("q")) return (text ?? "").replace(regex, () => replacement);
  if (!/^(?:[^\\$]|\\[\\$]|\$\d)*$/.test(replacement))
    throw new Error(`FORX0004: ${JSON.stringify(replacement.slice(0, 80))} has a \\ or a $ that is not escaped`);
  return (text ?? "").replace(regex, (...args: (string | undefined)[]) => {
    // The last two arguments are the offset and the text.
    const groups = args.slice(0, -2);
    return replacement.replace(/\\(.)|\$(\d+)/g, (_, escaped: string | undefined, digits: string) => {
      if (escaped) return escaped;
      let length = digits.length;
      while (length > 1 && Number(digits.slice(0, length)) >= groups.length) length--;
      return (groups[Number(digits.slice(0, length))] ?? "") + digits.slice(length);
    });
  });
}

export function tokenize(text: string | null, pattern: string, flags = ""): string[] {
  const regex = nonEmptyRegexOf(pattern, flags);
  if (!text) return [];
  // String.split would put the captured groups among the tokens.
  const tokens: string[] = [];
  let start = 0;
  for (const match of text.matchAll(regex)) {
    tokens.push(text.slice(start, match.index));
    start = match.index + match[0].length;
  }
  return [...tokens, text.slice(start)];
}
