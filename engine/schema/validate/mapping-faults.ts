// Reports a node that the schema refuses wherever it is written. No cell can cure that, so the mapping is blamed.

import { type BadValue, MappingError, type Place } from "../../base/errors.ts";
import { canVanish, type Element } from "../../plan/nodes.ts";
import type { OutputCheck } from "../../plan/output-checks.ts";
import { type ElementContext, trialRole, violation } from "./context.ts";

export interface MappingMismatch {
  message: string;
  hint: string;
  place: Place;
}

/**
 * Refuses the mapping if every row writes the node. Otherwise some inputs still convert, so it only warns.
 * Returns the error for a row that writes the node, or undefined where that row's own violation is to be thrown:
 * the row may then be set aside, and the violation is dropped if what it wrote is discarded.
 */
export function blameMapping(
  mismatch: MappingMismatch,
  isAlwaysWritten: boolean,
  at: ElementContext,
): MappingError | undefined {
  const { context, defersFaults } = at;
  const { message, place, hint } = mismatch;
  if (defersFaults) return undefined;
  if (isAlwaysWritten) context.refuse(message, place, hint);
  else context.warnOfMismatch(message, place, hint);
  const allowsRejects = Object.values(context.definition.errors.maxRejects).some((limit) => limit > 0);
  return allowsRejects || at.mayBeDiscarded ? undefined : new MappingError([{ code: "SCHEMA_MISMATCH", ...mismatch }]);
}

/** For a child that may never stand in its parent. `at` is the child's context. */
export function refuseWhereWritten(child: Element, mismatch: MappingMismatch, at: ElementContext): void {
  const error: MappingError | BadValue =
    blameMapping(mismatch, at.isUnconditional && !canVanish(child), at) ??
    violation(mismatch.message, undefined, !at.inRepeat, mismatch.hint);
  const run = (): never => {
    throw error;
  };
  const check: OutputCheck = { ...trialRole(!at.inRepeat), inputs: [], run };
  if (canVanish(child)) at.context.checks.after(child, check);
  else at.context.checks.before(child, check);
}
