// Pairs the columns of a table with the nodes of a schema, and picks the element that repeats for each row.
//
// 1. columns.ts describes each column: what its name means, what its cells are, and how often they change.
// 2. matches.ts scores the nodes that each column can mean, with meaning.ts for the names and cells.ts for the values.
// 3. For each likely row element, placement.ts gives a node to each column that is sure of one. The best of these wins.
import type { SchemaNode } from "../nodes/schema-node.ts";
import { type Column, profilesOf } from "./columns.ts";
import { type Match, matchesFor } from "./matches.ts";
import { Placement } from "./placement.ts";
import { rowScore } from "./row-score.ts";

/** What the user has decided. */
export interface Decisions<Of extends Column> {
  row?: SchemaNode;
  pairs?: ReadonlyMap<SchemaNode, Of>;
  /** Each of its values gets a document. */
  documentKey?: Of;
  /** The nodes that an example document has. */
  inSample?: ReadonlySet<SchemaNode>;
}

export interface Pairing<Of extends Column> {
  placement: Placement<Of>;
  /** Repeating elements that could be the row, likeliest first. */
  likelyRows: SchemaNode[];
  /** Other elements that the columns fit about as well as the row that was chosen, best first. */
  rivalRows: SchemaNode[];
}

/** How many of each column's matches suggest a row, and how many rows are tried in all. */
const MATCHES_FOR_ROWS = 8;
const MAX_ROWS = 12;
/** What a point of `rowScore` counts, where a column that is placed counts about 1. */
const ROW_SCORE_WEIGHT = 0.07;
const MIN_UNNAMED_ROW_SCORE = 0.5;
const OPTIONAL_ROW_COST = 0.1;
/** A document for each row is the rarer case, so it must fit this much better than any repeating element. */
const NO_ROW_COST = 0.6;
/** A row that wins by less than one well-placed column has not been proven. */
const RIVAL_ROW_MARGIN = 1;
/** A repeating element with this many columns is the row, even if each document has only one. */
const COLUMNS_OF_A_ROW = 3;

export function pairColumns<Of extends Column>(
  root: SchemaNode,
  columns: readonly Of[],
  decisions: Decisions<Of> = {},
): Pairing<Of> {
  const { pairs = new Map<SchemaNode, Of>(), inSample = new Set<SchemaNode>() } = decisions;
  const decided = new Set(pairs.values());
  const allProfiles = profilesOf(columns, decisions.documentKey);
  const profiles = allProfiles.filter(({ column }) => !decided.has(column));
  const { matches, nodes } = matchesFor(root, profiles, allProfiles);
  const byProfile = new Map(profiles.map((profile, at) => [profile, matches[at]]));
  const placementFor = (row: SchemaNode | undefined): Placement<Of> => {
    const placement = new Placement<Of>(row, inSample);
    for (const [node, column] of pairs) placement.put(column, node);
    placement.placeAll(byProfile);
    return placement;
  };
  const likelyRows = nodes
    .filter(({ repeats }) => repeats > 1)
    .slice(0, 2000)
    .map((node) => ({ node, score: rowScore(node) }))
    .sort((a, b) => b.score - a.score)
    .map(({ node }) => node);
  if (decisions.row) return { placement: placementFor(decisions.row), likelyRows, rivalRows: [] };

  const givenMatches = [...pairs.keys()].map((node) => [{ node, score: 1 }]);
  const required = likelyRows.filter(({ path }) => !path.some(({ isOptional }) => isOptional)).slice(0, 4);
  const rows = new Set([...rowsAround([...givenMatches, ...matches]), ...required]);
  const merit = ({ row, score }: Placement): number => {
    if (!row) return score - NO_ROW_COST;
    const given = [...pairs.keys()].filter(({ path }) => path.includes(row)).length;
    const optionalSteps = row.path.filter(({ isOptional }) => isOptional).length;
    return score + 0.2 * given + ROW_SCORE_WEIGHT * rowScore(row) - OPTIONAL_ROW_COST * optionalSteps;
  };
  const tried = [...rows, undefined].map(placementFor).filter(isRowNamed);
  const best = tried.reduce((winner, next) => (merit(next) > merit(winner) + 1e-9 ? next : winner));
  if (!best.row) return { placement: withRow(best, inSample), likelyRows, rivalRows: [] };

  // The row's siblings may hold the same nodes, as KML's kinds of feature do, and yet have been too many to try.
  const siblings = (best.row.parent?.members ?? []).filter((node) => node.repeats > 1 && !node.text && !rows.has(node));
  const rivalRows = [...tried, ...siblings.slice(0, MAX_ROWS).map(placementFor)]
    .filter((other) => isRival(other, best) && merit(best) - merit(other) < RIVAL_ROW_MARGIN)
    .sort((a, b) => merit(b) - merit(a))
    .flatMap(({ row }) => row ?? []);
  return { placement: best, likelyRows, rivalRows };
}

/** Whether another element takes most of the columns that the best row has. One around it or inside it is no rival. */
function isRival(other: Placement, best: Placement): boolean {
  if (!other.row || !best.row || best.rowPath.includes(other.row) || other.rowPath.includes(best.row)) return false;
  const inRow = ({ row, columns }: Placement): Column[] =>
    [...columns].flatMap(([{ path }, column]) => (row && path.includes(row) ? [column] : []));
  const [ofBest, ofOther] = [inRow(best), inRow(other)];
  return ofBest.filter((column) => ofOther.includes(column)).length > ofBest.length / 2;
}

/** The repeating elements that hold the best matches of the most columns. */
function rowsAround(matches: readonly (readonly Pick<Match, "node" | "score">[])[]): SchemaNode[] {
  const votes = new Map<SchemaNode, number>();
  for (const found of matches) {
    const seen = new Set<SchemaNode>();
    for (const [at, { node, score }] of found.slice(0, MATCHES_FOR_ROWS).entries()) {
      for (const step of node.path.filter((each) => each.repeats > 1 && !seen.has(each))) {
        seen.add(step);
        votes.set(step, (votes.get(step) ?? 0) + score / (1 + at / 4));
      }
    }
  }
  return [...votes]
    .sort((a, b) => b[1] - a[1])
    .slice(0, MAX_ROWS)
    .map(([row]) => row);
}

/** Rows may stand in an optional branch, or in a list that looks like part of a header, only if a column does too. */
function isRowNamed({ row, rowPath, columns }: Placement): boolean {
  const unlikely = row && rowScore(row) < MIN_UNNAMED_ROW_SCORE ? row : undefined;
  const innermost = unlikely ?? rowPath.findLast(({ isOptional }) => isOptional);
  if (!innermost) return true;
  const count = [...columns.keys()].filter(({ path }) => path.includes(innermost)).length;
  // One stray column must not draw the rows out of a list that holds the others.
  const outerList = innermost.path.slice(0, -1).findLast(({ repeats }) => repeats > 1);
  const countAround = outerList ? [...columns.keys()].filter(({ path }) => path.includes(outerList)).length : 0;
  return count > 1 || (count === 1 && countAround <= COLUMNS_OF_A_ROW);
}

/** The same pairs, with a row if they show one: an export of invoices that happen to have one line each. */
function withRow<Of extends Column>(placement: Placement<Of>, inSample: ReadonlySet<SchemaNode>): Placement<Of> {
  const placed = [...placement.columns.keys()];
  const countIn = (step: SchemaNode): number => placed.filter(({ path }) => path.includes(step)).length;
  const [row] = [...new Set(placed.flatMap(({ path }) => path))]
    .filter((step) => step.repeats > 1 && countIn(step) >= (step.isOptional ? COLUMNS_OF_A_ROW : COLUMNS_OF_A_ROW - 1))
    .sort((a, b) => rowScore(b) - rowScore(a));
  if (!row) return placement;
  const result = new Placement<Of>(row, inSample);
  for (const [node, column] of placement.columns) result.put(column, node);
  for (const [column, candidates] of placement.candidates) result.candidates.set(column, candidates);
  return result;
}
