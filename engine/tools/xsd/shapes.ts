// From the bound tree to declarations. Siblings of one name get one declaration, as XML Schema demands.

import type { MappingFault } from "../../base/errors.ts";
import { isNeverEmpty, KNOWN_OF_DOCUMENT } from "../../plan/emptiness.ts";
import { type Attribute, type Element, isNillable, type Text } from "../../plan/nodes.ts";
import type { Plan } from "../../plan/plan.ts";
import { keyOf, type Name, XML, XSD, XSI } from "../../schema/model.ts";
import { expandedName, XSI_HINTS } from "../xml-namespaces.ts";
import { choice, deterministic, leavesOf, type Model } from "./content-model.ts";
import { Identities } from "./identities.ts";
import { childUses, needsContent, Occurrences, type Use, useOf } from "./occurrences.ts";
import { ANY_TEXT, ONLY_EMPTY, unionOf, type Values, valuesOf } from "./values.ts";

export interface Declaration {
  name: Name;
  nillable: boolean;
  /** A name is that of a built-in type, or one that `xsi:type` gives. */
  type: Shape | Name;
}

export interface Shape {
  attributes: { name: Name; values: Values; required: boolean }[];
  /** The namespaces in which any attribute is allowed. */
  anyAttributes: string[];
  /** Absent if it never has text. */
  text?: Values;
  model: Model;
  children: Map<string, Declaration>;
}

/** A validator knows these attributes of xsi without a declaration. */
const PREDEFINED_XSI = ["type", ...XSI_HINTS];

export class Shapes {
  readonly root: Declaration;
  /** The types that `xsi:type` names. */
  readonly named: { name: Name; shape: Shape }[];
  readonly identities: Identities;
  readonly warnings: MappingFault[] = [];
  private readonly plan: Plan;
  private readonly occurrences: Occurrences;

  constructor(plan: Plan) {
    this.plan = plan;
    this.identities = new Identities(this.plan);
    this.occurrences = new Occurrences(this.plan, (node) => keyOf(this.nameOf(node)));
    const top = useOf(plan.root, { node: undefined, known: KNOWN_OF_DOCUMENT, trail: [] }, this.plan);
    this.root = this.declarationOf([top], []);
    const typed = this.allBelow(top).flatMap((use) => this.typeNames(use).map((name) => ({ name, use })));
    this.named = grouped(typed, ({ name }) => keyOf(name))
      .filter(([{ name }]) => name.namespace !== XSD)
      .map((all) => ({ name: all[0].name, shape: this.shape(all.map(({ use }) => use)) }));
  }

  /** `path` leads from the root to the elements, if it selects these and no others. */
  private declarationOf(uses: Use<Element>[], path?: Name[]): Declaration {
    const name = this.nameOf(uses[0].node);
    const nillable = uses.some((use) => isNillable(use.node) || this.hint(use, "nil"));
    if (!uses.some((use) => this.hint(use, "type"))) return { name, nillable, type: this.shape(uses, path) };
    const types = uses.flatMap((use) => this.typeNames(use));
    const isOneType = uses.every((use) => this.hint(use, "type")) && new Set(types.map(keyOf)).size === 1;
    return { name, nillable, type: isOneType ? types[0] : { namespace: XSD, local: "anyType" } };
  }

  private shape(uses: Use<Element>[], path?: Name[]): Shape {
    const elements = uses.flatMap((use) => this.elementsIn(use));
    const children = grouped(elements, ({ node }) => keyOf(this.nameOf(node))).map((group) => {
      return this.declarationOf(group, path && [...path, this.nameOf(group[0].node)]);
    });
    const model = deterministic(choice(uses.map((use) => this.modelOf(use))));
    const texts = uses.map((use) => this.textOf(use));
    const text = texts.some(Boolean) ? unionOf(texts.map((values) => values ?? ONLY_EMPTY)) : undefined;
    const [only, ...others] = uses.flatMap((use) => childUses(use, this.plan));
    const isAlone = uses.length === 1 && others.length === 0 && only?.node.kind === "text";
    if (path && isAlone && text && !text.empty && !isNillable(uses[0].node))
      this.identities.add(only as Use<Text>, path);
    return {
      ...this.attributesOf(uses, path),
      text,
      model,
      children: new Map(children.map((child) => [keyOf(child.name), child])),
    };
  }

  private modelOf(use: Use<Element>): Model {
    const model = this.occurrences.contentOf(use.node.children, use.known);
    const hasText = childUses(use, this.plan).some(({ node }) => node.kind === "text");
    const isNeeded = model.kind === "element" && needsContent(use.node) && !hasText;
    return isNeeded ? { ...model, min: Math.max(model.min, 1) } : model;
  }

  private textOf(use: Use<Element>): Values | undefined {
    const children = childUses(use, this.plan);
    const text = children.find((child): child is Use<Text> => child.node.kind === "text");
    if (!text) return undefined;
    const hasElements = leavesOf(this.modelOf(use)).length > 0;
    if (children.length > 1 || hasElements || text.trail.slice(use.trail.length).some(({ loop }) => loop))
      return ANY_TEXT;
    const isSure = use.node.children.some((child) => this.occurrences.isSure(child, use.known));
    return valuesOf(text.node, !isSure && !needsContent(use.node) && !isNillable(use.node), this.plan);
  }

  private attributesOf(uses: Use<Element>[], path?: Name[]): Pick<Shape, "attributes" | "anyAttributes"> {
    const open = new Set<string>();
    if (uses.some(({ node }) => node.awaitsAttributes)) open.add("##local");
    const all = uses.flatMap((use) => {
      return use.node.attributes.map((node) => ({
        ...useOf(node, use, this.plan),
        isSure: this.occurrences.isSure(node, use.known),
      }));
    });
    const attributes = grouped(all, ({ node }) => keyOf(this.nameOf(node))).flatMap((group) => {
      const name = this.nameOf(group[0].node);
      // These two namespaces have their own schemas, which a second file would only compete with.
      if (name.namespace === XML || name.namespace === XSI) {
        if (name.namespace === XML || !PREDEFINED_XSI.includes(name.local)) open.add(name.namespace);
        return [];
      }
      const values = unionOf(group.map((use) => this.attributeValues(use)));
      if (path && group.length === 1 && !values.empty) this.identities.add(group[0], path, name);
      return [{ name, values, required: group.length === uses.length && group.every(({ isSure }) => isSure) }];
    });
    return { attributes, anyAttributes: [...open] };
  }

  private attributeValues({ node, known }: Use<Attribute>): Values {
    return valuesOf(node, node.empty === "keep" && !isNeverEmpty(node.value, known, this.plan), this.plan);
  }

  private hint(use: Use<Element>, local: string): Attribute | undefined {
    return use.node.attributes.find((node) => keyOf(this.nameOf(node)) === keyOf({ namespace: XSI, local }));
  }

  private typeNames(use: Use<Element>): Name[] {
    const node = this.hint(use, "type");
    if (!node) return [];
    const names = this.attributeValues(useOf(node, use, this.plan)).members[0]?.enumeration;
    if (!names && !this.warnings.some(({ place }) => place === node.place)) {
      const message = "the types that xsi:type names here are not known, so the schema cannot define them";
      this.warnings.push({ code: "UNKNOWN_TYPES", message, place: node.place, hint: "Give its field an enum." });
    }
    return (names ?? []).map((name) => this.nameOf({ kind: "element", name: name.trim() }));
  }

  private elementsIn(use: Use<Element>): Use<Element>[] {
    return childUses(use, this.plan).filter((child): child is Use<Element> => child.node.kind === "element");
  }

  private allBelow(use: Use<Element>): Use<Element>[] {
    return [use, ...this.elementsIn(use).flatMap((child) => this.allBelow(child))];
  }

  private nameOf(node: { kind: "element" | "attribute"; name: string }): Name {
    return expandedName(node, this.plan.definition);
  }
}

function grouped<Item>(items: readonly Item[], keyOfItem: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) groups.set(keyOfItem(item), [...(groups.get(keyOfItem(item)) ?? []), item]);
  return [...groups.values()];
}
