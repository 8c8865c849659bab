// For `rowtree check --explain`: whether a mapping streams, what it must hold, and why.

import type { Place } from "../base/errors.ts";
import { quoted } from "../base/errors.ts";
import { streams } from "../codegen/document.ts";
import { MAX_OPEN_GROUPS } from "../codegen/runtime/keyed-groups.ts";
import type { Program } from "../codegen/steps/step.ts";
import { allSteps, headNeedsTotals, isRowRepeat, outermostRepeatSteps } from "../codegen/steps/step.ts";
import { DOCUMENT_DEPTH } from "../plan/expr.ts";
import { remembersKeys } from "../plan/functions/totals.ts";
import type { Holding } from "../plan/holding.ts";
import { HOLD_REASONS } from "../plan/holding.ts";
import type { RowLoop } from "../plan/nodes.ts";
import { rowLoopsIn } from "../plan/nodes.ts";
import type { CheckedPlan } from "./mapping/checked-plan.ts";
import { whyAllRowsAreHeld } from "./strategy.ts";

export interface Explanation {
  /** One sentence. */
  summary: string;
  /** What is kept in memory or in temporary files, each with its reason. */
  holds: { message: string; place?: Place }[];
}

export function explain(checked: CheckedPlan): Explanation {
  const { plan, programs, holding } = checked;
  const allHeld = whyAllRowsAreHeld(checked);
  const holds: Explanation["holds"] = [];
  if (allHeld) holds.push({ message: `every row, because ${allHeld}` });

  const described = new Set<string>();
  const note = (message: string | undefined, place: Place | undefined): void => {
    const identity = `${place?.line}:${place?.column}:${message}`;
    if (message && !described.has(identity)) holds.push({ message, place });
    described.add(identity);
  };
  for (const program of programs) {
    const streamed = streams(program, holding) ? outermostRepeatSteps(program.steps)[0] : undefined;
    for (const step of allSteps(program.steps).filter(isRowRepeat)) {
      if (step !== streamed) note(whatIsHeld(step.loop, program, holding), step.loop.place);
    }
  }
  for (const { name, place } of [plan, ...rowLoopsIn(plan.root)].flatMap(({ totals }) =>
    totals.filter(remembersKeys),
  )) {
    note(`each key that ${name}() has seen`, place);
  }
  for (const { name } of new Set([...plan.unique, ...plan.references.map(({ target }) => target)])) {
    note(
      `each ID of ${quoted(name)}, for unique or ref`,
      plan.definition.fields.find((field) => field.name === name)?.place,
    );
  }

  const isStreamed = !allHeld && programs.every((program) => streams(program, holding));
  const summary = isStreamed
    ? "It streams: the output is written while the input is read."
    : "It does not stream: the output follows the last row of the input.";
  return { summary, holds };
}

function whatIsHeld(loop: RowLoop, program: Program, { held, sideBySide }: Holding): string | undefined {
  if (loop.overOneRow) return undefined;
  const isOutermost = loop.rowsDepth === DOCUMENT_DEPTH;
  const reason = held.get(loop);
  if (reason)
    return `${isOutermost ? "every row" : "the rows of one group"} for this repeat, because ${HOLD_REASONS[reason]}`;
  if (loop.kind === "group") {
    const because = "because the rows of a key may stand anywhere";
    return sideBySide.has(loop)
      ? `the first row and the totals of up to ${MAX_OPEN_GROUPS} groups, and the rows of any further ones, ${because}`
      : `the rows of all these groups, ${because} and ${HOLD_REASONS.nesting}`;
  }
  if (!isOutermost) return "the output of this repeat, until the group around it has ended";
  const isFirst = outermostRepeatSteps(program.steps)[0].loop === loop && headNeedsTotals(program);
  return `the output of this repeat, because ${isFirst ? "a total" : "another walk of the rows"} stands before it`;
}
