// The form for whatever is selected: a node of the target, or a column of the table.
import { ArrowRight } from "lucide-preact";
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { NodeDetail, Target } from "../../protocol.ts";
import { showPlace } from "../code/mapping-editor.ts";
import { edit, selectColumn, selectNextMissing, selectNode } from "../state/actions.ts";
import { typeHeldKeysInto } from "../state/shortcuts.ts";
import { formToFocus, problems, selectedColumn, selectedNode, suggestions, table, target } from "../state/store.ts";
import { counted, shortPath } from "../words.ts";
import { ReadingForm } from "./reading.tsx";
import { StructureForm } from "./structure.tsx";
import { Suggestions } from "./suggestions.tsx";
import { ValueForm } from "./value.tsx";

/** In the order of preference. */
const FIRST_CONTROLS = [
  ".value-form :is(select, input:not([type=radio]))",
  ".suggestions button",
  "select, input",
  "button",
];

const HEADINGS = {
  schema: "Nothing is missing",
  recipe: "Nothing is missing",
  sample: "Shaped as the sample is",
  free: "Your own shape",
  none: "",
};

export function Inspector({ shown }: { shown: Target }): VNode {
  const { node, reading, missing } = shown;
  const column = reading && selectedColumn.value;
  const ref = useRef<HTMLDivElement>(null);
  const subject = node?.id ?? column;
  useLayoutEffect(() => {
    if (subject === undefined || formToFocus.value !== subject) return;
    formToFocus.value = undefined;
    const [control] = FIRST_CONTROLS.flatMap((selector) => ref.current?.querySelector<HTMLElement>(selector) ?? []);
    control?.focus();
    typeHeldKeysInto(control);
  }, [subject, formToFocus.value]);
  const backToTree = ({ key }: KeyboardEvent): void => {
    if (key === "Escape") document.querySelector<HTMLElement>('[role="treeitem"][tabindex="0"]')?.focus();
  };
  // Until the newly selected node's form has come, what is typed must not go into the form of the one before.
  const isOutdated = node !== undefined && node.id !== selectedNode.value;
  const others = missing.filter((id) => id !== node?.id).length;
  return (
    <section class="inspector" aria-label="Details" onKeyDown={backToTree}>
      <div class="scroller" ref={ref} key={subject} inert={isOutdated} tabIndex={subject === undefined ? 0 : undefined}>
        {node ? (
          <NodeForm node={node} isRecipe={shown.kind === "recipe"} />
        ) : column === undefined ? (
          <Overview shown={shown} />
        ) : (
          <ColumnForm column={column} shown={shown} />
        )}
      </div>
      {others > 0 && (
        <button type="button" class="next-missing" title="Next missing value (F8)" onClick={selectNextMissing}>
          <span>{node ? "Next missing value" : "First missing value"}</span>
          <kbd>F8</kbd>
          <ArrowRight size={15} />
        </button>
      )}
    </section>
  );
}

function Overview({ shown: { uses, missing, kind } }: { shown: Target }): VNode {
  const unused = uses.filter(({ nodes }) => nodes.length === 0).map(({ column }) => column);
  const open = suggestions.value.filter(
    ({ column }, at, all) => unused.includes(column) && all.findIndex((each) => each.column === column) === at,
  );
  const item = kind === "recipe" ? "field" : "node";
  return (
    <>
      <h3>{missing.length > 0 ? `${counted(missing.length, "value")} still to give` : HEADINGS[kind]}</h3>
      {kind === "sample" && (
        <p class="help">
          A grey node is in the sample, but is not written. A sample cannot tell whether the receiver needs it.
        </p>
      )}
      <p class="help">
        {uses.length - unused.length} of {counted(uses.length, "column")} are used. Check each pair that rowtree has
        made for you.
      </p>
      <ul class="steps">
        <li>Drag a column from the table onto a {item}.</li>
        <li>Or select a {item}, and give it a column, a constant or a formula.</li>
      </ul>
      {unused.length > 0 && (
        <div class="form-section">
          <p class="overline">Columns that are not used</p>
          <div class="chips">
            {unused.map((column) => (
              <span key={column} class="chip column">
                <span>{column}</span>
              </span>
            ))}
          </div>
        </div>
      )}
      <Suggestions listed={open} shows="both" />
    </>
  );
}

function NodeForm({ node, isRecipe }: { node: NodeDetail; isRecipe: boolean }): VNode {
  const { id, name, documentation, facts, line } = node;
  const own = problems.value.filter((problem) => problem.node === id && !problem.code.startsWith("MISSING_"));
  return (
    <>
      {id.split("/").length > 2 && <p class="path">{shortPath(id.slice(0, id.lastIndexOf("/")), 4)}</p>}
      <h3>{name}</h3>
      <p class="facts">
        {facts.join(" · ")}
        {line !== undefined && (
          <>
            {facts.length > 0 && " · "}
            <button
              type="button"
              class="link"
              title="Show it in the mapping's text"
              onClick={() => showPlace({ line, column: 1, length: 0 })}
            >
              line {line}
            </button>
          </>
        )}
      </p>
      {documentation && <p class="documentation">{documentation}</p>}
      {node.takesValue && <ValueForm node={node} isRecipe={isRecipe} />}
      {own.slice(0, 2).map(({ message, severity, fix }) => (
        <div key={message} class={`callout ${severity}`}>
          <p>{message}</p>
          {fix && (
            <button type="button" class="button small" onClick={() => edit(fix.edit)}>
              {fix.label}
            </button>
          )}
        </div>
      ))}
      <Suggestions
        listed={suggestions.value.filter((each) => each.node === id).toSorted((a, b) => b.confidence - a.confidence)}
        shows="column"
      />
      {node.reading && <ReadingForm reading={node.reading} of={{ node: id }} node={node} />}
      {node.value.kind === "formula" && <FormulaColumns id={id} />}
      {!isRecipe && <StructureForm node={node} />}
    </>
  );
}

/** Each leads to the column's own form, which says how the formula reads it. */
function FormulaColumns({ id }: { id: string }): VNode | null {
  const uses = target.value?.uses.filter(({ nodes }) => nodes.includes(id)) ?? [];
  if (uses.length === 0) return null;
  return (
    <div class="form-section">
      <p class="overline">How its columns are read</p>
      <div class="chips">
        {uses.map(({ column }) => (
          <button key={column} type="button" class="button small" onClick={() => selectColumn(column, "form")}>
            {column}…
          </button>
        ))}
      </div>
    </div>
  );
}

function ColumnForm({ column, shown: { uses, reading } }: { column: string; shown: Target }): VNode {
  const { columns = [], rows = [] } = table.value ?? {};
  const cells = rows.flatMap(({ cells: all, leftOut }) => (!leftOut && all[columns.indexOf(column)]) || []);
  const nodes = uses.find((use) => use.column === column)?.nodes ?? [];
  return (
    <>
      <p class="path">Column</p>
      <h3>{column}</h3>
      <p class="facts">
        {cells.length > 0 ? `such as ${[...new Set(cells)].slice(0, 3).join(" · ")}` : "empty in these rows"}
      </p>
      <Suggestions listed={suggestions.value.filter((each) => each.column === column)} shows="node" />
      <div class="form-section">
        <p class="overline">Used in</p>
        {nodes.length === 0 && (
          <p class="help">Nothing yet. Drag its header onto a node, or select the node and choose it there.</p>
        )}
        {nodes.map((id) => (
          <button key={id} type="button" class="list-item" title={id} onClick={() => selectNode(id, "form")}>
            <span>{shortPath(id)}</span>
          </button>
        ))}
      </div>
      {reading?.canChangeType && <ReadingForm reading={reading} of={{ column }} />}
    </>
  );
}
