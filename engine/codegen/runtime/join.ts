// Writes a node from the rows of a lookup that have one key.

import type { CheckState } from "../../plan/output-checks.ts";
import type { Output } from "../../store/output.ts";
import type { Row } from "../../store/row.ts";
import { Rows } from "../../store/rows.ts";
import { textOf, type Value } from "../../values/value.ts";
import type { Frame } from "./frame.ts";
import { Group, type GroupCode } from "./group.ts";
import type { WriteCode } from "./loop.ts";
import type { Pending } from "./runtime.ts";

/** Where a join gets its rows. */
export interface JoinedRows {
  /** Stands for the first row where there is none. */
  readonly blankRow: Row;
  /**
   * `cell` is the text that the key was read from, where a field has converted it. Rows that are asked for in a trial
   * do not count as matched. Throws a BadValue.
   */
  rowsOf(key: Value, cell: Value, isTrial: boolean): Rows;
}

export interface JoinCode {
  source: JoinedRows;
  group: GroupCode;
  write: WriteCode;
  state: CheckState;
  /** It belongs to the search for bad rows, which is all trials. Other code must not remember what a trial saw. */
  isSearch: boolean;
  /** Where nothing inside walks the rows: the first row and the totals of keys that many rows may join. */
  finished: Map<string, Pick<Group, "row" | "totals">> | undefined;
}

/** So few rows are added up again faster than they are remembered. */
const MIN_ROWS_TO_REMEMBER = 8;
const MAX_REMEMBERED_KEYS = 16_384;

export function* writeJoin(code: JoinCode, parent: Frame, key: Value, cell: Value, out: Output): NonNullable<Pending> {
  const { source, state, finished } = code;
  const identity = finished && JSON.stringify([textOf(key), cell]);
  const known = identity === undefined ? undefined : finished?.get(identity);
  const rows = known ? new Rows([known.row]) : source.rowsOf(key, cell, state.trial);
  const group = new Group(code.group, parent, rows.first() ?? source.blankRow, rows);
  if (known) group.totals = known.totals;
  else {
    if (code.group.totals.length + code.group.compared.size > 0) yield* group.addAll(rows.cursor());
    yield* group.end() ?? [];
    const isWorthIt = rows.count >= MIN_ROWS_TO_REMEMBER && (code.isSearch || !state.trial);
    if (identity && isWorthIt && finished.size < MAX_REMEMBERED_KEYS)
      finished.set(identity, { row: group.row, totals: group.totals });
  }
  yield* code.write(group, out) ?? [];
}
