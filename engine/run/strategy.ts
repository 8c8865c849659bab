// Decides from the plan alone whether rows can be written as they are read, and whether a file can be cut into ranges.

import { isUtf8 } from "../codegen/encoding.ts";
import type { Program } from "../codegen/program.ts";
import * as Do from "../codegen/steps.ts";
import { Uses } from "../plan/expr.ts";
import type { Plan } from "../plan/plan.ts";
import { allowsRejects } from "./ledger.ts";
import type { RowLoop } from "./repeat.ts";
import { rejectsGroups, trialPrograms } from "./sieve.ts";

const SCHEMA_COUNTS = "the schema limits the number or the order of the outermost repeated elements";

/** The steps of the one repeat that takes the document's rows, if there is just one and it always runs once. */
export function mainSpan({ steps }: Program): [from: number, to: number] | undefined {
  const opens = steps.filter((step) => step.kind === Do.OPEN && step.owner < 0 && step.loop?.kind !== "list");
  return opens.length === 1 && !opens[0].nested ? [steps.indexOf(opens[0]), opens[0].target] : undefined;
}

/** What the programs depend on before, inside and after their main repeat. */
function usesAround(plan: Plan): { before: number; inside: number; after: number } {
  const uses = { before: 0, inside: 0, after: 0 };
  for (const program of plan.programs) {
    const [from, to] = mainSpan(program) ?? [0, 0];
    for (const [index, step] of program.steps.entries()) {
      uses[index < from ? "before" : index < to ? "inside" : "after"] |= step.uses;
    }
  }
  return uses;
}

/** Why each row cannot be written, and forgotten, knowing only the rows next to it. */
function whyRowsAreHeld(plan: Plan): string | undefined {
  const [loop] = plan.outermost;
  const { before, inside, after } = usesAround(plan);
  const all = before | inside | after;
  if (plan.definition.output.split) return "output.split counts across the whole file";
  if (plan.unique.length + plan.references.length > 0) return "unique and ref compare each row with all the others";
  if (!loop) return "the document has no repeat";
  if (plan.outermost.length > 1 || !plan.programs.every(mainSpan)) {
    return "the document's rows are walked more than once, or under a condition";
  }
  if (loop.kind === "group") return "$group gathers rows from all over the file; $group: { adjacent: … } does not";
  if (loop.sort.length > 0) return "$sort orders the whole file";
  if (all & Uses.documentRows) return "distinct() and sumBy() need all the document's rows";
  if (inside & Uses.documentTotal) return "a repeated element uses a total of the whole document";
  if (inside & Uses.outermostCount && allowsRejects(plan.definition.errors)) return SCHEMA_COUNTS;
  const tried = trialPrograms(plan).length > 0 && (loop.kind !== "row" || all & Uses.documentFirstRow);
  if (tried || rejectsGroups(plan)) return "a row that is set aside can change the groups around it";
  return undefined;
}

/** The repeat whose rows can be written as they arrive, if there is one. */
export function streamedLoop(plan: Plan): RowLoop | undefined {
  const { inside, after } = usesAround(plan);
  const waits = headNeedsTotals(plan) || (inside | after) & Uses.documentWatch;
  return whyRowsAreHeld(plan) || waits ? undefined : plan.outermost[0];
}

export function headNeedsTotals(plan: Plan): boolean {
  return (usesAround(plan).before & Uses.documentTotal) !== 0;
}

/** Why a file cannot be converted in ranges under this plan; undefined if it can. */
export function whyIndivisible(plan: Plan): string | undefined {
  const held = whyRowsAreHeld(plan);
  if (held) return held;
  const { output } = plan.definition;
  const { before, inside, after } = usesAround(plan);
  if (plan.fields.some((field) => field.fillDown)) return "fill: down needs the rows above";
  if (plan.fields.some((field) => field.adapted)) return "an adapter may depend on the rows that it has seen";
  if (inside & Uses.outermostPosition) return "position() in the outermost repeat needs the number of rows above";
  if (inside & Uses.outermostCount) return SCHEMA_COUNTS;
  if (plan.programs.some(({ discarded }) => discarded)) return "the schema is checked on XML, which is not written";
  if (inside & Uses.outermostSeparator) return "$separator in the outermost repeat needs the rows above";
  if ((before | inside | after) & Uses.documentFirstRow) return "a field outside the repeat is compared with every row";
  if (plan.totals.some((total) => total.floating)) return "a sum of doubles depends on the order of adding";
  if (output.gzip) return "output.gzip makes one compressed stream";
  if (!isUtf8(output.encoding)) return "output.encoding is not UTF-8";
  return undefined;
}
