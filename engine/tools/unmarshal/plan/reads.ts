// Which columns the nodes and expressions of a plan read.
import { partsOf } from "../../../plan/dependencies.ts";
import { type Expr, ONE_ROW, TEXT } from "../../../plan/expr.ts";
import type { Attribute, Content } from "../../../plan/nodes.ts";
import { type Plan, plannedFieldOf, type Slot } from "../../../plan/plan.ts";
import { OTHER_COLUMNS } from "./bind.ts";
import type { ColumnTable } from "./columns.ts";
import type { Column } from "./pattern.ts";
import { templateParts } from "./sources.ts";

/** The node and all below it, in the order of the document. */
function nodesIn(node: Content | Attribute): (Content | Attribute)[] {
  const below = [...("attributes" in node ? node.attributes : []), ...("children" in node ? node.children : [])];
  return [node, ...below.flatMap(nodesIn)];
}

function valuesWritten(top: Content): Expr[] {
  return nodesIn(top).flatMap((node) => [
    ...treeKeysOf(node).map(readOf),
    ...("dynamicName" in node && node.dynamicName ? templateParts(node.dynamicName) : []),
    ...("value" in node ? templateParts(node.value) : []),
    ...(node.loop?.kind === "list" ? [node.loop.list] : []),
  ]);
}

function treeKeysOf({ loop }: Content | Attribute): Slot[] {
  const tree = loop?.kind === "list" ? undefined : loop?.tree;
  if (!tree) return [];
  return "level" in tree ? [tree.level] : [tree.id, tree.parent];
}

function nameOf(value: Expr): string[] {
  if (value.kind === "slot" && value.slot.lookup !== undefined) return [];
  return value.kind === "slot" ? [value.slot.name] : value.kind === "item" ? ["."] : [];
}

/** The names that stand alone in a `${}`, in the order of the document. */
export function namesWritten(top: Content): string[] {
  return valuesWritten(top).flatMap(nameOf);
}

/** The same, with those that stand alone nowhere but may be read back from `format()` or `take()`. */
export function namesToRestore(top: Content): string[] {
  const alone = new Set(namesWritten(top));
  return valuesWritten(top).flatMap((value) => {
    if (value.kind !== "call" || !["format", "take"].includes(value.name)) return nameOf(value);
    return nameOf(value.args[0]).filter((name) => !alone.has(name));
  });
}

/** All that the nodes read, the keys of groups and sorts too. Columns that stay empty are written in this order. */
export function everythingRead(top: Content): Expr[] {
  return nodesIn(top).flatMap((node) => {
    const { loop, condition, checks } = node;
    const own = [condition, loop?.pick, ...checks.map(({ test }) => test)];
    own.push(loop?.kind === "list" ? loop.list : loop?.starts, "value" in node ? node.value : undefined);
    if (node.kind === "inline") own.push(node.join?.key, node.comment);
    else if (node.kind !== "text") own.push(node.dynamicName);
    if (loop?.kind === "list") own.push(...loop.sort.map(({ value }) => value));
    else if (loop) own.push(...[...loop.sort.map(({ slot }) => slot), ...loop.keys, ...treeKeysOf(node)].map(readOf));
    return own.filter((expr) => expr !== undefined);
  });
}

function readOf(slot: Slot): Expr {
  return { kind: "slot", type: TEXT, slot, depth: ONE_ROW, ofManyRows: false };
}

/** Unlike `partsOf`, this includes what goes into a total. */
export function allPartsOf(expr: Expr): Expr[] {
  return partsOf(expr).flatMap((part) => {
    if (part.kind !== "total") return [part];
    const { groups, argument, filter } = part.total;
    return [
      part,
      ...[groups && readOf(groups.key), argument, filter].flatMap((each) => (each ? allPartsOf(each) : [])),
    ];
  });
}

/** The parts of the expressions, with those of its own expression in place of each computed field. */
export function partsThroughFields(expressions: readonly Expr[], plan: Plan): Expr[] {
  return expressions.flatMap(allPartsOf).flatMap((part) => {
    const computed = part.kind === "slot" ? plannedFieldOf(part.slot, plan)?.expr : undefined;
    return computed ? partsThroughFields([computed], plan) : [part];
  });
}

/** Adds those columns to the table that it does not have yet. */
export function columnsRead(expressions: readonly Expr[], plan: Plan, columns: ColumnTable): Set<Column> {
  const found = partsThroughFields(expressions, plan).flatMap((part) => {
    if (part.kind !== "slot" || part.slot === OTHER_COLUMNS || part.slot.lookup !== undefined) return [];
    return (part.inOwnField ? columns.plain(part.slot.name) : columns.target(part.slot.name)?.column) ?? [];
  });
  return new Set(found);
}
