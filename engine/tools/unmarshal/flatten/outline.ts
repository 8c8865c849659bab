// The outline of a document: one node for each different path in it, with counts of what was found there.
import { InputError } from "../../../base/errors.ts";
import type { InputLimits } from "../../../sources/settings.ts";

/** An `element` is XML's, a `key` is that of a JSON object, and an `item` is in a JSON array or at the top of JSON. */
export type NodeKind = "element" | "attribute" | "key" | "item";

export interface NodeName {
  kind: NodeKind;
  /** Empty for an item. */
  local: string;
  uri: string;
  prefix: string;
}

export const ITEM: NodeName = { kind: "item", local: "", uri: "", prefix: "" };

export interface OutlineNode extends NodeName {
  /** Its index in `Outline.nodes`. */
  id: number;
  parent: OutlineNode | undefined;
  /** By `identityOf`, in the order of their first appearance. */
  children: Map<string, OutlineNode>;
  /** Where it first occurs. */
  line: number;
  /** How often it occurs in the document, and at most in one occurrence of its parent. */
  count: number;
  mostInOneParent: number;
  /** How many of its occurrences have a text of their own that is more than layout. */
  texts: number;
  isArray: boolean;
  /** Which occurrence of its parent it was last seen in, and how often there. */
  lastParent: number;
  inLastParent: number;
  /** The node that started next after its latest occurrence. */
  next: OutlineNode | undefined;
}

/** Equal for siblings that are the same node, whatever their prefixes. */
export function identityOf({ kind, local, uri }: NodeName): string {
  // No XML name has a space or an @. No key starts with a lone surrogate, since the JSON reader refuses those.
  if (kind === "item") return "\ud800";
  const name = uri === "" ? local : `${local} ${uri}`;
  return kind === "attribute" ? `@${name}` : name;
}

export function childrenOf(node: OutlineNode): OutlineNode[] {
  return [...node.children.values()];
}

export function itemsOf(node: OutlineNode): OutlineNode | undefined {
  return node.children.get(identityOf(ITEM));
}

/** From the node's parent outwards. */
export function ancestorsOf({ parent }: OutlineNode): OutlineNode[] {
  return parent ? [parent, ...ancestorsOf(parent)] : [];
}

/** How many texts the document has in this node and below it. */
export function valuesIn(node: OutlineNode): number {
  return childrenOf(node).reduce((sum, child) => sum + valuesIn(child), node.texts);
}

export class Outline {
  readonly nodes: OutlineNode[] = [];
  /** Stands above the root element, or above the outermost JSON values. */
  readonly document: OutlineNode;
  private readonly limits: InputLimits;
  private namesLength = 0;
  private latest: OutlineNode;

  constructor(limits: InputLimits) {
    this.limits = limits;
    this.document = this.add(ITEM, undefined, 1);
    this.document.count = 1;
    this.latest = this.document;
  }

  /** Counts one occurrence of a child in the latest occurrence of `parent`. */
  occurrence(parent: OutlineNode, name: NodeName, line: number): OutlineNode {
    const { latest } = this;
    // Records mostly have the same nodes in the same order, and comparing a name is faster than looking it up.
    let node = latest.next;
    if (node?.parent !== parent || node.local !== name.local || node.kind !== name.kind || node.uri !== name.uri)
      node = parent.children.get(identityOf(name)) ?? this.add(name, parent, line);
    latest.next = node;
    this.latest = node;
    node.count++;
    node.inLastParent = node.lastParent === parent.count ? node.inLastParent + 1 : 1;
    node.lastParent = parent.count;
    if (node.inLastParent > node.mostInOneParent) node.mostInOneParent = node.inLastParent;
    return node;
  }

  private add({ kind, local, uri, prefix }: NodeName, parent: OutlineNode | undefined, line: number): OutlineNode {
    this.namesLength += local.length + uri.length;
    // A column that holds an array's item takes two nodes, and some nodes stand around the records.
    if (this.nodes.length > 2 * this.limits.columns + 100 || this.namesLength > this.limits.recordBytes + 2 ** 20) {
      const message = `the document has too many different names for the limit of ${this.limits.columns} columns`;
      const hint = "Raise input.limits.columns and input.limits.recordBytes, or give a mapping with a document.";
      throw new InputError("TOO_MANY_COLUMNS", message, { line, hint });
    }
    const node: OutlineNode = {
      kind,
      local: copyOf(local),
      uri: copyOf(uri),
      prefix: copyOf(prefix),
      id: this.nodes.length,
      parent,
      children: new Map(),
      line,
      count: 0,
      mostInOneParent: 0,
      texts: 0,
      isArray: false,
      lastParent: 0,
      inLastParent: 0,
      next: undefined,
    };
    this.nodes.push(node);
    parent?.children.set(identityOf(node), node);
    return node;
  }
}

/** A name is a slice of a large block of the input, and would keep all of that in memory unless it is copied. */
function copyOf(name: string): string {
  return Buffer.from(name).toString();
}
