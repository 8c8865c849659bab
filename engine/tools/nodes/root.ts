// Which of a schema's global elements a document starts with.
import { MappingError, quoted } from "../../base/errors.ts";
import { nearest } from "../../base/nearest-name.ts";
import { type Element, keyOf, type Particle, type Schema } from "../../schema/model.ts";
import { stepsIn } from "./paths.ts";
import { SchemaNode } from "./schema-node.ts";
import { comparableName } from "./words.ts";

const MAX_RANKED = 200;

/** The tree of a document that starts with this element. `schema` has the elements that a strict wildcard can take. */
export function treeOf(root: Element, schema?: Schema): SchemaNode {
  // The root's substitutes are left out, since each is a root of its own.
  const term = { ...root, substitutes: [] };
  const node = new SchemaNode({ min: 1, max: 1, term }, undefined, [...(schema?.elements.values() ?? [])]);
  return node.declaration ? node : (node.content[0] ?? node);
}

/** The elements that stand inside no other. Those with the most names in common with the columns come first. */
export function likelyRoots(schema: Schema, columns: readonly string[]): Element[] {
  const usable = [...schema.elements.values()].filter((element) => !element.abstract);
  const own = usable.filter(({ name }) => name.namespace === schema.targetNamespace);
  const all = own.length > 0 ? own : usable;
  if (all.length === 0) {
    const message = `${schema.uri} declares no element that can be the root of a document`;
    throw new MappingError([{ code: "NO_ROOT", message, hint: "Name the schema that imports or includes it." }]);
  }
  const held = descendantsOf(all);
  const free = all.filter((element) => !held.has(element) && element.type.kind === "complex");
  const wanted = columns.map(comparableName);
  return (free.length > 0 ? free : all)
    .slice(0, MAX_RANKED)
    .map((element) => {
      const inside = [element, ...descendantsOf([element])];
      const attributes = inside.flatMap(({ type }) => (type.kind === "complex" ? type.attributes : []));
      const names = new Set([...inside, ...attributes].map(({ name }) => comparableName(name.local)));
      return { element, matches: wanted.filter((name) => names.has(name)).length, size: inside.length };
    })
    .sort((a, b) => b.matches - a.matches || b.size - a.size)
    .map(({ element }) => element);
}

/** `wanted` is a local name, with or without a prefix or `{namespace}`. */
export function rootNamed(schema: Schema, wanted: string): Element {
  const usable = [...schema.elements.values()].filter((element) => !element.abstract);
  const spelled = ({ name }: Element): string[] => [
    keyOf(name),
    `${schema.prefixes.get(name.namespace)}:${name.local}`,
  ];
  const found =
    usable.find((element) => spelled(element).includes(wanted)) ??
    usable.find(({ name }) => name.local === wanted.replace(/^[^{]*:/, ""));
  if (found) return found;
  const locals = usable.map(({ name }) => name.local);
  const near = nearest(wanted, locals);
  const roots = likelyRoots(schema, []).map(({ name }) => quoted(name.local));
  const hint = near ? `Did you mean ${quoted(near)}?` : `Try ${roots.join(", ")}.`;
  const message = `${schema.uri} has no global element ${quoted(wanted)} that can be a root`;
  throw new MappingError([{ code: "NO_ROOT", message, hint }]);
}

/** The global element that a path starts with, if it starts with one that no other holds. */
export function rootOfPath(schema: Schema, path: string): Element | undefined {
  const first = stepsIn(path)[0]?.replace(/.*:/, "");
  return likelyRoots(schema, []).find(({ name }) => name.local === first);
}

/** All that can stand inside these elements, at any depth. */
function descendantsOf(starts: readonly Element[]): Set<Element> {
  const found = new Set<Element>();
  const types = new Set(starts.map(({ type }) => type));
  const visit = ({ term }: Particle): void => {
    if ("particles" in term) term.particles.forEach(visit);
    if (term.kind !== "element") return;
    for (const element of [term, ...term.substitutes]) {
      found.add(element);
      types.add(element.type);
    }
  };
  for (const type of types) {
    if (type.kind === "simple") continue;
    if (type.particle) visit(type.particle);
    if (type.abstract) for (const derived of type.derived) types.add(derived);
  }
  return found;
}
