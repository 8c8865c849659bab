// Makes each definition into a component, once, in whatever order they refer to each other.
import { quoted } from "../../base/errors.ts";
import { ANY_SIMPLE_TYPE, ANY_TYPE, SIMPLE_TYPES } from "../built-in.ts";
import {
  type Attribute,
  type Derivation,
  type Element,
  type Group,
  keyOf,
  type Name,
  type SimpleType,
  type Type,
  XSD,
} from "../model.ts";
import { type AttributeSet, readAttributes, readComplexType, readGroup } from "./complex-types.ts";
import { LIMITS } from "./limits.ts";
import { readSimpleType } from "./simple-types.ts";
import { attribute, documentationOf, flag, refuse, type Source, type Sources, words } from "./sources.ts";

const TYPES = ["simpleType", "complexType"];
const IDENTITY = ["unique", "key", "keyref"];
const DERIVATIONS: Derivation[] = ["extension", "restriction", "substitution"];

export function blockOf(source: Source): Derivation[] {
  const blocked = words(attribute(source, "block") ?? source.root.attributes.get("blockDefault"));
  return DERIVATIONS.filter((derivation) => blocked.includes(derivation) || blocked.includes("#all"));
}

export class Components {
  readonly sources: Sources;
  /** For each element with a substitutionGroup, the elements that it names. */
  readonly heads = new Map<Element, Element[]>();
  private readonly made = new Map<Source, unknown>();
  private readonly making = new Set<Source>();
  private readonly elements = new Map<Source, Element>();
  /** An element gets its type last, which is what lets a type hold elements of that type. */
  private readonly untyped: [Element, Source][] = [];

  constructor(sources: Sources) {
    this.sources = sources;
  }

  finish(): void {
    for (const [element, source] of this.untyped) {
      element.type = this.typeOfElement(source);
      const heads = this.headsOf(source).map((head) => this.element(head, true));
      if (heads.length > 0) this.heads.set(element, heads);
    }
  }

  type(source: Source): Type {
    return this.once(source, () => {
      const local = attribute(source, "name");
      const type = source.node.local === "simpleType" ? readSimpleType(source, this) : readComplexType(source, this);
      const name = local === undefined ? undefined : { namespace: source.namespace, local };
      return { ...type, name, documentation: documentationOf(source) };
    });
  }

  namedType(from: Source, written: string): Type {
    const name = this.sources.name(from, written);
    if (keyOf(name) === keyOf(ANY_TYPE.name as Name)) return ANY_TYPE;
    const builtIn = name.namespace === XSD ? SIMPLE_TYPES.get(name.local) : undefined;
    return builtIn ?? this.type(this.sources.find("type", from, written));
  }

  simpleType(from: Source, written: string): SimpleType {
    const type = this.namedType(from, written);
    return type.kind === "simple" ? type : refuse(from, `${quoted(written)} is not a simple type`);
  }

  element(source: Source, global: boolean): Element {
    const known = this.elements.get(source);
    if (known) return known;
    const constraints = this.sources.children(source, [...TYPES, ...IDENTITY]);
    const element: Element = {
      kind: "element",
      name: nameOf(source, global),
      global,
      type: ANY_TYPE,
      nillable: flag(source, "nillable"),
      abstract: flag(source, "abstract"),
      fixed: source.node.attributes.get("fixed"),
      default: source.node.attributes.get("default"),
      substitutes: [],
      block: blockOf(source),
      identityConstraints: constraints
        .filter(({ node }) => IDENTITY.includes(node.local))
        .map((constraint) => attribute(constraint, "name") ?? ""),
      documentation: documentationOf(source),
    };
    this.elements.set(source, element);
    this.untyped.push([element, source]);
    return element;
  }

  attribute(source: Source, global: boolean): Attribute {
    const [inline] = this.sources.children(source, ["simpleType"]);
    const named = attribute(source, "type");
    return this.once(source, () => ({
      name: nameOf(source, global),
      type: named ? this.simpleType(source, named) : inline ? readSimpleType(inline, this) : ANY_SIMPLE_TYPE,
      required: false,
      fixed: source.node.attributes.get("fixed"),
      default: source.node.attributes.get("default"),
      documentation: documentationOf(source),
    }));
  }

  group(source: Source): Group {
    const [body] = this.sources.children(source, ["sequence", "choice", "all"]);
    return this.once<Group>(source, () => (body ? readGroup(body, this) : { kind: "sequence", particles: [] }));
  }

  attributeGroup(source: Source): AttributeSet {
    const children = this.sources.children(source, ["attribute", "attributeGroup", "anyAttribute"]);
    return this.once(source, () => readAttributes(children, this));
  }

  private headsOf(source: Source): Source[] {
    return words(attribute(source, "substitutionGroup")).map((name) => this.sources.find("element", source, name));
  }

  private typeOfElement(source: Source): Type {
    return this.once(source, () => {
      const [inherited = ANY_TYPE] = this.headsOf(source).map((head) => this.typeOfElement(head));
      const named = attribute(source, "type");
      const children = this.sources.children(source, [...TYPES, ...IDENTITY]);
      const inline = children.find(({ node }) => TYPES.includes(node.local));
      return named ? this.namedType(source, named) : inline ? this.type(inline) : inherited;
    });
  }

  private once<Component>(source: Source, make: () => Component): Component {
    if (this.made.has(source)) return this.made.get(source) as Component;
    const name = quoted(attribute(source, "name") ?? "");
    if (this.making.has(source)) refuse(source, `${name} is defined by means of itself`);
    if (this.making.size >= LIMITS.depth) {
      refuse(source, `more than ${LIMITS.depth} definitions build on each other`, "Simplify them.", "SCHEMA_LIMIT");
    }
    this.making.add(source);
    const component = make();
    this.making.delete(source);
    this.made.set(source, component);
    return component;
  }
}

function nameOf(source: Source, global: boolean): Name {
  const kind = source.node.local;
  const local = attribute(source, "name") ?? refuse(source, `this xs:${kind} has neither a name nor a ref`);
  const form = attribute(source, "form") ?? source.root.attributes.get(`${kind}FormDefault`)?.trim();
  const namespace = attribute(source, "targetNamespace") ?? (global || form === "qualified" ? source.namespace : "");
  return { namespace, local };
}
