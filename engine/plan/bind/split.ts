// Binds `output.split` to the input's columns.
import type { Template } from "../../language/definition.ts";
import type { SplitSettings } from "../../language/split-settings.ts";
import { describe } from "../functions/entry.ts";
import { documentLevel, type Level } from "../level.ts";
import { type Element, outermostLoops } from "../nodes.ts";
import type { Slot } from "../plan.ts";
import type { SplitPlan } from "../split.ts";
import type { Binder } from "./binder.ts";
import { bindTemplate } from "./expression.ts";
import { slotNamed } from "./repeats.ts";

export function bindSplit(root: Element, _document: Level, binder: Binder): SplitPlan | undefined {
  const { split } = binder.definition.output;
  if (!split) return undefined;
  checkGroupings(root, split, binder);
  const by = split.by.flatMap((name) => slotNamed(name, binder));
  return { by, name: split.name && bindName(split.name, by, split, binder) };
}

/** `rows` and `bytes` cut between two outermost elements, and where groupings differ there may be no such place. */
function checkGroupings(root: Element, { rows, bytes, place }: SplitSettings, { faults }: Binder): void {
  const groups = outermostLoops(root).filter((loop) => loop.kind !== "row");
  if (!(rows || bytes) || new Set(groups.map((loop) => loop.grouping)).size <= 1) return;
  const message =
    "the output cannot be split by rows or bytes, because its outermost elements group the rows in different ways";
  faults.add("MISPLACED", message, place, "Put them inside one $group, or split only with by.");
}

function bindName(template: Template, by: Slot[], { rows, bytes }: SplitSettings, binder: Binder): SplitPlan["name"] {
  const level = { ...documentLevel(), keys: by };
  const value = bindTemplate(template, level, binder, true);
  if (value.type.list && !value.broken) {
    const message = `a file's name is one value, not ${describe(value)}`;
    binder.faults.add("TYPE_ERROR", message, template.place, "Use join(list, separator).");
  }
  if ((by.length > 0 || rows || bytes) && template.parts.every((part) => typeof part === "string")) {
    const message = "every document would have this name, so a second one fails the file";
    binder.lint.add("CONSTANT_NAME", message, template.place, "Put the key, or ${=serial()}, into it.");
  }
  return { value, totals: level.totals };
}
