// The JSON shape of an element. It depends on the mapping alone, never on a row.

import type { Place } from "../../base/errors.ts";
import { quoted } from "../../base/errors.ts";
import type { OutputSettings } from "../../language/definition.ts";
import { BUILT_IN_PLACE } from "../../language/load/defaults.ts";
import type { Findings } from "../../plan/findings.ts";
import type { Attribute, Content, Element, Named } from "../../plan/nodes.ts";
import { flatChildren } from "../../plan/nodes.ts";

export type JsonOptions = OutputSettings["json"];

/** All the children of one name. A child whose name comes from a row is a member on its own. */
export interface Member {
  key: string;
  elements: Element[];
  /** Those elements, inside the `.` blocks that they stand in. */
  nodes: Content[];
  array: boolean;
}

export interface JsonShape {
  /** `value` is the text alone; `array` is the one member alone. */
  kind: "value" | "array" | "object";
  attributes: { key: string; node: Attribute }[];
  members: Member[];
  /** The texts, inside the `.` blocks that they stand in. */
  text: Content[];
}

export function keyOfName(name: string, options: JsonOptions): string {
  return options.prefixes ? name : name.slice(name.indexOf(":") + 1);
}

export function jsonKeyOf({ name, key }: Named, options: JsonOptions): string {
  return key ?? keyOfName(name, options);
}

export function isHiddenAttribute({ name }: Attribute, options: JsonOptions): boolean {
  return !options.prefixes && name.startsWith("xsi:");
}

/** `declares` says that namespace declarations are among its keys. */
export function jsonShape(element: Element, options: JsonOptions, declares = false): JsonShape {
  const attributes = element.attributes
    .filter((node) => !isHiddenAttribute(node, options))
    .map((node) => ({ key: options.attributePrefix + jsonKeyOf(node, options), node }));
  const byName = sortInto(element.children, (child) =>
    child.kind === "text" ? "" : child.dynamicName ? child : (child.key ?? child.name),
  );
  const text = byName.get("") ?? [];
  byName.delete("");
  const members = [...byName.values()].map((nodes): Member => {
    const elements = flatChildren(nodes) as Element[];
    const array = !elements[0].dynamicName && (elements.length > 1 || nodes.some(repeats));
    return { key: jsonKeyOf(elements[0], options), elements, nodes, array };
  });
  const bare = attributes.length === 0 && !declares;
  // Without a document, a row is an object even if its one column is a list.
  const isPlainRow = element.place === BUILT_IN_PLACE && element.loop !== undefined;
  const wraps = !isPlainRow && members.length === 1 && members[0].array && text.length === 0 && !options.wrappers;
  const kind = bare && members.length === 0 && text.length > 0 ? "value" : bare && wraps ? "array" : "object";
  return { kind, attributes, members, text };
}

/** Deals children out by name. A `.` block goes to each name that it holds, with those children only. */
function sortInto<Name>(
  children: readonly Content[],
  nameOf: (child: Exclude<Content, { kind: "inline" }>) => Name,
): Map<Name, Content[]> {
  const byName = new Map<Name, Content[]>();
  const add = (name: Name, node: Content): unknown => byName.get(name)?.push(node) ?? byName.set(name, [node]);
  for (const child of children) {
    if (child.kind !== "inline") add(nameOf(child), child);
    else for (const [name, inner] of sortInto(child.children, nameOf)) add(name, { ...child, children: inner });
  }
  return byName;
}

export function repeats(node: Content): boolean {
  return node.loop !== undefined || (node.kind === "inline" && node.children.some(repeats));
}

/** The keys of an object that the mapping states, each with the node that has it. */
export function constantKeysOf(shape: JsonShape, options: JsonOptions): { key: string; name: string; place: Place }[] {
  const attributes = shape.attributes.filter(({ node }) => !node.dynamicName);
  const members = shape.members.filter(({ elements }) => !elements[0].dynamicName);
  return [
    ...attributes.map(({ key, node }) => ({ key, name: `@${node.name}`, place: node.place })),
    ...members.map(({ key, elements: [{ name, place }] }) => ({ key, name, place })),
    ...shape.text.slice(0, 1).map(({ place }) => ({ key: options.textKey, name: "text()", place })),
  ];
}

export function checkKeys(element: Element, shape: JsonShape, options: JsonOptions, faults: Findings): void {
  if (shape.kind !== "object") return;
  const owners = new Map<string, string>();
  for (const { key, name, place } of constantKeysOf(shape, options)) {
    const owner = owners.get(key);
    owners.set(key, name);
    if (owner === undefined) continue;
    const option =
      name === "text()"
        ? 'textKey, for example to "#text"'
        : owner.startsWith("@") === name.startsWith("@")
          ? "prefixes to true"
          : 'attributePrefix, for example to "@"';
    const message = `in JSON, ${owner} and ${name} of ${element.name} would share the key ${quoted(key)}`;
    faults.add("JSON_KEY_CLASH", message, place, `Set output.json.${option}.`);
  }
}
