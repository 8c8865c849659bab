// Puts the rows of a `$tree` in the order in which they are written: each node, and then its children.
// Only numbers are kept in memory for each row. The rows themselves go through a sorter.

import { quoted } from "../../base/errors.ts";
import type { Pacer } from "../../base/event-loop.ts";
import type { RowLoop } from "../../plan/nodes.ts";
import type { Slot } from "../../plan/plan.ts";
import { type Cursor, filterCursor, mapCursor } from "../../store/cursor.ts";
import { KeyWriter } from "../../store/key-writer.ts";
import type { Row } from "../../store/row.ts";
import type { Blame } from "../../store/row-errors.ts";
import { type Rows, rowCodec } from "../../store/rows.ts";
import { Sorter } from "../../store/sorter.ts";
import type { Codec } from "../../store/spool.ts";
import { textOf } from "../../values/value.ts";
import type { RepeatCode, Verdicts } from "./loop.ts";
import { badTree, MISSING, parentFinder, TOP } from "./tree-links.ts";

export interface TreeNode {
  row: Row;
  /** 0 at the top. */
  level: number;
  hasChildren: boolean;
}

interface Order {
  /** By a row's index: its place in the order, or NONE. */
  ranks: Int32Array;
  /** By place. */
  levels: Int32Array;
}

const NONE = -1;
const INDEXES: Codec<number> = { write: (page, index) => void page.integer(index), read: (page) => page.integer() };

/** A row that `$if` leaves out takes all below it along. */
export function* nodesOf(
  code: RepeatCode,
  rows: Rows,
  verdicts: Verdicts,
  blame: Blame,
): Generator<undefined, Cursor<TreeNode>> {
  const { workspace, pacer } = code.runtime;
  const { sort } = code.loop;
  const tree = code.loop.tree as NonNullable<RowLoop["tree"]>;
  const finder = parentFinder(tree, rows, blame);
  const key = new KeyWriter();
  const siblings = new Sorter(workspace, INDEXES);
  const isPicked = new Uint8Array(rows.count);
  yield* forEachRow(rows, pacer, (row, index) => {
    finder.add(row, index);
    isPicked[index] = Number(verdicts.isPicked(row));
    if (sort.length > 0) siblings.add(key.clear().sortKey(row, sort), index);
  });
  const parents = finder.parents();
  const indexes = parents.map((_, index) => index);
  const sorted = siblings.sorted();
  if (sort.length > 0) for (let at = 0; at < indexes.length; at++) indexes[at] = sorted.next() as number;

  const all = orderOf(parents, indexes);
  if ("id" in tree && all.levels.length < rows.count)
    yield* blameDetachedRows(rows, parents, all, tree.parent, pacer, blame);
  const { ranks, levels } = code.pick
    ? orderOf(
        parents,
        indexes.filter((index) => isPicked[index]),
      )
    : all;

  let rank = 0;
  const nodeOf = (row: Row): TreeNode => ({ row, level: levels[rank], hasChildren: levels[rank + 1] > levels[rank++] });
  if (ranks.filter((each) => each !== NONE).every((each, at) => each === at)) {
    let index = 0;
    return mapCursor(
      filterCursor(rows.cursor(), () => ranks[index++] !== NONE),
      nodeOf,
    );
  }
  const sorter = new Sorter(workspace, rowCodec(workspace.width));
  yield* forEachRow(rows, pacer, (row, index) => {
    if (ranks[index] !== NONE) sorter.add(key.clear().number(ranks[index]), row);
  });
  return mapCursor(sorter.sorted(), nodeOf);
}

function* forEachRow(rows: Rows, pacer: Pacer, visit: (row: Row, index: number) => void): Generator<undefined, void> {
  const cursor = rows.cursor();
  for (let row = cursor.next(), index = 0; row; row = cursor.next(), index++) {
    visit(row, index);
    if (pacer.shouldPause(row.work())) yield;
  }
}

/** Walks the rows among `indexes` that can be reached from the top. Siblings keep the order of `indexes`. */
function orderOf(parents: Int32Array, indexes: Int32Array): Order {
  // The top is given the place behind the last row.
  const top = parents.length;
  const firstChild = new Int32Array(top + 1).fill(NONE);
  const nextSibling = new Int32Array(top);
  for (let at = indexes.length - 1; at >= 0; at--) {
    const index = indexes[at];
    if (parents[index] === MISSING) continue;
    const parent = parents[index] === TOP ? top : parents[index];
    nextSibling[index] = firstChild[parent];
    firstChild[parent] = index;
  }

  const ranks = new Int32Array(top).fill(NONE);
  const levels = new Int32Array(top);
  let count = 0;
  for (let index = firstChild[top], level = 0; index !== NONE; ) {
    ranks[index] = count;
    levels[count++] = level;
    if (firstChild[index] !== NONE) {
      index = firstChild[index];
      level++;
    } else {
      for (; nextSibling[index] === NONE && level > 0; level--) index = parents[index];
      index = nextSibling[index];
    }
  }
  return { ranks, levels: levels.subarray(0, count) };
}

/** The orphans and the rows of cycles go first, since the rows below them are not at fault themselves. */
function* blameDetachedRows(
  rows: Rows,
  parents: Int32Array,
  { ranks }: Order,
  slot: Slot,
  pacer: Pacer,
  blame: Blame,
): Generator<undefined, void> {
  const inCycle = cyclesOf(parents);
  const refuse = (row: Row, what: string, hint: string): void =>
    blame(row, badTree(`its parent ${quoted(textOf(row.valueAt(slot)))} ${what}`, hint, slot, false));
  yield* forEachRow(rows, pacer, (row, index) => {
    if (parents[index] === MISSING) {
      const hint =
        "Add that row, unless where left it out or it was set aside. A row at the top needs an empty parent: a field's expr can make a 0 empty.";
      refuse(row, "is not among the rows", hint);
    } else if (inCycle[index]) {
      const what = parents[index] === index ? "is the row itself" : "leads back to this row";
      refuse(
        row,
        `${what}, so the rows form a cycle`,
        "Correct a parent in the cycle. A row at the top needs an empty parent.",
      );
    }
  });
  yield* forEachRow(rows, pacer, (row, index) => {
    if (ranks[index] === NONE) refuse(row, "has no place in the tree", "Mend the rows above it in the tree.");
  });
}

/** By a row's index, whether its parents lead back to it. */
function cyclesOf(parents: Int32Array): Uint8Array {
  const inCycle = new Uint8Array(parents.length);
  const visitedFrom = new Int32Array(parents.length).fill(NONE);
  for (let start = 0; start < parents.length; start++) {
    let index = start;
    for (; index >= 0 && visitedFrom[index] === NONE; index = parents[index]) visitedFrom[index] = start;
    for (; index >= 0 && visitedFrom[index] === start && !inCycle[index]; index = parents[index]) inCycle[index] = 1;
  }
  return inCycle;
}
