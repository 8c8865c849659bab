// Whether a plan can leave a row unused: written by no repeat, fed to no total, and the first of no group.

import { isCall, type Total } from "./expr.ts";
import { type Content, childrenOf, isCertain, walksInput } from "./nodes.ts";
import type { Plan } from "./plan.ts";

/** Where this is true, rows need not be tracked. */
export function usesEveryRow({ totals, root }: Plan): boolean {
  return totals.some(takesEveryRow) || takesAllRowsAround(root);
}

/** A total such as `max(paid ? day : "")` picks its rows by leaving the others empty. */
export function picksByEmptiness({ argument, groups }: Total): boolean {
  return !groups && isCall(argument, "?:");
}

function takesEveryRow(total: Total): boolean {
  return total.filter === undefined && !picksByEmptiness(total);
}

function takesAllRowsAround(node: Content): boolean {
  const { loop, condition } = node;
  if (condition || (loop && !walksInput(loop)) || loop?.pick) return false;
  if (loop?.kind === "row") return isCertain({ ...node, loop: undefined });
  return loop?.totals.some(takesEveryRow) || childrenOf(node).some(takesAllRowsAround);
}
