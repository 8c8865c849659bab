// What every way of walking a repeat needs: which rows it picks, and where its groups start.

import { asBadValue } from "../../base/errors.ts";
import type { RowLoop } from "../../plan/nodes.ts";
import type { Cursor } from "../../store/cursor.ts";
import { groupByKey } from "../../store/groups.ts";
import type { Output } from "../../store/output.ts";
import type { Row } from "../../store/row.ts";
import type { Blame } from "../../store/row-errors.ts";
import type { Rows } from "../../store/rows.ts";
import { RunCutter } from "../../store/runs.ts";
import type { Workspace } from "../../store/workspace.ts";
import { Frame } from "./frame.ts";
import type { Group, GroupCode, OpenRepeat } from "./group.ts";
import type { Pending, Runtime } from "./runtime.ts";

/** Writes one row or group, or the document. */
export type WriteCode = (frame: Frame, out: Output) => Pending;

/** The generated tests of a repeat. They throw a BadValue. */
export interface LoopCode {
  loop: RowLoop;
  pick: ((frame: Frame) => boolean) | undefined;
  starts: ((row: Row) => boolean) | undefined;
}

/** A repeat at one place in one format. */
export interface RepeatCode extends LoopCode {
  runtime: Runtime;
  write: WriteCode;
  /** Not used by `$each: row`. */
  group: GroupCode;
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

/** For `adjacent` and `starting`: whether `row` starts a new group, after the one that began with `first`. */
export function startsGroup({ loop, starts }: LoopCode, row: Row, first: Row, blame: Blame): boolean {
  if (row.unit !== first.unit) return true;
  if (!starts) return !row.hasSameKeys(loop.keys, first);
  try {
    return starts(row);
  } catch (thrown) {
    blame(row, asBadValue(thrown));
    return false;
  }
}

/** The groups of rows that are all at hand. Rows for which `counts` is false do not end an adjacent group. */
export function groupsOf(
  code: LoopCode,
  rows: Cursor<Row>,
  workspace: Workspace,
  blame: Blame,
  counts?: (row: Row) => boolean,
): Cursor<Rows> {
  if (code.loop.kind === "group") return groupByKey(rows, code.loop.keys, workspace);
  return new RunCutter((row, first) => startsGroup(code, row, first, blame), workspace).runsOf(rows, counts);
}
