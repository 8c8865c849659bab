// A repeat that walks its rows only when the group around it is written. See plan/holding.ts for which those are.

import { filterCursor } from "../../store/cursor.ts";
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

export function* writeHeldRepeat(
  code: RepeatCode,
  parent: Frame,
  all: Rows,
  out: Output,
  blame: Blame,
): NonNullable<Pending> {
  const { workspace, pacer } = code.runtime;
  const { kind, sort } = code.loop;
  const verdicts = yield* testRows(code, parent, all, pacer, blame);
  const picked = code.pick ? filterCursor(all.cursor(), verdicts.isPicked) : all.cursor();

  if (kind !== "row") {
    const groups = sortGroups(groupsOf(code.loop, picked, verdicts, workspace), sort, workspace);
    for (let rows = groups.next(), position = 1; rows; rows = groups.next(), position++) {
      yield* writeGroupOf(rows, position, code, parent, out);
    }
    return;
  }

  const frame = new Frame(parent, parent.row);
  const rows = sortRows(picked, sort, workspace);
  for (let row = rows.next(); row; row = rows.next()) {
    frame.row = row;
    frame.position++;
    const pending = code.write(frame, out);
    if (pending) yield* pending;
    if (pacer.shouldPause(row.work())) yield;
  }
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
