// What a name means: its words, translated to the concepts of the vocabulary where it has them.
import { wordsOf } from "../nodes/words.ts";
import { GENERIC, RELATED, SIDES, type Side, USUAL, WORDS } from "./vocabulary.ts";

export interface Term {
  /** A concept of the vocabulary, or else the word itself. */
  concept: string;
  /** The word as it is written, folded. */
  word: string;
  isKnown: boolean;
  /** How much it says about a value, from 0 to 1. */
  weight: number;
}

const MAX_NAME_LENGTH = 200;
const MAX_PHRASE_WORDS = 4;
const MAX_ENDING = 3;
const ABBREVIATION = 0.85;

const concepts = new Map<string, string[]>();
for (const [key, words] of Object.entries(WORDS)) {
  const meaning = key.split(" ").filter(Boolean);
  for (const word of [...(meaning.length === 1 ? meaning : []), ...(words.match(/\S+/g) ?? [])]) {
    concepts.set(word, meaning);
  }
}
const related = new Map(
  RELATED.flatMap(([a, b, degree]): [string, number][] => [
    [`${a} ${b}`, degree],
    [`${b} ${a}`, degree],
  ]),
);

/** "Rechnungsnummer" and "Invoice No" both give the concepts `invoice` and `id`. */
export function termsOf(name: string): Term[] {
  const words = wordsOf(name.slice(0, MAX_NAME_LENGTH));
  const terms: Term[] = [];
  for (let at = 0; at < words.length; ) {
    let count = Math.min(MAX_PHRASE_WORDS, words.length - at);
    while (count > 1 && !isPhrase(words.slice(at, at + count).join(""))) count--;
    const word = words.slice(at, at + count).join("");
    terms.push(...(compoundOf(word) ?? [termOf(singular(word), word, false)]));
    at += count;
  }
  return terms.filter(({ concept }, at) => terms.findIndex((term) => term.concept === concept) === at);
}

/** From 0 for unrelated terms to 1 for those that mean the same. */
export function similarity(a: Term, b: Term): number {
  if (a.concept === b.concept) return 1;
  if (a.isKnown && b.isKnown) return related.get(`${a.concept} ${b.concept}`) ?? 0;
  const shortens = (short: Term, long: Term): boolean =>
    abbreviates(short.word, long.word) || (!short.isKnown && abbreviates(short.word, long.concept));
  return (!a.isKnown && shortens(a, b)) || (!b.isKnown && shortens(b, a)) ? ABBREVIATION : 0;
}

export function sideOf(terms: readonly Term[]): Side | undefined {
  return terms.map(({ concept }) => SIDES.get(concept)).find(Boolean);
}

function termOf(concept: string, word = concept, isKnown = true): Term {
  return { concept, word, isKnown, weight: USUAL.has(concept) ? 0.25 : GENERIC.has(concept) ? 0.6 : 1 };
}

function isPhrase(word: string): boolean {
  return concepts.has(word) || concepts.has(singular(word));
}

function singular(word: string): string {
  return word.length > 3 ? word.replace(/ies$/, "y").replace(/(?<!s)s$/, "") : word;
}

function lookUp(word: string): Term[] | undefined {
  // German writes an umlaut as two letters where it must do without accents.
  const plain = word.replace(/([aou])e/g, "$1");
  let meaning = concepts.get(word) ?? concepts.get(singular(word)) ?? concepts.get(plain);
  for (let cut = 0; !meaning && cut <= MAX_ENDING; cut++)
    meaning = concepts.get(`${plain.slice(0, plain.length - cut)}*`);
  return meaning?.map((concept) => termOf(concept, word));
}

/** A word of the vocabulary, or one that is made of two: "Kundennummer", "orderid". One of the two may be unknown. */
function compoundOf(word: string): Term[] | undefined {
  const exact = concepts.get(word)?.map((concept) => termOf(concept, word));
  if (exact) return exact;
  let halfKnown: Term[] | undefined;
  for (let cut = word.length - 2; cut >= 3; cut--) {
    const [start, end] = [word.slice(0, cut), word.slice(cut)];
    const [first, second] = [lookUp(start), lookUp(end)];
    if (first?.length && second?.length) return [...first, ...second];
    if (second?.length && end.length >= 4 && cut >= 4) halfKnown = [termOf(singular(start), start, false), ...second];
    if (first?.length && cut >= 6 && end.length >= 4) halfKnown ??= [...first, termOf(singular(end), end, false)];
  }
  return lookUp(word) ?? halfKnown;
}

/** Whether it is the start of the long word, as "freq" is, or that word without its vowels, as "Sttlm" is. */
function abbreviates(short: string, long: string): boolean {
  if (short.length < 3 || short.length >= long.length || short[0] !== long[0] || /\d/.test(short)) return false;
  if (long.startsWith(short)) return short.length >= 4 || long.length >= 6;
  if (/[aeiou]/.test(short.slice(1))) return false;
  let at = 0;
  for (const letter of long) if (letter === short[at]) at++;
  return at === short.length && short.length * 2 >= long.replace(/(?<!^)[aeiou]/g, "").length + 1;
}
