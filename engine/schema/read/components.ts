// Builds the model's components (elements, attributes, types and groups) from their definitions.
// Each is built once, when it is first referred to, so the order of the definitions does not matter.
import { quoted } from "../../base/errors.ts";
import { XSD } from "../../base/namespaces.ts";
import { ANY_SIMPLE_TYPE, ANY_TYPE, SIMPLE_TYPES } from "../built-in.ts";
import {
  type Attribute,
  type Derivation,
  type Element,
  keyOf,
  type ModelGroup,
  type Name,
  type SimpleType,
  type Type,
} from "../model.ts";
import { type AttributeSet, readAttributes, readComplexType, readGroup } from "./complex-types.ts";
import { LIMITS } from "./limits.ts";
import { attribute, documentationOf, flag, refuse, type SchemaNode, words } from "./schema-node.ts";
import type { SchemaSet } from "./schema-set.ts";
import { readSimpleType } from "./simple-types.ts";

const TYPES = ["simpleType", "complexType"];
const IDENTITY = ["unique", "key", "keyref"];
const DERIVATIONS: Derivation[] = ["extension", "restriction", "substitution"];

/** The kinds of derivation that `block`, or the file's `blockDefault`, forbids. */
export function blockOf(source: SchemaNode): Derivation[] {
  const blocked = words(attribute(source, "block") ?? source.root.attributes.get("blockDefault"));
  return DERIVATIONS.filter((derivation) => blocked.includes(derivation) || blocked.includes("#all"));
}

export class Components {
  readonly schemaSet: SchemaSet;
  /** For each element with a substitutionGroup, the elements that it names. */
  readonly heads = new Map<Element, Element[]>();
  private readonly built = new Map<SchemaNode, unknown>();
  private readonly inProgress = new Set<SchemaNode>();
  private readonly elements = new Map<SchemaNode, Element>();
  /** Elements get their types last, in `finish`, so that a type can contain elements of that same type. */
  private readonly untyped: [Element, SchemaNode][] = [];
  /** Whether an element is added after the conversion, so that it is optional whatever the schema says. */
  readonly isAddedLater: (name: Name) => boolean;

  constructor(schemaSet: SchemaSet, isAddedLater: (name: Name) => boolean) {
    this.isAddedLater = isAddedLater;
    this.schemaSet = schemaSet;
  }

  finish(): void {
    for (const [element, source] of this.untyped) {
      element.type = this.typeOfElement(source);
      const heads = this.headsOf(source).map((head) => this.element(head, true));
      if (heads.length > 0) this.heads.set(element, heads);
    }
  }

  type(source: SchemaNode): Type {
    return this.once(source, () => {
      const local = attribute(source, "name");
      const type = source.node.local === "simpleType" ? readSimpleType(source, this) : readComplexType(source, this);
      const name = local === undefined ? undefined : { namespace: source.namespace, local };
      return { ...type, name, documentation: documentationOf(source) };
    });
  }

  namedType(from: SchemaNode, written: string): Type {
    const name = this.schemaSet.name(from, written);
    if (keyOf(name) === keyOf(ANY_TYPE.name as Name)) return ANY_TYPE;
    const builtIn = name.namespace === XSD ? SIMPLE_TYPES.get(name.local) : undefined;
    return builtIn ?? this.type(this.schemaSet.find("type", from, written));
  }

  simpleType(from: SchemaNode, written: string): SimpleType {
    const type = this.namedType(from, written);
    return type.kind === "simple" ? type : refuse(from, `${quoted(written)} is not a simple type`);
  }

  element(source: SchemaNode, global: boolean): Element {
    const known = this.elements.get(source);
    if (known) return known;
    const constraints = this.schemaSet.children(source, [...TYPES, ...IDENTITY]);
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

  attribute(source: SchemaNode, global: boolean): Attribute {
    const [inline] = this.schemaSet.children(source, ["simpleType"]);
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

  group(source: SchemaNode): ModelGroup {
    const [body] = this.schemaSet.children(source, ["sequence", "choice", "all"]);
    return this.once<ModelGroup>(source, () => (body ? readGroup(body, this) : { kind: "sequence", particles: [] }));
  }

  attributeGroup(source: SchemaNode): AttributeSet {
    const children = this.schemaSet.children(source, ["attribute", "attributeGroup", "anyAttribute"]);
    return this.once(source, () => readAttributes(children, this));
  }

  private headsOf(source: SchemaNode): SchemaNode[] {
    return words(attribute(source, "substitutionGroup")).map((name) => this.schemaSet.find("element", source, name));
  }

  private typeOfElement(source: SchemaNode): Type {
    return this.once(source, () => {
      const [inherited = ANY_TYPE] = this.headsOf(source).map((head) => this.typeOfElement(head));
      const named = attribute(source, "type");
      const children = this.schemaSet.children(source, [...TYPES, ...IDENTITY]);
      const inline = children.find(({ node }) => TYPES.includes(node.local));
      return named ? this.namedType(source, named) : inline ? this.type(inline) : inherited;
    });
  }

  private once<Component>(source: SchemaNode, make: () => Component): Component {
    if (this.built.has(source)) return this.built.get(source) as Component;
    const name = quoted(attribute(source, "name") ?? "");
    if (this.inProgress.has(source)) refuse(source, `${name} is defined by means of itself`);
    if (this.inProgress.size >= LIMITS.depth) {
      refuse(source, `more than ${LIMITS.depth} definitions build on each other`, "Simplify them.", "SCHEMA_LIMIT");
    }
    this.inProgress.add(source);
    const component = make();
    this.inProgress.delete(source);
    this.built.set(source, component);
    return component;
  }
}

function nameOf(source: SchemaNode, global: boolean): Name {
  const kind = source.node.local;
  const local = attribute(source, "name") ?? refuse(source, `this xs:${kind} has neither a name nor a ref`);
  const form = attribute(source, "form") ?? source.root.attributes.get(`${kind}FormDefault`)?.trim();
  const namespace = attribute(source, "targetNamespace") ?? (global || form === "qualified" ? source.namespace : "");
  return { namespace, local };
}
