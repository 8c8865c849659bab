// The rows of each outermost repeated element: what a split never divides, and what a bad row can take along.

import type { Plan } from "../plan/plan.ts";
import { singleRows } from "../store/groups.ts";
import type { Rows } from "../store/rows.ts";
import type { Cursor } from "../store/spool.ts";
import type { Workspace } from "../store/workspace.ts";
import { blankRow } from "./admit.ts";
import type { Blame } from "./faults.ts";
import { groupsOf, type RowLoop, rowTest } from "./repeat.ts";
import { Frame, Scope } from "./scope.ts";

export function documentFrame(plan: Plan, rows: Rows): Frame {
  return new Frame(undefined, new Scope(rows, plan.totals), rows.first() ?? blankRow(plan));
}

/** Every row is in one unit, also those that the repeat's `$if` does not pick: totals count them. */
export function unitsOf(loop: RowLoop | undefined, document: Frame, workspace: Workspace, blame: Blame): Cursor<Rows> {
  const rows = document.scope.rows.cursor();
  if (!loop || loop.kind === "row") return singleRows(rows);
  return groupsOf(loop, rows, document, workspace, blame, loop.pick && rowTest(loop.pick, document, blame));
}
