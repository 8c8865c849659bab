// Turns the nested blocks and paths of a mapping's `document` into one tree of nodes.
import { type Place, quoted } from "../../base/errors.ts";
import { prefixOf, toXmlName } from "../../base/xml-names.ts";
import type {
  AttributeNode,
  ContentNode,
  ElementNode,
  Expression,
  InlineNode,
  Named,
  Template,
  WildcardNode,
} from "../definition.ts";
import { emptyElement, noDirectives } from "./defaults.ts";
import type { NodeSettings } from "./directive-table.ts";
import { type BlockDirectives, isDirective, readDirectives } from "./directives.ts";
import type { FaultCollector } from "./faults.ts";
import { LIMITS } from "./limits.ts";
import { type Namespaces, XSI_NIL } from "./namespaces.ts";
import { type PathSegment, parsePath } from "./paths.ts";
import { soleRoot } from "./root.ts";
import { parseTemplate } from "./templates.ts";
import { type Dict, type Entry, expectScalar, type Tree } from "./tree.ts";
import { stopTooDeep } from "./yaml-syntax.ts";

/** A node's inherited settings. A later path can still add to them, so they are passed down only at the end. */
interface Inheritance {
  parent?: Inheritance;
  settings?: NodeSettings;
}

/** An element or a `.` block that is being filled. */
interface OpenNode extends Inheritance {
  node: ElementNode | InlineNode;
  depth: number;
  /** The element that takes its attributes: itself, or for a `.` block the element around it. */
  owner: ElementNode;
  /** Where each attribute of the owner was written, by its expanded name. */
  attributes: Map<string, Place>;
  /** The `$if`s of the `.` blocks between it and the owner, and whether one of those blocks repeats. */
  conditions: Expression[];
  repeats: boolean;
  /** Whether one of those blocks has `$from`. */
  joins: boolean;
  /** The child elements that later paths can add to, by the identity of their path segment. */
  shared: Map<string, OpenNode>;
  /** Where each of its texts and wildcards was written, by the same identity. */
  leaves: Map<string, Place>;
}

export function readDocument(tree: Tree, namespaces: Namespaces, faults: FaultCollector): ElementNode | undefined {
  if (tree.kind === "map") return new TreeBuilder(namespaces, faults).read(tree);
  if (tree.kind === "faulty") return undefined;
  const hint = "Write the root element's name under it, as a key.";
  return faults.add("BAD_ROOT", "document must be a block", tree.place, hint);
}

function attributeNode(name: string, template: Template, place: Place): AttributeNode {
  return { kind: "attribute", name, template, predicate: false, ...noDirectives(place) };
}

/** A constant `$name` is settled here, so that all later checks see the name that is written. */
function named(name: string, nameTemplate: Template | undefined): Named {
  if (!nameTemplate) return { name };
  const [key, ...others] = nameTemplate.parts;
  const isConstant = typeof key === "string" && others.length === 0;
  return isConstant ? { name: prefixOf(name) + toXmlName(key), key } : { name, nameTemplate };
}

class TreeBuilder {
  private readonly namespaces: Namespaces;
  private readonly faults: FaultCollector;
  private readonly inheritances = new Map<ContentNode | AttributeNode, Inheritance>();
  private readonly elements: OpenNode[] = [];

  constructor(namespaces: Namespaces, faults: FaultCollector) {
    this.namespaces = namespaces;
    this.faults = faults;
  }

  read(block: Dict): ElementNode | undefined {
    const top = this.openElement(emptyElement("", block.place), undefined);
    const before = this.faults.count;
    this.fill(top, block, readDirectives(block, "document", this.faults));
    this.inherit();
    return soleRoot(top.owner, this.faults.count > before, this.faults);
  }

  private fill(current: OpenNode, value: Tree, directives: BlockDirectives | undefined): void {
    if (directives) this.apply(current.node, current, directives);
    if (value.kind !== "map") {
      this.addValue(current, value);
      return;
    }
    for (const [key, entry] of value.entries) {
      if (!isDirective(key)) this.addPath(current, key, entry);
      else if (entry === directives?.template) this.addValue(current, entry.value);
    }
  }

  private addPath(current: OpenNode, path: string, { place, value }: Entry): void {
    const segments = parsePath(path, place, this.faults);
    if (!segments) {
      // The path is unreadable, but the block under it can still be checked for faults of its own.
      const directives = readDirectives(value, "element", this.faults);
      this.fill(this.openElement(emptyElement(path, place), current), value, directives);
      return;
    }
    const last = segments[segments.length - 1];
    const parent = segments.slice(0, -1).reduce((outer, segment) => this.element(outer, segment, place, true), current);
    const directives = readDirectives(value, last.kind, this.faults);
    const siblings = parent.node.children;
    if (last.kind === "element") {
      const current = this.element(parent, last, place, directives.isShared);
      const { name, repeat } = directives.own;
      if (name) Object.assign(current.node, named(last.name, name));
      if (repeat?.kind === "tree" && repeat.children) this.namespaces.expand(repeat.children, place);
      this.fill(current, value, directives);
    } else if (last.kind !== "inline") this.addLeaf(parent, last, { place, value }, directives);
    else if (value.kind !== "map") this.addText(parent, last.identity, place, this.template(value), false);
    else this.addInline(parent, { place, value }, directives);
    // With its repeat unreadable, the node's content would be checked against the wrong rows, so it is left out.
    const { repeats, own, written } = directives;
    const isUnreadable = (repeats && !own.repeat) || (written.entries.has("$from") && !own.join);
    if (isUnreadable && parent.depth > 0) siblings.pop();
  }

  private element(parent: OpenNode, segment: PathSegment, place: Place, isShared: boolean): OpenNode {
    const known = isShared ? parent.shared.get(segment.identity) : undefined;
    if (known) return known;
    this.namespaces.expand(segment.name, place);
    const current = this.openElement(emptyElement(segment.name, place), parent);
    parent.node.children.push(current.node);
    if (isShared) parent.shared.set(segment.identity, current);
    for (const { name, text } of segment.predicates) {
      const template = { parts: text === "" ? [] : [text], place };
      this.addAttribute(current, { ...attributeNode(name, template, place), predicate: true });
    }
    return current;
  }

  private openElement(node: ElementNode, parent: OpenNode | undefined): OpenNode {
    const depth = parent ? parent.depth + 1 : 0;
    if (depth > LIMITS.depth) stopTooDeep(node.place, this.faults);
    const fresh = {
      attributes: new Map(),
      conditions: [],
      repeats: false,
      joins: false,
      shared: new Map(),
      leaves: new Map(),
    };
    const current: OpenNode = { parent, node, owner: node, depth, ...fresh };
    this.inheritances.set(node, current);
    this.elements.push(current);
    return current;
  }

  private addInline(parent: OpenNode, { place, value }: Entry, directives: BlockDirectives): void {
    if (directives.written.entries.size === 0) {
      this.fill(parent, value, undefined);
      return;
    }
    const node: InlineNode = { kind: "inline", children: [], ...noDirectives(place) };
    const current: OpenNode = {
      parent,
      node,
      owner: parent.owner,
      depth: parent.depth + 1,
      attributes: parent.attributes,
      conditions: [...parent.conditions, ...(directives.own.conditions ?? [])],
      repeats: parent.repeats || directives.repeats,
      joins: parent.joins || directives.own.join !== undefined,
      shared: new Map(),
      leaves: new Map(),
    };
    this.inheritances.set(node, current);
    parent.node.children.push(node);
    this.fill(current, value, directives);
  }

  private addValue(current: OpenNode, value: Tree): void {
    this.addText(current, "$value", value.place, this.template(value), current.node.kind === "element");
  }

  private addText(
    parent: OpenNode,
    identity: string | undefined,
    place: Place,
    template: Template,
    direct: boolean,
  ): ContentNode {
    const node: ContentNode = { kind: "text", template, direct, cdata: false, separator: "", ...noDirectives(place) };
    return this.addContent(parent, identity, node);
  }

  /** Refuses a second path to the same text or wildcard, since the two values would be run together. */
  private addContent(parent: OpenNode, identity: string | undefined, node: ContentNode): ContentNode {
    const earlier = identity === undefined ? undefined : parent.leaves.get(identity);
    if (earlier) {
      const { name } = parent.owner;
      const message = `${quoted(name)} already has this content, from line ${earlier.line}`;
      const hint = `Take one out, or tell two elements apart: ${name}[1], ${name}[2].`;
      this.faults.add("DUPLICATE_NODE", message, node.place, hint);
    }
    if (identity !== undefined) parent.leaves.set(identity, node.place);
    parent.node.children.push(node);
    this.inheritances.set(node, { parent });
    return node;
  }

  private addLeaf(parent: OpenNode, segment: PathSegment, { place, value }: Entry, directives: BlockDirectives): void {
    const template = this.template(this.leafValue(value, place, directives));
    const identity = directives.isShared ? segment.identity : undefined;
    const wildcard: WildcardNode = { kind: "wildcard", template, cdata: false, ...noDirectives(place) };
    let node: ContentNode | AttributeNode;
    if (segment.kind === "text") node = this.addText(parent, identity, place, template, false);
    else if (segment.kind === "elements") node = this.addContent(parent, identity, wildcard);
    else if (segment.kind === "attributes") node = this.addAttribute(parent, wildcard);
    else if (segment.kind === "comment")
      node = this.addContent(parent, identity, { kind: "comment", template, ...noDirectives(place) });
    else {
      const attribute = attributeNode(segment.name, template, place);
      node = this.addAttribute(parent, { ...attribute, ...named(segment.name, directives.own.name) });
    }
    if (node.kind === "text") node.separator = directives.own.separator ?? "";
    this.apply(node, this.inheritances.get(node) ?? {}, directives);
  }

  private leafValue(value: Tree, place: Place, directives: BlockDirectives): Tree {
    if (value.kind !== "map") return value;
    const paths = [...value.entries].filter(([key]) => !isDirective(key));
    for (const [key, entry] of paths) {
      const message = `${quoted(key)} cannot stand inside an attribute, a text(), a comment() or a *`;
      this.faults.add("BAD_PATH", message, entry.place, "Its block takes only directives; the text is $value.");
    }
    const template = directives.template?.value;
    if (!template && paths.length === 0)
      this.faults.add("MISSING_KEY", "this block needs $value", place, "Add $value: ${name}");
    return template?.kind === "scalar" ? template : { kind: "faulty", place };
  }

  private addAttribute<Node extends AttributeNode | WildcardNode>(parent: OpenNode, node: Node): Node {
    const { place } = node;
    const name = node.kind === "attribute" ? node.name : "*";
    const identity = this.namespaces.expand(name, place);
    const earlier = parent.attributes.get(identity);
    this.inheritances.set(node, { parent });
    if (name === "xmlns") {
      const hint = 'Declare it at the top: namespaces: { default: "urn:…" }';
      this.faults.add("BAD_NAMESPACE", "xmlns is no attribute", place, hint);
    } else if (parent.repeats) {
      const hint = "Move it out of the . block, or onto an element inside it.";
      this.faults.add("DUPLICATE_NODE", `@${name} would repeat with the . block around it`, place, hint);
    } else if (parent.joins) {
      const hint = "Put $from on the attribute's element, and any repeat of that element on a . block around it.";
      this.faults.add("MISPLACED_DIRECTIVE", `@${name} cannot stand in a . block that has $from`, place, hint);
    } else if (earlier) {
      const message = `${quoted(parent.owner.name)} already has the attribute @${name}, from line ${earlier.line}`;
      this.faults.add("DUPLICATE_NODE", message, place, "Keep one. To choose its value, write ${=test ? a : b}.");
    } else {
      node.conditions.push(...parent.conditions);
      parent.attributes.set(identity, place);
      parent.owner.attributes.push(node);
    }
    return node;
  }

  /** A template with a fault becomes an empty one, so that later checks report nothing more about it. */
  private template(value: Tree): Template {
    const scalar = expectScalar(value, "a node's value", "a template or a block", this.faults);
    return (scalar && parseTemplate(scalar, this.faults)) ?? { parts: [], place: value.place };
  }

  private apply(
    node: ContentNode | AttributeNode,
    inheritance: Inheritance,
    { own, inherited, written }: BlockDirectives,
  ): void {
    const { join, repeat, sort = [], conditions = [], checks = [] } = own;
    if (join) node.join = join;
    if (repeat) node.repeat = repeat;
    node.sort.push(...sort);
    node.conditions.push(...conditions);
    node.checks.push(...checks);
    const placeOf = (name: string): Place => written.entries.get(name)?.place ?? node.place;
    for (const key of Object.keys(inherited) as (keyof NodeSettings)[]) {
      const earlier = inheritance.settings?.[key];
      if (earlier === undefined || earlier === inherited[key]) continue;
      const message = `another path gives this element $${key}: ${earlier}`;
      this.faults.add("DUPLICATE_NODE", message, placeOf(`$${key}`), "Keep one of the two.");
    }
    inheritance.settings = { ...inherited, ...inheritance.settings };
    if (inherited.empty === "nil") this.namespaces.declareXsiForNil(placeOf("$empty"));
  }

  /** A parent was registered before its children, so its settings are complete by the time they take them over. */
  private inherit(): void {
    for (const [node, inheritance] of this.inheritances) {
      inheritance.settings = { ...inheritance.parent?.settings, ...inheritance.settings };
      node.empty = inheritance.settings.empty ?? "keep";
      if ("cdata" in node) node.cdata = inheritance.settings.cdata ?? false;
    }
    for (const { node, attributes } of this.elements) {
      const place = attributes.get(XSI_NIL);
      if (place && node.children.some((child) => child.kind === "text" && child.empty === "nil")) {
        this.faults.add("DUPLICATE_NODE", "$empty: nil already writes xsi:nil here", place, "Keep one of the two.");
      }
    }
  }
}
