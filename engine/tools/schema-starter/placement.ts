// Picks the element that repeats for each row, and one node for each column that has one.
import type { SurveyedColumn } from "../starter/survey.ts";
import { type ColumnMatch, matchesFor, nodesBelow } from "./matches.ts";
import { minSize } from "./min-size.ts";
import type { SchemaNode } from "./schema-node.ts";

/** The score for placing a column. The costs below are taken off it, and a column is placed only if some is left. */
const MATCH_BENEFIT = 6;
const COSTS = {
  optional: 1,
  repeat: 0.7,
  requiredNode: 0.4,
  node: 0.05,
  secondBranch: 2,
  outsideRepeats: 1,
  outsideRow: 0.2,
};
/** How many of each column's matches, and of the schema's best-scoring elements, are tried as the row. */
const SHORTLIST = 15;

/** The columns' nodes, given one choice of the element that repeats for each row. */
export class Placement {
  readonly row: SchemaNode | undefined;
  /** The row and the elements around it. */
  readonly rowPath: SchemaNode[];
  readonly columns = new Map<SchemaNode, SurveyedColumn>();
  /** Every element and group on the way to the row, or to a column's node. */
  readonly chosen = new Set<SchemaNode>();
  score: number;

  constructor(row: SchemaNode | undefined) {
    this.row = row;
    this.rowPath = row?.path ?? [];
    this.score = row ? rowScore(row) : 0;
    this.choose(row);
  }

  place(column: SurveyedColumn, matches: readonly ColumnMatch[]): void {
    let best: { node: SchemaNode; benefit: number; rank: number } | undefined;
    const outermost = this.rowPath.find(({ repeats }) => repeats > 1);
    for (const match of matches) {
      const { node, penalty } = match;
      if (this.columns.has(node)) continue;
      const { path } = node;
      const outside = outermost && !path.includes(outermost) ? COSTS.outsideRepeats : 0;
      const benefit = MATCH_BENEFIT - penalty - outside - this.costOf(match);
      const rank = benefit - (this.row && !path.includes(this.row) ? COSTS.outsideRow : 0);
      if (benefit > 0 && rank > (best?.rank ?? -Infinity) + 1e-9) best = { node, benefit, rank };
    }
    if (!best) return;
    this.columns.set(best.node, column);
    this.choose(best.node);
    this.score += best.benefit;
  }

  private choose(node: SchemaNode | undefined): void {
    for (let step = node; step; step = step.outer) this.chosen.add(step);
  }

  /** The cost of the elements and groups that this match would add to the document. */
  private costOf({ node, named }: ColumnMatch): number {
    let cost = 0;
    let brought = 0;
    for (let step: SchemaNode | undefined = node; step && !this.chosen.has(step); step = step.outer) {
      const { outer, min, max, declaration } = step;
      const isSpelledOut = step !== node && max === 1 && named.includes(step);
      if (!isSpelledOut) cost += (min === 0 ? COSTS.optional : 0) + (max > 1 ? COSTS.repeat : 0);
      if (declaration && (min === 0 || outer?.kind === "choice")) brought += minSize(step) - 1;
      if (declaration) cost += COSTS.node;
      if (outer?.kind !== "choice" || outer.repeats > 1 || !this.chosen.has(outer)) continue;
      // Another branch of this choice is in use. A second one is allowed only if the column names it.
      const isNamed = step.ungrouped.some((member) => named.includes(member));
      const holdsRows = this.rowPath.some(({ withGroups }) => withGroups.includes(outer));
      cost += isNamed && !holdsRows ? COSTS.secondBranch : Infinity;
    }
    return cost + COSTS.requiredNode * Math.min(brought, 4);
  }
}

export function placeColumns(root: SchemaNode, columns: readonly SurveyedColumn[]): Placement {
  const nodes = nodesBelow(root, columns);
  const matches = matchesFor(columns, nodes);
  const likeliest = nodes
    .filter((node) => node.repeats > 1)
    .slice(0, 2000)
    .map((node) => ({ node, score: rowScore(node) }))
    .sort((a, b) => b.score - a.score);
  const rows = new Set([
    ...likeliest.slice(0, SHORTLIST).map(({ node }) => node),
    ...matches
      .flatMap((list) => list.slice(0, SHORTLIST))
      .flatMap(({ node }) => node.path.filter(({ repeats }) => repeats > 1)),
  ]);
  // Columns with the fewest matches go first. Their ancestors then cost nothing, which draws the others near them.
  const order = [...columns.keys()].sort((a, b) => matches[a].length - matches[b].length);
  const placements = (rows.size > 0 ? [...rows] : [undefined]).map((row) => {
    const placement = new Placement(row);
    for (const index of order) placement.place(columns[index], matches[index]);
    return placement;
  });
  return placements.reduce((best, next) => (next.score > best.score + 1e-9 ? next : best));
}

/** Scores an element as the row, which tends to be required, to come last, to have many values, and not to nest. */
function rowScore(row: SchemaNode): number {
  const isList = (step?: SchemaNode): boolean => !!step && step.repeats > 1 && !step.isOptional && minSize(step) > 1;
  const steps = row.path.slice(1);
  let score = minSize(row) > 1 ? 1.5 : 0;
  for (const [at, step] of steps.entries()) {
    const { withGroups, repeats } = step;
    if (repeats > 1) score += isList(step) ? 2 : isList(steps[at + 1]) ? 1 : -2;
    else if (step.isOptional) score -= 0.5;
    score -= (repeats > 1 ? 0.7 : 0.3) * Math.min(withGroups.flatMap(blocksAfter).length, 4);
    for (const each of withGroups) if (each.outer?.kind === "choice") score -= 0.001 * each.outer.content.indexOf(each);
  }
  const { members } = row;
  score -= members.length === 0 ? 5 : Math.max(0, 4 - members.length) + (members.length < 10 ? 0.3 : 0);
  if (members.some(({ declaration }) => declaration === row.declaration)) score -= 3;
  return row.repeats < 20 ? score - 4 : score;
}

/** The later siblings that have a structure of their own. */
function blocksAfter(step: SchemaNode): SchemaNode[] {
  const siblings = step.outer?.kind === "sequence" ? step.outer.content : [];
  const isBlock = (node: SchemaNode): boolean => !node.text && node.members.length > 2;
  return siblings.slice(siblings.indexOf(step) + 1).filter((sibling) => sibling.ungrouped.some(isBlock));
}
