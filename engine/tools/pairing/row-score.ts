// How much an element looks like the one that repeats for each row, from the schema alone.
import { minSize } from "../nodes/min-size.ts";
import type { SchemaNode } from "../nodes/schema-node.ts";

/** Scores an element as the row, which tends to be required, to come last, to have many values, and not to nest. */
export function rowScore(row: SchemaNode): number {
  const steps = row.path.slice(1);
  let score = minSize(row) > 1 ? 1.5 : 0;
  for (const [at, step] of steps.entries()) {
    const { withGroups, repeats } = step;
    if (repeats > 1) score += isList(step) ? 2 : isList(steps[at + 1]) ? 1 : -2;
    else if (step.isOptional) score -= 0.5;
    score -= (repeats > 1 ? 0.7 : 0.3) * Math.min(withGroups.flatMap(blocksAfter).length, 4);
    for (const each of withGroups) if (each.outer?.kind === "choice") score -= 0.001 * each.outer.content.indexOf(each);
  }
  const { members } = row;
  score -= members.length === 0 ? 5 : Math.max(0, 4 - members.length) + (members.length < 10 ? 0.3 : 0);
  if (members.some(({ declaration }) => declaration === row.declaration)) score -= 3;
  return row.repeats < 20 ? score - 4 : score;
}

/** A required, repeating element with required content. */
export function isList(step: SchemaNode | undefined): boolean {
  return step !== undefined && step.repeats > 1 && !step.isOptional && minSize(step) > 1;
}

/** The later siblings that have a structure of their own. */
function blocksAfter(step: SchemaNode): SchemaNode[] {
  const siblings = step.outer?.kind === "sequence" ? step.outer.content : [];
  const isBlock = (node: SchemaNode): boolean => !node.text && node.members.length > 2;
  return siblings.slice(siblings.indexOf(step) + 1).filter((sibling) => sibling.ungrouped.some(isBlock));
}
