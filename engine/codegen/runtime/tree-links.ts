// Finds the parent of each row of a `$tree`. Rows are known by their index, and the links are kept in arrays of numbers.

import { ByteKeys } from "../../base/byte-keys.ts";
import { BadValue, quoted } from "../../base/errors.ts";
import type { RowLoop } from "../../plan/nodes.ts";
import type { Slot } from "../../plan/plan.ts";
import { KeyWriter } from "../../store/key-writer.ts";
import type { Row } from "../../store/row.ts";
import type { Blame } from "../../store/row-errors.ts";
import type { Rows } from "../../store/rows.ts";
import { textOf } from "../../values/value.ts";

/** The parent of a row at the top. */
export const TOP = -1;
/** The parent of a row that names an id which no row has. */
export const MISSING = -2;

export interface ParentFinder {
  add(row: Row, index: number): void;
  /** After the last row: for each, the index of its parent, or TOP, or MISSING. */
  parents(): Int32Array;
}

export function parentFinder(tree: NonNullable<RowLoop["tree"]>, rows: Rows, blame: Blame): ParentFinder {
  return "level" in tree ? byLevel(tree.level, rows.count, blame) : byId(tree, rows, blame);
}

export function badTree(message: string, hint: string, { label }: Slot, fatal: boolean): BadValue {
  return Object.assign(new BadValue(message, hint, "BAD_TREE"), { column: label, fatal });
}

function byId(tree: { id: Slot; parent: Slot; comparesTexts?: boolean }, rows: Rows, blame: Blame): ParentFinder {
  const { id, parent, comparesTexts } = tree;
  const [keys, key] = [new ByteKeys(), new KeyWriter()];
  const [ids, parents] = [[id], [parent]];
  const numberOf = (row: Row, slots: Slot[]): number => {
    if (comparesTexts) key.clear().text(textOf(row.valueAt(slots[0])));
    else key.clear().groupKey(row, slots);
    return keys.add(key.bytes, 0, key.length);
  };
  // A parent may come after its children, so each row first keeps only the number of its parent's id.
  const parentKeys = new Int32Array(rows.count);
  const rowOfKey = new Int32Array(2 * rows.count).fill(MISSING);
  return {
    add(row, index) {
      parentKeys[index] = row.isEmptyAt(parent) ? TOP : numberOf(row, parents);
      if (row.isEmptyAt(id)) return;
      const own = numberOf(row, ids);
      if (rowOfKey[own] === MISSING) rowOfKey[own] = index;
      else {
        const message = `the id ${quoted(textOf(row.valueAt(id)))} is also on line ${rows.slice(rowOfKey[own]).first()?.line}`;
        blame(row, badTree(message, "Give each row of the tree an id of its own.", id, true));
      }
    },
    parents: () => parentKeys.map((number) => (number === TOP ? TOP : rowOfKey[number])),
  };
}

/** The first row's level is that of the top. A row belongs to the nearest row above it that is one level up. */
function byLevel(slot: Slot, count: number, blame: Blame): ParentFinder {
  const parents = new Int32Array(count).fill(TOP);
  const ancestors: number[] = [];
  let top: number | undefined;
  return {
    add(row, index) {
      const text = textOf(row.valueAt(slot));
      const refuse = (message: string, hint: string): void => blame(row, badTree(message, hint, slot, true));
      if (!/^-?\d{1,15}(\.0+)?$/.test(text))
        return refuse(
          `${quoted(text)} is not a level`,
          "Give each row a whole number, such as 1 at the top and 2 below it.",
        );
      top ??= Number(text);
      const depth = Number(text) - top;
      if (depth < 0)
        return refuse(
          `level ${text} is above that of the first row, ${top}`,
          "Put each row below its parent, and a row of the top level first.",
        );
      if (depth > ancestors.length) {
        const message = `level ${text} has no parent, since the row above has level ${top + ancestors.length - 1}`;
        return refuse(message, "Add the missing row, or number the levels without gaps.");
      }
      if (depth > 0) parents[index] = ancestors[depth - 1];
      ancestors.length = depth;
      ancestors.push(index);
    },
    parents: () => parents,
  };
}
