import { CircleAlert, CircleCheck, LoaderCircle, TriangleAlert } from "lucide-preact";
import type { VNode } from "preact";
import type { Problem } from "../../protocol.ts";
import { edit, showProblem } from "../state/actions.ts";
import { checkState, problems, ruleCheck, table, target } from "../state/store.ts";
import { counted } from "../words.ts";

const SOURCES = { mapping: "Mapping", cells: "Table", schema: "Schema", rules: "Rules" };

export function ProblemsPanel(): VNode {
  const all = problems.value;
  const errors = all.filter(({ severity }) => severity === "error").length;
  const counts = [
    errors > 0 && counted(errors, "error"),
    all.length > errors && counted(all.length - errors, "warning"),
  ];
  const ruleRows = ruleCheck.value?.ruleRows;
  return (
    <section class="panel problems" aria-labelledby="problems-title">
      <div class="panel-head">
        <h2 id="problems-title">Problems</h2>
        <span class="subtitle" role="status">
          {counts.filter(Boolean).join(", ")}
        </span>
        {checkState.value === "rules" ? (
          <span class="help">
            <LoaderCircle size={13} class="spin" /> Checking the rules…
          </span>
        ) : (
          ruleRows !== undefined && <span class="help">Rules: first {ruleRows} rows</span>
        )}
      </div>
      {all.length > 0 ? <ProblemList problems={all} /> : <AllClear />}
    </section>
  );
}

function AllClear(): VNode {
  const { isWhole = true, rowCount = 0 } = table.value ?? {};
  const { kind, schemaFile } = target.value ?? {};
  if (checkState.value !== "current") return <p class="empty">Checking…</p>;
  const rows = isWhole ? "Every row" : `Each of the first ${rowCount} rows`;
  const checked =
    kind === "none" ? "can be read" : schemaFile === undefined ? "converts" : "converts, and fits the schema";
  return (
    <div class="all-clear">
      <CircleCheck size={26} />
      <p>
        <strong>No problems</strong>
      </p>
      <p class="help">{rowCount === 0 ? "But the table has no rows." : `${rows} ${checked}.`}</p>
    </div>
  );
}

function whereOf({ source, place, cells }: Problem): string {
  const more = cells && cells.lines.length > 1 ? ` and ${cells.lines.length - 1} more` : "";
  const inTable = cells && `${source === "cells" ? "" : "table "}line ${cells.lines[0]}${more}`;
  const inText = place && `${source === "mapping" ? "" : "mapping "}line ${place.line}`;
  return [SOURCES[source], inTable, cells?.column, inText].filter(Boolean).join(" · ");
}

export function ProblemList({ problems: listed }: { problems: readonly Problem[] }): VNode {
  return (
    <ul class="problem-list">
      {listed.map((problem) => {
        const { severity, source, code, message, hint, fix } = problem;
        const Icon = severity === "error" ? CircleAlert : TriangleAlert;
        return (
          <li key={JSON.stringify(problem)} class={severity}>
            <button type="button" class="problem" onClick={() => showProblem(problem)}>
              <Icon size={15} role="img" aria-hidden={false} aria-label={severity} />
              <span>
                <span class="message">{message}</span>
                <span class="where">
                  {whereOf(problem)}
                  {source === "rules" && ` · ${code}`}
                </span>
                {hint && <span class="help">{hint}</span>}
              </span>
            </button>
            {fix && (
              <button type="button" class="button small fix" onClick={() => edit(fix.edit)}>
                {fix.label}
              </button>
            )}
          </li>
        );
      })}
    </ul>
  );
}
