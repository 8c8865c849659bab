// The mapping in its two views: as the target with its values, and as text.
import { Search } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import type { Target } from "../../protocol.ts";
import { mappingEditor, showInline } from "../code/mapping-editor.ts";
import { Inspector } from "../inspector/inspector.tsx";
import { changeView, edit } from "../state/actions.ts";
import { dialog, isChoosingTarget, isUnreadable, problems, tab, target, view } from "../state/store.ts";
import { columnOptions, MoreColumns, SelectField } from "../widgets/fields.tsx";
import { Tree } from "./tree.tsx";

const TABS = [
  ["target", "Target"],
  ["text", "Mapping text"],
] as const;

export function MappingPanel(): VNode {
  const shown = target.value;
  const tabs = useRef<HTMLDivElement>(null);
  const focusTab = (index: number): void => tabs.current?.querySelectorAll("button")[index].focus();
  // The control that led here is gone, and the focus with it.
  useEffect(() => {
    if (document.activeElement === document.body) focusTab(tab.value === "target" ? 0 : 1);
  }, []);
  const showChecks = (): void => {
    dialog.value = "checks";
  };
  const startOver = (): void => {
    isChoosingTarget.value = true;
  };
  return (
    <section class="panel mapping" aria-label="Mapping">
      <div class="panel-head">
        <div role="tablist" aria-label="View of the mapping" ref={tabs}>
          {TABS.map(([name, label], index) => (
            <button
              key={name}
              type="button"
              role="tab"
              id={`tab-${name}`}
              aria-selected={tab.value === name}
              aria-controls="mapping-view"
              tabIndex={tab.value === name ? 0 : -1}
              onClick={() => {
                tab.value = name;
              }}
              onKeyDown={({ key }) => {
                if (key !== "ArrowLeft" && key !== "ArrowRight") return;
                tab.value = TABS[1 - index][0];
                focusTab(1 - index);
              }}
            >
              {label}
            </button>
          ))}
        </div>
        <span class="subtitle" title={shown?.title}>
          {shown?.title}
        </span>
        <button type="button" class="link" disabled={isUnreadable.value} onClick={showChecks}>
          Schema and rules
        </button>
        <button type="button" class="link" disabled={isUnreadable.value} onClick={startOver}>
          Start over
        </button>
      </div>
      <div id="mapping-view" role="tabpanel" aria-labelledby={`tab-${tab.value}`} class={`view-${tab.value}`}>
        {tab.value === "text" ? (
          <TextView />
        ) : shown && !isUnreadable.value ? (
          <TargetView shown={shown} />
        ) : (
          <p class="empty">The text has an error. Correct it under Mapping text, or undo.</p>
        )}
      </div>
    </section>
  );
}

function TextView(): VNode {
  const ref = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    ref.current?.append(mappingEditor.dom);
    mappingEditor.dispatch({ scrollIntoView: true });
  }, []);
  useEffect(() => showInline(problems.value, (fix) => edit(fix.edit)), [problems.value]);
  return <div class="code-view" ref={ref} />;
}

function TargetView({ shown }: { shown: Target }): VNode {
  const { query, onlyMissing } = view.value;
  const { missing, documentsBy } = shown;
  const setDocuments = (columns: string[]): Promise<boolean> => edit({ kind: "documents", columns });
  return (
    <>
      <div class="tree-side">
        <div class="toolbar">
          <label class="search">
            <Search size={14} />
            <input
              type="search"
              aria-label="Search the target"
              placeholder="Search names and documentation"
              value={query}
              onInput={({ currentTarget }) => changeView({ query: currentTarget.value })}
              onKeyDown={(event) => {
                if (event.key !== "ArrowDown" && event.key !== "Enter") return;
                event.preventDefault();
                document.querySelector<HTMLElement>('[role="treeitem"]')?.focus();
              }}
            />
          </label>
          {(missing.length > 0 || onlyMissing) && (
            <button
              type="button"
              class="chip missing"
              aria-pressed={onlyMissing}
              title="Show only what is missing"
              onClick={() => changeView({ onlyMissing: !onlyMissing })}
            >
              {missing.length} missing
            </button>
          )}
        </div>
        <Tree shown={shown} />
        {documentsBy && (
          <div class="documents">
            <SelectField
              label="Write"
              value={documentsBy[0] ?? ""}
              options={[
                ["", "one document for the whole table"],
                ...columnOptions().map(([column]) => [column, `a document for each ${column}`] as const),
              ]}
              onChange={(column) => setDocuments(column === "" ? [] : [column])}
            />
            {documentsBy.length > 0 && <MoreColumns columns={documentsBy} onChange={setDocuments} />}
          </div>
        )}
      </div>
      <Inspector shown={shown} />
    </>
  );
}
