// The least that a part of a schema must hold, which decides between the branches of a choice.
import type { Type } from "../../schema/model.ts";
import type { Part } from "./tree.ts";

/** What needs more levels than this is taken to have no end. */
const MAX_DEPTH = 40;

const sizes = new WeakMap<Type, number[]>();

/** The number of nodes in one occurrence; Infinity if it cannot be completed. */
export function leastSize(part: Part, depth = MAX_DEPTH): number {
  const within = (below: number): number[] =>
    part.parts.map((inner) => inner.min && inner.min * leastSize(inner, below));
  const sum = (counts: number[]): number => counts.reduce((total, count) => total + count, 0);
  if (!part.type) return part.kind === "choice" ? Math.min(...within(depth)) : sum(within(depth));
  if (depth === 0) return Infinity;
  const known = sizes.get(part.type) ?? [];
  sizes.set(part.type, known);
  known[depth] ??= 1 + sum(within(depth - 1));
  return known[depth];
}

/** The first of the smallest. */
export function simplestBranch(choice: Part): Part | undefined {
  const counts = choice.parts.map((branch) => branch.min && branch.min * leastSize(branch));
  const least = Math.min(...counts);
  return least < Infinity ? choice.parts[counts.indexOf(least)] : undefined;
}

/** The one value that an element without text must hold, if there is just one: `Dt` in `ReqdExctnDt`. */
export function soleValue(part: Part): Part | undefined {
  if (part.text) return part;
  if (leastSize(part) === Infinity) return undefined;
  const needed = part.kind === "choice" ? [simplestBranch(part) ?? []].flat() : part.parts;
  const [only, ...others] = needed.filter(
    (inner) => inner.min > 0 && inner.kind !== "attribute" && leastSize(inner) > 0,
  );
  return only && others.length === 0 ? soleValue(only) : undefined;
}
