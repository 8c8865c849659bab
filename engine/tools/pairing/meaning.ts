// How well a column's name and a node's name or documentation mean the same.
import type { ColumnProfile } from "./columns.ts";
import type { Label } from "./labels.ts";
import { similarity, type Term } from "./terms.ts";
import { GENERIC, SIDES, USUAL } from "./vocabulary.ts";

/** How the words of one column compare with one node's name and documentation. */
export interface Comparison {
  label: Label;
  /** For each of the column's terms, how well the name has it, and how well the documentation does. */
  inName: number[];
  inDocumentation: number[];
  /** For each term of the name, how well the column accounts for it. */
  explained: number[];
  /** The same for the documentation as a whole, whose first words count most. */
  documentationExplained: number;
}

/** What a word counts, where one that stands in both the column's name and the node's counts 1. */
const CREDIT = {
  /** The column's word is in the name of an element around the node. */
  ancestor: 0.95,
  /** The column's word is in the node's documentation. */
  documentation: 0.7,
  /** The column's word is one that a node's name may leave out, as "Country" does "Code". */
  unsaid: 0.6,
  /** The node's word goes without saying. */
  usual: 0.85,
  /** The node's word only repeats an ancestor's, as in Invoice/InvoiceCurrency. */
  repeatedFromAncestor: 0.75,
  /** The node's word is a buyer or a seller, and the column could be either's. */
  eitherSide: 0.6,
};
/** What a node scores if only the column's words are all found, and none of its own are accounted for. */
const BASE = { name: 0.3, documentation: 0.4 };
/** The most that documentation alone can give: for a coded name, and for a name that says something else. */
const DOCUMENTED = { opaque: 0.9, plain: 0.675 };
/** A word of the column that is found nowhere costs more than its share. */
const COVERAGE_POWER = 1.5;

export function compare(profile: ColumnProfile, label: Label): Comparison {
  const documented = label.documentation.map((term, at) => ({ ...term, weight: term.weight / (at + 1) }));
  return {
    label,
    inName: profile.terms.map((term) => bestSimilarity(term, label.name)),
    inDocumentation: profile.terms.map((term) => bestSimilarity(term, label.documentation)),
    explained: label.name.map((term) => accountsFor(profile, term)),
    documentationExplained: weightedMean(documented, (term) => accountsFor(profile, term)),
  };
}

/** From 0 to 1: the better of two readings, by the node's name and by its documentation. */
export function meaningScore({ terms, cells }: ColumnProfile, own: Comparison, above: readonly Comparison[]): number {
  const { label, inName, inDocumentation } = own;
  const hasShape = label.name.some(({ concept }) => concept === cells.shape);
  const leavesKindUnsaid = !label.hasGenericTerm && (hasShape || inName.some((degree) => degree > 0.8));
  const elsewhere = terms.map(({ concept }, at) => {
    const isKind = GENERIC.has(concept);
    // The kind of value must be the node's own, or its parent's if the node is as plain as `Dt` in `BookgDt/Dt`.
    const steps = !isKind ? above : label.isGeneric ? above.slice(-1) : [];
    const unsaid = USUAL.has(concept) || (isKind && leavesKindUnsaid) ? CREDIT.unsaid : 0;
    return Math.max(unsaid, ...steps.map((step) => inAncestor(step, at)));
  });
  const coverage = (documentationCredit: number): number =>
    weightedMean(terms, (_, at) => Math.max(inName[at], documentationCredit * inDocumentation[at], elsewhere[at])) **
    COVERAGE_POWER;
  const degrees = explainedBelow(own, above);
  const explained = weightedMean(label.name, (_, at) => degrees[at]);
  const isNamed = label.isGeneric || hasShape || isImplied(own) || inName.some((degree) => degree > 0);
  const byName = isNamed ? coverage(CREDIT.documentation) * (BASE.name + (1 - BASE.name) * explained) : 0;
  if (!inDocumentation.some((degree) => degree > 0)) return byName;
  const documented = BASE.documentation + (1 - BASE.documentation) * own.documentationExplained;
  return Math.max(byName, coverage(1) * documented * (label.isOpaque ? DOCUMENTED.opaque : DOCUMENTED.plain));
}

/** The column accounts for the whole name without having a word of it, as "Author" does for `PersonName`. */
export function isImplied({ label, explained }: Comparison): boolean {
  return label.hasGenericTerm && explained.every((degree) => degree > 0);
}

function inAncestor({ inName, inDocumentation, label }: Comparison, at: number): number {
  return Math.max(CREDIT.ancestor * inName[at], label.isOpaque ? CREDIT.documentation * inDocumentation[at] : 0);
}

function accountsFor({ terms, implied, side, isOfParty }: ColumnProfile, term: Term): number {
  const degrees = [bestSimilarity(term, terms), implied.get(term.concept) ?? 0];
  const termSide = SIDES.get(term.concept);
  if (USUAL.has(term.concept)) degrees.push(CREDIT.usual);
  if (termSide && termSide === side) degrees.push(CREDIT.ancestor);
  if (termSide && !side && isOfParty) degrees.push(CREDIT.eitherSide);
  // A recipient is the buyer of an invoice, and the seller in a payment.
  if (side && term.concept === "recipient") degrees.push(CREDIT.usual);
  return Math.max(...degrees);
}

function explainedBelow({ label, explained }: Comparison, above: readonly Comparison[]): number[] {
  const isRepeated = ({ concept }: Term): boolean =>
    !GENERIC.has(concept) && above.some((step) => step.label.name.some((term) => term.concept === concept));
  return label.name.map((term, at) => Math.max(explained[at], isRepeated(term) ? CREDIT.repeatedFromAncestor : 0));
}

/** From 0 to 1: how much of an ancestor's name the column does not account for. */
export function unexplainedShare(step: Comparison, above: readonly Comparison[]): number {
  const { label, documentationExplained } = step;
  if (label.name.length === 0) return 0;
  const explained = explainedBelow(step, above);
  const byName = weightedMean(label.name, (term, at) =>
    Math.max(explained[at], GENERIC.has(term.concept) ? CREDIT.unsaid : 0),
  );
  // One foreign word is enough to change what an element is: an OrderLine is no InvoiceLine.
  const worst = Math.min(1, ...explained.filter((_, at) => label.name[at].weight === 1));
  return 1 - Math.max((byName + Math.min(worst, byName)) / 2, label.isOpaque ? documentationExplained : 0);
}

function bestSimilarity(term: Term, others: readonly Term[]): number {
  return others.reduce((best, other) => Math.max(best, similarity(term, other)), 0);
}

function weightedMean(terms: readonly Term[], degreeOf: (term: Term, at: number) => number): number {
  const total = sum(terms.map(({ weight }) => weight));
  return total === 0 ? 0 : sum(terms.map((term, at) => term.weight * degreeOf(term, at))) / total;
}

export function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
