// Turns steps into the statements that write them, still as plain data, so that a function can stop after any of them.

import { type Expr, verbatimText } from "../plan/expr.ts";
import { ESCAPINGS } from "./runtime/escape.ts";
import { NO_MARKUP } from "./steps/builder.ts";
import type { Step, ValueStep } from "./steps/step.ts";

/** From this many on, neighbouring columns are written by a loop over a table. */
const MIN_TABLE_CELLS = 32;
/** A template with more values is written by a statement for each, since one for all would overfill a function. */
const MAX_TEMPLATE_VALUES = 8;

/** A value, with the markup that is still to be written before it. */
export interface ValueStatement {
  kind: "value";
  step: ValueStep;
  lead: string;
}

export type Statement = Exclude<Step, ValueStep> | ValueStatement | { kind: "table"; cells: ValueStatement[] };

/** Markup is put off until the next value, so that the two can be written together. */
export function statementsOf(steps: readonly Step[]): Statement[] {
  const statements: Statement[] = [];
  let lead = "";
  let run: ValueStatement[] = [];
  const endRun = (): void => {
    if (run.length >= MIN_TABLE_CELLS) statements.push({ kind: "table", cells: run });
    else statements.push(...run);
    run = [];
  };
  const endLead = (): void => {
    if (lead !== "") statements.push({ kind: "markup", text: lead });
    lead = "";
  };
  for (const step of steps.map(splitLongTemplate)) {
    if (step.kind === "markup") lead += step.text;
    else if (step.kind === "value") {
      const depth = depthOfPlainColumn(step);
      if (depth === undefined || (run.length > 0 && depth !== depthOfPlainColumn(run[0].step))) endRun();
      run.push({ kind: "value", step, lead });
      lead = "";
      if (depth === undefined) endRun();
    } else {
      // These write nothing, so they need not wait for what stands before them. Only faults must come in order.
      if (step.kind !== "content" && step.kind !== "compare") endRun();
      if (step.kind !== "content" && step.kind !== "compare" && step.kind !== "check") endLead();
      statements.push(step);
    }
  }
  endRun();
  endLead();
  return statements;
}

function splitLongTemplate(step: Step): Step {
  // CDATA is written from the whole text, since a `]]>` may span two parts.
  if (step.kind !== "value" || step.value.kind !== "template" || step.context === "cdata" || step.isName) return step;
  const { parts } = step.value;
  if (parts.filter((part) => verbatimText(part) === undefined).length <= MAX_TEMPLATE_VALUES) return step;
  const escaping = ESCAPINGS[step.context];
  const stepOf = (part: Expr): Step => {
    const text = verbatimText(part);
    return text === undefined
      ? { ...step, ...NO_MARKUP, value: part }
      : { kind: "markup", text: escaping.escape(text) };
  };
  return {
    kind: "ifContent",
    body: [{ kind: "markup", text: step.before }, ...parts.map(stepOf)],
    filled: [{ kind: "markup", text: step.after }],
    empty: step.whenEmpty,
  };
}

/** Undefined unless the value is a column that no field checks. */
function depthOfPlainColumn({ value, context, isName }: ValueStep): number | undefined {
  return value.kind === "slot" && value.slot.index < 0 && context !== "json" && !isName ? value.depth : undefined;
}
