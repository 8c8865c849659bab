// A repeat that walks its rows only when the group around it is written. See plan/holding.ts for which those are.

import { type Cursor, filterCursor, mapCursor } from "../../store/cursor.ts";
import { sortGroups, sortRows } from "../../store/groups.ts";
import type { Output } from "../../store/output.ts";
import type { Row } from "../../store/row.ts";
import type { Blame } from "../../store/row-errors.ts";
import type { Rows } from "../../store/rows.ts";
import { Frame } from "./frame.ts";
import { Group } from "./group.ts";
import type { RepeatCode } from "./loop.ts";
import { groupsOf, testRows } from "./loop.ts";
import type { Pending } from "./runtime.ts";
import { writeTree } from "./tree.ts";
import { nodesOf } from "./tree-order.ts";
import { TurnQueue, withTurns } from "./turns.ts";

export function* writeHeldRepeat(
  code: RepeatCode,
  parent: Frame,
  all: Rows,
  out: Output,
  blame: Blame,
): NonNullable<Pending> {
  const { workspace, pacer } = code.runtime;
  const { kind, sort, tree } = code.loop;
  const verdicts = yield* testRows(code, parent, all, pacer, blame);
  if (tree) return yield* writeTree(code, parent, yield* nodesOf(code, all, verdicts, blame), out);
  const picked = code.pick ? filterCursor(all.cursor(), verdicts.isPicked) : all.cursor();

  if (kind !== "row") {
    // For batches, `$sort` orders the rows before they are dealt out.
    const groups = sortGroups(groupsOf(code.loop, picked, verdicts, workspace), kind === "size" ? [] : sort, workspace);
    if (code.neighbours) return yield* writeLinkedGroups(groups, new TurnQueue(code.neighbours), code, parent, out);
    for (let rows = groups.next(), position = 1; rows; rows = groups.next(), position++) {
      yield* writeGroupOf(rows, position, code, parent, out);
    }
    return;
  }

  const shared = code.neighbours ? undefined : new Frame(parent, parent.row);
  let position = 0;
  const frameOf = (row: Row): Frame => {
    const frame = shared ?? new Frame(parent, row);
    frame.row = row;
    frame.position = ++position;
    return frame;
  };
  const frames = withTurns(mapCursor(sortRows(picked, sort, workspace), frameOf), code.neighbours);
  for (let frame = frames.next(); frame; frame = frames.next()) {
    const pending = code.write(frame, out);
    if (pending) yield* pending;
    if (pacer.shouldPause(frame.row.work())) yield;
  }
}

/** Each group has its totals before its neighbours are written. */
function* writeLinkedGroups(
  groups: Cursor<Rows>,
  queue: TurnQueue<Group>,
  code: RepeatCode,
  parent: Frame,
  out: Output,
): NonNullable<Pending> {
  function* write(group: Group): NonNullable<Pending> {
    yield* code.write(group, out) ?? [];
    group.rows().dispose();
  }
  for (let rows = groups.next(), position = 1; rows; rows = groups.next(), position++) {
    const group = new Group(code.group, parent, rows.first() as Row, rows);
    group.position = position;
    yield* group.addAll(rows.cursor());
    yield* group.end() ?? [];
    const ready = queue.push(group);
    if (ready) yield* write(ready);
  }
  for (let group = queue.shift(); group; group = queue.shift()) yield* write(group);
}

/** For a group whose last row has come. */
export function endAndWrite(group: Group, code: RepeatCode, out: Output): Pending {
  const ending = group.end();
  return ending ? writeAfter(ending, group, code, out) : code.write(group, out);
}

function* writeAfter(ending: NonNullable<Pending>, group: Group, code: RepeatCode, out: Output): NonNullable<Pending> {
  yield* ending;
  yield* code.write(group, out) ?? [];
}

/** Writes a group whose rows are all at hand, and frees them. */
export function* writeGroupOf(
  rows: Rows,
  position: number,
  code: RepeatCode,
  parent: Frame,
  out: Output,
): NonNullable<Pending> {
  const group = new Group(code.group, parent, rows.first() as Row, rows);
  group.position = position;
  yield* group.addAll(rows.cursor());
  const pending = endAndWrite(group, code, out);
  if (pending) yield* pending;
  rows.dispose();
}
