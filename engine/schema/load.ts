import type { Place } from "../base/errors.ts";
import type { MappingFiles } from "../base/host.ts";
import { ANY_TYPE, SIMPLE_TYPES } from "./built-in.ts";
import { mayStandFor } from "./derivation.ts";
import { type Element, keyOf, type Name, type Schema, type Type } from "./model.ts";
import { Components } from "./read/components.ts";
import { LaterElements, type LaterName } from "./read/later-elements.ts";
import type { SchemaNode } from "./read/schema-node.ts";
import { type DefinitionKind, SchemaSet } from "./read/schema-set.ts";

/** Reads a schema with all that it imports and includes. Throws a MappingError. */
export async function loadSchema(
  uri: string,
  files: MappingFiles,
  namedAt?: Place,
  later: readonly LaterName[] = [],
): Promise<Schema> {
  const schemaSet = new SchemaSet(uri, files);
  const targetNamespace = await schemaSet.load(namedAt);
  const laterElements = new LaterElements(later, schemaSet.prefixes);
  const components = new Components(schemaSet, (name) => laterElements.includes(name));
  const all = <Component>(kind: DefinitionKind, make: (source: SchemaNode) => Component): Map<string, Component> =>
    new Map([...schemaSet.definitions[kind]].map(([key, source]) => [key, make(source)]));
  const elements = all("element", (source) => components.element(source, true));
  const attributes = all("attribute", (source) => components.attribute(source, true));
  const types = all("type", (source) => components.type(source));
  components.finish();
  laterElements.refuseUnknownNames();
  for (const type of types.values()) addToBaseTypes(type);
  for (const element of elements.values()) addToSubstitutionGroups(element, components.heads);
  for (const type of [ANY_TYPE, ...SIMPLE_TYPES.values()]) types.set(keyOf(type.name as Name), type);
  const { prefixes, warnings } = schemaSet;
  return { uri, targetNamespace, elements, attributes, types, prefixes, warnings, files: schemaSet.files };
}

function addToBaseTypes(type: Type): void {
  if (type.kind !== "complex") return;
  // xs:anyType is one object for all schemas, so it must not collect the types of this one.
  for (let base = type.base; base?.kind === "complex" && base !== ANY_TYPE; base = base.base) base.derived.push(type);
}

function addToSubstitutionGroups(element: Element, heads: ReadonlyMap<Element, Element[]>): void {
  const above = new Set(heads.get(element));
  for (const head of above) {
    for (const next of heads.get(head) ?? []) above.add(next);
    if (!head.block.includes("substitution") && mayStandFor(element.type, head)) head.substitutes.push(element);
  }
}
