// Stepping a frame through the rows, groups or items of a repeat.
import type { Watch } from "../plan/expr.ts";
import { itemsOf } from "../plan/lists.ts";
import { groupByKey, keysDiffer, RunCutter, type SortKey, sortGroups, sortRows } from "../store/groups.ts";
import type { Row, Slot } from "../store/row.ts";
import type { Rows } from "../store/rows.ts";
import { byValues } from "../store/sorter.ts";
import { arrayCursor, type Cursor, filterCursor } from "../store/spool.ts";
import type { Workspace } from "../store/workspace.ts";
import { isTrue } from "../values/compare.ts";
import type { Value } from "../values/value.ts";
import { asBadValue, type Blame } from "./faults.ts";
import { type Evaluate, Frame, Scope } from "./scope.ts";
import type { Total } from "./totals.ts";

export interface RowLoop {
  kind: "row" | "group" | "adjacent" | "starting";
  /** It stands inside `$each: row`, so that one row is all there is. */
  overOneRow: boolean;
  pick: Evaluate | undefined;
  keys: Slot[];
  starts: Evaluate | undefined;
  sort: SortKey[];
  totals: Total[];
  /** Equal for repeats that divide rows in the same way. */
  grouping: string;
  /** What its expressions depend on; see `Facts`. */
  uses: number;
}

export interface ListLoop {
  kind: "list";
  list: Evaluate;
  watches: Watch[];
  pick: Evaluate | undefined;
  sort: { value: Evaluate; descending: boolean }[];
  uses: number;
}

export type Loop = RowLoop | ListLoop;

export interface Walk {
  readonly frame: Frame;
  /** Moves the frame on, if there is more. */
  next(): boolean;
}

export class RowWalk implements Walk {
  readonly frame: Frame;
  private readonly rows: Cursor<Row>;

  constructor(parent: Frame, rows: Cursor<Row>) {
    this.frame = frameBelow(parent);
    this.rows = rows;
  }

  next(): boolean {
    const row = this.rows.next();
    if (row === undefined) return false;
    this.frame.row = row;
    this.frame.position++;
    return true;
  }
}

export class GroupWalk implements Walk {
  readonly frame: Frame;
  private readonly scopes: Cursor<Scope>;

  constructor(parent: Frame, scopes: Cursor<Scope>) {
    this.frame = frameBelow(parent);
    this.scopes = scopes;
  }

  next(): boolean {
    const scope = this.scopes.next();
    if (scope === undefined) return false;
    this.frame.scope = scope;
    this.frame.row = scope.rows.first() as Row;
    this.frame.position++;
    return true;
  }
}

function frameBelow(parent: Frame): Frame {
  const frame = new Frame(parent, parent.scope, parent.row);
  frame.position = 0;
  return frame;
}

export function openWalk(loop: Loop, parent: Frame, workspace: Workspace, blame: Blame): Walk {
  if (loop.kind === "list") return walkList(loop, parent);
  let rows = loop.overOneRow ? arrayCursor([parent.row]) : parent.scope.rows.cursor();
  if (loop.pick) rows = filterCursor(rows, rowTest(loop.pick, parent, blame));
  if (loop.kind === "row") return new RowWalk(parent, sortRows(rows, loop.sort, workspace));
  const groups = sortGroups(groupsOf(loop, rows, parent, workspace, blame), loop.sort, workspace);
  let current: Rows | undefined;
  return new GroupWalk(parent, {
    next() {
      current?.dispose();
      current = groups.next();
      return current && new Scope(current, loop.totals);
    },
  });
}

/** Rows for which `counts` is false do not end an adjacent group. */
export function groupsOf(
  loop: RowLoop,
  rows: Cursor<Row>,
  parent: Frame,
  workspace: Workspace,
  blame: Blame,
  counts?: (row: Row) => boolean,
): Cursor<Rows> {
  if (loop.kind === "group") return groupByKey(rows, loop.keys, workspace);
  return cutterFor(loop, parent, workspace, blame).runsOf(rows, counts);
}

export function cutterFor(loop: RowLoop, parent: Frame, workspace: Workspace, blame: Blame): RunCutter {
  return new RunCutter(loop.starts ? rowTest(loop.starts, parent, blame) : keysDiffer(loop.keys), workspace);
}

/** An expression as a test of one row after another. `position()` counts the rows that it has been shown. */
export function rowTest(test: Evaluate, parent: Frame, blame: Blame): (row: Row) => boolean {
  const frame = frameBelow(parent);
  return (row) => {
    frame.row = row;
    frame.position++;
    try {
      return isTrue(test(frame));
    } catch (thrown) {
      blame(row, asBadValue(thrown));
      return false;
    }
  };
}

function walkList({ list, pick, sort }: ListLoop, parent: Frame): Walk {
  const items = itemsOf(list(parent));
  const frame = frameBelow(parent);
  const at = (index: number, position: number): Frame => {
    frame.item = items[index];
    frame.index = index;
    frame.position = position;
    return frame;
  };
  let order = items.map((_, index) => index);
  if (pick) order = order.filter((index) => isTrue(pick(at(index, index + 1))));
  if (sort.length > 0) {
    const compare = byValues(sort.map((key) => key.descending));
    const keys: Value[][] = items.map((_, index) => sort.map((key) => key.value(at(index, index + 1))));
    order.sort((a, b) => compare(keys[a], keys[b]));
  }
  let done = 0;
  return {
    frame,
    next() {
      if (done === order.length) return false;
      at(order[done], ++done);
      return true;
    },
  };
}
