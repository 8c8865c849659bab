// XML Schema's dialect of regular expressions: anchored at both ends, with \i, \c, blocks and subtraction.

import type { CharacterTest, PatternNode } from "../../values/regex/program.ts";
import { blockRange } from "./blocks.ts";
import { NAME_CHARACTER, NAME_START } from "./names.ts";

export class BadPattern extends Error {}

const MAX_DEPTH = 100;
const CATEGORY = /^(L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|Z[slp]?|S[mcko]?|C[cfon]?)$/;

const matching =
  (expression: RegExp): CharacterTest =>
  (point) =>
    expression.test(String.fromCodePoint(point));
const between =
  (low: number, high: number): CharacterTest =>
  (point) =>
    point >= low && point <= high;
const not =
  (test: CharacterTest): CharacterTest =>
  (point) =>
    !test(point);

const CONTROLS = new Map(Object.entries({ n: 0x0a, r: 0x0d, t: 0x09 }));
const CLASSES = new Map<string, CharacterTest>([
  ["s", matching(/[ \t\n\r]/)],
  ["d", matching(/\p{Nd}/u)],
  ["w", matching(/[^\p{P}\p{Z}\p{C}]/u)],
  ["i", matching(NAME_START)],
  ["c", matching(NAME_CHARACTER)],
]);
const QUANTIFIERS = new Map(Object.entries({ "?": [0, 1], "*": [0, Infinity], "+": [1, Infinity] }));

/** Throws a BadPattern. */
export function parsePattern(source: string): PatternNode {
  return new Parser(source).parse();
}

class Parser {
  private readonly characters: string[];
  private at = 0;

  constructor(source: string) {
    this.characters = [...source];
  }

  parse(): PatternNode {
    const node = this.choice(0);
    if (this.peek()) throw new BadPattern("a ) has no (");
    return node;
  }

  private choice(depth: number): PatternNode {
    const branches: PatternNode[] = [];
    do {
      const items: PatternNode[] = [];
      while (!["", "|", ")"].includes(this.peek())) items.push(this.quantified(this.atom(depth)));
      branches.push({ kind: "sequence", items });
    } while (this.take("|"));
    return { kind: "choice", items: branches };
  }

  private atom(depth: number): PatternNode {
    if (depth > MAX_DEPTH) throw new BadPattern("it is nested too deeply");
    if (this.take("(")) {
      const inner = this.choice(depth + 1);
      if (!this.take(")")) throw new BadPattern("a ( is not closed");
      return inner;
    }
    if (QUANTIFIERS.has(this.peek())) throw new BadPattern(`a ${this.peek()} has nothing to repeat`);
    const found = this.take("[") ? this.set(depth) : this.take(".") ? matching(/[^\n\r]/u) : this.character();
    return { kind: "character", test: typeof found === "number" ? between(found, found) : found };
  }

  private quantified(item: PatternNode): PatternNode {
    const short = QUANTIFIERS.get(this.peek());
    if (short) {
      this.at++;
      return { kind: "repeat", item, min: short[0], max: short[1] };
    }
    if (!this.take("{")) return item;
    const match = /^(\d+)(,(\d*))?$/.exec(this.braced());
    const min = Number(match?.[1]);
    const max = match?.[2] ? Number(match[3] || Infinity) : min;
    if (!(min <= max)) throw new BadPattern("a count must look like {2}, {2,} or {2,5}");
    return { kind: "repeat", item, min, max };
  }

  /** Parses a character class, after its `[`. */
  private set(depth: number): CharacterTest {
    if (depth > MAX_DEPTH) throw new BadPattern("it is nested too deeply");
    const negated = this.take("^");
    const tests: CharacterTest[] = [];
    let subtracted: CharacterTest | undefined;
    while (!this.take("]")) {
      if (!this.peek() || subtracted) throw new BadPattern("a [ is not closed");
      if (this.peek() === "-" && this.peek(1) === "[") {
        this.at += 2;
        subtracted = this.set(depth + 1);
      } else tests.push(this.range());
    }
    if (tests.length === 0) throw new BadPattern("a [ ] is empty");
    return (point) => tests.some((test) => test(point)) !== negated && !subtracted?.(point);
  }

  private range(): CharacterTest {
    const low = this.character();
    if (typeof low !== "number") return low;
    if (this.peek() !== "-" || ["[", "]", ""].includes(this.peek(1))) return between(low, low);
    this.at++;
    const high = this.character();
    if (typeof high !== "number" || high < low) throw new BadPattern("a range ends before it starts");
    return between(low, high);
  }

  /** One code point, or the class that an escape stands for. */
  private character(): number | CharacterTest {
    const escaped = this.take("\\");
    const character = this.peek();
    this.at++;
    // Schemas often escape punctuation that needs none, and other validators accept that.
    if (!escaped || /^[^a-z0-9]/i.test(character)) return character.codePointAt(0) as number;
    const lower = character.toLowerCase();
    const test = lower === "p" && this.take("{") ? property(this.braced()) : CLASSES.get(lower);
    if (test) return character === lower ? test : not(test);
    const control = CONTROLS.get(character);
    if (control === undefined) throw new BadPattern(`\\${character} is not an escape of XML Schema`);
    return control;
  }

  private braced(): string {
    const end = this.characters.indexOf("}", this.at);
    if (end < 0) throw new BadPattern("a { is not closed");
    const inside = this.characters.slice(this.at, end).join("");
    this.at = end + 1;
    return inside;
  }

  private peek(ahead = 0): string {
    return this.characters[this.at + ahead] ?? "";
  }

  private take(character: string): boolean {
    const found = this.peek() === character;
    if (found) this.at++;
    return found;
  }
}

function property(name: string): CharacterTest {
  if (CATEGORY.test(name)) return matching(new RegExp(`\\p{${name}}`, "u"));
  const range = name.startsWith("Is") ? blockRange(name.slice(2)) : undefined;
  if (!range) throw new BadPattern(`${name} is not a known category or block`);
  return between(...range);
}
