// Binds a node's `$each`, `$group`, `$sort` and `$if`.

import { quoted } from "../../base/errors.ts";
import type { Directives, Expression, NameReference, Repeat, Syntax } from "../../language/definition.ts";
import type { Expr } from "../expr.ts";
import { slotOf } from "../expr.ts";
import { describe } from "../functions/entry.ts";
import type { Level } from "../level.ts";
import { levelBelow, recordLevel, rowLevel } from "../level.ts";
import type { Loop, RowLoop } from "../nodes.ts";
import type { Slot } from "../plan.ts";
import type { Binder } from "./binder.ts";
import { bindExpression } from "./expression.ts";
import { lintGroupFilter } from "./lint.ts";
import { bindTreeLinks } from "./tree.ts";

export interface Repetition {
  /** Where the node's content stands. */
  level: Level;
  loop: Loop | undefined;
  condition: Expr | undefined;
}

export function bindRepetition(node: Directives, parent: Level, binder: Binder): Repetition {
  const { repeat } = node;
  if (!repeat) return { level: parent, loop: undefined, condition: allOf(node.conditions, parent, binder) };
  if (repeat.kind !== "list") return bindRows(node, repeat, parent, binder);
  const list = bindExpression(repeat.list, parent, binder);
  if (!list.type.list && !list.broken) {
    const hint = "Give its field a split, or write $each: row.";
    binder.faults.add("TYPE_ERROR", `$each needs a list, not ${describe(list)}`, repeat.list.place, hint);
  }
  return bindList(list, parent, binder, node);
}

export function bindList(list: Expr, parent: Level, binder: Binder, node?: Directives): Repetition {
  const level: Level = { ...levelBelow(parent, "list"), list };
  const pick = allOf(node?.conditions ?? [], level, binder);
  const sort = (node?.sort ?? []).map(({ name, place, descending }) => {
    const syntax: Syntax = name === "name()" ? { kind: "call", name: "name", args: [] } : { kind: "name", name };
    return { value: bindExpression({ syntax, source: name, place }, level, binder), descending };
  });
  const loop: Loop = { kind: "list", depth: level.depth, list, pick, sort, neighbours: [] };
  return { level: { ...level, neighbours: loop.neighbours }, loop, condition: undefined };
}

function bindRows(
  node: Directives,
  repeat: Exclude<Repeat, { kind: "list" }>,
  parent: Level,
  binder: Binder,
): Repetition {
  const kind = repeat.kind === "tree" ? "row" : repeat.kind;
  const level: Level = { ...levelBelow(parent, kind === "row" ? "row" : "group"), neighbours: [] };
  const table = binder.at(parent);
  const keys = "keys" in repeat ? repeat.keys.flatMap((key) => slotNamed(key, table)) : [];
  level.keys = [...level.keys, ...keys];
  const pick = allOf(node.conditions, levelBelow(parent, "row"), binder);
  lintGroupFilter(node, binder);
  const starts = repeat.kind === "starting" ? repeat.test : undefined;
  const size = repeat.kind === "size" ? repeat.size : undefined;
  const loop: RowLoop = {
    kind,
    source: parent.lookup === undefined ? "input" : "lookup",
    place: node.place,
    depth: level.depth,
    rowsDepth: rowLevel(parent).depth,
    overOneRow: rowLevel(parent).kind === "row",
    pick,
    keys,
    starts: starts && bindExpression(starts, recordLevel("starting", parent.lookup), binder),
    size,
    tree: repeat.kind === "tree" ? bindTreeLinks(repeat, node.place, parent, table) : undefined,
    neighbours: level.neighbours ?? [],
    sort: node.sort.flatMap((key) => slotNamed(key, table).map((slot) => ({ slot, descending: key.descending }))),
    totals: kind === "row" ? [] : level.totals,
    grouping: JSON.stringify([repeat.kind, keys.map((key) => key.name), starts?.syntax, size]),
  };
  return { level, loop, condition: undefined };
}

/** None, with a fault, if the name is not a field or a column. */
export function slotNamed({ name, place }: NameReference, binder: Binder): Slot[] {
  if (name === "*" || name === ".") {
    binder.faults.add("MISPLACED", `${quoted(name)} cannot be a key of rows`, place, "Name a field or a column.");
    return [];
  }
  const slot = slotOf(binder.names.resolve(name, place, "key"));
  return slot ? [slot] : [];
}

function allOf(conditions: readonly Expression[], level: Level, binder: Binder): Expr | undefined {
  if (conditions.length === 0) return undefined;
  const syntax = conditions
    .map((condition) => condition.syntax)
    .reduce((left, right): Syntax => ({ kind: "binary", operator: "&&", left, right }));
  return bindExpression({ ...conditions[conditions.length - 1], syntax }, level, binder);
}
