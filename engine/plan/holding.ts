// Which repeats can be written as their rows are read, and which must hold the rows until their group has ended.

import { readsNeighboursAt, readsPositionAt, totalsAt } from "./dependencies.ts";
import type { Expr } from "./expr.ts";
import { remembersKeys } from "./functions/totals.ts";
import type { Content, Element, RowLoop } from "./nodes.ts";
import { childrenOf, expressionsIn, outermostRepeats, rowLoopsIn, walksInput } from "./nodes.ts";

/** `run/explain.ts` words each of them. */
export type HoldReason = "condition" | "sort" | "total" | "position" | "neighbours" | "tree" | "nesting" | "schema";

export interface Holding {
  /** The repeats that walk their rows only when the group around them is written. */
  held: ReadonlyMap<RowLoop, HoldReason>;
  /** The `$group`s by key that need little memory for each group, so that many groups can take rows side by side. */
  sideBySide: ReadonlySet<RowLoop>;
}

/** `counted` are the repeats that a schema's checks must see in their turn. */
export function holdingOf(root: Element, counted: ReadonlySet<RowLoop>): Holding {
  const held = new Map<RowLoop, HoldReason>();
  const sideBySide = new Set<RowLoop>();

  const isLight = (loop: RowLoop): boolean =>
    loop.overOneRow || (!held.has(loop) && loop.kind !== "group" && !loop.totals.some(remembersKeys));

  const visit = (node: Content, around: RowLoop | undefined, conditional: boolean): void => {
    const { loop } = node;
    if (!walksInput(loop)) {
      const isCertain = !conditional && !loop && !node.condition;
      for (const child of childrenOf(node)) visit(child, around, !isCertain);
      return;
    }
    for (const child of childrenOf(node)) visit(child, loop, false);
    const inner = childrenOf(node).flatMap(rowLoopsIn);
    if (loop.kind === "group" && !loop.totals.some(remembersKeys) && inner.every(isLight)) sideBySide.add(loop);
    if (loop.overOneRow) return;

    const needed = neededWhileReading(node, loop);
    const isOrderOpen = around?.kind === "group" && around.sort.length > 0;
    const comparesGroups = loop.kind !== "row" && loop.neighbours.length > 0;
    if (conditional) held.set(loop, "condition");
    else if (loop.tree) held.set(loop, "tree");
    else if (loop.kind !== "group" && loop.sort.length > 0) held.set(loop, "sort");
    else if (needed.some((expr) => totalsAt(loop.rowsDepth, expr).length > 0)) held.set(loop, "total");
    else if (isOrderOpen && needed.some((expr) => readsPositionAt(loop.rowsDepth, expr))) held.set(loop, "position");
    else if (comparesGroups || needed.some((expr) => readsNeighboursAt(loop.rowsDepth, expr)))
      held.set(loop, "neighbours");
    else if (loop.kind === "group" && around && !sideBySide.has(loop)) held.set(loop, "nesting");
    else if (counted.has(loop)) held.set(loop, "schema");
  };
  visit(root, undefined, false);
  return { held, sideBySide };
}

/** A group by key is itself written only at the end, so only its `$if` and the repeats in it run as rows arrive. */
function neededWhileReading(node: Content, loop: RowLoop): Expr[] {
  if (loop.kind !== "group") return expressionsIn(node);
  const inner = childrenOf(node).flatMap(outermostRepeats).flatMap(expressionsIn);
  return loop.pick ? [loop.pick, ...inner] : inner;
}
