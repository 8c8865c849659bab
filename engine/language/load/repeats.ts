// The shapes of `$each`, `$group`, `$tree` and `$from`, and how they are read. Each reader gives undefined after a fault.
import * as z from "zod/mini";
import { quoted } from "../../base/errors.ts";
import type { JoinDefinition, Repeat } from "../definition.ts";
import type { FaultCollector } from "./faults.ts";
import { parsePath } from "./paths.ts";
import { described, key, listOf, oneOrMore, whole, word } from "./shapes.ts";
import { expressionOf, namesOf, parseTemplate } from "./templates.ts";
import { type Tree, valueAt } from "./tree.ts";

export const JOIN = z.strictObject({
  lookup: described(word, "A lookup that has many: true."),
  key: key(word, "The field or column whose value picks the lookup's rows. By default, the one named like its key."),
});

export const EACH = z.union([word, JOIN]);

export const GROUP = z.union([
  word,
  listOf(word),
  z.strictObject({
    adjacent: key(oneOrMore(word), "Repeat for each run of rows with the same key."),
    starting: key(word, "Start a group at each row where this expression is true."),
    size: key(whole(1), "Repeat for each batch of so many rows."),
  }),
]);

export const TREE = z.strictObject({
  id: key(word, "The field or column by which a row's children name it."),
  parent: key(word, "The field or column that holds the id of a row's parent. It is empty at the top."),
  level: key(word, "In place of id and parent: the field or column that says how deep a row stands."),
  children: key(word, "The name of an element to put around each node's children."),
});

export function readEach(tree: Tree, faults: FaultCollector): Repeat | undefined {
  if (tree.kind !== "scalar" || tree.text === "row") return { kind: "row" };
  const parts = parseTemplate(tree, faults)?.parts;
  if (!parts) return undefined;
  if (parts.length === 1 && typeof parts[0] !== "string") return { kind: "list", list: parts[0] };
  const meant = /^rows?$/i.test(tree.text) || parts.length > 1 ? "row" : `\${${tree.text}}`;
  const message = `$each must be row or one \${list}, not ${quoted(tree.text)}`;
  return faults.add("BAD_SETTING", message, tree.place, `Did you mean ${meant}?`);
}

export function readGroup(tree: Tree, faults: FaultCollector, value: z.infer<typeof GROUP>): Repeat | undefined {
  if (tree.kind !== "map") return { kind: "group", keys: namesOf(tree, faults) };
  const [adjacent, starting, size] = ["adjacent", "starting", "size"].map((name) => valueAt(tree, name));
  if ([adjacent, starting, size].filter(Boolean).length > 1 || tree.entries.size === 0) {
    const hint = "Write { adjacent: key }, { starting: expression } or { size: 100 }.";
    return faults.add("BAD_SETTING", "$group takes one of adjacent, starting and size", tree.place, hint);
  }
  if (typeof value === "object" && "size" in value && value.size) return { kind: "size", size: value.size };
  const test = expressionOf(starting, faults);
  if (test) return { kind: "starting", test };
  const keys = namesOf(adjacent, faults);
  return keys.length > 0 ? { kind: "adjacent", keys } : undefined;
}

export function readTree(tree: Tree, faults: FaultCollector): Repeat | undefined {
  const [id, parent, level] = ["id", "parent", "level"].map((name) => namesOf(valueAt(tree, name), faults).at(0));
  const links = level ? !id && !parent && { level } : id && parent && { id, parent };
  if (!links) {
    const hint = "Write { id: id, parent: parent_id } or { level: depth }, with the names of your columns.";
    return faults.add("BAD_SETTING", "$tree takes either id and parent, or level", tree.place, hint);
  }
  const children = valueAt(tree, "children");
  if (children?.kind !== "scalar") return { kind: "tree", links };
  const path = parsePath(children.text, children.place, faults);
  if (!path) return undefined;
  if (path[0].kind === "element" && path[0].name === children.text)
    return { kind: "tree", links, children: children.text };
  const message = `$tree.children must be the name of one element, not ${quoted(children.text)}`;
  return faults.add("BAD_SETTING", message, children.place, "Write a name such as children or subcategories.");
}

export function readJoin(tree: Tree, faults: FaultCollector): JoinDefinition | undefined {
  const [lookup, key] = ["lookup", "key"].map((name) => namesOf(valueAt(tree, name), faults).at(0));
  return lookup && { lookup, key };
}
