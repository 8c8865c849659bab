// Reads an example document as the schema that it suggests.
import { MappingError } from "../../base/errors.ts";
import { ANY_TYPE } from "../../schema/built-in.ts";
import {
  type Attribute,
  type Element,
  keyOf,
  type Name,
  type Particle,
  type SimpleType,
  XSD,
  XSI,
} from "../../schema/model.ts";
import { readXml, type XmlNode } from "../../schema/read/xml.ts";
import { whyInvalid } from "../../schema/values/check.ts";
import { suggestType } from "../../values/suggest.ts";
import { shortened } from "../starter/yaml-text.ts";
import type { Target } from "./starter.ts";
import { builtInType, plainElement } from "./tree.ts";

/** Up to this many siblings of one name are taken for a fixed set, such as the lines of an address. */
const MAX_FIXED_COUNT = 3;

/** The children of one name, by the parent that has them. */
type Family = Map<XmlNode, XmlNode[]>;

export function sampleTarget(uri: string, bytes: Uint8Array): Target {
  const top = readXml(uri, bytes);
  if (top.namespace === XSD) {
    const message = `${uri} is an XML Schema, not an example document`;
    throw new MappingError([{ code: "BAD_XML", message, hint: "Name it with --xsd." }]);
  }
  const prefixes = new Map<string, string>();
  const inValues = new Set<string>();
  let repeats = false;
  const survey = (node: XmlNode): void => {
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
    elementsIn(node).forEach(survey);
  };
  survey(top);
  const root = elementOf([top], true, repeats ? undefined : likelyRow(top));
  return { root, prefixes, inValues: [...inValues], otherRoots: [] };
}

function elementsIn(node: XmlNode): XmlNode[] {
  return node.children.filter((child) => typeof child !== "string");
}

function isBlock(node: XmlNode): boolean {
  return elementsIn(node).length > 0 || (node.attributes.size > 0 && textIn(node) === "");
}

function textIn(node: XmlNode): string {
  return node.children
    .filter((child) => typeof child === "string")
    .join("")
    .trim();
}

/** In a sample of one record: the last block, and in it again, until one has values of its own. */
function likelyRow(node: XmlNode): XmlNode | undefined {
  const last = elementsIn(node).findLast(isBlock);
  return last && (elementsIn(last).every(isBlock) ? (likelyRow(last) ?? last) : last);
}

function attributesOf({ attributes, scope }: XmlNode): Map<string, { name: Name; value: string }> {
  return new Map(
    [...attributes].map(([written, value]) => {
      const [local, prefix] = written.split(":").reverse();
      const name = { namespace: prefix === undefined ? "" : (scope.get(prefix) ?? ""), local };
      return [keyOf(name), { name, value }];
    }),
  );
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
  const { type } = suggestType(texts, ",");
  const fits = type !== "integer" && texts.every((text) => !whyInvalid(builtInType(type), text));
  const example = texts.find(Boolean)?.replace(/\s+/g, " ");
  return { type: builtInType(fits ? type : "string"), documentation: example && `as in ${shortened(example, 40)}` };
}

/** The names of children that take turns, as in `key`, `value`, `key`, `value`. None if no whole turn comes twice. */
function cycleIn(parent: XmlNode): string[] {
  const runs = elementsIn(parent)
    .map(keyOf)
    .filter((key, at, keys) => key !== keys[at - 1]);
  const seen = new Set<string>();
  const again = runs.findIndex((key) => seen.size === seen.add(key).size);
  const cycle = again < 0 ? [] : runs.slice(runs.indexOf(runs[again]), again);
  return cycle.every((key, at) => runs[again + at] === key) ? cycle : [];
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
    const turns: XmlNode[][] = [];
    for (let at = first; at < end; at++) {
      if (at === first || (keyOf(all[at]) === cycle[0] && keyOf(all[at - 1]) !== cycle[0])) turns.push([]);
      turns[turns.length - 1].push(all[at]);
    }
    const holding = (children: XmlNode[]): XmlNode => ({ ...parent, children });
    return { head: holding(all.slice(0, first)), turns: turns.map(holding), tail: holding(all.slice(end)) };
  });
  const count = pieces[0].turns.length;
  const term = {
    kind: "sequence" as const,
    particles: particlesByName(
      pieces.flatMap(({ turns }) => turns),
      row,
    ),
  };
  return [
    ...particlesByName(
      pieces.map(({ head }) => head),
      row,
    ),
    { min: count <= MAX_FIXED_COUNT ? count : 1, max: Infinity, term },
    ...particlesByName(
      pieces.map(({ tail }) => tail),
      row,
    ),
  ];
}

function particlesByName(parents: readonly XmlNode[], row: XmlNode | undefined): Particle[] {
  const order: string[] = [];
  const families = new Map<string, Family>();
  for (const parent of parents) {
    let next = 0;
    for (const child of elementsIn(parent)) {
      const key = keyOf(child);
      const family: Family = families.get(key) ?? new Map();
      if (!families.has(key)) order.splice(next, 0, key);
      families.set(key, family);
      if (!family.get(parent)?.push(child)) family.set(parent, [child]);
      next = Math.max(next, order.indexOf(key) + 1);
    }
  }
  const particleOf = (family: Family, isRequired: boolean): Particle => {
    const lists = [...family.values()];
    const least = lists.reduce((count, list) => Math.min(count, list.length), Infinity);
    const repeats = lists.some((list) => list.length > 1 || list[0] === row);
    const min = !isRequired ? 0 : least <= MAX_FIXED_COUNT && !isBlock(lists[0][0]) ? least : 1;
    return { min, max: repeats ? Infinity : 1, term: elementOf(lists.flat(), false, row) };
  };
  const sorted = order.map((key) => families.get(key) as Family);
  // The first parent is the example to follow. What only later ones have is optional.
  const particles: Particle[] = [];
  for (let at = 0; at < sorted.length; ) {
    const branches = choiceAt(sorted.slice(at), parents.length);
    const term = { kind: "choice" as const, particles: branches.map((family) => particleOf(family, true)) };
    particles.push(
      branches.length > 1
        ? { min: 1, max: 1, term }
        : (term.particles[0] ?? particleOf(sorted[at], sorted[at].has(parents[0]))),
    );
    at += Math.max(branches.length, 1);
  }
  return particles;
}

/** The first of the families, if each parent has exactly one of them. */
function choiceAt(families: readonly Family[], parents: number): Family[] {
  const covered = new Set<XmlNode>();
  for (const [index, family] of families.entries()) {
    if ([...family.keys()].some((parent) => covered.has(parent))) break;
    for (const parent of family.keys()) covered.add(parent);
    if (covered.size === parents) return families.slice(0, index + 1);
  }
  return [];
}
