// Finds the nodes that a column can mean, by names, documentation and cells. Where the rows go plays no part here.
import type { SimpleType } from "../../schema/model.ts";
import { groupBy } from "../group-by.ts";
import type { SchemaNode } from "../nodes/schema-node.ts";
import { nodesBelow } from "../nodes/walk.ts";
import { type Fit, fitOf } from "./cells.ts";
import type { ColumnProfile } from "./columns.ts";
import { type Label, Labels } from "./labels.ts";
import { type Comparison, compare, isImplied, meaningScore, sum, unexplainedShare } from "./meaning.ts";
import { mentionsAny, unprovenConcepts } from "./measures.ts";
import type { Term } from "./terms.ts";
import { GENERIC, type Side, USUAL } from "./vocabulary.ts";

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
  /** The node wants a rate, an amount or a net value, and the column may hold another. */
  isUnproven: boolean;
}

/** The elements from the root down to a node's parent, each with the share of its name that is unexplained. */
interface Context {
  above: Comparison[];
  shares: number[];
}

const MAX_PER_TYPE = 12;
const MAX_MATCHES = 60;
const MIN_SCORE = 0.3;
/** What the way to a node counts, as a first guess that decides which matches are kept. */
const PATH_COSTS = { unexplained: 0.12, step: 0.01 };
/** Once the column has named an element, the way to that element counts only this much. */
const ABOVE_NAMED = 0.7;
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
  allProfiles: readonly ColumnProfile[],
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
    const matcher = new ColumnMatcher(profile, labels, unprovenConcepts(profile, allProfiles));
    const found = namesakes.flatMap((same) =>
      matcher.mayMatch(same[0]) ? same.flatMap((node) => matcher.match(node) ?? []) : [],
    );
    return found
      .map((match) => ({
        match,
        merit:
          match.score - PATH_COSTS.unexplained * sum(match.unexplained) - PATH_COSTS.step * match.unexplained.length,
      }))
      .sort((a, b) => b.merit - a.merit)
      .slice(0, MAX_MATCHES)
      .map(({ match }) => match);
  });
  return { matches, nodes };
}

class ColumnMatcher {
  private readonly profile: ColumnProfile;
  private readonly labels: Labels;
  private readonly unproven: readonly string[];
  private readonly comparisons = new Map<Label, Comparison>();
  private readonly contexts = new Map<SchemaNode, Context>();
  private readonly fits = new Map<SimpleType, Fit>();

  constructor(profile: ColumnProfile, labels: Labels, unproven: readonly string[]) {
    this.unproven = unproven;
    this.profile = profile;
    this.labels = labels;
  }

  /** A quick test of the node's own name and type, which most nodes fail. */
  mayMatch(node: SchemaNode): boolean {
    const own = this.compare(node);
    const { label, inName, inDocumentation, explained } = own;
    const { shape } = this.profile.cells;
    return (
      [...inName, ...inDocumentation].some((degree) => degree > 0) ||
      (label.isGeneric && explained.some((degree) => degree > 0)) ||
      isImplied(own) ||
      label.name.some(({ concept }) => concept === shape) ||
      this.profile.comparable.endsWith(label.comparable) ||
      (node.text?.facets.enumeration !== undefined && this.fit(node.text) === "listed")
    );
  }

  match(node: SchemaNode): Match | undefined {
    const own = this.compare(node);
    const { above, shares } = this.contextOf(node.parent);
    const fit = node.text ? this.fit(node.text) : "possible";
    const spelled = this.spelledSteps(node);
    let score = spelled ? SCORES.sameSpelling : meaningScore(this.profile, own, above);
    if (fit === "listed") score = Math.max(score, SCORES.allListed);
    else if (!spelled) score += this.kindScore(node, own, above.at(-1));
    score += FIT[fit];
    if (score < MIN_SCORE) return undefined;
    const labels = [...above, own].map(({ label }) => label);
    const side = labels.findLast((label) => label.side)?.side;
    // A column that spells a path has said whose it is.
    if (!spelled || spelled.length === 1) score += this.sideScore(side, labels);
    const lastNamed = above.findLastIndex(({ inName, label }) => !label.isGeneric && inName.includes(1));
    const unexplained = shares.map((share, at) =>
      spelled?.includes(at) ? 0 : share * (at < lastNamed ? ABOVE_NAMED : 1),
    );
    const isUnproven = mentionsAny(own.label, this.unproven) && own.label.comparable !== this.profile.comparable;
    return { node, score, unexplained, subject: subjectOf(own, above), side, isUnproven };
  }

  private kindScore({ text }: SchemaNode, own: Comparison, parent: Comparison | undefined): number {
    const kinds = own.explained.filter((_, at) => GENERIC.has(own.label.name[at].concept));
    const isOtherKind = kinds.length > 0 && kinds.every((degree) => degree === 0);
    const mayBeDate = text?.primitive !== "string" || own.label.mentionsDate || parent?.label.mentionsDate;
    return (
      (isOtherKind ? SCORES.otherKind : 0) + (this.profile.cells.kind === "date" && !mayBeDate ? SCORES.dateAsText : 0)
    );
  }

  private sideScore(nodeSide: Side | undefined, labels: readonly Label[]): number {
    const { side, isOfParty } = this.profile;
    if (!side || side === nodeSide) return 0;
    if (nodeSide) return SCORES.otherSide;
    return isOfParty && !labels.some(({ isRecipient }) => isRecipient) ? SCORES.noSide : 0;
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
    const comparison = this.comparisons.get(label) ?? compare(this.profile, label);
    this.comparisons.set(label, comparison);
    return comparison;
  }
}

function subjectOf({ label }: Comparison, above: readonly Comparison[]): number {
  const parent = above.findLastIndex((step) => step.label.name.length > 0);
  const saysNoMore = ({ concept }: Term): boolean =>
    GENERIC.has(concept) || USUAL.has(concept) || above[parent]?.label.name.some((term) => term.concept === concept);
  return label.name.length > 0 && label.name.every(saysNoMore) ? parent : -1;
}
