// Binds `output.split` to the input's columns.
import type { Level } from "../level.ts";
import { type Element, outermostLoops } from "../nodes.ts";
import type { SplitPlan } from "../split.ts";
import type { Binder } from "./binder.ts";
import { slotNamed } from "./repeats.ts";

export function bindSplit(root: Element, _document: Level, binder: Binder): SplitPlan | undefined {
  const { split } = binder.definition.output;
  checkSplit(root, binder);
  return split && { by: split.by.flatMap((name) => slotNamed(name, binder)) };
}

function checkSplit(root: Element, { definition, faults }: Binder): void {
  const groups = outermostLoops(root).filter((loop) => loop.kind !== "row");
  if (!definition.output.split || new Set(groups.map((loop) => loop.grouping)).size <= 1) return;
  const message = "the output cannot be split, because its outermost elements group the rows in different ways";
  faults.add("MISPLACED", message, definition.output.split.place, "Put them inside one $group, or drop output.split.");
}
