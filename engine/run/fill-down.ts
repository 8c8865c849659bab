// What a malformed row means for the fields that fill down.
import { BadValue } from "../base/errors.ts";
import type { Plan } from "../plan/plan.ts";
import type { Row } from "../store/row.ts";

export interface Malformed {
  row: Row;
  fault: BadValue;
  /** It has too few or too many cells, so they may stand under the wrong names. */
  shifted: boolean;
  /** Which columns its layout has, where there are several and its own is known. */
  present: readonly boolean[] | undefined;
}

/** Whether the row can have held nothing for this column. */
export function isSurelyEmpty({ row, fault, shifted, present }: Malformed, column: number, plan: Plan): boolean {
  if (present && !present[column]) return true;
  // The reader empties a cell whose quotes are wrong, and those after it may be wrong too.
  if (fault.code === "BAD_QUOTE" && column >= plan.columns.indexOf(fault.column ?? "")) return false;
  if (shifted && plan.layouts) return false;
  for (let at = shifted ? 0 : column; at <= column; at++) if (row.lengthOf(at) > 0) return false;
  return true;
}

export function nothingToFillFrom(line: number): BadValue {
  const fault = new BadValue(
    `the cell is empty, and cannot be filled from above, because the row on line ${line} is malformed`,
    "Fix that row, or fill in this cell.",
  );
  return Object.assign(fault, { namesLine: true });
}
