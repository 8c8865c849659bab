// Binds a `$tree`: the keys that link its rows, and the place in each node where its children go.

import type { Place } from "../../base/errors.ts";
import type { NameReference, TreeRepeat } from "../../language/definition.ts";
import { allowsRejects } from "../../language/error-settings.ts";
import { DOCUMENT_DEPTH, isExactNumber, type SlotRead } from "../expr.ts";
import { describe } from "../functions/entry.ts";
import type { Level } from "../level.ts";
import type { Content, Element, Guards, Inline, RowLoop } from "../nodes.ts";
import type { Binder } from "./binder.ts";

/** Undefined after a fault. */
export function bindTreeLinks({ links }: TreeRepeat, place: Place, around: Level, binder: Binder): RowLoop["tree"] {
  if (around.lookup === undefined) checkSettings("level" in links, around.depth > DOCUMENT_DEPTH, place, binder);
  if ("level" in links) {
    const level = keyNamed(links.level, binder);
    return level && { level: level.slot };
  }
  const [id, parent] = [keyNamed(links.id, binder), keyNamed(links.parent, binder)];
  if (!id || !parent) return undefined;
  const isOneType = id.type.scalar === parent.type.scalar || (isExactNumber(id) && isExactNumber(parent));
  return { id: id.slot, parent: parent.slot, comparesTexts: !isOneType };
}

function keyNamed({ name, place }: NameReference, binder: Binder): SlotRead | undefined {
  const key = binder.names.resolve(name, place, "key");
  if (key.kind === "slot" && !key.type.list) return key;
  const message = `$tree needs one value from each row, not ${describe(key)}`;
  if (!key.broken) binder.faults.add("TYPE_ERROR", message, place, "Name a field or a column.");
  return undefined;
}

function checkSettings(byLevel: boolean, isInGroup: boolean, place: Place, { definition, faults, lint }: Binder): void {
  const { output, errors, where } = definition;
  if (!isInGroup && (output.split?.rows || output.split?.bytes)) {
    const message = "output.split.rows and output.split.bytes would part the rows of this $tree from their parents";
    faults.add("MISPLACED", message, place, "Split by a column that all the rows of one tree share.");
  }
  if (!byLevel) return;
  // Levels do not name a parent, so nothing would show that a row's own parent is gone.
  const rejectsWholeTree = errors.reject === "document" || (errors.reject === "group" && isInGroup);
  if (allowsRejects(errors) && !rejectsWholeTree) {
    const message = "in a $tree by level, setting a row aside would put its children under another parent";
    faults.add(
      "MISPLACED",
      message,
      place,
      "Give each tree a $group or a document of its own, and set errors.reject to group or document. Or take errors.maxRejects out.",
    );
  }
  if (where) {
    const message = "in a $tree by level, the children of a row that where leaves out go under another parent";
    lint.add("DOUBTFUL_CONDITION", message, where.place, "To leave out a row with all below it, put $if beside $tree.");
  }
}

/** The block that repeats for each row at the top, around `element` with a block for its children. */
export function treeBlock(element: Element, loop: RowLoop, { children: wrapper }: TreeRepeat): Inline {
  const { name, key, dynamicName, place, empty } = element;
  const guards: Guards = { place, empty, loop: undefined, condition: undefined, checks: [] };
  const bare = { ...guards, kind: "element", attributes: [], dynamic: true } satisfies Partial<Element>;
  const subtree: Inline = {
    ...guards,
    kind: "inline",
    loop: { ...loop, source: "subtree", pick: undefined, overOneRow: false },
    children: [{ ...bare, name, key, dynamicName, children: [] }],
  };
  const last: Content = wrapper ? { ...bare, name: wrapper, children: [subtree] } : subtree;
  // A node is written even if it is empty, since its children would otherwise have no place.
  const node: Element = {
    ...element,
    loop: undefined,
    empty: "keep",
    dynamic: true,
    children: [...element.children, last],
  };
  return { ...guards, kind: "inline", loop, children: [node] };
}
