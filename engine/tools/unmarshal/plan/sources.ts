// What a node's value, or a condition that is true, tells about the cells of a row.

import { BOOLEAN, type Constant, constant, type Expr, isCall, isNumber, verbatimText } from "../../../plan/expr.ts";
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

/** Undefined unless the expression is a name that is read from a column. */
function targetOf(expr: Expr, columns: ColumnTable): ColumnTarget | undefined {
  return expr.kind === "slot" && expr.slot !== OTHER_COLUMNS ? columns.target(expr.slot.name) : undefined;
}

/** Undefined unless the expression is a split field or `${*}`. */
export function listTargetOf(expr: Expr, columns: ColumnTable): ListTarget | undefined {
  if (expr.kind === "slot" && expr.slot === OTHER_COLUMNS) return "*";
  const target = targetOf(expr, columns);
  return expr.type.list ? target : undefined;
}

/** For values that are written one after the other. They can be read back only if they have one `${}` in all. */
export function sourceOf(values: readonly Expr[], columns: ColumnTable): ValueSource {
  const textOf = (constants: readonly Expr[]): string => constants.map(verbatimText).join("");
  const parts = values.flatMap(templateParts);
  const [only, ...more] = parts.filter((part) => verbatimText(part) === undefined);
  if (!only) return { kind: "constant", text: textOf(parts) };
  if (more.length > 0) return COMPUTED;
  const affixes: Affixes = {
    prefix: textOf(parts.slice(0, parts.indexOf(only))),
    suffix: textOf(parts.slice(parts.indexOf(only) + 1)),
    blank: textOf(values.filter((value) => verbatimText(value) !== undefined)),
  };
  if (only.kind === "item") return { ...affixes, kind: "item" };
  if (only.kind === "call") {
    const { inverse } = entryOf(only);
    if (inverse === "itemName") return { ...affixes, kind: "name" };
    const list = inverse === "items" ? listTargetOf(only.args[0], columns) : undefined;
    const between = only.args[1];
    const separator = between?.kind === "constant" && between.type.scalar === "string" && between.text;
    return list && separator ? { ...affixes, kind: "joined", list, separator } : COMPUTED;
  }
  const list = listTargetOf(only, columns);
  if (list) return { ...affixes, kind: "joined", list };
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
    if (!target || subject.type.list || value.kind !== "constant" || !isLiteral(value)) return [];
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

/** A negative number is the result of an operator, and so counts as computed. */
function isLiteral(value: Constant): boolean {
  return !(isNumber(value) && value.text.startsWith("-"));
}

export function contradict(some: readonly ImpliedCell[], others: readonly ImpliedCell[]): boolean {
  return some.some((one) => others.some(({ target, text }) => target === one.target && text !== one.text));
}
