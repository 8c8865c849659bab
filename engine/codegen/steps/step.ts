// One format's way through the document, as plain data: what is written, in order. Code is generated from this.

import type { Format } from "../../base/formats.ts";
import type { EmptyPolicy } from "../../language/definition.ts";
import { canFail, totalsAt } from "../../plan/dependencies.ts";
import type { Expr } from "../../plan/expr.ts";
import { DOCUMENT_DEPTH } from "../../plan/expr.ts";
import type { Join, Loop, RowLoop } from "../../plan/nodes.ts";
import { expressionsOfLoop, walksInput } from "../../plan/nodes.ts";
import type { OutputCheck } from "../../plan/output-checks.ts";
import type { Plan, Slot } from "../../plan/plan.ts";

/** How a value's text is made safe. `xml` and `json` are for a text that is in that format already. */
export type TextContext = "xmlText" | "xmlTextWithCrlf" | "xmlAttribute" | "xml" | "cdata" | "jsonString" | "json";

/** The markup around a value, and what stands for it all when the value is empty. */
export interface Markup {
  before: string;
  after: string;
  whenEmpty: string;
}

/** A value that is not empty counts as content. */
export interface ValueStep extends Markup {
  kind: "value";
  value: Expr;
  context: TextContext;
  /** For the context `json`: what becomes of a list's empty items. */
  empty?: EmptyPolicy;
  /** It is a name or a key, and so is no content. */
  isName?: boolean;
}

/** The keys of one JSON object, or the attributes of one element. No two may be alike. */
export interface NameScope {
  what: "key" | "attribute";
  /** Those that the mapping states. */
  constants: string[];
  /** That of the frame which writes the object or the element. */
  depth: number;
}

/** Fails the file if the name has been used in its scope. */
export interface ClaimStep {
  kind: "claim";
  name: Expr;
  scope: NameScope;
  /** It names a node of a tree, and the scope is in that node's parent. */
  inParentNode: boolean;
}

/** Writes the children of a tree's node. */
export interface SubtreeStep {
  kind: "subtree";
  /** What writes each node below the top. It is empty in the step that stands inside such a body itself. */
  body: Step[];
  /** How many spaces each further level adds. */
  indent: number;
}

export interface RepeatStep {
  kind: "repeat";
  loop: Loop;
  body: Step[];
}

/** Runs its body once, over the rows of a lookup. */
export interface JoinStep {
  kind: "join";
  join: Join;
  body: Step[];
}

export type Step =
  | { kind: "markup"; text: string }
  | ValueStep
  /** Counts as content, which keeps the elements around it from being empty. */
  | { kind: "content" }
  /** Runs `body`, and then `filled` if that made content. If not, and there is `empty`, that replaces what `body` wrote. */
  | { kind: "ifContent"; body: Step[]; filled: Step[]; empty?: string }
  /** JSON's comma: `afterBracket` straight after `[` or `{`, and `afterValue` after anything else. */
  | { kind: "punctuation"; afterBracket: string; afterValue: string }
  | { kind: "if"; test: Expr; body: Step[] }
  | RepeatStep
  | JoinStep
  | SubtreeStep
  | ClaimStep
  /** Before the repeats of a text whose separator stands only between those that are not empty. */
  | { kind: "startText" }
  /** It is written after content since `startText`; or, with a depth, in each but the first repeat at that depth. */
  | { kind: "separator"; text: string; depth?: number }
  /** These are written from the first row of the group at `depth`, so its other rows must not differ. */
  | { kind: "compare"; depth: number; slots: Slot[] }
  | { kind: "check"; check: OutputCheck };

export interface Program {
  format: Format;
  steps: Step[];
  /** It runs only for the schema's checks, and comes after those that are written. */
  discarded?: boolean;
}

export function stepsInside(step: Step): Step[] {
  if (step.kind === "ifContent") return [...step.body, ...step.filled];
  return "body" in step ? step.body : [];
}

/** With those inside them, in the order in which they start. */
export function allSteps(steps: readonly Step[]): Step[] {
  return steps.flatMap((step) => [step, ...allSteps(stepsInside(step))]);
}

export function isRowRepeat(step: Step): step is RepeatStep & { loop: RowLoop } {
  return step.kind === "repeat" && walksInput(step.loop);
}

/** Its own, without those of the steps inside it. */
export function expressionsOfStep(step: Step): Expr[] {
  switch (step.kind) {
    case "value":
      return [step.value];
    case "join":
      return [step.join.key];
    case "claim":
      return [step.name];
    case "if":
      return [step.test];
    case "repeat":
      return expressionsOfLoop(step.loop);
    case "check":
      return step.check.condition ? [step.check.condition, ...step.check.inputs] : step.check.inputs;
    default:
      return [];
  }
}

/** The repeats of rows or groups that stand inside no other. */
export function outermostRepeatSteps(steps: readonly Step[]): (RepeatStep & { loop: RowLoop })[] {
  return steps.flatMap((step) => (isRowRepeat(step) ? [step] : outermostRepeatSteps(stepsInside(step))));
}

/** Whether what stands before the first repeat of rows uses a total, and so can be written only after the last row. */
export function headNeedsTotals({ steps }: Program): boolean {
  const all = allSteps(steps);
  const head = all.slice(0, Math.max(0, all.findIndex(isRowRepeat)));
  return head.flatMap(expressionsOfStep).some((expr) => totalsAt(DOCUMENT_DEPTH, expr).length > 0);
}

/** Whether the repeat's first entry starts with a comma that is wrong straight after a bracket. */
export function startsWithComma({ body }: RepeatStep): boolean {
  return allSteps(body).some(({ kind }) => kind === "punctuation");
}

/** Whether writing can show a row to be bad, though all its fields were good. */
export function canRejectRows({ steps }: Program, plan: Plan): boolean {
  return allSteps(steps).some((step) => {
    if (step.kind === "check" && step.check.only === "outsideTrial") return false;
    if (step.kind === "join" || (isRowRepeat(step) && step.loop.tree)) return true;
    return (
      (step.kind === "check" && step.check.rejectsRows) || expressionsOfStep(step).some((expr) => canFail(expr, plan))
    );
  });
}
