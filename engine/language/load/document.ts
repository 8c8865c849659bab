// From the blocks and paths of `document` to one tree of nodes.
import { type Place, quoted } from "../../base/errors.ts";
import type {
  AttributeNode,
  ContentNode,
  ElementNode,
  Expression,
  InlineNode,
  Template,
  WildcardNode,
} from "../definition.ts";
import { emptyElement, noDirectives } from "./defaults.ts";
import type { NodeSettings } from "./directive-table.ts";
import { type BlockDirectives, isDirective, readDirectives } from "./directives.ts";
import type { Faults } from "./faults.ts";
import { LIMITS } from "./limits.ts";
import { type Namespaces, XSI_NIL } from "./namespaces.ts";
import { type PathSegment, parsePath } from "./paths.ts";
import { soleRoot } from "./root.ts";
import { parseTemplate } from "./templates.ts";
import { type Dict, type Entry, expectScalar, type Tree } from "./tree.ts";
import { stopTooDeep } from "./yaml-syntax.ts";

/** A node's inherited settings. A later path can still add to them, so they are passed down only at the end. */
interface Style {
  parent?: Style;
  settings?: NodeSettings;
}

/** An element or a `.` block that is being filled. */
interface Container extends Style {
  node: ElementNode | InlineNode;
  depth: number;
  /** The element that takes its attributes, and their expanded names. */
  owner: ElementNode;
  attributes: Map<string, Place>;
  /** Of the `.` blocks between it and the owner. */
  conditions: Expression[];
  repeats: boolean;
  shared: Map<string, Container>;
  leaves: Map<string, Place>;
}

export function readDocument(tree: Tree, namespaces: Namespaces, faults: Faults): ElementNode | undefined {
  if (tree.kind === "map") return new DocumentReader(namespaces, faults).read(tree);
  if (tree.kind === "faulty") return undefined;
  return faults.add(
    "BAD_ROOT",
    "document must be a block",
    tree.place,
    "Write the root element's name under it, as a key.",
  );
}

class DocumentReader {
  private readonly namespaces: Namespaces;
  private readonly faults: Faults;
  private readonly styles = new Map<ContentNode | AttributeNode, Style>();
  private readonly elements: Container[] = [];

  constructor(namespaces: Namespaces, faults: Faults) {
    this.namespaces = namespaces;
    this.faults = faults;
  }

  read(block: Dict): ElementNode | undefined {
    const top = this.open(emptyElement("", block.place), undefined);
    const before = this.faults.count;
    this.fill(top, block, readDirectives(block, "document", this.faults));
    this.inherit();
    return soleRoot(top.owner, this.faults.count > before, this.faults);
  }

  private fill(container: Container, value: Tree, directives: BlockDirectives | undefined): void {
    if (directives) this.apply(container.node, container, directives);
    if (value.kind !== "map") {
      this.addValue(container, value);
      return;
    }
    for (const [key, entry] of value.entries) {
      if (!isDirective(key)) this.addPath(container, key, entry);
      else if (entry === directives?.template) this.addValue(container, entry.value);
    }
  }

  private addPath(container: Container, path: string, { place, value }: Entry): void {
    const segments = parsePath(path, place, this.faults);
    if (!segments) {
      // What the block holds can still be checked.
      const directives = readDirectives(value, "element", this.faults);
      this.fill(this.open(emptyElement(path, place), container), value, directives);
      return;
    }
    const last = segments[segments.length - 1];
    const parent = segments
      .slice(0, -1)
      .reduce((outer, segment) => this.element(outer, segment, place, true), container);
    const directives = readDirectives(value, last.kind, this.faults);
    const siblings = parent.node.children;
    if (last.kind === "element") this.fill(this.element(parent, last, place, directives.isShared), value, directives);
    else if (last.kind !== "inline") this.addLeaf(parent, last, { place, value }, directives);
    else if (value.kind !== "map") this.addText(parent, last.identity, place, this.template(value), false);
    else this.addInline(parent, { place, value }, directives);
    // With its repeat unreadable, the node's content would be checked against the wrong rows, so it is left out.
    if (directives.repeats && !directives.own.repeat && parent.depth > 0) siblings.pop();
  }

  private element(parent: Container, segment: PathSegment, place: Place, isShared: boolean): Container {
    const known = isShared ? parent.shared.get(segment.identity) : undefined;
    if (known) return known;
    this.namespaces.expand(segment.name, place);
    const container = this.open(emptyElement(segment.name, place), parent);
    parent.node.children.push(container.node);
    if (isShared) parent.shared.set(segment.identity, container);
    for (const { name, text } of segment.predicates) {
      const template = { parts: text === "" ? [] : [text], place };
      this.addAttribute(container, { kind: "attribute", name, template, predicate: true, ...noDirectives(place) });
    }
    return container;
  }

  private open(node: ElementNode, parent: Container | undefined): Container {
    const depth = parent ? parent.depth + 1 : 0;
    if (depth > LIMITS.depth) stopTooDeep(node.place, this.faults);
    const fresh = { attributes: new Map(), conditions: [], repeats: false, shared: new Map(), leaves: new Map() };
    const container: Container = { parent, node, owner: node, depth, ...fresh };
    this.styles.set(node, container);
    this.elements.push(container);
    return container;
  }

  private addInline(parent: Container, { place, value }: Entry, directives: BlockDirectives): void {
    if (directives.written.entries.size === 0) {
      this.fill(parent, value, undefined);
      return;
    }
    const node: InlineNode = { kind: "inline", children: [], ...noDirectives(place) };
    const container: Container = {
      parent,
      node,
      owner: parent.owner,
      depth: parent.depth + 1,
      attributes: parent.attributes,
      conditions: [...parent.conditions, ...(directives.own.conditions ?? [])],
      repeats: parent.repeats || directives.repeats,
      shared: new Map(),
      leaves: new Map(),
    };
    this.styles.set(node, container);
    parent.node.children.push(node);
    this.fill(container, value, directives);
  }

  private addValue(container: Container, value: Tree): void {
    this.addText(container, "$value", value.place, this.template(value), container.node.kind === "element");
  }

  private addText(
    parent: Container,
    identity: string | undefined,
    place: Place,
    template: Template,
    direct: boolean,
  ): ContentNode {
    const node: ContentNode = { kind: "text", template, direct, cdata: false, separator: "", ...noDirectives(place) };
    return this.addContent(parent, identity, node);
  }

  /** Two paths that end in the same leaf would run their texts together. */
  private addContent(parent: Container, identity: string | undefined, node: ContentNode): ContentNode {
    const earlier = identity === undefined ? undefined : parent.leaves.get(identity);
    if (earlier) {
      const hint = `Take one out, or tell two elements apart: ${parent.owner.name}[1], ${parent.owner.name}[2].`;
      this.faults.add(
        "DUPLICATE_NODE",
        `${quoted(parent.owner.name)} already has this content, from line ${earlier.line}`,
        node.place,
        hint,
      );
    }
    if (identity !== undefined) parent.leaves.set(identity, node.place);
    parent.node.children.push(node);
    this.styles.set(node, { parent });
    return node;
  }

  private addLeaf(parent: Container, segment: PathSegment, { place, value }: Entry, directives: BlockDirectives): void {
    const template = this.template(this.leafValue(value, place, directives));
    const identity = directives.isShared ? segment.identity : undefined;
    const wildcard: WildcardNode = { kind: "wildcard", template, cdata: false, ...noDirectives(place) };
    let node: ContentNode | AttributeNode;
    if (segment.kind === "text") node = this.addText(parent, identity, place, template, false);
    else if (segment.kind === "elements") node = this.addContent(parent, identity, wildcard);
    else if (segment.kind === "attributes") node = this.addAttribute(parent, wildcard);
    else
      node = this.addAttribute(parent, {
        kind: "attribute",
        name: segment.name,
        template,
        predicate: false,
        ...noDirectives(place),
      });
    if (node.kind === "text") node.separator = directives.own.separator ?? "";
    this.apply(node, this.styles.get(node) ?? {}, directives);
  }

  private leafValue(value: Tree, place: Place, directives: BlockDirectives): Tree {
    if (value.kind !== "map") return value;
    const paths = [...value.entries].filter(([key]) => !isDirective(key));
    for (const [key, entry] of paths) {
      const hint = "Its block takes only directives; the text is $value.";
      this.faults.add(
        "BAD_PATH",
        `${quoted(key)} cannot stand inside an attribute, a text() or a *`,
        entry.place,
        hint,
      );
    }
    const template = directives.template?.value;
    if (!template && paths.length === 0)
      this.faults.add("MISSING_KEY", "this block needs $value", place, "Add $value: ${name}");
    return template?.kind === "scalar" ? template : { kind: "faulty", place };
  }

  private addAttribute<Node extends AttributeNode | WildcardNode>(parent: Container, node: Node): Node {
    const { place } = node;
    const name = node.kind === "attribute" ? node.name : "*";
    const identity = this.namespaces.expand(name, place);
    const earlier = parent.attributes.get(identity);
    this.styles.set(node, { parent });
    if (name === "xmlns") {
      this.faults.add(
        "BAD_NAMESPACE",
        "xmlns is no attribute",
        place,
        'Declare it at the top: namespaces: { default: "urn:…" }',
      );
    } else if (parent.repeats) {
      const hint = "Move it out of the . block, or onto an element inside it.";
      this.faults.add("DUPLICATE_NODE", `@${name} would repeat with the . block around it`, place, hint);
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

  /** A faulty one stands as a value that no later check objects to. */
  private template(value: Tree): Template {
    const scalar = expectScalar(value, "a node's value", "a template or a block", this.faults);
    return (scalar && parseTemplate(scalar, this.faults)) ?? { parts: [], place: value.place };
  }

  private apply(node: ContentNode | AttributeNode, style: Style, { own, inherited, written }: BlockDirectives): void {
    const { repeat, sort = [], conditions = [], checks = [] } = own;
    if (repeat) node.repeat = repeat;
    node.sort.push(...sort);
    node.conditions.push(...conditions);
    node.checks.push(...checks);
    const placeOf = (name: string): Place => written.entries.get(name)?.place ?? node.place;
    for (const key of Object.keys(inherited) as (keyof NodeSettings)[]) {
      const earlier = style.settings?.[key];
      if (earlier === undefined || earlier === inherited[key]) continue;
      const message = `another path gives this element $${key}: ${earlier}`;
      this.faults.add("DUPLICATE_NODE", message, placeOf(`$${key}`), "Keep one of the two.");
    }
    style.settings = { ...inherited, ...style.settings };
    if (inherited.empty === "nil") this.namespaces.needNil(placeOf("$empty"));
  }

  /** A parent was registered before its children, so its settings are complete by the time they take them over. */
  private inherit(): void {
    for (const [node, style] of this.styles) {
      style.settings = { ...style.parent?.settings, ...style.settings };
      node.empty = style.settings.empty ?? "keep";
      if ("cdata" in node) node.cdata = style.settings.cdata ?? false;
    }
    for (const { node, attributes } of this.elements) {
      const place = attributes.get(XSI_NIL);
      if (place && node.children.some((child) => child.kind === "text" && child.empty === "nil")) {
        this.faults.add("DUPLICATE_NODE", "$empty: nil already writes xsi:nil here", place, "Keep one of the two.");
      }
    }
  }
}
