// Parses the structure of an RE2 pattern that re2js has accepted. What a character class holds is left to re2js.
import { library } from "../../base/libraries.ts";
import { type Assertion, type CharacterTest, isWordCharacter, memoized, NONE, type PatternNode } from "./program.ts";

const NAMED_CLASS = String.raw`\\(?:[pP]\{[^}]*\}|[pP].|[dDsSwW])`;
const CHARACTER = String.raw`(?:\\(?:x\{[^}]*\}|x..|[0-7]{1,3}|.)|.)`;
const MEMBER = String.raw`(?:\[:.*?:\]|${NAMED_CLASS}|${CHARACTER}(?:-(?!\])${CHARACTER})?)`;
const COUNT = String.raw`0|[1-9]\d*`;
const TOKEN = new RegExp(
  [
    String.raw`\\Q(?<literal>.*?)(?:\\E|$)`,
    String.raw`\(\?(?<on>[imsU]*)-?(?<off>[imsU]*)[:)]`,
    String.raw`\((?:\?P?<\w+>)?`,
    String.raw`(?<repeat>[*+?]|\{(?<least>${COUNT})(?:,(?<most>${COUNT}|))?\})(?<lazy>\?)?`,
    String.raw`\[\^?${MEMBER}+?\]`,
    NAMED_CLASS,
    CHARACTER,
  ].join("|"),
  "gsu",
);

/** By token. An `m` in front gives the meaning under the flag (?m). */
const ASSERTIONS = new Map<string, Assertion>([
  ["^", (before) => before === NONE],
  ["\\A", (before) => before === NONE],
  ["m^", (before) => before === NONE || before === 0x0a],
  ["$", (_, after) => after === NONE],
  ["\\z", (_, after) => after === NONE],
  ["m$", (_, after) => after === NONE || after === 0x0a],
  ["\\b", (before, after) => isWordCharacter(before) !== isWordCharacter(after)],
  ["\\B", (before, after) => isWordCharacter(before) === isWordCharacter(after)],
]);

/** A parenthesis that is still open, or the whole pattern. */
interface OpenGroup {
  branches: PatternNode[][];
  flags: string;
  /** Absent if it captures nothing. */
  number?: number;
}

export function parseRe2(source: string): PatternNode {
  const open: OpenGroup[] = [{ branches: [[]], flags: "" }];
  const tests = new Map<string, CharacterTest>();
  let groupCount = 0;
  const character = (atom: string, flags: string): PatternNode => {
    const point = atom.codePointAt(0) as number;
    const isLiteral = atom !== "." && atom === String.fromCodePoint(point) && !flags.includes("i");
    const flagged = `(?${flags}:${atom})`;
    if (!tests.has(flagged)) tests.set(flagged, isLiteral ? (other) => other === point : testByRe2js(flagged));
    return { kind: "character", test: tests.get(flagged) as CharacterTest };
  };
  for (const { 0: token, groups = {} } of source.matchAll(TOKEN)) {
    const { literal, on, off, repeat, least, most, lazy } = groups;
    const group = open[open.length - 1];
    const { branches, flags } = group;
    const items = branches[branches.length - 1];
    const holds = (flags.includes("m") && ASSERTIONS.get(`m${token}`)) || ASSERTIONS.get(token);
    if (holds) items.push({ kind: "assertion", holds });
    else if (literal !== undefined) {
      for (const each of literal) items.push(character(library("re2js").RE2JS.quote(each), flags));
    } else if (on !== undefined) {
      const changed = [..."imsU"].filter((flag) => (flags + on).includes(flag) && !off.includes(flag)).join("");
      if (token.endsWith(":")) open.push({ branches: [[]], flags: changed });
      else group.flags = changed;
    } else if (repeat) {
      const item = items.pop();
      if (!item) throw new Error(`re2js accepts the pattern ${source}, but rowtree does not know its syntax`);
      const min = least ? Number(least) : repeat === "+" ? 1 : 0;
      const max = least ? Number((most ?? least) || Infinity) : repeat === "?" ? 1 : Infinity;
      items.push({ kind: "repeat", item, min, max, lazy: Boolean(lazy) !== flags.includes("U") });
    } else if (token.startsWith("(")) open.push({ branches: [[]], flags, number: ++groupCount });
    else if (token === "|") branches.push([]);
    else if (token === ")") {
      open.pop();
      open.at(-1)?.branches.at(-1)?.push(closed(group));
    } else items.push(character(token, flags));
  }
  return closed(open[0]);
}

function closed({ branches, number }: OpenGroup): PatternNode {
  const sequences = branches.map((items) => joined("sequence", items));
  const item = joined("choice", sequences);
  return number ? { kind: "group", item, number } : item;
}

/** Flattened, so that the tree is no deeper than the one whose depth re2js has checked. */
function joined(kind: "sequence" | "choice", parts: PatternNode[]): PatternNode {
  const items = parts.flatMap((part) => (part.kind === kind ? part.items : [part]));
  return items.length === 1 ? items[0] : { kind, items };
}

function testByRe2js(atom: string): CharacterTest {
  const compiled = library("re2js").RE2JS.compile(`^${atom}$`);
  return memoized((point) => compiled.testExact(String.fromCodePoint(point)));
}
