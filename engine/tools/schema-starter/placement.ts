// Picks the element that repeats for each row, and one node for each column that has one.
import type { SurveyedColumn } from "../starter/survey.ts";
import { type Candidate, candidatesFor, nodesBelow } from "./candidates.ts";
import { leastSize } from "./least.ts";
import type { Part } from "./tree.ts";

/** What a matched column is worth, against the costs below. */
const MATCH = 6;
const COSTS = {
  optional: 1,
  repeat: 0.7,
  requiredNode: 0.4,
  node: 0.05,
  rivalBranch: 2,
  outsideRepeats: 1,
  outsideRow: 0.2,
};
/** How many of each column's candidates, and of the schema's likeliest elements, are tried for the row. */
const SHORTLIST = 15;

export class Placement {
  readonly row: Part | undefined;
  /** The row and the elements around it. */
  readonly spine: Part[];
  readonly columns = new Map<Part, SurveyedColumn>();
  /** All parts on the way to the row, or to a column's node. */
  readonly chosen = new Set<Part>();
  score: number;

  constructor(row: Part | undefined) {
    this.row = row;
    this.spine = row?.path ?? [];
    this.score = row ? likenessToRows(row) : 0;
    this.choose(row);
  }

  place(column: SurveyedColumn, candidates: readonly Candidate[]): void {
    let best: { node: Part; worth: number; rank: number } | undefined;
    const outermost = this.spine.find(({ repeats }) => repeats > 1);
    for (const candidate of candidates) {
      const { node, doubt } = candidate;
      if (this.columns.has(node)) continue;
      const { path } = node;
      const outside = outermost && !path.includes(outermost) ? COSTS.outsideRepeats : 0;
      const worth = MATCH - doubt - outside - this.costOf(candidate);
      const rank = worth - (this.row && !path.includes(this.row) ? COSTS.outsideRow : 0);
      if (worth > 0 && rank > (best?.rank ?? -Infinity) + 1e-9) best = { node, worth, rank };
    }
    if (!best) return;
    this.columns.set(best.node, column);
    this.choose(best.node);
    this.score += best.worth;
  }

  private choose(node: Part | undefined): void {
    for (let part = node; part; part = part.outer) this.chosen.add(part);
  }

  /** Of the parts that the node would bring into the document. */
  private costOf({ node, named }: Candidate): number {
    let cost = 0;
    let brought = 0;
    for (let part: Part | undefined = node; part && !this.chosen.has(part); part = part.outer) {
      const { outer, min, max, declaration } = part;
      const isSpelledOut = part !== node && max === 1 && named.includes(part);
      if (!isSpelledOut) cost += (min === 0 ? COSTS.optional : 0) + (max > 1 ? COSTS.repeat : 0);
      if (declaration && (min === 0 || outer?.kind === "choice")) brought += leastSize(part) - 1;
      if (declaration) cost += COSTS.node;
      if (outer?.kind !== "choice" || outer.repeats > 1 || !this.chosen.has(outer)) continue;
      // Rows can differ in the branch that they fill, but only a column that names it shows that they do.
      const isNamed = (declaration ? [part] : part.members).some((member) => named.includes(member));
      const holdsRows = this.spine.some((step) => step.chain.includes(outer));
      cost += isNamed && !holdsRows ? COSTS.rivalBranch : Infinity;
    }
    return cost + COSTS.requiredNode * Math.min(brought, 4);
  }
}

export function placeColumns(root: Part, columns: readonly SurveyedColumn[]): Placement {
  const nodes = nodesBelow(root, columns);
  const candidates = candidatesFor(columns, nodes);
  const likeliest = nodes
    .filter((node) => node.repeats > 1)
    .slice(0, 2000)
    .map((node) => ({ node, likeness: likenessToRows(node) }))
    .sort((a, b) => b.likeness - a.likeness);
  const rows = new Set([
    ...likeliest.slice(0, SHORTLIST).map(({ node }) => node),
    ...candidates
      .flatMap((list) => list.slice(0, SHORTLIST))
      .flatMap(({ node }) => node.path.filter(({ repeats }) => repeats > 1)),
  ]);
  // The surest columns go first, and draw the others to their neighbourhood.
  const order = [...columns.keys()].sort((a, b) => candidates[a].length - candidates[b].length);
  const placements = (rows.size > 0 ? [...rows] : [undefined]).map((row) => {
    const placement = new Placement(row);
    for (const index of order) placement.place(columns[index], candidates[index]);
    return placement;
  });
  return placements.reduce((best, next) => (next.score > best.score + 1e-9 ? next : best));
}

/** Rows tend to be required, to come after all else, and to have many values but not their own kind in them. */
function likenessToRows(row: Part): number {
  const isList = (step?: Part): boolean => !!step && step.repeats > 1 && !step.isOptional && leastSize(step) > 1;
  const steps = row.path.slice(1);
  let likeness = leastSize(row) > 1 ? 1.5 : 0;
  for (const [at, step] of steps.entries()) {
    const { chain, repeats } = step;
    if (repeats > 1) likeness += isList(step) ? 2 : isList(steps[at + 1]) ? 1 : -2;
    else if (step.isOptional) likeness -= 0.5;
    likeness -= (repeats > 1 ? 0.7 : 0.3) * Math.min(chain.flatMap(blocksAfter).length, 4);
    for (const part of chain) if (part.outer?.kind === "choice") likeness -= 0.001 * part.outer.parts.indexOf(part);
  }
  const { members } = row;
  likeness -= members.length === 0 ? 5 : Math.max(0, 4 - members.length) + (members.length < 10 ? 0.3 : 0);
  if (members.some(({ declaration }) => declaration === row.declaration)) likeness -= 3;
  return row.repeats < 20 ? likeness - 4 : likeness;
}

/** The later siblings that have a structure of their own. */
function blocksAfter(part: Part): Part[] {
  const siblings = part.outer?.kind === "sequence" ? part.outer.parts : [];
  const isBlock = (node: Part): boolean => !node.text && node.members.length > 2;
  return siblings
    .slice(siblings.indexOf(part) + 1)
    .filter((sibling) => (sibling.declaration ? isBlock(sibling) : sibling.members.some(isBlock)));
}
