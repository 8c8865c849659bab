// The smallest content that a schema's node can have, which decides between the branches of a choice.
import type { Type } from "../../schema/model.ts";
import type { SchemaNode } from "./schema-node.ts";

/** Required content that nests deeper than this is taken to be endless. */
const MAX_DEPTH = 40;

const sizes = new WeakMap<Type, number[]>();

/** The number of nodes in one occurrence; Infinity if it cannot be completed. */
export function minSize(node: SchemaNode, depth = MAX_DEPTH): number {
  const within = (below: number): number[] =>
    node.content.map((inner) => inner.min && inner.min * minSize(inner, below));
  const sum = (counts: number[]): number => counts.reduce((total, count) => total + count, 0);
  if (!node.type) return node.kind === "choice" ? Math.min(...within(depth)) : sum(within(depth));
  if (depth === 0) return Infinity;
  const known = sizes.get(node.type) ?? [];
  sizes.set(node.type, known);
  known[depth] ??= 1 + sum(within(depth - 1));
  return known[depth];
}

/** The branch that needs the fewest nodes. A tie goes to the first. */
export function simplestBranch(choice: SchemaNode): SchemaNode | undefined {
  const counts = choice.content.map((branch) => branch.min && branch.min * minSize(branch));
  const smallest = Math.min(...counts);
  return smallest < Infinity ? choice.content[counts.indexOf(smallest)] : undefined;
}

/** The one value that an element without text must hold, if there is just one: `Dt` in `ReqdExctnDt`. */
export function soleValue(node: SchemaNode): SchemaNode | undefined {
  if (node.text) return node;
  if (minSize(node) === Infinity) return undefined;
  const needed = node.kind === "choice" ? [simplestBranch(node) ?? []].flat() : node.content;
  const [only, ...others] = needed.filter((inner) => inner.min > 0 && inner.kind !== "attribute" && minSize(inner) > 0);
  const attributes = needed.filter((inner) => inner.min > 0 && inner.kind === "attribute");
  if (!only && attributes.length === 1) return attributes[0];
  return only && others.length === 0 ? soleValue(only) : undefined;
}
