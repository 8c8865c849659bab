// Gives columns their nodes, for one choice of the element that repeats for each row.
import { minSize } from "../nodes/min-size.ts";
import type { SchemaNode } from "../nodes/schema-node.ts";
import type { Column, ColumnProfile } from "./columns.ts";
import type { Match } from "./matches.ts";
import { isList } from "./row-score.ts";

export interface Candidate {
  node: SchemaNode;
  /** How well it fits, whatever the other candidates do: about 1 for the same name in a likely place. */
  score: number;
  /** From 0 to 1. It is low if the node fits poorly, and also if another fits as well. */
  confidence: number;
  /** The cells may be another measure than the node wants, so it is only ever suggested. */
  isUnproven: boolean;
}

/** A column is placed only with this confidence, which two equal candidates cannot reach. */
const SURE = 0.55;
/** A candidate that ranks this much lower than another is e times less likely. */
const RANK_SCALE = 0.03;
/** Taken off a match's score, for each element around the node whose name the column does not account for. */
const UNEXPLAINED = { optional: 0.2, written: 0.06, aroundRows: 0.02, subject: 0.2 };
/** Taken off a match's score. */
const COSTS = {
  /** An attribute of a value that is not written. */
  withoutValue: 0.3,
  /** A column that changes from row to row, where there is one value for all rows. */
  outsideRepeats: 0.35,
  /** The same, where it would start a new group for each value. */
  outsideRow: 0.2,
  /** The same, where some rows would share a group. */
  regrouped: 0.04,
  /** A column that is the same for a whole group, inside the row. */
  insideRow: 0.15,
  /** Inside a required list within the row, which is then likely to be the real row. */
  insideList: 0.15,
  /** An export has one seller and many buyers. */
  changingSeller: 0.12,
};
/** A list is a part of the row, such as its addresses, if the column leaves no more of its name unexplained. */
const NAMED_LIST = 0.2;
/** A candidate with this score and no rival has a confidence of 1. */
const FULL_SCORE = 0.93;
/** These decide between matches that fit equally well: the one that adds least to the document wins. */
const RANK_COSTS = {
  optional: 0.05,
  repeat: 0.02,
  requiredNode: 0.01,
  largerBranch: 0.05,
  laterBranch: 0.02,
  level: 0.03,
  unproven: 0.1,
};

export class Placement<Of extends Column = Column> {
  readonly row: SchemaNode | undefined;
  /** The row and the elements around it. */
  readonly rowPath: SchemaNode[];
  readonly columns = new Map<SchemaNode, Of>();
  /** Every element and group on the way to the row, or to a column's node. */
  readonly chosen = new Set<SchemaNode>();
  /** For each column, best first. Those of a column that is placed are as they were when it was. */
  readonly candidates = new Map<Of, Candidate[]>();
  /** How well the columns fit their best candidates, in all. */
  score = 0;
  private readonly inSample: ReadonlySet<SchemaNode>;

  constructor(row: SchemaNode | undefined, inSample: ReadonlySet<SchemaNode>) {
    this.row = row;
    this.rowPath = row?.path ?? [];
    this.inSample = inSample;
    this.choose(row);
  }

  put(column: Of, node: SchemaNode): void {
    this.columns.set(node, column);
    this.choose(node);
  }

  /** The surest columns go first. The elements around their nodes then cost less, which draws the others near them. */
  placeAll(matches: ReadonlyMap<ColumnProfile<Of>, readonly Match[]>): void {
    const waiting = new Map(matches);
    for (let size = Infinity; waiting.size < size; ) {
      size = waiting.size;
      const rated = [...waiting].map(([profile, found]) => ({ profile, found, best: this.rate(profile, found)[0] }));
      const sure = rated.filter(({ best }) => best?.confidence >= SURE && !best.isUnproven);
      for (const { profile, found, best } of sure.sort((a, b) => b.best.score - a.best.score)) {
        const [now] = this.rate(profile, found);
        if (now?.node !== best.node || now.confidence < SURE) continue;
        this.put(profile.column, now.node);
        this.score += now.score;
        waiting.delete(profile);
      }
    }
    // A row element must not win by making a column sure of a node that fits no better.
    for (const [profile, found] of waiting) {
      const score = this.rate(profile, found)[0]?.score ?? 0;
      this.score += Math.min(score, Math.max(0, 3 * score - 2 * SURE));
    }
  }

  /** Brings the column's candidates up to date, and returns them. */
  private rate(profile: ColumnProfile<Of>, matches: readonly Match[]): Candidate[] {
    const open = matches.filter(({ node }) => this.isFree(node, profile.column));
    // One column serves a unit on all the values that have it, so only the best of these is a candidate.
    const units = new Set<string>();
    const ranked = open
      .map((match) => {
        const score = match.score - this.contextCost(match) - this.variationCost(profile, match);
        const { node, isUnproven } = match;
        const rank = score - this.rankCost(profile, node) - (isUnproven ? RANK_COSTS.unproven : 0);
        return { node, score, rank, isUnproven };
      })
      .sort((a, b) => b.rank - a.rank)
      .filter(({ node }) => !isUnit(node) || units.size < units.add(node.local).size);
    const weights = ranked.map(({ rank }) => Math.exp((rank - ranked[0].rank) / RANK_SCALE));
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    const rated = ranked.map(({ node, score, isUnproven }, at) => {
      return {
        node,
        score,
        isUnproven,
        confidence: (Math.min(Math.max(score / FULL_SCORE, 0), 1) * weights[at]) / total,
      };
    });
    this.candidates.set(profile.column, rated);
    return rated;
  }

  private choose(node: SchemaNode | undefined): void {
    for (let step = node; step; step = step.outer) this.chosen.add(step);
  }

  /** A second branch of a choice is free only if no row fills both. */
  private isFree(node: SchemaNode, column: Column): boolean {
    if (this.columns.has(node)) return false;
    for (let step = node; step.outer; step = step.outer) {
      const choice = step.outer;
      if (choice.kind !== "choice" || choice.repeats > 1 || this.chosen.has(step) || !this.chosen.has(choice)) continue;
      if (this.rowPath.some(({ withGroups }) => withGroups.includes(choice))) return false;
      for (const [other, { cells }] of this.columns) {
        const isInChoice = other.path.some(({ withGroups }) => withGroups.includes(choice));
        if (isInChoice && cells.some((cell, row) => cell !== "" && column.cells[row] !== "")) return false;
      }
    }
    return true;
  }

  private isAdded(step: SchemaNode): boolean {
    return !this.chosen.has(step) && !this.inSample.has(step);
  }

  private contextCost({ node, unexplained, subject }: Match): number {
    let cost = 0;
    for (const [at, share] of unexplained.entries()) {
      const step = node.path[at];
      if (this.rowPath.includes(step)) cost += share * UNEXPLAINED.aroundRows;
      else cost += share * (step.isOptional && this.isAdded(step) ? UNEXPLAINED.optional : UNEXPLAINED.written);
      // A bare "Date" may well be that of the row, or of its group.
      const isRowOrGroup = step.repeats > 1 && this.rowPath.includes(step);
      if (at === subject && !isRowOrGroup) cost += share * UNEXPLAINED.subject;
    }
    const owner = node.kind === "attribute" && node.parent?.text ? node.parent : undefined;
    const lacksValue = owner && !this.columns.has(owner) && (owner.isOptional || node.isOptional);
    return cost + (lacksValue ? COSTS.withoutValue : 0);
  }

  private variationCost({ variation, mayFormGroups, isOfParty, side }: ColumnProfile, match: Match): number {
    const { path } = match.node;
    const isInRow = this.row !== undefined && path.includes(this.row);
    const isOtherList = (step: SchemaNode, at: number): boolean =>
      at >= this.rowPath.length && isList(step) && match.unexplained[at] > NAMED_LIST;
    if (isInRow && variation === "group") return COSTS.insideRow;
    if (isInRow) return path.slice(0, -1).some(isOtherList) ? COSTS.insideList : 0;
    if (variation === "unknown" || variation === "constant") return 0;
    const sellerCost = isOfParty && !side && match.side === "seller" ? COSTS.changingSeller : 0;
    if (variation === "group" || !this.row) return sellerCost;
    const isInRepeat = path.some((step) => this.rowPath.includes(step) && step.repeats > 1);
    if (!isInRepeat) return sellerCost + COSTS.outsideRepeats;
    return sellerCost + (mayFormGroups && !isOfParty ? COSTS.regrouped : COSTS.outsideRow);
  }

  private rankCost({ variation, isOfParty, mayFormGroups }: ColumnProfile, node: SchemaNode): number {
    let cost = 0;
    for (const step of node.path) {
      if (step !== node && step.repeats > 1 && !this.rowPath.includes(step)) cost += RANK_COSTS.repeat;
      if (!this.isAdded(step)) continue;
      if (step.isOptional) cost += RANK_COSTS.optional + RANK_COSTS.requiredNode * Math.min(minSize(step) - 1, 4);
      const branch = step.withGroups.find((each) => each.outer?.kind === "choice" && !this.chosen.has(each));
      if (branch && minSize(branch) > minSize(step)) cost += RANK_COSTS.largerBranch;
      // Of several ways to write a name or an address, schemas put the usual one first.
      if (branch && isOfParty && branch.outer?.content[0] !== branch) cost += RANK_COSTS.laterBranch;
    }
    const isInRow = this.row !== undefined && node.path.includes(this.row);
    // A code with few values may as well sort the rows into groups as stand in each of them.
    const mayGroup =
      variation === "constant" || variation === "group" || (mayFormGroups && node.text?.facets.enumeration);
    if (this.row && !isInRow && !mayGroup) cost += RANK_COSTS.level;
    return cost;
  }
}

/** A required attribute of a value, such as its currency. */
export function isUnit({ kind, min, parent, text }: SchemaNode): boolean {
  return kind === "attribute" && min > 0 && parent?.text !== undefined && text?.builtIn !== "ID";
}
