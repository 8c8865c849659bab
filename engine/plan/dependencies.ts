// What an expression reads, and whether it can fail.
import type { Expr, SlotRead, Total } from "./expr.ts";
import { isCall, slotOf } from "./expr.ts";
import { entryOf } from "./functions/table.ts";
import type { Plan, Slot } from "./plan.ts";

/** The expression and all its parts. What goes into a total is no part of it, since that is read from other rows. */
export function partsOf(expr: Expr): Expr[] {
  return [expr, ...operandsOf(expr).flatMap(partsOf)];
}

function operandsOf(expr: Expr): Expr[] {
  if (expr.kind === "call") return expr.args;
  if (expr.kind === "template") return expr.parts;
  return expr.kind === "columns" ? expr.items.map(({ value }) => value) : [];
}

/** The fields and columns that it reads, in the order in which they are written. */
export function slotsIn(expr: Expr): Slot[] {
  return partsOf(expr).flatMap((part) => slotOf(part.kind === "item" ? part.list : part) ?? []);
}

/** The column to name where the expression meets a bad value. */
export function columnToBlame(expr: Expr): string | undefined {
  return slotsIn(expr)[0]?.label;
}

/** The values that it writes from the first of many rows. The other rows are compared with them. */
export function firstRowReads(expr: Expr): SlotRead[] {
  if (expr.kind === "slot") return expr.ofManyRows ? [expr] : [];
  // What only picks a branch is not written, so it may differ from row to row.
  return operandsOf(expr)
    .slice(isCall(expr, "?:") ? 1 : 0)
    .flatMap(firstRowReads);
}

/** Whether it can meet a bad value in a row whose fields were all good. */
export function canFail(expr: Expr, plan: Plan): boolean {
  return partsOf(expr).some((part) => part.kind === "call" && entryOf(part).canFail?.(part, plan.definition));
}

/** Whether it reads a total, a position or a neighbour. A bad value in it is then no one row's fault. */
export function dependsOnOtherRows(expr: Expr): boolean {
  return partsOf(expr).some(
    (part) => part.kind === "total" || (part.kind === "call" && entryOf(part).reads === "count"),
  );
}

export function totalsAt(depth: number, expr: Expr): Total[] {
  return partsOf(expr).flatMap((part) => (part.kind === "total" && part.depth === depth ? [part.total] : []));
}

export function readsPositionAt(depth: number, expr: Expr): boolean {
  return partsOf(expr).some((part) => part.kind === "call" && part.name === "position" && part.depth === depth);
}

export function readsNeighboursAt(depth: number, expr: Expr): boolean {
  return partsOf(expr).some((part) => part.kind === "call" && part.index !== undefined && part.depth === depth);
}

export function readsRowAt(depth: number, expr: Expr): boolean {
  return partsOf(expr).some((part) => part.kind === "slot" && part.depth === depth);
}
