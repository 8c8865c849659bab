// The columns that the nodes inside a record become: their names, such as `author.name` and `tags.0`, and their order.
import { InputError } from "../../../base/errors.ts";
import { groupBy } from "../../group-by.ts";
import { ColumnOrder } from "../column-order.ts";
import { childrenOf, identityOf, type OutlineNode } from "./outline.ts";

export interface NamingRules {
  /** Whether the items at this name go into one cell, and so get no numbers. */
  isOneCell(name: string): boolean;
  /** What is taken off the front of a record's own keys. */
  keyPrefix: string;
  maxColumns: number;
}

/** A place in a record, such as its second `tag`. It is a column if it holds text, and may have places inside it. */
export class FlatNode {
  readonly path: string;
  readonly shape: Shape;
  /** Its text goes into a cell. */
  readonly isColumn: boolean;
  /** If it is an array, its items go into that cell too. */
  private readonly isOneCell: boolean;
  /** The column's name, which is set when it first gets a value. */
  column: string | undefined;
  /** For each kind of child, its first, second and further occurrence. */
  private children: Map<Shape, FlatNode[]> | undefined;
  private order: ColumnOrder<Shape> | undefined;
  /** The sibling that was last noted in its parent's `order` as standing before it. */
  private before: Shape | undefined;

  constructor(path: string, shape: Shape, isOneCell = false) {
    this.path = path;
    this.shape = shape;
    this.isColumn = shape.hasText || isOneCell;
    this.isOneCell = isOneCell;
  }

  /** `before` is the sibling that stood right before it. */
  child(shape: Shape, index: number, before: Shape | undefined, rules: NamingRules): FlatNode {
    if (this.isOneCell) return this;
    this.children ??= new Map();
    let occurrences = this.children.get(shape);
    if (!occurrences) {
      occurrences = [this.newChild(shape, 0, undefined, rules)];
      this.children.set(shape, occurrences);
    }
    occurrences[index] ??= this.newChild(shape, index, occurrences[0], rules);
    const child = occurrences[index];
    if (index === 0 && before && before !== child.before) {
      child.before = before;
      this.order ??= new ColumnOrder();
      this.order.note(shape, before);
    }
    return child;
  }

  private newChild(shape: Shape, index: number, first: FlatNode | undefined, rules: NamingRules): FlatNode {
    const base = this.shape.isRecord ? this.shape.prefix : this.path;
    const name = shape.label === undefined ? base : joined(base, shape.label);
    const isOneCell = shape.label !== undefined && holdsOnlyValues(shape) && rules.isOneCell(name);
    if (isOneCell && first) return first;
    const path = shape.repeats && !isOneCell ? joined(name, String(index)) : name;
    return new FlatNode(path, shape, isOneCell);
  }

  /** The names of its own column and of those inside it, in the order of the records. */
  columns(): string[] {
    const shapes = [...(this.children?.keys() ?? [])];
    const inside = (this.order?.sorted(shapes) ?? shapes).flatMap((shape) => this.children?.get(shape) ?? []);
    return [...(this.column === undefined ? [] : [this.column]), ...inside.flatMap((node) => node.columns())];
  }
}

/** What the outline's nodes at one path inside a record have in common. Records at several paths share their shapes. */
export interface Shape {
  /** Its step in a column's name. An array's item has only its number. */
  label: string | undefined;
  repeats: boolean;
  /** False for a node that only holds others. */
  hasText: boolean;
  isAttribute: boolean;
  children: Shape[];
  /** It is a record, or a parent of records. */
  isRecord: boolean;
  /** For those, what the names of the columns inside start with. */
  prefix: string;
}

export class FlatColumns {
  /** By the id of an outline's node. */
  readonly shapes: Shape[] = [];
  readonly rules: NamingRules;
  private readonly taken = new Set<string>();

  constructor(rules: NamingRules) {
    this.rules = rules;
  }

  /** `name` is that of the column for the nodes' own text. `isLeftOut` picks the children that are read elsewhere. */
  root(
    nodes: readonly OutlineNode[],
    name: string,
    prefix: string,
    isLeftOut: (node: OutlineNode) => boolean,
  ): FlatNode {
    const shape = this.shapeOf(nodes, undefined, isLeftOut, this.rules.keyPrefix);
    Object.assign(shape, { isRecord: true, prefix, hasText: nodes.some(({ texts }) => texts > 0) });
    return new FlatNode(name, shape);
  }

  /** A name that no other column has. */
  claim(wanted: string, line: number): string {
    const { taken, rules } = this;
    if (taken.size >= rules.maxColumns) {
      const message = `the records have more columns than the limit of ${rules.maxColumns}`;
      const hint = "If a long list makes them, name its path with --record. Or raise input.limits.columns.";
      throw new InputError("TOO_MANY_COLUMNS", message, { line, hint });
    }
    let name = wanted;
    for (let number = 2; taken.has(name); number++) name = `${wanted}_${number}`;
    taken.add(name);
    return name;
  }

  private shapeOf(
    nodes: readonly OutlineNode[],
    label: string | undefined,
    isLeftOut: (node: OutlineNode) => boolean,
    keyPrefix = "",
  ): Shape {
    const inside = nodes.flatMap(childrenOf).filter((child) => !isLeftOut(child));
    const byIdentity = groupBy(inside, identityOf);
    const byName = groupBy([...byIdentity.values()], ([{ local }]) => local);
    const children = [...byIdentity.values()].map((same) => {
      const label = labelOf(same[0], byName);
      const isPrefixed = same[0].kind === "key" && label !== keyPrefix && label?.startsWith(keyPrefix);
      return this.shapeOf(same, isPrefixed ? label?.slice(keyPrefix.length) : label, isLeftOut);
    });
    const shape: Shape = {
      label,
      repeats: nodes.some(({ kind, mostInOneParent }) => kind === "item" || mostInOneParent > 1),
      hasText: children.length === 0 || nodes.some(({ texts }) => texts > 0),
      isAttribute: nodes[0]?.kind === "attribute",
      children,
      isRecord: false,
      prefix: "",
    };
    for (const { id } of nodes) this.shapes[id] = shape;
    return shape;
  }
}

/** Whether it is a plain value, or an array of such. */
function holdsOnlyValues({ children }: Shape): boolean {
  return children.every((child) => child.label === undefined && child.children.length === 0);
}

function joined(path: string, step: string): string {
  return path === "" ? step : `${path}.${step}`;
}

/** The bare name, with an @, a prefix or backslashes only where a sibling's column could have the same name. */
function labelOf({ kind, local, prefix }: OutlineNode, siblings: Map<string, OutlineNode[][]>): string | undefined {
  if (kind === "item") return undefined;
  if (local === "") return "_";
  const namesakes = (siblings.get(local) ?? []).map(([node]) => node);
  const hasPrefix = prefix !== "" && namesakes.filter((other) => other.kind === kind).length > 1;
  const hasAt = kind === "attribute" && namesakes.some((other) => other.kind === "element");
  const firstStep = local.includes(".") ? siblings.get(local.slice(0, local.indexOf("."))) : undefined;
  const looksNested = firstStep?.flat().some((other) => other.children.size > 0 || other.mostInOneParent > 1);
  return (hasAt ? "@" : "") + (hasPrefix ? `${prefix}:` : "") + (looksNested ? local.replaceAll(".", "\\.") : local);
}
