// Replaces every match in a text. A replacement is read as JavaScript's String.replace reads it.
import { checkTextLength } from "../text-limit.ts";
import { NONE, type Program } from "./program.ts";
import { Search } from "./search.ts";

/** Literal text, the number of a group, or BEFORE or AFTER for the text on that side of the match. */
type Part = string | number;
const [BEFORE, AFTER] = [-1, -2];
const SIGNS = new Map<string, Part>(Object.entries({ $: "$", "&": 0, "`": BEFORE, "'": AFTER }));
/** Appending millions of short pieces one by one would take many times the memory of their text. */
const PIECES_PER_JOIN = 4096;

export function replacer(
  program: Program,
  groupCount: number,
  names: ReadonlyMap<string, number>,
): (text: string, replacement: string) => string {
  const search = new Search(program, groupCount);
  const { slots } = search;
  // The replacement is nearly always a constant, so the last one is kept.
  let [parsed, parts, lastGroup]: [string, Part[], number] = ["", [], 0];
  return (text, replacement) => {
    if (replacement !== parsed) {
      parsed = replacement;
      parts = parseReplacement(replacement, groupCount, names);
      lastGroup = parts.reduce<number>((last, part) => (typeof part === "number" ? Math.max(last, part) : last), 0);
    }
    const pieces: string[] = [];
    let [result, length, copied] = ["", 0, 0];
    const append = (piece: string): void => {
      length += piece.length;
      checkTextLength(length);
      if (length < PIECES_PER_JOIN) result += piece;
      else if (piece && pieces.push(piece) === PIECES_PER_JOIN) result += pieces.splice(0).join("");
    };
    search.forEachMatch(text, lastGroup, () => {
      append(text.slice(copied, slots[0]));
      for (const part of parts) {
        if (typeof part === "string") append(part);
        else if (part < 0) append(part === BEFORE ? text.slice(0, slots[0]) : text.slice(slots[1]));
        else if (slots[2 * part] !== NONE) append(text.slice(slots[2 * part], slots[2 * part + 1]));
      }
      copied = slots[1];
    });
    append(text.slice(copied));
    return result + pieces.join("");
  };
}

function parseReplacement(replacement: string, groupCount: number, names: ReadonlyMap<string, number>): Part[] {
  const parts: Part[] = [];
  // A `$<` that is never closed takes the rest, so that the search for its `>` is not repeated.
  const reference = names.size > 0 ? /\$(?:[$&`']|(\d\d?)|<([^>]*)(>?))/g : /\$(?:[$&`']|(\d\d?))/g;
  let copied = 0;
  for (const { 0: written, 1: digits, 2: name, 3: closing, index } of replacement.matchAll(reference)) {
    parts.push(replacement.slice(copied, index));
    copied = index + written.length;
    if (digits) {
      const number = Number(digits) <= groupCount ? digits : digits[0];
      if (Number(number) < 1 || Number(number) > groupCount) parts.push(written);
      else parts.push(Number(number), digits.slice(number.length));
    } else if (name === undefined) parts.push(SIGNS.get(written[1]) as Part);
    else if (closing) parts.push(names.get(name) ?? "");
    else return parts.concat("$<", parseReplacement(name, groupCount, new Map()));
  }
  return [...parts, replacement.slice(copied)].filter((part) => part !== "");
}
