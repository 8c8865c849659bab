// The document bound to one input: wildcards are spelled out, and every expression is a closure.
import type { Place } from "../base/errors.ts";
import type { EmptyPolicy } from "../language/definition.ts";
import type { Loop, RowLoop } from "../run/repeat.ts";
import type { Bound } from "./expr.ts";
import type { BoundTemplate } from "./expression.ts";

export interface Check {
  test: Bound;
  source: string;
  place: Place;
}

export interface Guards {
  place: Place;
  loop: Loop | undefined;
  /** Beside a repeat, `$if` is the loop's `pick` instead. */
  condition: Bound | undefined;
  checks: Check[];
  empty: EmptyPolicy;
}

export interface Element extends Guards {
  kind: "element";
  name: string;
  attributes: Attribute[];
  children: Content[];
  /** There is a `${}` in it or below it. */
  dynamic: boolean;
  /** It has a wildcard, and no input has said which columns there are. */
  awaitsColumns?: boolean;
}

export interface Inline extends Guards {
  kind: "inline";
  children: Content[];
}

export interface Text extends Guards {
  kind: "text";
  value: BoundTemplate;
  cdata: boolean;
  separator: string;
}

export interface Attribute extends Guards {
  kind: "attribute";
  name: string;
  value: BoundTemplate;
}

export type Content = Element | Inline | Text;

/** An element's own children, whatever `.` blocks they stand in. */
export function flatChildren(children: readonly Content[]): (Element | Text)[] {
  return children.flatMap((child) => (child.kind === "inline" ? flatChildren(child.children) : [child]));
}

export function textsOf(element: Element): Text[] {
  return flatChildren(element.children).filter((child) => child.kind === "text");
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
      return node.value.constant !== undefined || node.empty === "keep";
    default:
      return Boolean(node.value.constant);
  }
}

/** Whether some row can leave it with nothing, so that it is dropped. */
export function canVanish(element: Element): boolean {
  if (!isDroppable(element) || element.children.some(isCertain)) return false;
  return !element.attributes.some((attribute) => attribute.value.constant === undefined && isCertain(attribute));
}

/** It is mapped to text, and says `xsi:nil` when there is none. */
export function isNillable(element: Element): boolean {
  const children = flatChildren(element.children);
  const mayBeNil = (child: Element | Text): boolean => {
    return child.kind === "text" && child.empty === "nil" && child.value.constant !== "";
  };
  return children.length > 0 && children.every(mayBeNil);
}

/** The repeats of rows or groups that stand inside no other. */
export function outermostLoops(node: Content): RowLoop[] {
  if (node.loop && node.loop.kind !== "list") return [node.loop];
  return node.kind === "text" ? [] : node.children.flatMap(outermostLoops);
}

export function allLoops(node: Content): Loop[] {
  return [...(node.loop ? [node.loop] : []), ...(node.kind === "text" ? [] : node.children.flatMap(allLoops))];
}
