// Binds a node's `$each`, `$group`, `$sort` and `$if`.
import { quoted } from "../base/errors.ts";
import type { Directives, Expression, NameReference, Repeat, Syntax } from "../language/definition.ts";
import type { Loop, RowLoop } from "../run/repeat.ts";
import type { Slot } from "../store/row.ts";
import type { Compiler } from "./compiler.ts";
import { doubtGroupFilter } from "./doubts.ts";
import { type Bound, describe, type Level, levelBelow, recordLevel, rowLevel } from "./expr.ts";
import { compileExpression } from "./expression.ts";

export interface Repetition {
  /** Where the node's content stands. */
  level: Level;
  loop: Loop | undefined;
  condition: Bound | undefined;
}

export function bindRepetition(node: Directives, parent: Level, compiler: Compiler): Repetition {
  const { repeat } = node;
  if (!repeat) return { level: parent, loop: undefined, condition: allOf(node.conditions, parent, compiler) };
  if (repeat.kind !== "list") return bindRows(node, repeat, parent, compiler);
  const list = compileExpression(repeat.list, parent, compiler);
  if (!list.type.list && !list.broken) {
    const hint = "Give its field a split, or write $each: row.";
    compiler.faults.add("TYPE_ERROR", `$each needs a list, not ${describe(list)}`, repeat.list.place, hint);
  }
  return bindList(list, parent, compiler, node);
}

export function bindList(list: Bound, parent: Level, compiler: Compiler, node?: Directives): Repetition {
  const level: Level = { ...levelBelow(parent, "list"), list };
  const pick = allOf(node?.conditions ?? [], level, compiler);
  const sort = (node?.sort ?? []).map(({ name, place, descending }) => {
    const syntax: Syntax = name === "name()" ? { kind: "call", name: "name", args: [] } : { kind: "name", name };
    return { ...compileExpression({ syntax, source: name, place }, level, compiler), descending };
  });
  const loop: Loop = {
    kind: "list",
    list: list.evaluate,
    watches: list.watches,
    pick: pick?.evaluate,
    sort: sort.map(({ evaluate, descending }) => ({ value: evaluate, descending })),
    uses: sort.reduce((uses, key) => uses | key.uses, list.uses | (pick?.uses ?? 0)),
  };
  return { level, loop, condition: undefined };
}

function bindRows(
  node: Directives,
  repeat: Exclude<Repeat, { kind: "list" }>,
  parent: Level,
  compiler: Compiler,
): Repetition {
  const level = levelBelow(parent, repeat.kind === "row" ? "row" : "group");
  const keys = "keys" in repeat ? repeat.keys.flatMap((key) => slotNamed(key, compiler)) : [];
  level.keys = [...level.keys, ...keys];
  const pick = allOf(node.conditions, levelBelow(parent, "row"), compiler);
  doubtGroupFilter(node, compiler);
  const starts =
    repeat.kind === "starting" ? compileExpression(repeat.test, recordLevel("starting"), compiler) : undefined;
  const loop: RowLoop = {
    kind: repeat.kind,
    overOneRow: rowLevel(parent).kind === "row",
    pick: pick?.evaluate,
    keys,
    starts: starts?.evaluate,
    sort: node.sort.flatMap((key) => slotNamed(key, compiler).map((slot) => ({ slot, descending: key.descending }))),
    totals: level.totals,
    grouping: JSON.stringify([
      repeat.kind,
      keys.map((key) => key.name),
      repeat.kind === "starting" && repeat.test.syntax,
    ]),
    uses: (pick?.uses ?? 0) | (starts?.uses ?? 0),
  };
  return { level, loop, condition: undefined };
}

/** None, with a fault, if the name is not a field or a column. */
export function slotNamed({ name, place }: NameReference, compiler: Compiler): Slot[] {
  if (name === "*" || name === ".") {
    compiler.faults.add("MISPLACED", `${quoted(name)} cannot be a key of rows`, place, "Name a field or a column.");
    return [];
  }
  const { slot } = compiler.names.resolve(name, place, "key");
  return slot ? [slot] : [];
}

function allOf(conditions: readonly Expression[], level: Level, compiler: Compiler): Bound | undefined {
  if (conditions.length === 0) return undefined;
  const syntax = conditions
    .map((condition) => condition.syntax)
    .reduce((left, right): Syntax => ({ kind: "binary", operator: "&&", left, right }));
  return compileExpression({ ...conditions[conditions.length - 1], syntax }, level, compiler);
}
