// The document of a plan. Wildcards are spelled out, and each repeat is a loop on its node.

import type { Place } from "../base/errors.ts";
import type { EmptyPolicy, TreeLinks } from "../language/definition.ts";
import type { Expr, Neighbour, Total } from "./expr.ts";
import { verbatimText } from "./expr.ts";
import type { Slot } from "./plan.ts";

export interface RowLoop {
  kind: "row" | "group" | "adjacent" | "starting" | "size";
  /** Whose rows it walks. `subtree` is the children of one node of a tree. */
  source: "input" | "lookup" | "subtree";
  place: Place;
  /** That of its content. */
  depth: number;
  /** That of the document, group or row whose rows it walks. */
  rowsDepth: number;
  /** It stands inside `$each: row`, so that one row is all there is. */
  overOneRow: boolean;
  /** The `$if` beside it, which picks rows. */
  pick: Expr | undefined;
  keys: Slot[];
  starts: Expr | undefined;
  /** For the kind `size`: the rows in each group. */
  size?: number;
  /** For a `$tree`, whose kind is `row`. It stands on a block whose one child is the element of each node. */
  tree?: TreeLinks<Slot> & { comparesTexts?: boolean };
  sort: SortKey[];
  neighbours: Neighbour[];
  /** Those of each group. */
  totals: Total[];
  /** Equal for repeats that divide rows in the same way. */
  grouping: string;
}

export interface SortKey {
  slot: Slot;
  descending: boolean;
}

export interface ListLoop {
  kind: "list";
  depth: number;
  list: Expr;
  pick: Expr | undefined;
  sort: { value: Expr; descending: boolean }[];
  neighbours: Neighbour[];
}

export type Loop = RowLoop | ListLoop;

/** The rows of a lookup that have one key. Like the document, it is one group, and is written even without rows. */
export interface Join {
  lookup: string;
  key: Expr;
  /** That of its content. */
  depth: number;
  totals: Total[];
}

/** A `$check`. */
export interface Assertion {
  test: Expr;
  source: string;
  place: Place;
}

export interface Guards {
  place: Place;
  loop: Loop | undefined;
  /** Beside a repeat, `$if` is the loop's `pick` instead. */
  condition: Expr | undefined;
  checks: Assertion[];
  empty: EmptyPolicy;
}

export interface Named {
  name: string;
  /** Its key in JSON, where that does not follow from its name. */
  key?: string;
  /** A `$name` that is no constant. Of `name`, only the prefix is then written. */
  dynamicName?: Expr;
}

export interface Element extends Guards, Named {
  kind: "element";
  attributes: Attribute[];
  children: Content[];
  /** There is a `${}` in it or below it. */
  dynamic: boolean;
  /** It has `@*`, and no input has said which columns there are. */
  awaitsAttributes?: boolean;
}

/** A node that writes neither an element nor text of its own: a `.` block, a `*`, a `comment()` or a join. */
export interface Inline extends Guards {
  kind: "inline";
  /** Its one child is written from the rows of a lookup. */
  join?: Join;
  /** For a `comment()`, which has no children. */
  comment?: Expr;
  besideRoot?: "before" | "after";
  /** It is a `*`, and no input has said which columns there are. */
  awaitsElements?: boolean;
  children: Content[];
}

export interface Text extends Guards {
  kind: "text";
  value: Expr;
  cdata: boolean;
  separator: string;
  /** For an element's only content: true where the value is an empty text, to which `$empty` does not apply. */
  isEmptyText?: Expr;
}

export interface Attribute extends Guards, Named {
  kind: "attribute";
  value: Expr;
  /** As for a Text. */
  isEmptyText?: Expr;
}

export type Content = Element | Inline | Text;

/** An element's own children, whatever `.` blocks they stand in. */
export function flatChildren(children: readonly Content[]): (Element | Text)[] {
  return children.flatMap((child) => (child.kind === "inline" ? flatChildren(child.children) : [child]));
}

export function textsOf(element: Element): Text[] {
  return flatChildren(element.children).filter((child) => child.kind === "text");
}

/** An element's own comments, whatever `.` blocks they stand in. */
export function commentsIn(children: readonly Content[]): Inline[] {
  return children.flatMap((child) =>
    child.kind !== "inline" ? [] : child.comment ? [child] : commentsIn(child.children),
  );
}

/**
 * Whether it is the block in which a node of a tree has its children. The block's one child is an empty stand-in for
 * the tree's element, since a plan cannot contain itself.
 */
export function isSubtree({ loop }: Content | Attribute): boolean {
  return loop !== undefined && loop.kind !== "list" && loop.source === "subtree";
}

export function childrenOf(node: Content): Content[] {
  return node.kind === "text" ? [] : node.children;
}

/** Whether there is a `${}` in it or below it. */
export function isDynamic(node: Content | Attribute): boolean {
  if (node.kind === "element") return node.dynamic;
  if (node.kind !== "inline") return verbatimText(node.value) === undefined;
  return node.comment ? verbatimText(node.comment) === undefined : node.children.some(isDynamic);
}

/** Whether a wildcard in it will add attributes or children, once an input says which columns there are. */
export function awaitsColumns(node: Content): boolean {
  const isOwn = (child: Content): boolean => child.kind === "inline" && awaitsColumns(child);
  if (node.kind === "text") return false;
  return (node.kind === "element" ? node.awaitsAttributes : node.awaitsElements) || node.children.some(isOwn);
}

/** `omit` can take it away. */
export function isDroppable(element: Element): boolean {
  return element.empty === "omit" && element.dynamic;
}

/** Whether the node is there whatever the rows hold. */
export function isCertain(node: Content | Attribute): boolean {
  if (node.loop || node.condition) return false;
  switch (node.kind) {
    case "inline":
      return node.comment ? Boolean(verbatimText(node.comment)) : node.children.some(isCertain);
    case "element":
      return !canVanish(node);
    case "attribute":
      return !isDynamic(node) || node.empty === "keep";
    default:
      return Boolean(verbatimText(node.value));
  }
}

/** Whether some row can leave it with nothing, so that it is dropped. */
export function canVanish(element: Element): boolean {
  if (!isDroppable(element) || element.children.some(isCertain)) return false;
  return !element.attributes.some((attribute) => isDynamic(attribute) && isCertain(attribute));
}

/** It is mapped to text, and says `xsi:nil` when there is none. */
export function isNillable(element: Element): boolean {
  const children = flatChildren(element.children);
  const mayBeNil = (child: Element | Text): boolean => {
    return child.kind === "text" && child.empty === "nil" && verbatimText(child.value) !== "";
  };
  return children.length > 0 && children.every(mayBeNil);
}

export function walksInput(loop: Loop | undefined): loop is RowLoop {
  return loop !== undefined && loop.kind !== "list" && loop.source === "input";
}

/** Whether it repeats for the input's rows, or for groups of them. */
export function repeatsRows({ loop }: Content): boolean {
  return walksInput(loop);
}

/** The nodes that repeat for rows or groups, and stand inside no other that does. */
export function outermostRepeats(node: Content): Content[] {
  return repeatsRows(node) ? [node] : childrenOf(node).flatMap(outermostRepeats);
}

export function outermostLoops(node: Content): RowLoop[] {
  return outermostRepeats(node).map(({ loop }) => loop as RowLoop);
}

/** At any depth. */
export function rowLoopsIn(node: Content): RowLoop[] {
  return [...(repeatsRows(node) ? [node.loop as RowLoop] : []), ...childrenOf(node).flatMap(rowLoopsIn)];
}

export function expressionsOfLoop(loop: Loop): Expr[] {
  const own = loop.kind === "list" ? [loop.list, ...loop.sort.map(({ value }) => value)] : [loop.starts];
  return [...own, loop.pick].filter((expr) => expr !== undefined);
}

/** Those of a node and of all below it. */
export function expressionsIn(node: Content | Attribute): Expr[] {
  const below = "value" in node ? [] : [...(node.kind === "element" ? node.attributes : []), ...node.children];
  return [
    ...(node.loop ? expressionsOfLoop(node.loop) : []),
    ...(node.condition ? [node.condition] : []),
    ...("value" in node ? [node.value] : []),
    ...("comment" in node && node.comment ? [node.comment] : []),
    ...("join" in node && node.join ? [node.join.key] : []),
    ...("dynamicName" in node && node.dynamicName ? [node.dynamicName] : []),
    ...below.flatMap(expressionsIn),
    ...node.checks.map(({ test }) => test),
  ];
}
