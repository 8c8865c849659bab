// Finds the payload inside an envelope, for `schema.at`. The envelope itself is not checked.

import { quoted } from "../../base/errors.ts";
import { nearest } from "../../base/nearest-name.ts";
import { awaitsColumns, type Content, type Element } from "../../plan/nodes.ts";
import { matchesStep, type PayloadPath } from "../payload-path.ts";
import { isTreeBlock, withPaths } from "./children.ts";
import { childContext, type ElementContext } from "./context.ts";

export interface PlacedElement {
  node: Element;
  at: ElementContext;
}

/** The elements of the mapping that the path leads to. Reports a path that leads to none. */
export function payloadsOf(root: PlacedElement, { steps, place }: PayloadPath): PlacedElement[] {
  const { context } = root.at;
  let candidates: (PlacedElement & { path: Content[] })[] = [{ ...root, path: [] }];
  let found: typeof candidates = [];
  for (const [index, step] of (steps.length > 0 ? steps : [""]).entries()) {
    const parents = found;
    found = candidates.filter(({ node }) => matchesStep(step, node.name));
    if (found.length === 0) {
      if (parents.some(({ node }) => awaitsColumns(node))) return [];
      const names = [...new Set(candidates.map(({ node }) => node.name))];
      const near = nearest(step, names);
      const choices = names.length > 0 ? `It has ${names.join(", ")}.` : "It has no elements.";
      const where = index === 0 ? "as its root" : `in ${steps.slice(0, index).join("/")}`;
      const hint =
        index === 0
          ? `The path starts at the root, ${root.node.name}.`
          : near
            ? `Did you mean ${quoted(near)}?`
            : choices;
      context.refuse(`schema.at names ${quoted(step)}, which the document does not have ${where}`, place, hint);
      return [];
    }
    if (found.some(({ node, path }) => node.dynamicName || path.some(isTreeBlock))) {
      const message = `schema.at cannot name ${quoted(step)}, which has a $tree or a $name from a cell`;
      context.refuse(message, place, "Give the envelope and its payload a fixed name and depth.");
      return [];
    }
    candidates = found.flatMap(({ node: parent, at }) =>
      withPaths(parent.children).flatMap(({ node, path }) =>
        node.kind === "element" ? [{ node, path, at: childContext(parent, node, path, at) }] : [],
      ),
    );
  }
  return found;
}

/** The path to an element inside the envelope that has one of these local names, for a hint. */
export function pathToAny(element: Element, localNames: readonly string[]): string | undefined {
  if (localNames.some((local) => matchesStep(local, element.name))) return element.name;
  for (const { node } of withPaths(element.children)) {
    const rest = node.kind === "element" ? pathToAny(node, localNames) : undefined;
    if (rest) return `${element.name}/${rest}`;
  }
  return undefined;
}
