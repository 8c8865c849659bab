// Reads an example document as the schema that it suggests.
import { MappingError } from "../../base/errors.ts";
import { XSD, XSI } from "../../base/namespaces.ts";
import { ANY_TYPE } from "../../schema/built-in.ts";
import type { Attribute, Element, Particle, SimpleType } from "../../schema/model.ts";
import { keyOf } from "../../schema/model.ts";
import { readXml, type XmlNode } from "../../schema/read/xml.ts";
import { whyInvalid } from "../../schema/values/check.ts";
import { suggestField } from "../../values/suggest.ts";
import { builtInType, plainElement } from "../nodes/schema-node.ts";
import { shortened } from "../starter/yaml-text.ts";
import { attributesOf, elementsIn, textIn } from "./sample-nodes.ts";
import type { Target } from "./target.ts";

/** Up to this many siblings of one name are taken for a fixed set, such as the lines of an address. */
const MAX_FIXED_COUNT = 3;

/** The children of one name, by the parent that has them. */
type ChildrenByParent = Map<XmlNode, XmlNode[]>;

export function readSample(uri: string, bytes: Uint8Array): XmlNode {
  const top = readXml(uri, bytes);
  if (top.namespace === XSD) {
    const message = `${uri} is an XML Schema, not an example document`;
    throw new MappingError([{ code: "BAD_XML", message, hint: "Name it with --xsd." }]);
  }
  return top;
}

export function sampleTarget(top: XmlNode): Target {
  const prefixes = new Map<string, string>();
  const inValues = new Set<string>();
  let repeats = false;
  const visit = (node: XmlNode): void => {
    for (const [prefix, namespace] of node.scope)
      if (prefix && !prefixes.has(namespace)) prefixes.set(namespace, prefix);
    const [typePrefix, typeName] =
      attributesOf(node)
        .get(keyOf({ namespace: XSI, local: "type" }))
        ?.value.split(":") ?? [];
    const namespace = typeName === undefined ? undefined : node.scope.get(typePrefix);
    if (namespace) {
      prefixes.set(namespace, typePrefix);
      inValues.add(namespace);
    }
    const blocks = elementsIn(node).filter(isBlock).map(keyOf);
    repeats ||= new Set(blocks).size < blocks.length;
    elementsIn(node).forEach(visit);
  };
  visit(top);
  const root = elementOf([top], true, repeats ? undefined : likelyRow(top));
  return { root, prefixes, inValues: [...inValues], otherRoots: [], sample: top };
}

/** A block has child elements, or only attributes; any other element is a value. */
function isBlock(node: XmlNode): boolean {
  return elementsIn(node).length > 0 || (node.attributes.size > 0 && textIn(node) === "");
}

/** For a sample with one record: goes down through the last block of each element, until one has values of its own. */
function likelyRow(node: XmlNode): XmlNode | undefined {
  const last = elementsIn(node).findLast(isBlock);
  return last && (elementsIn(last).every(isBlock) ? (likelyRow(last) ?? last) : last);
}

/** One declaration for all the elements at one path. */
function elementOf(nodes: readonly XmlNode[], isRoot: boolean, row: XmlNode | undefined): Element {
  const [{ namespace, local }] = nodes;
  const all = nodes.map(attributesOf);
  const names = new Map(all.flatMap((attributes) => [...attributes]).map(([key, { name }]) => [key, name]));
  const nillable = names.delete(keyOf({ namespace: XSI, local: "nil" }));
  const attributes = [...names].map(([key, name]): Attribute => {
    const texts = all.flatMap((found) => found.get(key)?.value ?? []);
    // These say which format this is, and not what a row holds.
    const isSetting = name.namespace === XSI || (isRoot && /version/i.test(name.local));
    const fixed = isSetting ? texts[0] : undefined;
    return { name, ...valuesLike(texts), required: all[0].has(key), fixed };
  });
  const particles = particlesOf(nodes, row);
  const texts = nodes.map(textIn).filter(Boolean);
  const { type, documentation } = valuesLike(texts);
  const hasText = particles.length === 0 && (texts.length > 0 || attributes.length === 0);
  const particle: Particle | undefined =
    particles.length > 0 ? { min: 1, max: 1, term: { kind: "sequence", particles } } : undefined;
  const content = { particle, text: hasText ? type : undefined, mixed: particles.length > 0 && texts.length > 0 };
  const element = plainElement({ namespace, local }, { ...ANY_TYPE, anyAttribute: undefined, attributes, ...content });
  return { ...element, nillable, documentation };
}

/** Digits alone are as often a code as a number, so they stay text. */
function valuesLike(texts: string[]): { type: SimpleType; documentation?: string } {
  const { type } = suggestField(texts, ",").keys;
  const fits = type !== "integer" && texts.every((text) => !whyInvalid(builtInType(type), text));
  const example = texts.find(Boolean)?.replace(/\s+/g, " ");
  return { type: builtInType(fits ? type : "string"), documentation: example && `as in ${shortened(example, 40)}` };
}

/** The names of children that alternate, as in `key`, `value`, `key`, `value`. None if no whole round comes twice. */
function cycleIn(parent: XmlNode): string[] {
  const runs = elementsIn(parent)
    .map(keyOf)
    .filter((key, at, keys) => key !== keys[at - 1]);
  const seen = new Set<string>();
  const firstRepeat = runs.findIndex((key) => seen.size === seen.add(key).size);
  const cycle = firstRepeat < 0 ? [] : runs.slice(runs.indexOf(runs[firstRepeat]), firstRepeat);
  return cycle.every((key, at) => runs[firstRepeat + at] === key) ? cycle : [];
}

function particlesOf(parents: readonly XmlNode[], row: XmlNode | undefined): Particle[] {
  const cycle = cycleIn(parents[0]);
  if (cycle.length === 0) return particlesByName(parents, row);
  const inCycle = (child: XmlNode): boolean => cycle.includes(keyOf(child));
  const pieces = parents.map((parent) => {
    const all = elementsIn(parent);
    const [first, end] = all.some(inCycle)
      ? [all.findIndex(inCycle), all.findLastIndex(inCycle) + 1]
      : [all.length, all.length];
    const rounds: XmlNode[][] = [];
    for (let at = first; at < end; at++) {
      if (at === first || (keyOf(all[at]) === cycle[0] && keyOf(all[at - 1]) !== cycle[0])) rounds.push([]);
      rounds[rounds.length - 1].push(all[at]);
    }
    const holding = (children: XmlNode[]): XmlNode => ({ ...parent, children });
    return { head: holding(all.slice(0, first)), rounds: rounds.map(holding), tail: holding(all.slice(end)) };
  });
  const count = pieces[0].rounds.length;
  const particlesIn = (section: "head" | "rounds" | "tail"): Particle[] => {
    const holders = pieces.flatMap((piece) => piece[section]);
    return particlesByName(holders, row);
  };
  const term = { kind: "sequence" as const, particles: particlesIn("rounds") };
  const repeating = { min: count <= MAX_FIXED_COUNT ? count : 1, max: Infinity, term };
  return [...particlesIn("head"), repeating, ...particlesIn("tail")];
}

function particlesByName(parents: readonly XmlNode[], row: XmlNode | undefined): Particle[] {
  const order: string[] = [];
  const byName = new Map<string, ChildrenByParent>();
  for (const parent of parents) {
    let next = 0;
    for (const child of elementsIn(parent)) {
      const key = keyOf(child);
      const named: ChildrenByParent = byName.get(key) ?? new Map();
      if (!byName.has(key)) order.splice(next, 0, key);
      byName.set(key, named);
      if (!named.get(parent)?.push(child)) named.set(parent, [child]);
      next = Math.max(next, order.indexOf(key) + 1);
    }
  }
  const particleOf = (named: ChildrenByParent, isRequired: boolean): Particle => {
    const lists = [...named.values()];
    const smallest = lists.reduce((count, list) => Math.min(count, list.length), Infinity);
    const repeats = lists.some((list) => list.length > 1 || list[0] === row);
    const min = !isRequired ? 0 : smallest <= MAX_FIXED_COUNT && !isBlock(lists[0][0]) ? smallest : 1;
    return { min, max: repeats ? Infinity : 1, term: elementOf(lists.flat(), false, row) };
  };
  const sorted = order.map((key) => byName.get(key) as ChildrenByParent);
  // The first parent is the example to follow. What only later ones have is optional.
  const particles: Particle[] = [];
  for (let at = 0; at < sorted.length; ) {
    const branches = choiceAt(sorted.slice(at), parents.length);
    const term = { kind: "choice" as const, particles: branches.map((named) => particleOf(named, true)) };
    particles.push(
      branches.length > 1
        ? { min: 1, max: 1, term }
        : (term.particles[0] ?? particleOf(sorted[at], sorted[at].has(parents[0]))),
    );
    at += Math.max(branches.length, 1);
  }
  return particles;
}

/** The leading names that form a choice, because each parent has exactly one of them. */
function choiceAt(byName: readonly ChildrenByParent[], parents: number): ChildrenByParent[] {
  const covered = new Set<XmlNode>();
  for (const [index, named] of byName.entries()) {
    if ([...named.keys()].some((parent) => covered.has(parent))) break;
    for (const parent of named.keys()) covered.add(parent);
    if (covered.size === parents) return byName.slice(0, index + 1);
  }
  return [];
}
