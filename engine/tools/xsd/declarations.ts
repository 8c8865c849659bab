// From the nodes of a plan to declarations. Siblings of one name get one declaration, as XML Schema demands.

import type { MappingFault } from "../../base/errors.ts";
import { XML, XSD, XSI } from "../../base/namespaces.ts";
import { toXmlName } from "../../base/xml-names.ts";
import { isNeverEmpty } from "../../plan/emptiness.ts";
import { type Attribute, awaitsColumns, commentsIn, type Element, isNillable, type Text } from "../../plan/nodes.ts";
import type { Plan } from "../../plan/plan.ts";
import { keyOf, type Name } from "../../schema/model.ts";
import { groupBy } from "../group-by.ts";
import { expandedName, XSI_HINTS } from "../xml-namespaces.ts";
import { ANY_NAME, choice, deterministic, elementParticles, type ModelParticle } from "./content-model.ts";
import { IdentityConstraints } from "./identities.ts";
import {
  childUses,
  DOCUMENT_USE,
  type NodeUse,
  needsContent,
  Occurrences,
  resolveStandIn,
  useOf,
} from "./occurrences.ts";
import { type AllowedValues, ANY_TEXT, allowedValuesOf, ONLY_EMPTY, unionOf, WHITE_SPACE } from "./values.ts";

export interface Declaration {
  name: Name;
  nillable: boolean;
  /** A name is that of a built-in type, or one that `xsi:type` gives. */
  type: TypeDefinition | Name;
}

export interface TypeDefinition {
  attributes: { name: Name; values: AllowedValues; required: boolean }[];
  /** The namespaces in which any attribute is allowed. */
  anyAttributes: string[];
  /** Absent if it never has text. */
  text?: AllowedValues;
  model: ModelParticle;
  children: Map<string, Declaration>;
  /** It is used inside itself, as the type of a tree's nodes is, and so needs a name. */
  isRecursive?: boolean;
}

/** A validator knows these attributes of xsi without a declaration. */
const PREDEFINED_XSI = ["type", ...XSI_HINTS];

export class Declarations {
  /** More than one only where `$name` picks the root's name from an enum. */
  readonly roots: Declaration[];
  /** The types that `xsi:type` names. */
  readonly named: { name: Name; definition: TypeDefinition }[];
  readonly identities: IdentityConstraints;
  readonly warnings: MappingFault[] = [];
  private readonly plan: Plan;
  private readonly occurrences: Occurrences;
  /** The definitions that are being made, from the root down, each with the elements that it is for. */
  private readonly unfinished: { nodes: Set<Element>; definition: Partial<TypeDefinition> }[] = [];

  constructor(plan: Plan) {
    this.plan = plan;
    this.identities = new IdentityConstraints(this.plan);
    this.occurrences = new Occurrences(this.plan, (node) => keyOf(this.nameOf(node)));
    const top = useOf(plan.root, DOCUMENT_USE, this.plan);
    this.roots = this.rootsOf(top);
    if (this.allBelow(top).some(({ node }) => awaitsColumns(node))) {
      const message = "the names that * and @* write depend on the input, so the schema allows any there";
      this.warnings.push({ code: "UNKNOWN_COLUMNS", message, hint: "Name an input after the mapping." });
    }
    const typed = this.allBelow(top).flatMap((use) => this.typeNames(use).map((name) => ({ name, use })));
    this.named = [...groupBy(typed, ({ name }) => keyOf(name)).values()]
      .filter(([{ name }]) => name.namespace !== XSD)
      .map((all) => ({ name: all[0].name, definition: this.definitionOf(all.map(({ use }) => use)) }));
  }

  /** A schema has no wildcard for the root, so each name that it can have needs a declaration. */
  private rootsOf(top: NodeUse<Element>): Declaration[] {
    const { dynamicName: value, place } = top.node;
    if (!value) return [this.declarationOf([top], [])];
    const root = this.declarationOf([top]);
    const texts = allowedValuesOf({ value }, true, this.plan).members[0]?.enumeration;
    if (!texts) {
      const message = `the names that $name gives the root are not known, so the schema calls it ${top.node.name}`;
      this.warnings.push({ code: "UNKNOWN_ROOT", message, place, hint: "Give its field an enum." });
      return [root];
    }
    // A file without rows leaves the name empty.
    return [...new Set([...texts, ""].map(toXmlName))].map((local) => ({ ...root, name: { ...root.name, local } }));
  }

  /** `path` is given only if it selects these elements and no others, which an identity constraint needs. */
  private declarationOf(uses: NodeUse<Element>[], path?: Name[]): Declaration {
    const name = this.nameOf(uses[0].node);
    const nillable = uses.some((use) => isNillable(use.node) || this.xsiAttribute(use, "nil"));
    if (!uses.some((use) => this.xsiAttribute(use, "type")))
      return { name, nillable, type: this.definitionOf(uses, path) };
    const types = uses.flatMap((use) => this.typeNames(use));
    const isOneType = uses.every((use) => this.xsiAttribute(use, "type")) && new Set(types.map(keyOf)).size === 1;
    return { name, nillable, type: isOneType ? types[0] : { namespace: XSD, local: "anyType" } };
  }

  private definitionOf(uses: NodeUse<Element>[], path?: Name[]): TypeDefinition {
    const nodes = new Set(uses.map(({ node }) => node));
    const outer = this.unfinished.find(
      (each) => each.nodes.size === nodes.size && uses.every(({ node }) => each.nodes.has(node)),
    );
    if (outer) return Object.assign(outer.definition, { isRecursive: true }) as TypeDefinition;
    const definition: Partial<TypeDefinition> = {};
    this.unfinished.push({ nodes, definition });
    const parts = this.partsOf(uses, path);
    this.unfinished.pop();
    return Object.assign(definition, parts);
  }

  private partsOf(uses: NodeUse<Element>[], path?: Name[]): TypeDefinition {
    const model = deterministic(choice(uses.map((use) => this.modelOf(use))));
    // A wildcard can take an element with the name of a declared one, which a path would select too.
    const hasWildcard = elementParticles(model).some(({ key }) => key === ANY_NAME);
    const elements = uses.flatMap((use) => this.elementsIn(use)).map((use) => resolveStandIn(use, this.plan));
    const distinct = [...new Map(elements.map((use) => [use.node, use])).values()];
    const children = this.byName(distinct).map((group) => {
      return this.declarationOf(group, path && !hasWildcard ? [...path, this.nameOf(group[0].node)] : undefined);
    });
    const texts = uses.map((use) => this.textOf(use));
    const text = texts.some(Boolean) ? unionOf(texts.map((values) => values ?? ONLY_EMPTY)) : undefined;
    const [only, ...others] = uses.flatMap((use) => childUses(use, this.plan));
    const isAlone = uses.length === 1 && others.length === 0 && only?.node.kind === "text";
    if (path && isAlone && text && !text.empty && !isNillable(uses[0].node))
      this.identities.add(only as NodeUse<Text>, path);
    return {
      ...this.attributesOf(uses, path),
      text,
      model,
      children: new Map(children.map((child) => [keyOf(child.name), child])),
    };
  }

  private modelOf(use: NodeUse<Element>): ModelParticle {
    const model = this.occurrences.contentOf(use.node.children, use.known);
    const hasText = childUses(use, this.plan).some(({ node }) => node.kind === "text");
    const isNeeded = model.kind === "element" && needsContent(use.node) && !hasText;
    return isNeeded ? { ...model, min: Math.max(model.min, 1) } : model;
  }

  private textOf(use: NodeUse<Element>): AllowedValues | undefined {
    const children = childUses(use, this.plan);
    const text = children.find((child): child is NodeUse<Text> => child.node.kind === "text");
    const hasElements = elementParticles(this.modelOf(use)).length > 0;
    const hasIndentedComment = this.plan.definition.output.indent > 0 && commentsIn(use.node.children).length > 0;
    if (!text) return hasIndentedComment && !hasElements ? WHITE_SPACE : undefined;
    if (children.length > 1 || hasElements || text.lineage.slice(use.lineage.length).some(({ loop }) => loop))
      return ANY_TEXT;
    const isAlwaysWritten = use.node.children.some((child) => this.occurrences.isAlwaysWritten(child, use.known));
    return allowedValuesOf(text.node, !isAlwaysWritten && !needsContent(use.node) && !isNillable(use.node), this.plan);
  }

  private attributesOf(uses: NodeUse<Element>[], path?: Name[]): Pick<TypeDefinition, "attributes" | "anyAttributes"> {
    const open = new Set<string>();
    if (uses.some(({ node }) => node.awaitsAttributes)) open.add("##local");
    const dynamicNamespaces = ({ node }: NodeUse<Element>): string[] =>
      node.attributes.flatMap((each) => (each.dynamicName ? [this.nameOf(each).namespace] : []));
    for (const namespace of uses.flatMap(dynamicNamespaces)) open.add(namespace || "##local");
    const all = uses.flatMap((use) => {
      return use.node.attributes
        .filter(({ dynamicName }) => !dynamicName)
        .map((node) => ({
          ...useOf(node, use, this.plan),
          isAlwaysWritten: this.occurrences.isAlwaysWritten(node, use.known),
        }));
    });
    const attributes = this.byName(all).flatMap((group) => {
      const name = this.nameOf(group[0].node);
      // These two namespaces have standard schemas, which a generated file would conflict with.
      if (name.namespace === XML || name.namespace === XSI) {
        if (name.namespace === XML || !PREDEFINED_XSI.includes(name.local)) open.add(name.namespace);
        return [];
      }
      // An element that does not have this attribute itself may get its name from a row, with any value.
      const lacking = uses.filter(({ node }) => !group.some((each) => node.attributes.includes(each.node)));
      if (lacking.flatMap(dynamicNamespaces).includes(name.namespace)) return [];
      const values = unionOf(group.map((use) => this.attributeValues(use)));
      if (path && group.length === 1 && !values.empty) this.identities.add(group[0], path, name);
      return [
        {
          name,
          values,
          required: group.length === uses.length && group.every(({ isAlwaysWritten }) => isAlwaysWritten),
        },
      ];
    });
    return { attributes, anyAttributes: [...open] };
  }

  private attributeValues({ node, known }: NodeUse<Attribute>): AllowedValues {
    return allowedValuesOf(node, node.empty === "keep" && !isNeverEmpty(node.value, known, this.plan), this.plan);
  }

  private xsiAttribute(use: NodeUse<Element>, local: string): Attribute | undefined {
    return use.node.attributes.find(
      (node) => !node.dynamicName && keyOf(this.nameOf(node)) === keyOf({ namespace: XSI, local }),
    );
  }

  private typeNames(use: NodeUse<Element>): Name[] {
    const node = this.xsiAttribute(use, "type");
    if (!node) return [];
    const names = this.attributeValues(useOf(node, use, this.plan)).members[0]?.enumeration;
    if (!names && !this.warnings.some(({ place }) => place === node.place)) {
      const message = "the types that xsi:type names here are not known, so the schema cannot define them";
      this.warnings.push({ code: "UNKNOWN_TYPES", message, place: node.place, hint: "Give its field an enum." });
    }
    return (names ?? []).map((name) => this.nameOf({ kind: "element", name: name.trim() }));
  }

  /** Those whose names the mapping states. */
  private elementsIn(use: NodeUse<Element>): NodeUse<Element>[] {
    return childUses(use, this.plan).filter(
      (child): child is NodeUse<Element> => child.node.kind === "element" && !child.node.dynamicName,
    );
  }

  private allBelow(use: NodeUse<Element>): NodeUse<Element>[] {
    return [use, ...this.elementsIn(use).flatMap((child) => this.allBelow(child))];
  }

  private byName<Use extends NodeUse<Element | Attribute>>(uses: Use[]): Use[][] {
    return [...groupBy(uses, ({ node }) => keyOf(this.nameOf(node))).values()];
  }

  private nameOf(node: { kind: "element" | "attribute"; name: string }): Name {
    return expandedName(node, this.plan.definition);
  }
}
