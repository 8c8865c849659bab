// A schema as a tree of elements, attributes and groups. The tree is built lazily, since a recursive type has no end.
import { SIMPLE_TYPES } from "../../schema/built-in.ts";
import { mayStandFor } from "../../schema/derivation.ts";
import {
  type Attribute,
  allowsNamespace,
  type Element,
  type Name,
  type Particle,
  type SimpleType,
  type Type,
  textTypeOf,
  type Wildcard,
} from "../../schema/model.ts";

/** The namespace of the placeholder for a required wildcard that excludes the schema's own. */
const OTHER_NAMESPACE = "urn:example:extension";

export function builtInType(name: string): SimpleType {
  return SIMPLE_TYPES.get(name) as SimpleType;
}

export function plainElement(name: Name, type: Type): Element {
  const flags = { global: false, nillable: false, abstract: false };
  return { kind: "element", name, type, ...flags, substitutes: [], block: [], identityConstraints: [] };
}

/** An element, an attribute, or a group of them. */
export class SchemaNode {
  readonly kind: "element" | "attribute" | "sequence" | "choice";
  /** The group or element directly around it. */
  readonly outer: SchemaNode | undefined;
  readonly min: number;
  readonly max: number;
  /** Undefined for a group. */
  readonly declaration: Element | Attribute | undefined;
  /** For an element whose declared type is abstract, it is one that `xsi:type` must name. */
  readonly type: Type | undefined;
  private readonly particle: Particle | Attribute;
  private readonly globals: readonly Element[];
  /** Each element that can stand here, with each type that it can have. More than one makes the node a choice. */
  private readonly variants: [Element, Type][] = [];
  private built: SchemaNode[] | undefined;
  private groups: SchemaNode[] | undefined;
  private repeatCount: number | undefined;
  private steps: SchemaNode[] | undefined;

  /** `globals` are what a strict wildcard can take. `type` is given once the element's variant is settled. */
  constructor(particle: Particle | Attribute, outer: SchemaNode | undefined, globals: readonly Element[], type?: Type) {
    this.particle = particle;
    this.outer = outer;
    this.globals = globals;
    if (!("term" in particle)) {
      this.kind = "attribute";
      [this.min, this.max, this.declaration, this.type] = [particle.required ? 1 : 0, 1, particle, particle.type];
      return;
    }
    const { term, min, max } = particle;
    [this.min, this.max] = [min, max];
    if (term.kind === "element") this.variants = type ? [[term, type]] : variantsOf(term);
    if (term.kind === "any" && min > 0) this.variants = placeholdersFor(term, globals).flatMap(variantsOf);
    if (this.variants.length === 1) {
      this.kind = "element";
      [this.declaration, this.type] = this.variants[0];
    } else this.kind = term.kind === "sequence" || term.kind === "all" ? "sequence" : "choice";
  }

  /** An element's attributes and content, or a group's members. */
  get content(): SchemaNode[] {
    this.built ??= this.build();
    return this.built;
  }

  /** The elements and attributes in it, whatever groups they stand in. */
  get members(): SchemaNode[] {
    return this.content.flatMap((node) => node.ungrouped);
  }

  /** Itself if it is an element or an attribute, and its members if it is a group. */
  get ungrouped(): SchemaNode[] {
    return this.declaration ? [this] : this.members;
  }

  /** The element that it stands in. */
  get parent(): SchemaNode | undefined {
    return this.outer?.declaration ? this.outer : this.outer?.parent;
  }

  /** The elements from the root down, and itself. */
  get path(): SchemaNode[] {
    this.steps ??= [...(this.parent?.path ?? []), this];
    return this.steps;
  }

  get local(): string {
    return this.declaration?.name.local ?? "";
  }

  /** The type of the value that it can hold. */
  get text(): SimpleType | undefined {
    const { type } = this;
    return type?.kind === "complex" && type.mixed ? builtInType("string") : type && textTypeOf(type);
  }

  get isWildcard(): boolean {
    return "term" in this.particle && this.particle.term.kind === "any";
  }

  get documentation(): string | undefined {
    return this.particle.documentation ?? this.declaration?.documentation;
  }

  /** It and the groups around it, up to its parent. */
  get withGroups(): SchemaNode[] {
    this.groups ??= this.outer && !this.outer.declaration ? [this, ...this.outer.withGroups] : [this];
    return this.groups;
  }

  /** It, or a group around it, may be left out. */
  get isOptional(): boolean {
    return this.withGroups.some(({ min }) => min === 0);
  }

  /** How often it can stand in its parent, one right after the other. */
  get repeats(): number {
    const { outer } = this;
    if (!outer || outer.declaration) return this.max;
    const isAlone = (): boolean =>
      outer.kind === "choice" || outer.content.every((node) => node === this || node.min === 0);
    this.repeatCount ??= outer.repeats > 1 && isAlone() ? this.max * outer.repeats : this.max;
    return this.repeatCount;
  }

  /** A second occurrence, with content of its own. */
  copy(): SchemaNode {
    return new SchemaNode(this.particle, this.outer, this.globals, this.type);
  }

  private build(): SchemaNode[] {
    const { type, particle, globals } = this;
    if (type?.kind === "simple" || !("term" in particle)) return [];
    if (!type && !("particles" in particle.term)) {
      return this.variants.map(([term, variant]) => new SchemaNode({ min: 1, max: 1, term }, this, globals, variant));
    }
    const ofType = type ? [...type.attributes, type.particle ?? []].flat() : [];
    const items = "particles" in particle.term ? particle.term.particles : ofType;
    return items.map((item) => new SchemaNode(item, this, globals));
  }
}

function variantsOf(head: Element): [Element, Type][] {
  return [head, ...head.substitutes]
    .filter((element) => !element.abstract)
    .flatMap((element): [Element, Type][] => {
      const { type } = element;
      if (type.kind === "simple" || !type.abstract) return [[element, type]];
      const usable = type.derived.filter(
        (derived) => derived.name && !derived.abstract && mayStandFor(derived, element),
      );
      return usable.map((derived) => [element, derived]);
    });
}

function placeholdersFor(wildcard: Wildcard, globals: readonly Element[]): Element[] {
  const declared = globals.filter(({ name }) => allowsNamespace(wildcard, name.namespace));
  if (wildcard.process === "strict" && declared.length > 0) return declared;
  const namespace = wildcard.except ? OTHER_NAMESPACE : wildcard.namespaces[0];
  return namespace === undefined ? [] : [plainElement({ namespace, local: "extension" }, builtInType("string"))];
}
