// Decides from the plan alone whether all rows must be held, and whether a file can be cut into ranges.

import { isUtf8 } from "../base/output-encoding.ts";
import { allSteps, expressionsOfStep, outermostRepeatSteps } from "../codegen/steps/step.ts";
import type { MappingDefinition } from "../language/definition.ts";
import { allowsRejects } from "../language/error-settings.ts";
import { readsPositionAt, readsRowAt, totalsAt } from "../plan/dependencies.ts";
import type { Expr } from "../plan/expr.ts";
import { DOCUMENT_DEPTH } from "../plan/expr.ts";
import { remembersKeys } from "../plan/functions/totals.ts";
import { expressionsIn, outermostLoops, outermostRepeats } from "../plan/nodes.ts";
import type { CheckedPlan } from "./mapping/checked-plan.ts";
import { programsToTry, rejectsGroups } from "./reject-policy.ts";

const SCHEMA_COUNTS = "the schema limits the number or the order of the outermost repeated elements";
const REJECTS_CHANGE_GROUPS = "a row that is set aside can change the groups around it";
const RULES_NEED_ALL = "rules run on the whole document before any of it is written";
const OUTERMOST_DEPTH = DOCUMENT_DEPTH + 1;

/** Whether a lookup is read from the input, or has its unmatched rows reported. */
export function joinsLookups({ lookups }: MappingDefinition): boolean {
  return [...lookups.values()].some(({ many, inInput }) => many || inInput);
}

/** Why no row can be written until all have been read and checked, if that is so. */
export function whyAllRowsAreHeld(checked: CheckedPlan): string | undefined {
  const { plan } = checked;
  const { output, errors } = plan.definition;
  if (output.split) return "output.split counts across the whole file";
  if (checked.hasRules) return RULES_NEED_ALL;
  if (plan.unique.length > 0 && allowsRejects(errors))
    return "a row whose ID repeats is set aside, and no total may count it";
  if (rejectsGroups(plan)) return REJECTS_CHANGE_GROUPS;
  if (programsToTry(checked).length === 0) return undefined;
  const [loop] = outermostLoops(plan.root);
  const standsAlone = !whyRowsDependOnOthers(checked) && loop.kind === "row" && !readsFirstRow(checked);
  if (standsAlone && !testsPosition(checked)) return undefined;
  return "writing can show a row to be bad, and setting it aside can change what stands around it";
}

/** Why a file cannot be converted in ranges under this plan; undefined if it can. */
export function whyIndivisible(checked: CheckedPlan): string | undefined {
  const { plan, programs } = checked;
  const { input, output } = plan.definition;
  if (input.table !== undefined) return "input.table needs the rows above to show where its table ends";
  if (output.split) return "output.split counts across the whole file";
  if (checked.hasRules) return RULES_NEED_ALL;
  if (plan.unique.length + plan.references.length > 0) return "unique and ref compare each row with all the others";
  if (joinsLookups(plan.definition))
    return "a lookup's unmatched rows are known only once the whole file has been read";
  const dependence = whyRowsDependOnOthers(checked);
  if (dependence) return dependence;

  const [repeat] = outermostRepeats(plan.root);
  const isTried = programsToTry(checked).length > 0;
  if ((isTried && (repeat.loop?.kind !== "row" || readsFirstRow(checked))) || rejectsGroups(plan))
    return REJECTS_CHANGE_GROUPS;
  if (plan.fields.some(({ definition }) => definition.fillDown)) return "fill: down needs the rows above";
  if (plan.fields.some(({ definition }) => definition.adapter))
    return "an adapter may depend on the rows that it has seen";
  if (expressionsIn(repeat).some((expr) => readsPositionAt(OUTERMOST_DEPTH, expr))) {
    return "position() in the outermost repeat needs the number of rows above";
  }
  const steps = programs.flatMap((program) => allSteps(program.steps));
  if (steps.some((step) => step.kind === "claim" && step.scope.depth === DOCUMENT_DEPTH && step.scope.what === "key"))
    return "each JSON key that $name writes is compared with all the others";
  if (programs.some(({ discarded }) => discarded)) return "the schema is checked on XML, which is not written";
  if (repeat.kind === "text" && repeat.separator) return "$separator in the outermost repeat needs the rows above";
  if (readsFirstRow(checked)) return "a field outside the repeat is compared with every row";
  if (plan.totals.some(({ name, argument }) => name === "sum" && argument.type.scalar === "double")) {
    return "a sum of doubles depends on the order of adding";
  }
  if (output.gzip) return "output.gzip makes one compressed stream";
  if (!isUtf8(output.encoding)) return "output.encoding is not UTF-8";
  return undefined;
}

/** Why a row cannot be written knowing only the rows next to it. */
function whyRowsDependOnOthers(checked: CheckedPlan): string | undefined {
  const { plan, programs, holding, counted } = checked;
  const [loop, ...others] = outermostLoops(plan.root);
  if (!loop) return "the document has no repeat";
  const reason = holding.held.get(loop);
  if (
    others.length > 0 ||
    reason === "condition" ||
    programs.some(({ steps }) => outermostRepeatSteps(steps).length !== 1)
  ) {
    return "the document's rows are walked more than once, or under a condition";
  }
  if (loop.kind === "group") return "$group gathers rows from all over the file; $group: { adjacent: … } does not";
  if (loop.tree) return "$tree links rows from all over the file";
  if (loop.size) return "$group: { size: … } needs the number of rows above";
  if (loop.neighbours.length > 0)
    return "previous(), next() and running() in the outermost repeat need the rows around each row";
  if (reason === "sort") return "$sort orders the whole file";
  if (expressionsWritten(checked).some((expr) => totalsAt(DOCUMENT_DEPTH, expr).some(remembersKeys))) {
    return "distinct() and sumBy() need all the document's rows";
  }
  if (reason === "total") return "a repeated element uses a total of the whole document";
  return counted.has(loop) ? SCHEMA_COUNTS : undefined;
}

/** JSON Lines leaves out what stands around the lines, so these can be fewer than the plan has. */
function expressionsWritten({ programs }: CheckedPlan): Expr[] {
  return programs.flatMap(({ steps }) => allSteps(steps)).flatMap(expressionsOfStep);
}

function readsFirstRow(checked: CheckedPlan): boolean {
  return expressionsWritten(checked).some((expr) => readsRowAt(DOCUMENT_DEPTH, expr));
}

/** Whether a row's place in the file decides what is written of it. */
function testsPosition({ programs }: CheckedPlan): boolean {
  const guards = programs
    .flatMap(({ steps }) => allSteps(steps))
    .filter(({ kind }) => kind === "if" || kind === "repeat");
  return guards.flatMap(expressionsOfStep).some((expr) => readsPositionAt(OUTERMOST_DEPTH, expr));
}
