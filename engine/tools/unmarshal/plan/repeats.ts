// Where several repeats run over the rows of one group, picks those that the rows are read from.
import type { Expr } from "../../../plan/expr.ts";
import { type Attribute, type Content, childrenOf, type Element, isSubtree } from "../../../plan/nodes.ts";
import { namesWritten } from "./reads.ts";

/** What says where an expression stands, and not what it tests. */
const LOCATION_KEYS = ["origin", "depth", "ofManyRows", "index"];

/** A node's `$if`, if it has one, whether or not it stands beside a repeat. */
export function conditionsOf({ condition, loop }: Content | Attribute): Expr[] {
  return [condition ?? loop?.pick ?? []].flat();
}

/** Equal for conditions that make the same test, wherever they stand. */
export function conditionKey(conditions: readonly Expr[]): string {
  return JSON.stringify(conditions, (key, value) => (LOCATION_KEYS.includes(key) ? undefined : value));
}

/** The outermost repeats of rows below a node. `unconditionalOnly` leaves out those inside a node with an `$if`. */
function repeatsBelow(node: Content, unconditionalOnly = false): Content[] {
  return childrenOf(node).flatMap((child) => {
    if (child.kind === "text" || child.loop?.kind === "list" || isSubtree(child)) return [];
    if (child.kind === "inline" && (child.join || child.comment)) return [];
    if (child.loop) return [child];
    return unconditionalOnly && child.condition ? [] : repeatsBelow(child, unconditionalOnly);
  });
}

function reachesRows(node: Content): boolean {
  return node.loop?.kind === "row" || repeatsBelow(node).some(reachesRows);
}

/** Of those that have every row, the one with the most columns. If each has an `$if`, one for each different `$if`. */
export function repeatsToRead(parent: Content): Content[] {
  const all = repeatsBelow(parent);
  const repeats = all.some(reachesRows) ? all.filter(reachesRows) : all;
  const width = (node: Content): number => new Set(namesWritten(node)).size;
  const widestFirst = repeats.toSorted((a, b) => width(b) - width(a));
  const unfiltered = widestFirst.filter(({ loop }) => !loop?.pick);
  const complete = unfiltered.find((node) => repeatsBelow(parent, true).includes(node)) ?? unfiltered[0];
  if (complete) return [complete];
  const filterOf = (node: Content): string => conditionKey(conditionsOf(node));
  return repeats.filter((node) => widestFirst.find((other) => filterOf(other) === filterOf(node)) === node);
}

/** The document as JSON Lines has it: the outermost repeated elements, and nothing around them. */
export function jsonLinesDocument(root: Element): Element {
  const prune = (node: Content): Content[] => {
    if (node.kind === "text") return [];
    return [node.loop ? node : { ...node, kind: "inline", children: node.children.flatMap(prune) }];
  };
  return { ...root, dynamicName: undefined, attributes: [], children: root.children.flatMap(prune) };
}
