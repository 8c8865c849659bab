// `unique` and `ref`, by sorting, so that any number of IDs fits.
import { BadValue, quoted } from "../base/errors.ts";
import { itemsOf } from "../plan/lists.ts";
import type { Slot } from "../store/row.ts";
import type { Rows } from "../store/rows.ts";
import { byNumber, byString, Sorter } from "../store/sorter.ts";
import type { Workspace } from "../store/workspace.ts";
import { keyOf } from "../values/compare.ts";
import { textOf, type Value } from "../values/value.ts";
import { type Blame, failFile } from "./faults.ts";

/** Adds `[key, line, isReference, text]` for each value or item. */
function addIds(sorter: Sorter<undefined>, rows: Rows, slot: Slot, isReference: boolean): void {
  const cursor = rows.cursor();
  for (let row = cursor.next(); row; row = cursor.next()) {
    for (const id of itemsOf(slot.valueIn(row))) {
      const [key, text] = [keyOf(id), textOf(id)];
      sorter.add([key, row.line, isReference, text === key ? null : text], undefined);
    }
  }
}

/** Blames each row whose ID an earlier row has. */
export function findRepeatedIds(rows: Rows, slot: Slot, workspace: Workspace, blame: Blame): void {
  const ids = new Sorter<undefined>(workspace, byString);
  addIds(ids, rows, slot, false);
  const repeats = new Sorter<undefined>(workspace, byNumber);
  const sorted = ids.sorted();
  let first: Value[] | undefined;
  for (let entry = sorted.next(); entry; entry = sorted.next()) {
    const [key, line, , text] = entry.key;
    if (first?.[0] === key) repeats.add([line, first[1], text ?? key], undefined);
    else first = entry.key;
  }
  const inOrder = repeats.sorted();
  const cursor = rows.cursor();
  for (let entry = inOrder.next(), row = cursor.next(); entry && row; entry = inOrder.next()) {
    const [line, firstLine, text] = entry.key;
    while (row && row.line !== line) row = cursor.next();
    const message = `the ID ${quoted(textOf(text))} is already on line ${firstLine}`;
    const fault = new BadValue(message, "Give each row an ID of its own.", "DUPLICATE_ID");
    fault.column = slot.label;
    if (row) blame(row, fault);
  }
}

/** Fails the file at the first row that refers to no kept row. */
export function checkReferences(rows: Rows, slot: Slot, target: Slot, workspace: Workspace): void {
  const ids = new Sorter<undefined>(workspace, byString);
  addIds(ids, rows, target, false);
  addIds(ids, rows, slot, true);
  const sorted = ids.sorted();
  let known: Value = null;
  let dangling: Value[] | undefined;
  for (let entry = sorted.next(); entry; entry = sorted.next()) {
    const [key, line, isReference] = entry.key;
    if (!isReference) known = key;
    else if (key !== known && (!dangling || Number(line) < Number(dangling[1]))) dangling = entry.key;
  }
  if (!dangling) return;
  const [key, line, , text] = dangling;
  const message = `${quoted(textOf(text ?? key))} is not the ${quoted(target.name)} of any row that is kept`;
  const fault = new BadValue(message, "Correct the reference, or add the row that it names.", "UNKNOWN_REFERENCE");
  Object.assign(fault, { column: slot.label, fatal: true });
  const cursor = rows.cursor();
  for (let row = cursor.next(); row; row = cursor.next()) if (row.line === line) failFile(row, fault);
}
