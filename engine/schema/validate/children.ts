// The faults in an element's children that show in the mapping itself: names, order, repeats and what is missing.

import { quoted } from "../../base/errors.ts";
import { nearest } from "../../base/nearest-name.ts";
import type { Content, Element } from "../../plan/nodes.ts";
import { awaitsColumns, repeatsRows } from "../../plan/nodes.ts";
import type { Name, Particle } from "../model.ts";
import { type ElementContext, listed, type SchemaContext } from "./context.ts";
import { canFollow, type Leaf, lacking, takes } from "./particles.ts";

export interface Child {
  node: Element;
  name: Name;
  /** The `.` blocks around it, and then itself. */
  path: Content[];
  /** Those of the content model that take its name. */
  leaves: Leaf[];
}

/** A child out of order is always so beside a near neighbour. */
const NEIGHBOURS = 8;

export function namedChildrenOf(parent: Element, leaves: readonly Leaf[], context: SchemaContext): Child[] {
  const collect = (node: Content, around: Content[]): Child[] => {
    const path = [...around, node];
    if (node.kind === "inline") return node.children.flatMap((child) => collect(child, path));
    const name = node.kind === "element" && context.elementName(node.name);
    return name ? [{ node, name, path, leaves: leaves.filter((leaf) => takes(leaf, name)) }] : [];
  };
  return parent.children.flatMap((child) => collect(child, []));
}

/** Gives whether they are sound. */
export function checkChildren(
  parent: Element,
  children: Child[],
  model: Particle,
  all: Leaf[],
  at: ElementContext,
): boolean {
  const { context } = at;
  const { faults } = context;
  const before = faults.list.length;
  const known = children.filter(({ leaves }) => leaves.length > 0);
  for (const { node, name } of children.filter(({ leaves }) => leaves.length === 0)) {
    const elements = all.flatMap((leaf) => (leaf.kind === "any" ? [] : [leaf, ...leaf.substitutes]));
    const names = elements.filter(({ abstract }) => !abstract).map((element) => element.name);
    const hint = hintFor(name, names, "element", context);
    context.refuse(`the schema has no element ${quoted(node.name)} in ${at.label}`, node.place, hint);
  }
  // A name that is misspelled is not also missing.
  if (known.length === children.length && !awaitsColumns(parent) && !hasNilAttribute(parent, context)) {
    const names = children.map(({ name }) => name);
    for (const missing of lacking(model, names)) {
      const message = `${at.label} lacks ${context.either(missing)}, which the schema requires`;
      context.refuse(message, parent.place, "Add it, in the schema's order.");
    }
  }
  for (const [index, child] of known.entries()) {
    checkRepeat(child, model, at);
    const isAfter = (earlier: Child): boolean =>
      !canFollow(model, earlier.name, child.name) && canFollow(model, child.name, earlier.name);
    const passed = known
      .slice(Math.max(0, index - NEIGHBOURS), index)
      .find((earlier) => !mayExclude(earlier, child, known) && isAfter(earlier));
    if (!passed) continue;
    const message = `the schema has ${child.node.name} before ${passed.node.name} in ${at.label}`;
    const order = all.flatMap((leaf) => known.filter(({ leaves }) => leaves[0] === leaf).map(({ node }) => node.name));
    context.refuse(message, child.node.place, `Put them in this order: ${listed([...new Set(order)])}.`);
    break;
  }
  return faults.list.length === before && known.length === children.length;
}

function hasNilAttribute({ attributes }: Element, context: SchemaContext): boolean {
  return attributes.some(({ name }) => context.isInstanceAttribute(name, "nil"));
}

function isPicked({ condition, loop }: Content): boolean {
  return condition !== undefined || loop?.pick !== undefined;
}

/** Blocks under different conditions may each name the same elements again. */
function mayExclude(a: Child, b: Child, all: readonly Child[]): boolean {
  const hasOwnCondition = (one: Child, other: Child): boolean =>
    one.path.some((node) => isPicked(node) && !other.path.includes(node));
  const isNamedAgain = (one: Child): boolean => all.some((other) => other !== one && other.name === one.name);
  return hasOwnCondition(a, b) && hasOwnCondition(b, a) && (isNamedAgain(a) || isNamedAgain(b));
}

function checkRepeat({ node, name, path }: Child, model: Particle, { context, label, inRepeat }: ElementContext): void {
  const at = path.findIndex(({ loop }) => loop && (loop.kind === "list" || !loop.overOneRow));
  if (at < 0 || path.slice(at).some(isPicked) || canFollow(model, name, name)) return;
  // A split can leave one in each document.
  if (context.definition.output.split && !inRepeat && repeatsRows(path[at])) return;
  const hint = "Repeat an element around it or inside it, or pick one with $if.";
  context.refuse(`${node.name} is repeated, but the schema allows only one in ${label}`, node.place, hint);
}

export function hintFor(
  name: Name,
  known: readonly Name[],
  kind: "element" | "attribute",
  context: SchemaContext,
): string {
  const twin = known.find(({ local }) => local === name.local);
  if (twin?.namespace === "") {
    const advice = kind === "element" ? " A default namespace would apply to it, so declare only prefixes." : "";
    return `In the schema it has no namespace: write ${twin.local}.${advice}`;
  }
  const spelled = twin && context.spell(twin, kind);
  if (twin && spelled?.startsWith("{")) return `Its namespace is ${twin.namespace}. Declare that under namespaces.`;
  const locals = known.map(({ local }) => local);
  const near = nearest(name.local, locals);
  const meant = known.find(({ local }) => local === near);
  if (meant) return `Did you mean ${quoted(spelled ?? context.spell(meant, kind))}?`;
  const names = [...new Set(known.map((each) => context.spell(each, kind)))];
  return names.length > 0 ? `It has ${listed(names)}.` : "Take it out.";
}
