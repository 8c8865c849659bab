// Decides from the plan alone what setting bad rows aside involves.
import { canRejectRows, type Program } from "../codegen/steps/step.ts";
import { allowsRejects } from "../language/error-settings.ts";
import { outermostLoops, rowLoopsIn } from "../plan/nodes.ts";
import type { Plan } from "../plan/plan.ts";
import type { CheckedPlan } from "./mapping/checked-plan.ts";

/** The formats that must be tried on rows before those may be written or counted in a total. */
export function programsToTry({ plan, programs }: CheckedPlan): Program[] {
  return allowsRejects(plan.definition.errors) ? programs.filter((program) => canRejectRows(program, plan)) : [];
}

/** Whether a bad row takes all the rows of its key along. */
export function rejectsDocuments({ definition: { errors } }: Plan): boolean {
  return allowsRejects(errors) && errors.reject === "document";
}

/** Whether a bad row can take other rows of its group along. */
export function rejectsGroups({ definition: { errors }, root }: Plan): boolean {
  const grouped = outermostLoops(root).some(({ kind }) => kind !== "row");
  const hasHeadRows = rowLoopsIn(root).some(({ kind }) => kind === "starting");
  return grouped && allowsRejects(errors) && (errors.reject === "group" || hasHeadRows);
}
