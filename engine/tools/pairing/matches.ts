// Finds the nodes that a column can mean, by names, documentation and cells. Where the rows go plays no part here.
import type { SimpleType } from "../../schema/model.ts";
import { groupBy } from "../group-by.ts";
import type { SchemaNode } from "../nodes/schema-node.ts";
import { nodesBelow } from "../nodes/walk.ts";
import { type Fit, fitOf } from "./cells.ts";
import type { ColumnProfile } from "./columns.ts";
import { type Label, Labels } from "./labels.ts";
import { similarity, type Term } from "./terms.ts";
import { GENERIC, SIDES, type Side, USUAL } from "./vocabulary.ts";

export interface Match {
  node: SchemaNode;
  /** About 1 if the column and the node have the same name, and the cells fit. */
  score: number;
  /** For each element around the node, from the root down: the share of its name that the column does not account for. */
  unexplained: number[];
  /** For a node such as `ID`: the position of the element that says what it is about. Else -1. */
  subject: number;
  /** Whose value it is, by the nearest name that says so. */
  side: Side | undefined;
}

/** How the words of one column compare with one node's name and documentation. */
interface Comparison {
  label: Label;
  /** For each of the column's terms, how well the name has it, and how well the documentation does. */
  inName: number[];
  inDocumentation: number[];
  /** For each term of the name, how well the column accounts for it. */
  explained: number[];
  /** The same for the documentation as a whole, whose first words count most. */
  documentationExplained: number;
}

/** The elements from the root down to a node's parent, each with the share of its name that is unexplained. */
interface Context {
  above: Comparison[];
  shares: number[];
}

const MAX_PER_TYPE = 12;
const MAX_MATCHES = 60;
const MIN_SCORE = 0.3;
/** What a word counts, compared with one that stands in both the column's name and the node's. */
const CREDIT = {
  ancestor: 0.95,
  documentation: 0.7,
  usual: 0.85,
  repeatedFromAncestor: 0.75,
  eitherSide: 0.6,
  unsaid: 0.6,
};
const FIT: Record<Fit, number> = {
  listed: 0.1,
  "matches pattern": 0.05,
  possible: 0,
  "other precision": -0.06,
  "breaks facet": -0.15,
  "wrong type": -0.6,
};
const SCORES = {
  /** The column spells the node's name, or the end of its path, letter for letter. */
  sameSpelling: 1.1,
  /** The node lists every value of the column, whatever their names. */
  allListed: 0.6,
  /** The most that a node can get from its documentation alone. */
  documented: 0.9,
  otherSide: -0.4,
  /** The column is a buyer's or a seller's, and the node is neither's. */
  noSide: -0.15,
  /** The node's name says that it has another kind of value, such as a reference where the column has names. */
  otherKind: -0.15,
  dateAsText: -0.3,
};

/** For each column its best matches, and the nodes that were searched. */
export function matchesFor(
  root: SchemaNode,
  profiles: readonly ColumnProfile[],
): { matches: Match[][]; nodes: SchemaNode[] } {
  const labels = new Labels();
  const concepts = new Set(
    profiles.flatMap(({ terms, implied }) => [...terms.map((term) => term.concept), ...implied.keys()]),
  );
  const isWanted = (node: SchemaNode): boolean =>
    labels.of(node).name.every(({ concept }) => concepts.has(concept) || USUAL.has(concept));
  const { nodes } = nodesBelow(root, { maxPerType: MAX_PER_TYPE, isWanted });
  const values = nodes.filter(({ text, declaration }) => text && declaration?.fixed === undefined);
  const namesakes = [...groupBy(values, (node) => labels.of(node).key).values()];
  const matches = profiles.map((profile) => {
    const matcher = new ColumnMatcher(profile, labels);
    const found = namesakes.flatMap((same) =>
      matcher.mayMatch(same[0]) ? same.flatMap((node) => matcher.match(node) ?? []) : [],
    );
    return found
      .map((match) => ({ match, merit: match.score - 0.12 * sum(match.unexplained) - 0.01 * match.unexplained.length }))
      .sort((a, b) => b.merit - a.merit)
      .slice(0, MAX_MATCHES)
      .map(({ match }) => match);
  });
  return { matches, nodes };
}

class ColumnMatcher {
  private readonly profile: ColumnProfile;
  private readonly labels: Labels;
  private readonly comparisons = new Map<Label, Comparison>();
  private readonly contexts = new Map<SchemaNode, Context>();
  private readonly fits = new Map<SimpleType, Fit>();

  constructor(profile: ColumnProfile, labels: Labels) {
    this.profile = profile;
    this.labels = labels;
  }

  /** A quick test of the node's own name and type, which most nodes fail. */
  mayMatch(node: SchemaNode): boolean {
    const { label, inName, inDocumentation, explained } = this.compare(node);
    const { shape } = this.profile.cells;
    return (
      [...inName, ...inDocumentation].some((degree) => degree > 0) ||
      (label.isGeneric && explained.some((degree) => degree > 0)) ||
      label.name.some(({ concept }) => concept === shape) ||
      this.profile.comparable.endsWith(label.comparable) ||
      (node.text?.facets.enumeration !== undefined && this.fit(node.text) === "listed")
    );
  }

  match(node: SchemaNode): Match | undefined {
    const { side, cells } = this.profile;
    const own = this.compare(node);
    const { above, shares } = this.contextOf(node.parent);
    const fit = node.text ? this.fit(node.text) : "possible";
    const spelled = this.spelledSteps(node);
    const lastNamed = above.findLastIndex(({ inName, label }) => !label.isGeneric && inName.includes(1));
    // Once the column has named an element, the way to that element matters less.
    const unexplained = shares.map((share, at) => (spelled?.includes(at) ? 0 : share * (at < lastNamed ? 0.7 : 1)));
    let score = spelled ? SCORES.sameSpelling : this.meaningScore(own, above);
    if (fit === "listed") score = Math.max(score, SCORES.allListed);
    const kinds = own.explained.filter((_, at) => GENERIC.has(own.label.name[at].concept));
    if (!spelled && fit !== "listed" && kinds.length > 0 && Math.max(...kinds) === 0) score += SCORES.otherKind;
    const parent = above.findLastIndex(({ label }) => label.name.length > 0);
    const saysNoMore = ({ concept }: Term): boolean =>
      GENERIC.has(concept) || USUAL.has(concept) || above[parent]?.label.name.some((term) => term.concept === concept);
    const subject = own.label.name.length > 0 && own.label.name.every(saysNoMore) ? parent : -1;
    const nodeSide = [...above, own].findLast(({ label }) => label.side)?.label.side;
    if (side && nodeSide && side !== nodeSide && !spelled?.slice(1).length) score += SCORES.otherSide;
    const namesSide = ({ label }: Comparison): boolean => label.side !== undefined || label.isRecipient;
    if (side && !spelled?.slice(1).length && this.profile.isOfParty && ![...above, own].some(namesSide))
      score += SCORES.noSide;
    const isDate = ({ label }: Comparison): boolean => label.mentionsDate;
    if (
      cells.kind === "date" &&
      node.text?.primitive === "string" &&
      !spelled &&
      ![own, ...above.slice(-1)].some(isDate)
    )
      score += SCORES.dateAsText;
    score += FIT[fit];
    return score >= MIN_SCORE ? { node, score, unexplained, subject, side: nodeSide } : undefined;
  }

  /** The better of two readings: by the node's name, and by its documentation. Its ancestors supply further words. */
  private meaningScore(own: Comparison, above: readonly Comparison[]): number {
    const { terms, cells } = this.profile;
    const inContext = terms.map((_, at) =>
      Math.max(
        0,
        // The kind of value must be the node's own, unless that is a mere wrapper's content.
        ...above
          .slice(GENERIC.has(terms[at].concept) ? (own.label.isGeneric ? -1 : above.length) : 0)
          .map(({ inName, inDocumentation, label }) =>
            Math.max(CREDIT.ancestor * inName[at], label.isOpaque ? CREDIT.documentation * inDocumentation[at] : 0),
          ),
      ),
    );
    const hasShape = own.label.name.some(({ concept }) => concept === cells.shape);
    const covered = (documentationCredit: number): number =>
      weightedMean(terms, (term, at) =>
        Math.max(
          own.inName[at],
          documentationCredit * own.inDocumentation[at],
          inContext[at],
          USUAL.has(term.concept) ? CREDIT.unsaid : 0,
          // "Country Code" may well mean an element "Country", and "Account No" an "IBAN".
          GENERIC.has(term.concept) &&
            !own.label.hasGenericTerm &&
            (hasShape || own.inName.some((degree) => degree > 0.8))
            ? CREDIT.unsaid
            : 0,
        ),
      );
    const degrees = explainedBelow(own, above);
    const explained = weightedMean(own.label.name, (_, at) => degrees[at]);
    const isAnchored = own.label.isGeneric || hasShape || own.inName.some((degree) => degree > 0);
    const byName = isAnchored ? covered(CREDIT.documentation) ** 1.5 * (0.3 + 0.7 * explained) : 0;
    const byDocumentation = own.inDocumentation.some((degree) => degree > 0)
      ? covered(1) ** 1.5 * (0.4 + 0.6 * own.documentationExplained) * (own.label.isOpaque ? 1 : 0.75)
      : 0;
    return Math.max(byName, SCORES.documented * byDocumentation);
  }

  /** The positions in the node's path of the names that spell the column's name, the last of which is its own. */
  private spelledSteps({ path }: SchemaNode): number[] | undefined {
    const spell = (rest: string, at: number): number[] | undefined => {
      if (rest === "") return [];
      if (at < 0) return undefined;
      const name = this.labels.of(path[at]).comparable;
      const before = name !== "" && rest.endsWith(name) ? spell(rest.slice(0, -name.length), at - 1) : undefined;
      return before ? [...before, at] : at === path.length - 1 ? undefined : spell(rest, at - 1);
    };
    return this.profile.comparable === "" ? undefined : spell(this.profile.comparable, path.length - 1);
  }

  private contextOf(element: SchemaNode | undefined): Context {
    if (!element) return { above: [], shares: [] };
    let context = this.contexts.get(element);
    if (context) return context;
    const { above, shares } = this.contextOf(element.parent);
    const step = this.compare(element);
    context = { above: [...above, step], shares: [...shares, element.parent ? unexplainedShare(step, above) : 0] };
    this.contexts.set(element, context);
    return context;
  }

  private fit(type: SimpleType): Fit {
    const fit = this.fits.get(type) ?? fitOf(this.profile.cells, type);
    this.fits.set(type, fit);
    return fit;
  }

  private compare(node: SchemaNode): Comparison {
    const label = this.labels.of(node);
    const known = this.comparisons.get(label);
    if (known) return known;
    const { terms } = this.profile;
    const documented = label.documentation.map((term, at) => ({ ...term, weight: term.weight / (at + 1) }));
    const comparison = {
      label,
      inName: terms.map((term) => bestSimilarity(term, label.name)),
      inDocumentation: terms.map((term) => bestSimilarity(term, label.documentation)),
      explained: label.name.map((term) => this.accountsFor(term)),
      documentationExplained: weightedMean(documented, (term) => this.accountsFor(term)),
    };
    this.comparisons.set(label, comparison);
    return comparison;
  }

  private accountsFor(term: Term): number {
    const { terms, implied, side, isOfParty } = this.profile;
    const termSide = SIDES.get(term.concept);
    const bySide = termSide && (side === termSide ? CREDIT.ancestor : !side && isOfParty ? CREDIT.eitherSide : 0);
    // A recipient is the buyer of an invoice, and the seller in a payment.
    if (side && term.concept === "recipient") return CREDIT.usual;
    const unsaid = implied.get(term.concept) ?? (USUAL.has(term.concept) ? CREDIT.usual : 0);
    return Math.max(bestSimilarity(term, terms), unsaid, bySide ?? 0);
  }
}

/** A word that only repeats an ancestor's, as in Invoice/InvoiceCurrency, needs no word in the column's name. */
function explainedBelow({ label, explained }: Comparison, above: readonly Comparison[]): number[] {
  const isRepeated = ({ concept }: Term): boolean =>
    !GENERIC.has(concept) && above.some((step) => step.label.name.some((term) => term.concept === concept));
  return label.name.map((term, at) => Math.max(explained[at], isRepeated(term) ? CREDIT.repeatedFromAncestor : 0));
}

function unexplainedShare(step: Comparison, above: readonly Comparison[]): number {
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

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
