// What the nesting of a `$tree` tells about the cells of its rows.

import { type Content, childrenOf, isSubtree, type RowLoop } from "../../../plan/nodes.ts";
import type { Slot } from "../../../plan/plan.ts";
import type { ColumnTable } from "./columns.ts";
import type { ColumnTarget, TreeColumns } from "./pattern.ts";

/** Also records that the column of the level, or of the parent, comes back. */
export function treeColumnsOf(links: NonNullable<RowLoop["tree"]>, columns: ColumnTable): TreeColumns {
  // The cells are numbers or copies of other cells, which an enum would not take.
  const targetOf = ({ name }: Slot): ColumnTarget | undefined => {
    const target = columns.target(name);
    return target?.field?.enum ? undefined : target;
  };
  if ("level" in links) {
    const level = targetOf(links.level);
    if (level) level.column.restored = true;
    return { level };
  }
  const [id, parent] = [targetOf(links.id), targetOf(links.parent)];
  if (!id || !parent) return {};
  parent.column.restored = true;
  return { id, parent };
}

/** Whether the children of a tree's node stand in it, directly or in their wrapper. */
export function holdsSubtree(node: Content): boolean {
  return childrenOf(node).some((child) => isSubtree(child) || holdsSubtree(child));
}
