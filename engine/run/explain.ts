// For `rowtree check --explain`: whether a mapping streams, what it must hold, and why.

import type { Place } from "../base/errors.ts";
import { quoted } from "../base/errors.ts";
import { streams } from "../codegen/document.ts";
import { MAX_OPEN_GROUPS } from "../codegen/runtime/keyed-groups.ts";
import type { Program, RepeatStep } from "../codegen/steps/step.ts";
import { allSteps, headNeedsTotals, isRowRepeat, outermostRepeatSteps } from "../codegen/steps/step.ts";
import type { Total } from "../plan/expr.ts";
import { DOCUMENT_DEPTH } from "../plan/expr.ts";
import { remembersKeys } from "../plan/functions/totals.ts";
import type { Holding, HoldReason } from "../plan/holding.ts";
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

const HOLD_REASONS: Record<Exclude<HoldReason, "nesting">, string> = {
  condition: "this repeat is inside a $if or a list, so whether it is written is known only later",
  sort: "$sort needs them all before it can write the first",
  total: "this repeat uses a total of these rows, which is known only after the last",
  position: "this repeat uses its group's position(), which is known only once the groups are sorted",
  neighbours: "previous(), next() and running() of a group are known only once the groups around it are",
  tree: "any later row may belong inside an earlier one",
  schema: "the schema limits the number or the order of this repeat's elements",
};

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
      if (step !== streamed) note(whatIsHeld(step, program, holding), step.loop.place);
    }
  }
  for (const { totals } of [plan, ...rowLoopsIn(plan.root)]) {
    for (const total of totals.filter(remembersKeys)) note(whatTotalHolds(total), total.place);
  }
  for (const { name } of new Set([...plan.unique, ...plan.references.map(({ target }) => target)])) {
    note(
      `each value of ${quoted(name)}, to check unique or ref`,
      plan.definition.fields.find((field) => field.name === name)?.place,
    );
  }

  const isStreamed = !allHeld && programs.every((program) => streams(program, holding));
  const summary = isStreamed
    ? "It streams: the output is written while the input is read."
    : "It does not stream: the output is written after the last row has been read.";
  return { summary, holds };
}

function whatTotalHolds({ name, groups }: Total): string {
  if (!groups) return `each different value that ${name}() has counted`;
  return groups.totals.some(remembersKeys)
    ? `the rows that ${name}() adds up, because it has distinct() or sumBy() inside it`
    : `for ${name}(), one row for each of the first ${MAX_OPEN_GROUPS} keys, and all rows with any other key`;
}

function whatIsHeld(step: RepeatStep & { loop: RowLoop }, program: Program, holding: Holding): string | undefined {
  const { loop } = step;
  if (loop.overOneRow) return undefined;
  const isOutermost = loop.rowsDepth === DOCUMENT_DEPTH;
  const rows = isOutermost ? "every row" : "the rows of the enclosing group";
  const reason = holding.held.get(loop);
  if (reason && reason !== "nesting") return `${rows}, because ${HOLD_REASONS[reason]}`;
  if (loop.kind === "group") {
    if (!holding.sideBySide.has(loop)) return `${rows}, because this $group ${whyGroupNeedsRows(step)}`;
    return (
      `the output of the first ${MAX_OPEN_GROUPS} groups, and the rows of any others, ` +
      "because $group does not assume that rows with the same key are next to each other"
    );
  }
  if (!isOutermost) return "the output of this repeat, until the enclosing group has ended";
  const isFirst = outermostRepeatSteps(program.steps)[0].loop === loop && headNeedsTotals(program);
  return `the output of this repeat, because ${isFirst ? "a total" : "another repeat"} is written before it`;
}

/** For a `$group` by key whose groups cannot be filled side by side. */
function whyGroupNeedsRows({ loop, body }: RepeatStep & { loop: RowLoop }): string {
  const inner = allSteps(body)
    .filter(isRowRepeat)
    .map((step) => step.loop)
    .filter(({ overOneRow }) => !overOneRow);
  if (inner.some(({ kind }) => kind === "group")) return "has another $group by key inside it";
  const total = [loop, ...inner].flatMap(({ totals }) => totals).find(remembersKeys);
  return total ? `uses ${total.name}()` : "has a repeat inside it that needs all the rows of its group";
}
