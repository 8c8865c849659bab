import type { ElementNode } from "../definition.ts";
import { emptyElement } from "./defaults.ts";
import type { FaultCollector } from "./faults.ts";

/**
 * Returns the root element, and reports anything else at the top of the document. `top` holds the document's nodes.
 * With `hasFaults`, a missing root is not reported, since an earlier fault is the likely cause.
 */
export function soleRoot(top: ElementNode, hasFaults: boolean, faults: FaultCollector): ElementNode | undefined {
  const nodes = [...top.children.filter(({ kind }) => kind !== "comment"), ...top.attributes];
  const root = nodes.find((node) => node.kind === "element");
  const hint = "Put everything inside one element, as in orders/order.";
  for (const node of nodes.filter((other) => other !== root)) {
    const message =
      node.kind === "element"
        ? "the document has a second root element"
        : "only one element can stand at the top of the document";
    faults.add("BAD_ROOT", message, node.place, hint);
  }
  if (nodes.length === 0 && !hasFaults) faults.add("BAD_ROOT", "the document has no root element", top.place, hint);
  if (!root) return undefined;
  root.checks.unshift(...top.checks);
  adoptComments(root, top, faults);
  if (!root.repeat && !root.join && root.conditions.length === 0) return root;
  const message = root.repeat
    ? "the root element cannot repeat"
    : `the root element cannot have ${root.join ? "$from" : "$if"}`;
  faults.add("BAD_ROOT", message, root.place, `Put an element around it: root/${root.name}`);
  return { ...emptyElement("root", root.place), children: [root] };
}

function adoptComments(root: ElementNode, top: ElementNode, faults: FaultCollector): void {
  for (const [index, node] of top.children.entries()) {
    if (node.kind !== "comment") continue;
    if (node.repeat || node.join)
      faults.add("BAD_ROOT", "a comment beside the root element cannot repeat", node.place, "Move it into the root.");
    else root.children.push({ ...node, besideRoot: index < top.children.indexOf(root) ? "before" : "after" });
  }
}
