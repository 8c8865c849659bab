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
import { groupsOf, pickerOf } from "./loop.ts";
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
  const picks = pickerOf(code, parent, blame);
  const picked = picks ? filterCursor(all.cursor(), picks) : all.cursor();

  if (kind !== "row") {
    const groups = sortGroups(groupsOf(code, picked, workspace, blame), sort, workspace);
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
    if (pacer.shouldPause(1)) yield;
  }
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
  group.end();
  const pending = code.write(group, out);
  if (pending) yield* pending;
  rows.dispose();
}
