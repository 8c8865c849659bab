// Finds the faults in an element's children that need no input to show: wrong names, order and repeats, and gaps.

import { quoted } from "../../base/errors.ts";
import { nearest } from "../../base/nearest-name.ts";
import { isMarkup } from "../../plan/markup.ts";
import { awaitsColumns, type Content, type Element, repeatsRows, type Text, textsOf } from "../../plan/nodes.ts";
import { allowsNamespace, type Name, type Particle } from "../model.ts";
import type { ElementContext, SchemaContext } from "./context.ts";
import { canFollow, type LeafTerm, matchesName, missingFrom } from "./particles.ts";

/** A child element that the mapping writes. */
export interface MappedChild {
  node: Element;
  /** Under a `$name` from a cell, only the namespace counts. */
  name: Name;
  /** The `.` blocks around it, and then itself. */
  path: Content[];
  /** The leaves of the content model that can match its name. */
  leaves: LeafTerm[];
}

/** How many earlier siblings each child is compared with. A wrong order always shows between near neighbours. */
const NEIGHBOURS = 8;

/** The elements and texts among these children, each with the `.` blocks around it and then itself as its `path`. */
export function withPaths(
  children: readonly Content[],
  around: Content[] = [],
): { node: Element | Text; path: Content[] }[] {
  return children.flatMap((node) => {
    const path = [...around, node];
    return node.kind === "inline" ? withPaths(node.children, path) : [{ node, path }];
  });
}

/**
 * Leaves out a child whose prefix is not declared, which the loader has reported. Until an input says which columns
 * there are, it also leaves out those of a `*`, whose names and order are guesses.
 */
export function mappedChildrenOf(parent: Element, leaves: readonly LeafTerm[], context: SchemaContext): MappedChild[] {
  return withPaths(parent.children).flatMap(({ node, path }) => {
    const name = node.kind === "element" && context.elementName(node.name);
    if (!name || path.some((each) => each.kind === "inline" && each.awaitsElements)) return [];
    const canMatch = (leaf: LeafTerm): boolean => {
      if (!node.dynamicName) return matchesName(leaf, name);
      if (leaf.kind === "any") return allowsNamespace(leaf, name.namespace);
      return [leaf, ...leaf.substitutes].some((each) => each.name.namespace === name.namespace);
    };
    return [{ node, name, path, leaves: leaves.filter(canMatch) }];
  });
}

/** Whether the names of some of its children come from the rows. */
export function hasUnknownChildren(parent: Element, children: readonly MappedChild[]): boolean {
  return children.some(({ node }) => node.dynamicName) || textsOf(parent).some(isMarkup);
}

/** Whether it is the block that repeats for the nodes of a tree, at the top or inside a node. */
export function isTreeBlock({ loop }: Content): boolean {
  return loop !== undefined && loop.kind !== "list" && loop.tree !== undefined;
}

/** The node that carries the checks of the text. An element's only value is written together with its tags. */
export function holderOfChecks(text: Text, element: Element): Content {
  const children = element.children.filter((child) => child.kind !== "inline" || !child.besideRoot);
  return children.length === 1 && children[0] === text && !text.loop && !text.condition ? element : text;
}

/** Reports the faults, and returns whether there were none. `all` is the leaves of `model`. */
export function checkChildren(
  parent: Element,
  children: MappedChild[],
  model: Particle,
  all: LeafTerm[],
  at: ElementContext,
): boolean {
  const { context } = at;
  const { faults } = context;
  const before = faults.list.length;
  const known = children.filter(({ leaves }) => leaves.length > 0);
  for (const { node, name } of children.filter(({ leaves }) => leaves.length === 0)) {
    const elements = all.flatMap((leaf) => (leaf.kind === "any" ? [] : [leaf, ...leaf.substitutes]));
    const names = elements.filter(({ abstract }) => !abstract).map((element) => element.name);
    const hint = hintFor(name, names, "element", at);
    const what = node.dynamicName ? `element in the namespace of ${quoted(node.name)}` : `element ${quoted(node.name)}`;
    context.refuse(`the schema has no ${what} in ${at.label}`, node.place, hint);
  }
  // After an unknown name, the element that was meant is not also reported as missing.
  const knowsAllNames =
    known.length === children.length && !awaitsColumns(parent) && !hasUnknownChildren(parent, children);
  if (knowsAllNames && context.xsiAttributes(parent, "nil").length === 0) {
    const names = children.map(({ name }) => name);
    for (const missing of missingFrom(model, names)) {
      const message = `${at.label} lacks ${context.alternatives(missing, at.schemaPath)}, which the schema requires`;
      const signature = missing.find((leaf) => leaf.kind === "element" && /signature/i.test(leaf.name.local));
      const orLater =
        signature?.kind === "element"
          ? ` If a signer adds it, write schema: { file: …, later: [${signature.name.local}] }.`
          : "";
      context.refuse(message, parent.place, `Add it, in the schema's order.${orLater}`);
    }
  }
  const named = known.filter(({ node }) => !node.dynamicName);
  for (const [index, child] of named.entries()) {
    checkRepeat(child, model, at);
    const isAfter = (earlier: MappedChild): boolean =>
      !canFollow(model, earlier.name, child.name) && canFollow(model, child.name, earlier.name);
    const misplaced = named
      .slice(Math.max(0, index - NEIGHBOURS), index)
      .find((earlier) => !mayExclude(earlier, child, named) && isAfter(earlier));
    if (!misplaced) continue;
    const message = `the schema has ${child.node.name} before ${misplaced.node.name} in ${at.label}`;
    const order = all.flatMap((leaf) => named.filter(({ leaves }) => leaves[0] === leaf).map(({ node }) => node.name));
    context.refuse(message, child.node.place, `Put them in this order: ${[...new Set(order)].join(", ")}.`);
    break;
  }
  return faults.list.length === before && known.length === children.length;
}

function isConditional({ condition, loop }: Content): boolean {
  return condition !== undefined || loop?.pick !== undefined;
}

/** Whether the two may never be written together: blocks under different conditions often list the same elements. */
function mayExclude(a: MappedChild, b: MappedChild, all: readonly MappedChild[]): boolean {
  const hasOwnCondition = (one: MappedChild, other: MappedChild): boolean =>
    one.path.some((node) => isConditional(node) && !other.path.includes(node));
  const isNamedAgain = (one: MappedChild): boolean => all.some((other) => other !== one && other.name === one.name);
  return hasOwnCondition(a, b) && hasOwnCondition(b, a) && (isNamedAgain(a) || isNamedAgain(b));
}

function checkRepeat(
  { node, name, path }: MappedChild,
  model: Particle,
  { context, label, inRepeat }: ElementContext,
): void {
  // A tree often has one root, and a lookup one row for a key, so those are counted as they are written.
  const at = path.findIndex(({ loop }) => {
    return loop && (loop.kind === "list" || !(loop.overOneRow || loop.tree || loop.source === "lookup"));
  });
  if (at < 0 || path.slice(at).some(isConditional) || canFollow(model, name, name)) return;
  // With output.split, each document may get only one.
  if (context.definition.output.split && !inRepeat && repeatsRows(path[at])) return;
  const hint = "Repeat an element around it or inside it, or pick one with $if.";
  context.refuse(`${node.name} is repeated, but the schema allows only one in ${label}`, node.place, hint);
}

/** A hint for a name that is not among the `known` ones: a wrong namespace, a misspelling, or else the choices. */
export function hintFor(
  name: Name,
  known: readonly Name[],
  kind: "element" | "attribute",
  { context, schemaPath }: Pick<ElementContext, "context" | "schemaPath">,
): string {
  const sameLocalName = known.find(({ local }) => local === name.local);
  if (sameLocalName?.namespace === "") {
    const advice = kind === "element" ? " A default namespace would apply to it, so declare only prefixes." : "";
    return `In the schema it has no namespace: write ${sameLocalName.local}.${advice}`;
  }
  const spelled = sameLocalName && context.spell(sameLocalName, kind);
  if (sameLocalName && spelled?.startsWith("{"))
    return `Its namespace is ${sameLocalName.namespace}. Declare that under namespaces.`;
  const locals = known.map(({ local }) => local);
  const near = nearest(name.local, locals);
  const meant = known.find(({ local }) => local === near);
  if (meant) return `Did you mean ${quoted(spelled ?? context.spell(meant, kind))}?`;
  const names = [...new Set(known.map((each) => context.spell(each, kind)))];
  return names.length > 0 ? `It has ${context.listed(names, schemaPath)}.` : "Take it out.";
}
