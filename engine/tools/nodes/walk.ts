// Walks a schema's tree, nearest nodes first. The tree of a large schema has no end, so the walk has limits.
import type { Type } from "../../schema/model.ts";
import { minSize } from "./min-size.ts";
import type { SchemaNode } from "./schema-node.ts";

/** After this many nodes, only the types that have not been seen yet are opened. */
const MAX_NODES = 20_000;
/** An optional element counts as this many levels, unless it is wanted. */
const OPTIONAL_DISTANCE = 4;

interface WalkOptions {
  /** How many elements of one type are opened, besides those that are wanted and have a wanted parent. */
  maxPerType: number;
  isWanted?(node: SchemaNode): boolean;
}

/** `start` and the elements and attributes below it. No element is entered inside itself. */
export function nodesBelow(
  start: SchemaNode,
  { maxPerType, isWanted = () => false }: WalkOptions,
): { nodes: SchemaNode[]; isComplete: boolean } {
  const opened = new Map<Type, number>();
  const byDistance: SchemaNode[][] = [[start]];
  const nodes: SchemaNode[] = [];
  let nodesLeft = MAX_NODES;
  let isComplete = true;
  for (const [distance, level = []] of byDistance.entries()) {
    for (const node of level) {
      nodes.push(node);
      const { type, declaration, path } = node;
      if (type?.kind !== "complex") continue;
      const count = opened.get(type) ?? 0;
      const isRecursive = node !== start && path.some((step) => step !== node && step.declaration === declaration);
      // A required value is always opened, for attributes such as its unit.
      const hasRoom =
        count < maxPerType || (node.text !== undefined && !node.isOptional) || path.slice(-2).every(isWanted);
      if (isRecursive || (count > 0 && (!hasRoom || nodesLeft < 0))) {
        isComplete = false;
        continue;
      }
      opened.set(type, count + 1);
      for (const member of node.members) {
        if (minSize(member) === Infinity) continue;
        const next = distance + (member.isOptional && !isWanted(member) ? OPTIONAL_DISTANCE : 1);
        byDistance[next] ??= [];
        byDistance[next].push(member);
        nodesLeft--;
      }
    }
  }
  return { nodes, isComplete };
}
