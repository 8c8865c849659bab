// Reads a column's header as a set of meanings, so that "Rechnungsnr." and "N° facture" are both {invoice, number}.
import { folded } from "../nodes/words.ts";
import { CURRENCY_WORDS, wordForSign } from "./currencies.ts";
import { FILLER_WORDS, WORDS } from "./vocabulary.ts";

export type Reading = ReadonlySet<string>;

/** The meaning of a word, or of the start of a compound, that is not in the vocabulary. */
export const UNKNOWN = "unknown";

const MAX_HEADER_LENGTH = 60;
const MAX_READINGS = 200;
/** What may follow a longer word: a plural, a case ending, or the link inside a compound. */
const ENDINGS = ["s", "e", "n", "a", "en", "es", "er", "et", "ns"];

const FILLERS = new Set(FILLER_WORDS.split(/\s+/));
const MEANINGS = new Map<string, string[][]>();
for (const [meaning, words] of Object.entries(WORDS)) {
  for (const word of words.split(/\s+/)) MEANINGS.set(word, [...(MEANINGS.get(word) ?? []), meaning.split("+")]);
}
// A currency's word means `money`, and also leaves its codes in the reading, where patterns take no notice of them.
for (const [word, codes] of Object.entries(CURRENCY_WORDS)) MEANINGS.set(word, [["money", ...codes]]);
const isCurrency = (meaning: string): boolean => /^[A-Z]{3}$/.test(meaning);

function wordsOf(header: string): string[] {
  const spelled = header
    .replace(/%/g, " percent ")
    .replace(/#|№|(?<!\p{L})n\.?[°º]/giu, " number ")
    .replace(/\p{Sc}/gu, (sign) => ` ${wordForSign(sign)} `)
    .replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/gu, " ");
  const plain = folded(spelled).replace(/\p{M}/gu, "");
  return plain.match(/[\p{L}\d]+/gu) ?? [];
}

/** Every way in which known words spell the whole header. Only if there is none, those with one UNKNOWN part. */
export function readingsOf(header: string): Reading[] {
  const known = spellings(header, false);
  return known.length > 0 ? known : spellings(header, true);
}

/** The ISO 4217 codes that a header may name, if all its words are known. "kr" has several. */
export function currenciesOf(header: string): string[] {
  return [...new Set(spellings(header, false).flatMap((reading) => [...reading].filter(isCurrency)))];
}

function spellings(header: string, allowsUnknown: boolean): Reading[] {
  const words = wordsOf(header);
  const text = words.join("");
  if (text === "" || text.length > MAX_HEADER_LENGTH) return [];
  const breaks = new Set([0, ...words.map((_, at) => words.slice(0, at + 1).join("").length)]);
  // For each position, the readings of the text before it, each as its sorted meanings.
  const before = Array.from({ length: text.length + 1 }, () => new Map<string, string[]>());
  before[0].set("", []);
  const extend = (start: number, end: number, meanings: string[]): void => {
    for (const soFar of before[start].values()) {
      if (meanings.includes(UNKNOWN) && soFar.includes(UNKNOWN)) continue;
      const joined = [...new Set([...soFar, ...meanings])].sort();
      if (before[end].size < MAX_READINGS) before[end].set(String(joined), joined);
    }
  };
  for (let start = 0; start < text.length; start++) {
    for (let end = start + 1; end <= text.length; end++) {
      const word = text.slice(start, end);
      const isWhole = breaks.has(start) && breaks.has(end);
      if (breaks.has(start) && (isWhole || word.length > 3) && FILLERS.has(word)) extend(start, end, []);
      const isInOneWord = ![...breaks].some((at) => at > start && at < end);
      if (allowsUnknown && breaks.has(start) && isInOneWord && (isWhole || word.length > 2))
        extend(start, end, [UNKNOWN]);
      // Short words turn up by chance inside others.
      const mayStandHere = isWhole || word.length > 2 || (/^(nr|no|id)$/.test(word) && breaks.has(end));
      const endings = word.length > 3 && !breaks.has(end) ? ENDINGS.filter((each) => text.startsWith(each, end)) : [];
      for (const meanings of mayStandHere ? (MEANINGS.get(word) ?? []) : []) {
        for (const ending of ["", ...endings]) extend(start, end + ending.length, meanings);
      }
    }
  }
  return [...before[text.length].values()].map((meanings) => new Set(meanings));
}

/** A pattern lists meanings: `a|b` is either, and `a?` may be missing. The reading may have no other. */
export function fitsPattern(reading: Reading, terms: readonly string[]): boolean {
  const choices = terms.map((term) => term.replace("?", "").split("|"));
  const hasAll = terms.every((term, at) => term.endsWith("?") || choices[at].some((meaning) => reading.has(meaning)));
  return (
    hasAll &&
    reading.size > 0 &&
    [...reading].every((meaning) => isCurrency(meaning) || choices.flat().includes(meaning))
  );
}
