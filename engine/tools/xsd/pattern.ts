// From a pattern in RE2's syntax to one in XML Schema's that matches the same texts.
import { ILLEGAL_XML_CHARACTERS } from "../../base/xml-names.ts";

const CLASSES = new Map([
  ["d", "0-9"],
  ["w", "0-9A-Za-z_"],
  ["s", "\\t\\n\\r "],
]);

const TOKEN =
  /\((?:\?:|\?P?<\w+>)?|\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]])*\]|(?:[*+?]|\{\d+(?:,\d*)?\})\??|\\x\{\w+\}|\\x\w\w|\\.|./gsu;
const CLASS_ITEM = /\[:\^?\w+:\]|\\x\{\w+\}|\\x\w\w|\\.|./gsu;

/**
 * Undefined for what XML Schema cannot say (flags, word boundaries, anchors inside), and for Unicode classes,
 * whose members differ from one validator to the next.
 */
export function toSchemaPattern(source: string): string | undefined {
  const tokens: string[] = source.match(TOKEN) ?? [];
  let depth = 0;
  const pieces = tokens.map((token, at) => {
    const [before, after] = [tokens[at - 1] ?? "|", tokens[at + 1] ?? "|"];
    if (token === "^" || token === "\\A") return depth === 0 && before === "|" && !isQuantifier(after) ? "" : undefined;
    if (token === "$" || token === "\\z") return depth === 0 && after === "|" ? "" : undefined;
    if (token.startsWith("(")) {
      depth++;
      return after.startsWith("?") ? undefined : "(";
    }
    if (token === ")") depth--;
    if (token === ")" || token === "|") return token;
    // Whether a repeat is lazy does not change which whole texts match.
    if (isQuantifier(token)) return token.replace(/(?<=.)\?$/, "");
    if (token === ".") return "[^\\n]";
    if (token.startsWith("[")) return characterClass(token);
    const members = token.length === 2 && token[0] === "\\" ? CLASSES.get(token[1].toLowerCase()) : undefined;
    if (members) return `[${/[A-Z]/.test(token) ? "^" : ""}${members}]`;
    return literal(token);
  });
  return pieces.includes(undefined) ? undefined : pieces.join("");
}

function isQuantifier(token: string): boolean {
  return /^([*+?]|\{\d)/.test(token);
}

function characterClass(token: string): string | undefined {
  const negation = token[1] === "^" ? "^" : "";
  const items: string[] = token.slice(1 + negation.length, -1).match(CLASS_ITEM) ?? [];
  const members: (string | undefined)[] = [];
  for (let at = 0; at < items.length; at++) {
    const named = items[at][0] === "\\" ? CLASSES.get(items[at].slice(1)) : undefined;
    if (named || items[at + 1] !== "-" || at + 2 >= items.length) {
      members.push(named ?? literal(items[at]));
      continue;
    }
    const [from, to] = [literal(items[at]), literal(items[at + 2])];
    // libxml2 misreads a range that starts with an escape.
    members.push(from && to && !from.startsWith("\\") ? `${from}-${to}` : undefined);
    at += 2;
  }
  return members.includes(undefined) ? undefined : `[${negation}${members.join("")}]`;
}

function literal(token: string): string | undefined {
  if (/^\\[tnr]$/.test(token)) return token;
  if (/^\\[^x\W_]|^\[:/.test(token)) return undefined;
  const character = token.startsWith("\\x")
    ? String.fromCodePoint(Number.parseInt(token.replace(/[\\x{}]/g, ""), 16))
    : token.replace(/^\\/, "");
  if (ILLEGAL_XML_CHARACTERS.test(character)) return undefined;
  return /[-\\|.?*+(){}[\]^]/.test(character) ? `\\${character}` : character;
}
