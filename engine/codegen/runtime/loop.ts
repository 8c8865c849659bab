// What every way of walking a repeat needs: which rows it picks, and where its groups start.

import { asBadValue } from "../../base/errors.ts";
import type { Pacer } from "../../base/event-loop.ts";
import type { RowLoop } from "../../plan/nodes.ts";
import type { CheckState } from "../../plan/output-checks.ts";
import type { Cursor } from "../../store/cursor.ts";
import { groupByKey, sortRows } from "../../store/groups.ts";
import { LineSet } from "../../store/line-set.ts";
import type { Output } from "../../store/output.ts";
import type { Row } from "../../store/row.ts";
import type { Blame } from "../../store/row-errors.ts";
import type { Rows } from "../../store/rows.ts";
import { RunCutter } from "../../store/runs.ts";
import type { Workspace } from "../../store/workspace.ts";
import { Frame } from "./frame.ts";
import type { Group, GroupCode, OpenRepeat } from "./group.ts";
import type { Pending, Runtime } from "./runtime.ts";
import type { NeighboursCode } from "./turns.ts";

/** Writes one row or group, or the document. */
export type WriteCode = (frame: Frame, out: Output) => Pending;

/** The generated tests of a repeat. They throw a BadValue. */
export interface LoopCode {
  loop: RowLoop;
  pick: ((frame: Frame) => boolean) | undefined;
  starts: ((row: Row) => boolean) | undefined;
}

export interface SubtreeCode {
  write: WriteCode;
  /** How many spaces each further level adds. */
  indent: number;
  /** What a schema's checks keep about the elements that are open. */
  state: CheckState;
}

/** A repeat at one place in one format. */
export interface RepeatCode extends LoopCode {
  runtime: Runtime;
  write: WriteCode;
  /** Not used by `$each: row`. */
  group: GroupCode;
  neighbours: NeighboursCode | undefined;
  /** For a `$tree`: what writes the nodes below the top. */
  subtree: SubtreeCode | undefined;
  startsWithComma: boolean;
  /** Starts it in one group, to be written as the rows arrive. */
  open(parent: Group): OpenRepeat;
}

/** The repeat's `$if` as a test of one row after another. `position()` counts the rows that it has been shown. */
export function pickerOf({ pick }: LoopCode, parent: Frame, blame: Blame): ((row: Row) => boolean) | undefined {
  if (!pick) return undefined;
  const frame = new Frame(parent, parent.row);
  return (row) => {
    frame.row = row;
    frame.position++;
    try {
      return pick(frame);
    } catch (thrown) {
      blame(row, asBadValue(thrown));
      return false;
    }
  };
}

/** Whether the `starting` of a repeat, if it has one, holds for the row. */
export function startsGroup({ starts }: LoopCode, row: Row, blame: Blame): boolean {
  try {
    return starts?.(row) === true;
  } catch (thrown) {
    blame(row, asBadValue(thrown));
    return false;
  }
}

/** For `adjacent` and `starting`: whether `row` ends the group that began with `first`. */
export function isBoundary(loop: RowLoop, row: Row, first: Row, isStart: (row: Row) => boolean): boolean {
  return row.unit !== first.unit || (loop.starts ? isStart(row) : !row.hasSameKeys(loop.keys, first));
}

/** What a repeat's tests say of some rows. */
export interface Verdicts {
  isPicked(row: Row): boolean;
  isStart(row: Row): boolean;
}

/** A Set costs less to make than a LineSet, but more for each line. */
const MAX_ROWS_IN_SET = 4096;

/** The tests may be slow, and sorting and grouping cannot pause, so they are run on all the rows beforehand. */
export function* testRows(
  code: LoopCode,
  parent: Frame,
  all: Rows,
  pacer: Pacer,
  blame: Blame,
): Generator<undefined, Verdicts> {
  const picks = pickerOf(code, parent, blame);
  if (!picks && !code.starts) return { isPicked: () => true, isStart: () => false };
  const newSet = (): LineSet | Set<number> => (all.count > MAX_ROWS_IN_SET ? new LineSet() : new Set());
  const picked = newSet();
  const starting = newSet();
  const rows = all.cursor();
  for (let row = rows.next(), before: Row | undefined; row; row = rows.next()) {
    if (!picks || picks(row)) {
      // The first row of a unit starts a group anyway, so its test is not run and cannot fail.
      if (before?.unit === row.unit && startsGroup(code, row, blame)) starting.add(row.line);
      picked.add(row.line);
      before = row;
    }
    if (pacer.shouldPause(row.work())) yield;
  }
  return { isPicked: (row) => picked.has(row.line), isStart: (row) => starting.has(row.line) };
}

/** The groups of rows that are all at hand. A row that is not picked does not end an adjacent group. */
export function groupsOf(loop: RowLoop, rows: Cursor<Row>, verdicts: Verdicts, workspace: Workspace): Cursor<Rows> {
  if (loop.kind === "group") return groupByKey(rows, loop.keys, workspace);
  if (loop.size) return batchesOf(sortRows(rows, loop.sort, workspace), loop.size, verdicts, workspace);
  const cutter = new RunCutter((row, first) => isBoundary(loop, row, first, verdicts.isStart), workspace);
  return cutter.runsOf(rows, verdicts.isPicked);
}

function batchesOf(rows: Cursor<Row>, size: number, verdicts: Verdicts, workspace: Workspace): Cursor<Rows> {
  let before = 0;
  return new RunCutter(() => ++before % size === 0, workspace).runsOf(rows, verdicts.isPicked);
}
