// The hint for a value that is empty where the schema needs one: what the mapping could leave out in its place.

import type { Expr } from "../../plan/expr.ts";
import { type Attribute, type Content, type Element, isDynamic } from "../../plan/nodes.ts";
import type { ElementContext } from "./context.ts";
import { expressionOf } from "./value-advice.ts";

/** For the empty text of `element`. Undefined if the schema needs a value there. */
export function adviceForEmptyText(element: Element, isNillable: boolean, at: ElementContext): string | undefined {
  // An attribute with a value keeps its element, whatever `$empty` says.
  const canBeOmitted = element.empty !== "omit" && !element.attributes.some(isDynamic) && element.dynamic;
  if (canBeOmitted && at.nearestOptional() === element) return omitting(element.name);
  const leaveOut = adviceToLeaveOut(element, at);
  return (
    leaveOut ??
    (isNillable && element.empty !== "nil"
      ? `Change the mapping: the schema lets ${element.name} be nil, so give it $empty: nil.`
      : undefined)
  );
}

export function omitting(name: string): string {
  return `Change the mapping: the schema lets ${name} be left out, so give it $empty: omit.`;
}

/** For a required node that has no value, where an element around it is optional. */
export function adviceToLeaveOut(empty: Content | Attribute, at: ElementContext): string | undefined {
  const [optional, value] = [at.nearestOptional(), decidingValue(empty)];
  if (!optional || !value) return undefined;
  // A boolean that is false has a value too.
  const test = expressionOf(value) + (value.type.scalar === "boolean" && value !== empty.condition ? ' != ""' : "");
  return `Change the mapping: the schema lets ${optional.name} be left out, so give it $if: ${test}.`;
}

/** What decides whether the node has something to write. */
function decidingValue(node: Content | Attribute): Expr | undefined {
  if (node.condition) return node.condition;
  if ("value" in node) return isDynamic(node) ? node.value : undefined;
  const inner = [...node.children, ...(node.kind === "element" ? node.attributes : [])];
  return inner.map(decidingValue).find((value) => value !== undefined);
}
