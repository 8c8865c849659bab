// What a node's value, or a condition that is true, tells about the cells of a row.

import { quoted } from "../../../base/errors.ts";
import { BOOLEAN, constant, type Expr, isCall, verbatimText } from "../../../plan/expr.ts";
import { entryOf } from "../../../plan/functions/table.ts";
import type { Text } from "../../../plan/nodes.ts";
import { OTHER_COLUMNS } from "./bind.ts";
import type { ColumnTable } from "./columns.ts";
import type { Affixes, ColumnTarget, ImpliedCell, ListTarget, ValueSource } from "./pattern.ts";

const COMPUTED: ValueSource = { kind: "computed" };

/** The constants and `${}`s of a node's value, without the call that puts spaces between a list's items. */
export function templateParts(value: Expr): Expr[] {
  if (value.kind !== "template") return [value];
  return value.parts.map((part) => (part.kind === "call" && part.name === "spaced" ? part.args[0] : part));
}

/** Undefined unless the expression is a name that is read from a column of the input. */
export function targetOf(expr: Expr, columns: ColumnTable): ColumnTarget | undefined {
  const isColumn = expr.kind === "slot" && expr.slot !== OTHER_COLUMNS && expr.slot.lookup === undefined;
  return isColumn ? columns.target(expr.slot.name) : undefined;
}

/** Undefined unless the expression is a split field, its first items, or `${*}`. */
export function listTargetOf(expr: Expr, columns: ColumnTable): ListTarget | undefined {
  if (expr.kind === "slot" && expr.slot === OTHER_COLUMNS) return "*";
  if (expr.kind === "call" && expr.name === "take") return firstItemsOf(expr.args, columns);
  const target = targetOf(expr, columns);
  return expr.type.list ? target : undefined;
}

/** Where several nodes hold a list, the one that takes the most items loses the least. */
function firstItemsOf([list, count]: readonly Expr[], columns: ColumnTable): ColumnTarget | undefined {
  const target = targetOf(list, columns);
  if (!target) return undefined;
  const taken = count.kind === "constant" ? Number(count.text) : 0;
  const message = `${quoted(target.column.name)} comes back with only the items that take() keeps`;
  return { ...target, lossRank: 2 + 1 / (taken + 1), loss: { message, serious: true } };
}

/** For values that are written one after the other: their one `${}` and the constants around it, if they have just one. */
export function onlyVariable(values: readonly Expr[]): { only: Expr; affixes: Affixes } | undefined {
  const parts = values.flatMap(templateParts);
  const [only, ...more] = parts.filter((part) => verbatimText(part) === undefined);
  if (!only || more.length > 0) return undefined;
  const affixes: Affixes = {
    prefix: constantText(parts.slice(0, parts.indexOf(only))),
    suffix: constantText(parts.slice(parts.indexOf(only) + 1)),
    blank: constantText(values.filter((value) => verbatimText(value) !== undefined)),
  };
  return { only, affixes };
}

function constantText(constants: readonly Expr[]): string {
  return constants.map(verbatimText).join("");
}

/** For values that are written one after the other. They can be read back only if they have one `${}` in all. */
export function sourceOf(values: readonly Expr[], columns: ColumnTable): ValueSource {
  const parts = values.flatMap(templateParts);
  if (parts.every((part) => verbatimText(part) !== undefined)) return { kind: "constant", text: constantText(parts) };
  const variable = onlyVariable(values);
  if (!variable) return COMPUTED;
  const { only, affixes } = variable;
  if (only.kind === "item") return { ...affixes, kind: "item" };
  const list = listTargetOf(only, columns);
  if (list) return { ...affixes, kind: "joined", list };
  if (only.kind === "call") {
    const { inverse } = entryOf(only);
    if (inverse === "itemName") return { ...affixes, kind: "name" };
    const items = inverse === "items" ? listTargetOf(only.args[0], columns) : undefined;
    const between = only.args[1];
    const separator = between?.kind === "constant" && between.type.scalar === "string" && between.text;
    return items && separator ? { ...affixes, kind: "joined", list: items, separator } : COMPUTED;
  }
  const target = targetOf(only, columns);
  return target ? { ...affixes, kind: "value", target } : COMPUTED;
}

/** A `text()` that repeats can be read back only if it writes a list's items with a separator between them. */
export function sourceOfRepeatedText({ loop, value, separator }: Text, columns: ColumnTable): ValueSource {
  const list = loop?.kind === "list" && separator !== "" && listTargetOf(loop.list, columns);
  const item = sourceOf([value], columns);
  if (!list || item.kind !== "item") return COMPUTED;
  return { ...item, kind: "joined", list, separator: item.suffix + separator + item.prefix };
}

/** The cells that follow from conditions being true: `a == "x"`, a boolean field, and such joined by `&&`. */
export function impliedBy(conditions: readonly Expr[], columns: ColumnTable): ImpliedCell[] {
  const equal = (subject: Expr, value: Expr): ImpliedCell[] => {
    const target = targetOf(subject, columns);
    if (!target || subject.type.list || value.kind !== "constant") return [];
    return value.type.scalar === "boolean" && subject.type.scalar !== "boolean" ? [] : [{ target, text: value.text }];
  };
  return conditions.flatMap((test) => {
    if (test.kind !== "call") return equal(test, constant("true", BOOLEAN));
    const [left, right] = test.args;
    if (isCall(test, "!")) return equal(left, constant("false", BOOLEAN));
    if (isCall(test, "&&")) return impliedBy(test.args, columns);
    return isCall(test, "==") ? [...equal(left, right), ...equal(right, left)] : [];
  });
}

export function contradict(some: readonly ImpliedCell[], others: readonly ImpliedCell[]): boolean {
  return some.some((one) => others.some(({ target, text }) => target === one.target && text !== one.text));
}
