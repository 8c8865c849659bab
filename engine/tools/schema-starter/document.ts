// The `document` of a starter, as lines of YAML.
import type { EmptyPolicy } from "../../language/definition.ts";
import type { SchemaNode } from "../nodes/schema-node.ts";
import { determines } from "../pairing/columns.ts";
import type { Placement } from "../pairing/placement.ts";
import { comment, reference, yaml } from "../starter/yaml-text.ts";
import { listComment } from "./comments.ts";
import { type Prefixes, xsiTypeOf } from "./names.ts";
import { flattenOutline, type OutlineNode } from "./outline.ts";

interface ParentState {
  /** The `$empty` that is inherited. */
  policy: EmptyPolicy | undefined;
  /** Nothing around it is dropped for being empty. */
  isAlwaysWritten: boolean;
}

/** Whether rows that agree in all the columns of `keys` can differ in one of those of `nodes`. */
function variesWithin(keys: readonly OutlineNode[], nodes: readonly OutlineNode[]): boolean {
  const columns = keys.flatMap(({ column }) => column ?? []);
  if (columns.length === 0) return false;
  const key = {
    ...columns[0],
    cells: columns[0].cells.map((_, row) => JSON.stringify(columns.map(({ cells }) => cells[row]))),
  };
  return nodes.some(({ column }) => column && !determines(key, column));
}

export class DocumentYaml {
  private readonly placement: Placement;
  private readonly prefixes: Prefixes;
  private readonly fields: ReadonlyMap<OutlineNode, string>;
  /** The repeating elements beside the rows that need groups of their own. Each is found before it is written. */
  private readonly innerGroups = new Set<OutlineNode>();

  constructor(placement: Placement, prefixes: Prefixes, fields: ReadonlyMap<OutlineNode, string>) {
    this.placement = placement;
    this.prefixes = prefixes;
    this.fields = fields;
  }

  lines(root: OutlineNode): string[] {
    return this.linesOf(root, this.prefixes.key(root.schemaNode), { policy: undefined, isAlwaysWritten: true });
  }

  private linesOf(node: OutlineNode, key: string, parent: ParentState): string[] {
    const { schemaNode, unused, otherBranches } = node;
    const children = node.children.filter(({ isGap }) => !isGap);
    const condition = this.conditionOf(node);
    const isAlwaysWritten = condition !== undefined || (parent.isAlwaysWritten && !node.optional);
    const policy = this.policyOf(node, isAlwaysWritten, parent);
    const typeName = xsiTypeOf(schemaNode);
    const keys = children.map((child) => this.prefixes.key(child.schemaNode));
    const head = [
      ...this.repeatOf(node),
      ...(condition ? [`$if: ${condition}`] : []),
      ...(policy === parent.policy ? [] : [`$empty: ${policy}`]),
      ...(typeName ? [`"@xsi:type": ${yaml(this.prefixes.spell(typeName))}`] : []),
    ];
    const inner = children.flatMap((child, at) => {
      const namesakes = keys.flatMap((other, index) => (other === keys[at] ? [index] : []));
      const position = namesakes.length > 1 ? `[${namesakes.indexOf(at) + 1}]` : "";
      const lines = this.linesOf(child, keys[at] + position, { policy, isAlwaysWritten });
      if (!child.inRows) return lines;
      return [...(children[at - 1]?.inRows ? [] : [".:", "  $each: row"]), ...indented(lines)];
    });
    const value = this.templateOf(node);
    const remark = comment(this.remarkOn(node));
    const left = value === undefined && unused.length > 0 ? listComment("Optional:", this.keysOf(unused)) : [];
    const body = [...head, ...inner];
    const isLeaf = value !== undefined && body.length === 1 && body[0].startsWith("$empty");
    const inline = isLeaf ? `{ ${body[0]}, $value: ${value.startsWith('"') ? value : yaml(value)} }` : (value ?? "{}");
    const lines =
      body.length === 0 || isLeaf
        ? [`${yaml(key)}: ${inline}${remark}`, ...indented(left)]
        : [`${yaml(key)}:${remark}`, ...indented([...body, ...(value === undefined ? left : [`text(): ${value}`])])];
    const branches = otherBranches.flatMap((branch) => this.branches(branch));
    return branches.length > 0 ? [...listComment(`Instead of ${key}:`, branches, " |"), ...lines] : lines;
  }

  private templateOf(node: OutlineNode): string | undefined {
    const field = this.fields.get(node);
    const fixed = node.schemaNode.declaration?.fixed ?? node.constant;
    if (field !== undefined) return reference(field);
    return fixed === undefined ? undefined : yaml(fixed.replaceAll("${", () => "$${"));
  }

  private remarkOn({ schemaNode, hasValue, column, constant }: OutlineNode): string {
    if (constant !== undefined) return "from the sample";
    if (schemaNode.withGroups.some(({ isWildcard }) => isWildcard))
      return "Some element is required here; this one stands in.";
    return hasValue && !column ? "required; no column fits" : "";
  }

  /** A repeating element around the rows is written once for each set of its own values. */
  private repeatOf(node: OutlineNode): string[] {
    const { row, rowPath } = this.placement;
    const { schemaNode } = node;
    if (schemaNode === row) return ["$each: row"];
    if (this.innerGroups.has(node)) return this.groupBy(flattenOutline(node));
    if (!rowPath.includes(schemaNode) || schemaNode.repeats === 1) return [];
    const lists: OutlineNode[] = [];
    const single = (outer: OutlineNode): OutlineNode[] => [
      outer,
      ...outer.children.flatMap((child) => {
        if (child.schemaNode.repeats === 1) return single(child);
        if (!rowPath.includes(child.schemaNode)) lists.push(child);
        return [];
      }),
    ];
    const singles = single(node);
    // An order whose lines have two tax rates is one order with two tax elements, and not two orders.
    for (const list of lists) if (variesWithin(singles, flattenOutline(list))) this.innerGroups.add(list);
    // Nor does a list tell orders apart: a due date that only an order's first line has would make it two.
    const hasKey = singles.some(({ column }) => column);
    return this.groupBy(hasKey ? singles : [...singles, ...lists.flatMap(flattenOutline)]);
  }

  private groupBy(nodes: readonly OutlineNode[]): string[] {
    const keys = [...new Set(nodes.flatMap((inner) => this.fields.get(inner) ?? []))];
    return keys.length > 0 ? [`$group: [${keys.map(yaml).join(", ")}]`] : [];
  }

  /**
   * The `$if` of an optional element, where `$empty: omit` is not enough. That cannot drop an element which also holds
   * constants, and it would drop a required child whose column is empty.
   */
  private conditionOf(node: OutlineNode): string | undefined {
    const { optional, optionalGroup, children } = node;
    if (!optional) return undefined;
    const isNeeded =
      (optionalGroup.length > 1 && mayBeBlank(node)) ||
      holdsBlank(node) ||
      (children.length > 0 && node.hasValue) ||
      flattenOutline(node).some((inner) =>
        inner.column ? !this.triggersElement(inner) : inner.hasValue || inner.children.length === 0,
      );
    const triggers = isNeeded
      ? optionalGroup.flatMap(flattenOutline).filter((inner) => inner.column && this.triggersElement(inner))
      : [];
    const tests = triggers.map((trigger) => {
      const name = this.fields.get(trigger) ?? "";
      return `${/^(?!(true|false|null|this)$)[A-Za-z_]\w*$/.test(name) ? name : `col("${name}")`} != ""`;
    });
    return [...new Set(tests)].join(" || ") || undefined;
  }

  /**
   * Whether a value in this node is a reason to write the optional element around it. An attribute such as a unit is
   * not, unless its element can be nil.
   */
  private triggersElement({ schemaNode, column }: OutlineNode): boolean {
    const nodes = [...this.fields.keys()];
    const owner = nodes.find((other) => other.column && other.schemaNode === schemaNode.parent);
    if (!owner || schemaNode.kind !== "attribute") return true;
    return isDeclaredNillable(owner.schemaNode) && nodes.filter((other) => other.column === column).length === 1;
  }

  /** A required element stays, even if all that it holds is optional and empty. */
  private policyOf(node: OutlineNode, isAlwaysWritten: boolean, parent: ParentState): EmptyPolicy {
    const { schemaNode, hasValue, children } = node;
    if (schemaNode.kind === "attribute" && parent.policy === "nil") return "nil";
    if (hasValue) return isAlwaysWritten && canBeNil(node) ? "nil" : "omit";
    if (parent.policy === undefined) return "omit";
    if (!flattenOutline(node).some((inner) => inner.hasValue)) return parent.policy;
    const { row, rowPath } = this.placement;
    // If there are no rows, the optional elements around them are not written.
    const isOptionalRowStep = (step: SchemaNode): boolean => rowPath.includes(step) && step.isOptional;
    const keepsParent = (child: OutlineNode): boolean =>
      !child.optional && !isOptionalRowStep(child.schemaNode) && !isConstantAttribute(child);
    const needsNoKeep = schemaNode === row || isOptionalRowStep(schemaNode) || children.some(keepsParent);
    return isAlwaysWritten && node.optionalGroup.length !== 1 && !needsNoKeep ? "keep" : "omit";
  }

  private branches(schemaNode: SchemaNode): string[] {
    const typeName = xsiTypeOf(schemaNode);
    if (typeName) return [`${this.prefixes.key(schemaNode)} with xsi:type ${this.prefixes.spell(typeName)}`];
    if (schemaNode.kind === "choice") return schemaNode.content.flatMap((inner) => this.branches(inner));
    return [this.keysOf(schemaNode.ungrouped).join(", ")].filter(Boolean);
  }

  private keysOf(nodes: readonly SchemaNode[]): string[] {
    return [...new Set(nodes.map((node) => this.prefixes.key(node)))];
  }
}

function isConstantAttribute({ schemaNode, hasValue }: OutlineNode): boolean {
  return schemaNode.kind === "attribute" && !hasValue;
}

function canBeNil({ schemaNode, children }: OutlineNode): boolean {
  return isDeclaredNillable(schemaNode) && children.every((child) => child.schemaNode.kind === "attribute");
}

/** It is valid with all its columns empty. */
function mayBeBlank(node: OutlineNode): boolean {
  return (!node.hasValue || canBeNil(node)) && node.children.every((child) => child.optional || mayBeBlank(child));
}

/** It requires a node that must be written even if that node's own column is empty. */
function holdsBlank({ children }: OutlineNode): boolean {
  return children.some(
    (child) => !child.optional && (mayBeBlank(child) || (child.hasValue && canBeNil(child)) || holdsBlank(child)),
  );
}

export function isDeclaredNillable({ declaration }: SchemaNode): boolean {
  return declaration !== undefined && "nillable" in declaration && declaration.nillable;
}

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}
