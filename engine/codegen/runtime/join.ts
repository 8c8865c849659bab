// Writes a node from the rows of a lookup that have one key.

import type { CheckState } from "../../plan/output-checks.ts";
import type { Output } from "../../store/output.ts";
import type { Row } from "../../store/row.ts";
import type { Rows } from "../../store/rows.ts";
import type { Value } from "../../values/value.ts";
import type { Frame } from "./frame.ts";
import { Group, type GroupCode } from "./group.ts";
import type { WriteCode } from "./loop.ts";
import type { Pending } from "./runtime.ts";

/** Where a join gets its rows. */
export interface JoinedRows {
  /** Stands for the first row where there is none. */
  readonly blankRow: Row;
  /** Throws a BadValue. Rows that are asked for in a trial do not count as matched. */
  rowsOf(key: Value, isTrial: boolean): Rows;
}

export interface JoinCode {
  source: JoinedRows;
  group: GroupCode;
  write: WriteCode;
  state: CheckState;
}

export function* writeJoin(code: JoinCode, parent: Frame, key: Value, out: Output): NonNullable<Pending> {
  const { source, state } = code;
  const rows = source.rowsOf(key, state.trial);
  const group = new Group(code.group, parent, rows.first() ?? source.blankRow, rows);
  if (code.group.totals.length + code.group.compared.size > 0) yield* group.addAll(rows.cursor());
  yield* group.end() ?? [];
  yield* code.write(group, out) ?? [];
}
