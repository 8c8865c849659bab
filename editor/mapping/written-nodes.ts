// The elements and attributes that a mapping's `document` names, each with the keys that name it. The engine's own
// tree has lost those keys, and an edit needs them: `a/b: x` and `a: { b: x }` are one tree, but two texts.
import type { Place } from "../../engine/base/errors.ts";
import { DIRECTIVES } from "../../engine/language/load/directive-table.ts";
import { FaultCollector } from "../../engine/language/load/faults.ts";
import { type PathSegment, parsePath } from "../../engine/language/load/paths.ts";
import { type Dict, type Entry, type Tree, valueAt } from "../../engine/language/load/tree.ts";
import type { KeyPath } from "../yaml/yaml-text.ts";

/** One step of one key. */
export interface Mention {
  /** The map that has the key. */
  block: KeyPath;
  key: string;
  steps: string[];
  index: number;
  entry: Entry;
}

export interface WrittenNode {
  /** `other` is what only the text can change: a wildcard, or an attribute in a path's brackets. */
  kind: "element" | "attribute" | "other";
  /** With its prefix, and without `@`. */
  name: string;
  /** Its part of its ID. */
  step: string;
  /** In the order of the text. */
  mentions: Mention[];
  children: WrittenNode[];
  /** The templates of its text. More than one make mixed content. */
  values: { path: KeyPath; text: string; place: Place }[];
  directives: Map<string, Tree>;
  /** The outermost `.` block between it and its parent, and the directives of all of them. */
  inline?: { mention: Mention; directives: Map<string, Tree> };
  /** The constant attributes in its brackets, as written. */
  brackets: string;
}

const STEP = /(?:[^/[]|\[(?:[^\]'"]|'[^']*'|"[^"]*")*\])+/g;

export function pathOfKey({ block, key }: Mention): KeyPath {
  return [...block, key];
}

/** The key that ends with this node, whose value is therefore the node's own. */
export function ownMention({ mentions }: WrittenNode): Mention | undefined {
  return mentions.find(({ steps, index }) => index === steps.length - 1);
}

export function localOf(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

/** The step of an ID, numbered if a sibling has it already. */
export function freeStep(base: string, taken: readonly { step: string }[]): string {
  let step = base;
  for (let number = 2; taken.some((other) => other.step === step); number++) step = `${base}[${number}]`;
  return step;
}

export function writtenRoot(tree: Dict): WrittenNode | undefined {
  const top = newNode("element", "", []);
  const document = valueAt(tree, "document");
  if (document) fill({ node: top, shared: new Map() }, document, ["document"]);
  return top.children.find(({ kind }) => kind === "element");
}

/** A node that keys are being added to. */
interface Scope {
  node: WrittenNode;
  /** The children that a later path can add to, by the identity of their step. */
  shared: Map<string, Scope>;
  inline?: WrittenNode["inline"];
}

function newNode(kind: WrittenNode["kind"], name: string, siblings: readonly WrittenNode[]): WrittenNode {
  const step = freeStep(name.replace(/[^@]*:/, ""), siblings);
  const empty = { mentions: [], children: [], values: [], directives: new Map(), brackets: "" };
  return { kind, name: name.replace(/^@(?!\*)/, ""), step, ...empty };
}

function directivesIn(value: Tree): [string, Tree][] {
  const entries = value.kind === "map" ? [...value.entries] : [];
  return entries.filter(([key]) => key.startsWith("$") && key !== "$value").map(([key, entry]) => [key, entry.value]);
}

function fill(scope: Scope, value: Tree, path: KeyPath): void {
  if (value.kind === "scalar") scope.node.values.push({ path, text: value.text, place: value.place });
  for (const [key, entry] of value.kind === "map" ? value.entries : []) {
    if (key === "$value") fill(scope, entry.value, [...path, key]);
    else if (!key.startsWith("$")) addKey(scope, path, key, entry);
  }
}

function addKey(start: Scope, block: KeyPath, key: string, entry: Entry): void {
  const segments = parsePath(key, entry.place, new FaultCollector()) ?? [];
  const steps = key.match(STEP) ?? [];
  const directives = directivesIn(entry.value);
  let scope = start;
  for (const [index, segment] of segments.entries()) {
    const mention = { block, key, steps, index, entry };
    const isLast = index === segments.length - 1;
    if (segment.kind === "comment") return;
    if (segment.kind === "inline" && directives.length > 0) {
      const outer = scope.inline;
      const inline = {
        mention: outer?.mention ?? mention,
        directives: new Map([...(outer?.directives ?? []), ...directives]),
      };
      scope = { node: scope.node, shared: new Map(), inline };
    } else if (segment.kind !== "text" && segment.kind !== "inline") {
      const isShared = !isLast || !directives.some(([name]) => DIRECTIVES[name]?.unshared);
      scope = childScope(scope, segment, isShared, mention);
      if (isLast) for (const [name, value] of directives) scope.node.directives.set(name, value);
    }
    if (isLast) fill(scope, entry.value, [...block, key]);
  }
}

function childScope(parent: Scope, segment: PathSegment, isShared: boolean, mention: Mention): Scope {
  let scope = isShared ? parent.shared.get(segment.identity) : undefined;
  if (!scope) {
    const kind = segment.kind === "element" || segment.kind === "attribute" ? segment.kind : "other";
    const node = newNode(kind, kind === "attribute" ? `@${segment.name}` : segment.name, parent.node.children);
    node.inline = parent.inline;
    node.brackets = mention.steps[mention.index].replace(/^[^[]*|\[\d+\]/g, "");
    for (const { name, text } of segment.predicates) {
      const attribute = newNode("other", `@${name}`, node.children);
      attribute.values.push({ path: [], text, place: mention.entry.place });
      node.children.push(attribute);
    }
    parent.node.children.push(node);
    scope = { node, shared: new Map() };
    if (isShared) parent.shared.set(segment.identity, scope);
  }
  scope.node.mentions.push(mention);
  return scope;
}
