// Reads xs:complexType: its children, its attributes, and what it inherits from its base.
import { quoted } from "../../base/errors.ts";
import { ANY_SIMPLE_TYPE, ANY_TYPE } from "../built-in.ts";
import {
  type Attribute,
  allowsNamespace,
  type ComplexType,
  keyOf,
  type ModelGroup,
  type Particle,
  textTypeOf,
  type Wildcard,
} from "../model.ts";
import { blockOf, type Components } from "./components.ts";
import { LIMITS } from "./limits.ts";
import { attribute, documentationOf, flag, refuse, type SchemaNode, words } from "./schema-node.ts";
import { FACETS, readSimpleType, withFacets } from "./simple-types.ts";

const GROUPS = ["sequence", "choice", "all", "group"];
const ATTRIBUTES = ["attribute", "attributeGroup", "anyAttribute"];

export interface AttributeSet {
  /** By `keyOf`. A prohibited attribute maps to undefined. */
  uses: Map<string, Attribute | undefined>;
  wildcard?: Wildcard;
}

export function readComplexType(source: SchemaNode, components: Components): ComplexType {
  const { schemaSet } = components;
  let children = schemaSet.children(source, ["simpleContent", "complexContent", ...GROUPS, ...ATTRIBUTES]);
  const content = children.find(({ node }) => node.local.endsWith("Content"));
  const simple = content?.node.local === "simpleContent";
  const [derivation] = content ? schemaSet.children(content, ["extension", "restriction"]) : [];
  if (content && !derivation) refuse(content, `this xs:${content.node.local} has no extension or restriction`);
  if (derivation)
    children = schemaSet.children(derivation, [...(simple ? ["simpleType", ...FACETS] : GROUPS), ...ATTRIBUTES]);
  const base = derivation
    ? components.namedType(
        derivation,
        attribute(derivation, "base") ?? refuse(derivation, `this xs:${derivation.node.local} has no base`),
      )
    : ANY_TYPE;
  const extending = derivation?.node.local === "extension";
  const inherited = base.kind === "complex" ? base : undefined;

  const own = readAttributes(children, components);
  const uses = new Map<string, Attribute | undefined>(inherited?.attributes.map((use) => [keyOf(use.name), use]));
  for (const [key, use] of own.uses) if (use || !extending) uses.set(key, use);
  const type: ComplexType = {
    kind: "complex",
    base,
    derivation: extending ? "extension" : "restriction",
    derived: [],
    abstract: flag(source, "abstract"),
    block: blockOf(source),
    attributes: [...uses.values()].filter((use) => use !== undefined),
    anyAttribute: extending ? combine(own.wildcard, inherited?.anyAttribute, "either") : own.wildcard,
    mixed: flag(content?.node.attributes.has("mixed") ? content : source, "mixed"),
  };
  if (simple) {
    const inline = children.find(({ node }) => node.local === "simpleType");
    const text = inline ? readSimpleType(inline, components) : (textTypeOf(base) ?? ANY_SIMPLE_TYPE);
    return { ...type, mixed: false, text: extending ? text : withFacets(text, children, schemaSet) };
  }
  const group = children.find(({ node }) => GROUPS.includes(node.local));
  const read = group && readParticle(group, components);
  const particle = read && isEmptyGroup(read) ? undefined : read;
  if (!extending) type.particle = particle;
  else if (!particle)
    return { ...type, particle: inherited?.particle, text: textTypeOf(base), mixed: isOrInheritsMixed(type) };
  else type.particle = inherited?.particle ? extended(inherited.particle, particle) : particle;
  if (type.particle && sizeOf(type.particle) > LIMITS.particles) {
    refuse(source, `this type has more than ${LIMITS.particles} particles`, "Simplify it.", "SCHEMA_LIMIT");
  }
  return type;
}

function isOrInheritsMixed({ mixed, base }: ComplexType): boolean {
  return mixed || (base?.kind === "complex" && base.mixed);
}

function isEmptyGroup({ term, min }: Particle): boolean {
  return "particles" in term && term.particles.length === 0 && (term.kind !== "choice" || min === 0);
}

/** The content of an extension: the particle of its base, followed by its own. */
function extended(first: Particle, second: Particle): Particle {
  const kind = first.term.kind === "all" && second.term.kind === "all" ? "all" : "sequence";
  const partsOf = (particle: Particle): Particle[] => {
    const { term, min, max } = particle;
    return "particles" in term && term.kind === kind && min === 1 && max === 1 ? term.particles : [particle];
  };
  return { min: 1, max: 1, term: { kind, particles: [...partsOf(first), ...partsOf(second)] } };
}

const sizes = new WeakMap<ModelGroup, number>();

/** Counts particles with every group reference expanded, since a few lines can stand for very many. */
function sizeOf({ term }: Particle): number {
  if (!("particles" in term)) return 1;
  const size = sizes.get(term) ?? term.particles.reduce((sum, particle) => sum + sizeOf(particle), 1);
  sizes.set(term, size);
  return size;
}

function readParticle(source: SchemaNode, components: Components): Particle | undefined {
  const occurs = (name: string): number => {
    const text = attribute(source, name) ?? "1";
    if (text === "unbounded" && name === "maxOccurs") return Infinity;
    return /^\+?\d+$/.test(text) ? Number(text) : refuse(source, `${name} cannot be ${quoted(text)}`);
  };
  const [min, max] = [occurs("minOccurs"), occurs("maxOccurs")];
  if (max === 0) return undefined;
  if (min > max) refuse(source, "minOccurs is more than maxOccurs");
  const term = readTerm(source, components);
  const isAddedLater = term.kind === "element" && components.isAddedLater(term.name);
  if (isAddedLater) components.schemaSet.fileOf(source).madeOptional.add(source.node.offset);
  const particle = { min: isAddedLater ? 0 : min, max, term };
  return attribute(source, "ref") === undefined ? particle : { ...particle, documentation: documentationOf(source) };
}

function readTerm(source: SchemaNode, components: Components): Particle["term"] {
  const { local } = source.node;
  const ref = attribute(source, "ref");
  if (local === "any") return readWildcard(source, components);
  if (ref === undefined) return local === "element" ? components.element(source, false) : readGroup(source, components);
  const { schemaSet } = components;
  return local === "element"
    ? components.element(schemaSet.find("element", source, ref), true)
    : components.group(schemaSet.find("group", source, ref));
}

export function readGroup(source: SchemaNode, components: Components): ModelGroup {
  const kind = source.node.local;
  if (kind !== "sequence" && kind !== "choice" && kind !== "all") refuse(source, "this xs:group has no ref");
  const children = components.schemaSet.children(source, ["element", "any", ...GROUPS]);
  return { kind, particles: children.flatMap((child) => readParticle(child, components) ?? []) };
}

export function readAttributes(children: readonly SchemaNode[], components: Components): AttributeSet {
  const { schemaSet } = components;
  const set: AttributeSet = { uses: new Map() };
  for (const child of children) {
    const { local, attributes } = child.node;
    const ref = attribute(child, "ref");
    if (local === "anyAttribute") set.wildcard = combine(readWildcard(child, components), set.wildcard, "both");
    else if (local === "attributeGroup") {
      const group = components.attributeGroup(schemaSet.find(local, child, ref ?? ""));
      for (const [key, use] of group.uses) set.uses.set(key, use);
      set.wildcard = combine(set.wildcard, group.wildcard, "both");
    } else if (local === "attribute") {
      const declared = components.attribute(ref ? schemaSet.find(local, child, ref) : child, Boolean(ref));
      const use = {
        ...declared,
        required: attribute(child, "use") === "required",
        fixed: attributes.get("fixed") ?? declared.fixed,
        default: attributes.get("default") ?? declared.default,
        documentation: documentationOf(child) ?? declared.documentation,
      };
      set.uses.set(keyOf(use.name), attribute(child, "use") === "prohibited" ? undefined : use);
    }
  }
  return set;
}

function readWildcard(source: SchemaNode, { schemaSet }: Components): Wildcard {
  for (const name of ["notNamespace", "notQName"]) {
    if (source.node.attributes.has(name))
      schemaSet.warn(source, `${name} in xs:${source.node.local} is not understood`);
  }
  const written = attribute(source, "processContents");
  const process = written === "lax" || written === "skip" ? written : "strict";
  const allowed = attribute(source, "namespace") ?? "##any";
  if (allowed === "##any") return { kind: "any", namespaces: [], except: true, process };
  if (allowed === "##other") return { kind: "any", namespaces: [source.namespace, ""], except: true, process };
  const meaning = (word: string): string =>
    word === "##targetNamespace" ? source.namespace : word === "##local" ? "" : word;
  return { kind: "any", namespaces: words(allowed).map(meaning), except: false, process };
}

/** The intersection ("both") or the union ("either") of two wildcards, with the processContents of the first. */
function combine(a: Wildcard | undefined, b: Wildcard | undefined, how: "both" | "either"): Wildcard | undefined {
  if (!a || !b) return a ?? b;
  const join = (x: boolean, y: boolean): boolean => (how === "both" ? x && y : x || y);
  const except = join(a.except, b.except);
  const namespaces = [...new Set([...a.namespaces, ...b.namespaces])].filter(
    (namespace) => join(allowsNamespace(a, namespace), allowsNamespace(b, namespace)) !== except,
  );
  return { ...a, namespaces, except };
}
