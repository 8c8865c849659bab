// Finds the declaration that a name meets in a content model or among a type's attributes.

import { XSI } from "../../base/namespaces.ts";
import { ANY_TYPE, SIMPLE_TYPES } from "../built-in.ts";
import {
  type Attribute,
  allowsNamespace,
  type Element,
  keyOf,
  type Name,
  type Schema,
  type SimpleType,
  type Type,
} from "../model.ts";
import { declarationAt, type LeafTerm } from "./particles.ts";

/** Under a lax wildcard, an undeclared element may hold anything, but its children are still looked up. */
export const UNDECLARED: Element = {
  kind: "element",
  name: { namespace: "", local: "" },
  type: ANY_TYPE,
  global: false,
  nillable: true,
  abstract: false,
  substitutes: [],
  block: [],
  identityConstraints: [],
};

/** Under a strict wildcard, an undeclared element is valid only if it has an xsi:type. */
export const UNDECLARED_UNDER_STRICT: Element = { ...UNDECLARED };

const XSI_ATTRIBUTE_TYPES = new Map(
  Object.entries({ nil: "boolean", type: "QName", schemaLocation: "string", noNamespaceSchemaLocation: "string" }),
);

/** Undefined where a wildcard says to skip the element. */
export function elementDeclaration(leaf: LeafTerm, name: Name, schema: Schema): Element | undefined {
  if (leaf.kind === "element") return declarationAt(leaf, name);
  if (leaf.process === "skip") return undefined;
  return schema.elements.get(keyOf(name)) ?? (leaf.process === "strict" ? UNDECLARED_UNDER_STRICT : UNDECLARED);
}

/** The declarations that can be met at this leaf. */
export function declarationsAt(leaf: LeafTerm, schema: Schema): Element[] {
  if (leaf.kind === "element") return [leaf, ...leaf.substitutes];
  const globals = leaf.process === "skip" ? [] : [...schema.elements.values()];
  return globals.filter(({ name }) => allowsNamespace(leaf, name.namespace));
}

/** Gives `any` where a wildcard takes the attribute whatever its value, and undefined where it is not allowed. */
export function attributeDeclaration(
  type: Type,
  name: Name,
  schema: Schema,
): Pick<Attribute, "type" | "fixed"> | "any" | undefined {
  const xsiType = name.namespace === XSI && XSI_ATTRIBUTE_TYPES.get(name.local);
  if (xsiType) return { type: SIMPLE_TYPES.get(xsiType) as SimpleType };
  const { attributes = [], anyAttribute = undefined } = type.kind === "complex" ? type : {};
  const own = attributes.find((each) => each.name.local === name.local && each.name.namespace === name.namespace);
  if (own || !anyAttribute || !allowsNamespace(anyAttribute, name.namespace)) return own;
  const global = anyAttribute.process === "skip" ? undefined : schema.attributes.get(keyOf(name));
  return global ?? (anyAttribute.process === "strict" ? undefined : "any");
}

/**
 * The automaton caches its transitions by the identity of a name. For names that come from rows, this gives one
 * object for all those that the model treats alike, so that the cache neither misses nor grows without end.
 */
export function nameInterner(leaves: readonly LeafTerm[]): (name: Name) => Name {
  const known = new Map<string, Name>();
  for (const leaf of leaves) {
    const names =
      leaf.kind === "any"
        ? leaf.namespaces.map((namespace) => ({ namespace, local: "" }))
        : [leaf, ...leaf.substitutes].map(({ name }) => name);
    for (const name of names) known.set(keyOf(name), name);
  }
  // No namespace can hold U+0000.
  const other: Name = { namespace: "\0", local: "" };
  return (name) => known.get(keyOf(name)) ?? known.get(keyOf({ ...name, local: "" })) ?? other;
}
