// Finds a schema's nodes by the words of their names and documentation.
import type { SchemaNode } from "../nodes/schema-node.ts";
import { nodesBelow } from "../nodes/walk.ts";
import { comparableName, folded } from "../nodes/words.ts";
import { type Term, termsOf } from "./terms.ts";

/** A schema is searched whole if it can be within the walk's own limit, and else in this many places of each type. */
const MAX_PER_TYPE = 4;
/** So many levels from an element that a word names are searched in any case. */
const LEVELS_BELOW_A_WORD = 3;

/**
 * The nodes, nearest first, that have one of the words in their name or documentation, and the others there or in the
 * names around them. A name also has the words that mean the same: `Amt` has "amount".
 */
export function findNodes(start: SchemaNode, text: string): { nodes: SchemaNode[]; isComplete: boolean } {
  const words = text.split(/[\s/]+/).filter((word) => comparableName(word) !== "");
  const tests = words.map(nameTest);
  const isWanted = ({ path }: SchemaNode): boolean =>
    path.slice(Math.max(1, path.length - LEVELS_BELOW_A_WORD)).some(({ local }) => tests.some((has) => has(local)));
  const whole = nodesBelow(start, { maxPerType: Infinity });
  const { nodes, isComplete } = whole.isComplete
    ? whole
    : nodesBelow(start, { maxPerType: MAX_PER_TYPE, isWanted: words.length > 1 ? isWanted : undefined });
  const found = nodes.filter(({ local, path, documentation, type }) => {
    const described = folded(documentation ?? type?.documentation ?? "");
    const isOwn = words.map((word, at) => tests[at](local) || described.includes(folded(word)));
    return isOwn.includes(true) && isOwn.every((own, at) => own || path.some((step) => tests[at](step.local)));
  });
  return { nodes: found, isComplete };
}

function nameTest(word: string): (name: string) => boolean {
  const wanted = termsOf(word);
  const letters = comparableName(word);
  const results = new Map<string, boolean>();
  const meansTheSame = (terms: Term[]): boolean =>
    wanted.length > 0 && wanted.every(({ concept }) => terms.some((term) => term.concept === concept));
  return (name) => {
    const result = results.get(name) ?? (comparableName(name).includes(letters) || meansTheSame(termsOf(name)));
    results.set(name, result);
    return result;
  };
}
