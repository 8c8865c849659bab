// The nodes that the starter writes: those that are required, and those on the way to a column's node.
import { MappingError, quoted } from "../../base/errors.ts";
import type { SurveyedColumn } from "../starter/survey.ts";
import { minSize, simplestBranch } from "./min-size.ts";
import type { Placement } from "./placement.ts";
import type { SchemaNode } from "./schema-node.ts";

const MAX_NODES = 10_000;

/** An element or an attribute of the starter's document. */
export interface OutlineNode {
  schemaNode: SchemaNode;
  /** Its parent can do without it. */
  optional: boolean;
  /** If it is optional: it and its siblings in the same optional group. Once one is written, all must be. */
  optionalGroup: OutlineNode[];
  /** Its text comes from a column: `column`, or one that the input lacks. */
  hasValue: boolean;
  column: SurveyedColumn | undefined;
  /** The attributes, then the elements. */
  children: OutlineNode[];
  /** The branches of a choice that could stand in its place. */
  otherBranches: SchemaNode[];
  /** It stands in a group that repeats for each row, because the schema has no single element for a row. */
  inRows: boolean;
  /** The optional nodes in it that are left out. */
  unused: SchemaNode[];
}

export function flattenOutline(node: OutlineNode): OutlineNode[] {
  return [node, ...node.children.flatMap(flattenOutline)];
}

export function outlineOf(root: SchemaNode, placement: Placement): OutlineNode {
  const { chosen, columns, rowPath } = placement;
  let nodesLeft = MAX_NODES;
  let needsRowGroup = placement.row === undefined;
  const refuse = (schemaNode: SchemaNode, reason: string): never => {
    const message = `no document can be made: ${quoted((schemaNode.parent ?? root).local)} ${reason}`;
    const hint = "Name a schema that completes this one, or another root with --root.";
    throw new MappingError([{ code: "BAD_SCHEMA", message, hint }]);
  };
  // These three call each other: `nodeFor` makes one node, `once` one occurrence of a node or group, `occurrences` all.
  const nodeFor = (schemaNode: SchemaNode): OutlineNode => {
    if (nodesLeft-- === 0) refuse(schemaNode, `needs more than ${MAX_NODES} nodes`);
    const unused: SchemaNode[] = [];
    const children = schemaNode.content.flatMap((inner) => occurrences(inner, unused));
    const column = columns.get(schemaNode);
    const isMixed = schemaNode.type?.kind === "complex" && schemaNode.type.mixed;
    const needsValue = schemaNode.text && !(isMixed && children.some((child) => child.schemaNode.kind === "element"));
    const hasValue = schemaNode.declaration?.fixed === undefined && Boolean(column ?? needsValue);
    return {
      schemaNode,
      optional: false,
      optionalGroup: [],
      hasValue,
      column,
      children,
      otherBranches: [],
      inRows: false,
      unused,
    };
  };
  const once = (schemaNode: SchemaNode, unused: SchemaNode[]): OutlineNode[] => {
    if (schemaNode.declaration) return [nodeFor(schemaNode)];
    if (schemaNode.kind === "sequence") return schemaNode.content.flatMap((inner) => occurrences(inner, unused));
    const filled = schemaNode.content.filter((branch) => chosen.has(branch));
    const simplest =
      filled[0] ?? simplestBranch(schemaNode) ?? refuse(schemaNode, "requires content that nothing can stand for");
    const branches = filled.length > 0 ? filled : [simplest];
    const nodes = branches
      .map((branch) => occurrences(branch, unused))
      .flatMap((one) => (branches.length > 1 ? asOptional(one) : one));
    const otherBranches = schemaNode.content.filter((branch) => !branches.includes(branch));
    if (nodes.length > 0) nodes[0].otherBranches.push(...otherBranches);
    else unused.push(...otherBranches.flatMap((branch) => branch.ungrouped));
    return nodes;
  };
  const occurrences = (schemaNode: SchemaNode, unused: SchemaNode[]): OutlineNode[] => {
    if (schemaNode.min === 0 && !chosen.has(schemaNode)) {
      unused.push(...schemaNode.ungrouped);
      return [];
    }
    if (minSize(schemaNode) === Infinity && schemaNode.declaration)
      refuse(schemaNode, `requires ${quoted(schemaNode.local)}, which cannot be completed`);
    const repeats = rowPath.some((step) => step.withGroups.includes(schemaNode));
    if (needsRowGroup && schemaNode.max > 1 && !schemaNode.declaration) {
      needsRowGroup = false;
      return once(schemaNode, unused).map((member) => ({ ...member, inRows: true }));
    }
    const nodes = once(schemaNode, unused);
    const more =
      repeats && placement.row?.withGroups.includes(schemaNode) ? 0 : Math.min(schemaNode.min - 1, MAX_NODES);
    for (let count = 0; count < more; count++) nodes.push(...once(schemaNode.copy(), []));
    return schemaNode.min === 0 && !repeats ? asOptional(nodes) : nodes;
  };
  return once(root, [])[0];
}

function asOptional(optionalGroup: OutlineNode[]): OutlineNode[] {
  for (const node of optionalGroup.filter(({ optional, inRows }) => !optional && !inRows)) {
    node.optional = true;
    node.optionalGroup = optionalGroup;
  }
  return optionalGroup;
}
