// The document of a plan. Wildcards are spelled out, and each repeat is a loop on its node.

import type { Place } from "../base/errors.ts";
import type { EmptyPolicy } from "../language/definition.ts";
import type { Expr, Total } from "./expr.ts";
import { verbatimText } from "./expr.ts";
import type { Slot } from "./plan.ts";

export interface RowLoop {
  kind: "row" | "group" | "adjacent" | "starting";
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
  sort: SortKey[];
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
}

export type Loop = RowLoop | ListLoop;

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

export interface Element extends Guards {
  kind: "element";
  name: string;
  attributes: Attribute[];
  children: Content[];
  /** There is a `${}` in it or below it. */
  dynamic: boolean;
  /** It has `@*`, and no input has said which columns there are. */
  awaitsAttributes?: boolean;
}

export interface Inline extends Guards {
  kind: "inline";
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

export interface Attribute extends Guards {
  kind: "attribute";
  name: string;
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

export function childrenOf(node: Content): Content[] {
  return node.kind === "text" ? [] : node.children;
}

/** Whether there is a `${}` in it or below it. */
export function isDynamic(node: Content | Attribute): boolean {
  if (node.kind === "element") return node.dynamic;
  return node.kind === "inline" ? node.children.some(isDynamic) : verbatimText(node.value) === undefined;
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
      return node.children.some(isCertain);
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

export function repeatsRows({ loop }: Content): boolean {
  return loop !== undefined && loop.kind !== "list";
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
    ...below.flatMap(expressionsIn),
    ...node.checks.map(({ test }) => test),
  ];
}
