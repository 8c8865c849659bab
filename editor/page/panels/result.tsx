// The result as it stands, and where the value under the pointer comes from.
import { Info, LoaderCircle } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Origin, Result, ResultValue } from "../../protocol.ts";
import { showPlace } from "../code/mapping-editor.ts";
import { ResultView } from "../code/result-view.ts";
import { selectNode } from "../state/actions.ts";
import { cancelPreview, retryPreview } from "../state/refresh.ts";
import { documentIndex, format, pointed, previewState, result, selectedNode, tab, table } from "../state/store.ts";
import { Segmented } from "../widgets/fields.tsx";

const FORMATS = [
  ["xml", "XML"],
  ["json", "JSON"],
] as const;
/** A preview that is quicker than this shows no sign of work. */
const SLOW_MS = 700;

export function ResultPanel(): VNode {
  const shown = result.value;
  const state = previewState.value;
  const host = useRef<HTMLDivElement>(null);
  const [value, setValue] = useState<ResultValue>();
  const [isSlow, setSlow] = useState(false);
  const view = useMemo(() => {
    const originOf = ([, , index]: ResultValue): Origin | undefined => result.value?.origins[index];
    return new ResultView({
      onPoint: setValue,
      onChoose(chosen) {
        const { node, mapping } = originOf(chosen) ?? {};
        if (node !== undefined && tab.value === "target") selectNode(node);
        else if (mapping && !mapping.file) showPlace({ line: mapping.line, column: 1, length: 0 });
      },
    });
  }, []);
  useLayoutEffect(() => {
    host.current?.append(view.view.dom);
    return () => view.view.destroy();
  }, []);
  const isWhole = table.value?.isWhole ?? true;
  useLayoutEffect(() => {
    if (shown) view.show(shown, isWhole, selectedNode.value);
  }, [shown, isWhole, selectedNode.value]);
  useEffect(() => {
    setSlow(false);
    const timer = state === "working" ? setTimeout(() => setSlow(true), SLOW_MS) : undefined;
    return () => clearTimeout(timer);
  }, [state]);
  const origin = value && shown?.values.includes(value) ? shown.origins[value[2]] : undefined;
  useEffect(() => {
    pointed.value = origin && { line: value?.[3] || undefined, columns: origin.columns, node: origin.node };
  }, [origin, value]);

  const isOld = state === "outdated" || state === "cancelled";
  const notes = [
    ...(state === "outdated"
      ? [
          shown
            ? "This is an earlier result. Mend the problems to see the new one."
            : "There is no result until the problems are mended.",
        ]
      : []),
    ...(isOld ? [] : (shown?.notes ?? [])),
  ];
  return (
    <section class="panel result" aria-labelledby="result-title">
      <div class="panel-head">
        <h2 id="result-title">Result</h2>
        {shown && shown.documents.length > 1 ? (
          <Documents shown={shown} />
        ) : (
          <span class="subtitle">{shown?.documents[0]}</span>
        )}
        <Segmented
          label="Format"
          value={format.value}
          options={FORMATS}
          onChange={(chosen) => {
            format.value = chosen;
          }}
        />
      </div>
      <div role="status">
        {isSlow && state === "working" && (
          <p class="note">
            <LoaderCircle size={14} class="spin" /> <span>Working on the preview…</span>
            <button type="button" class="link" onClick={cancelPreview}>
              Cancel
            </button>
          </p>
        )}
        {state === "cancelled" && (
          <p class="note">
            <Info size={14} /> <span>The preview was cancelled.</span>
            <button type="button" class="link" onClick={retryPreview}>
              Run it again
            </button>
          </p>
        )}
        {notes.length > 0 && (
          <p class="note">
            <Info size={14} /> <span>{notes.join(" ")}</span>
          </p>
        )}
      </div>
      <div class={isOld ? "code-view is-old" : "code-view"} ref={host} />
      <div class="origin" role="status" aria-label="Where the value comes from">
        {origin && value ? (
          <Source origin={origin} line={value[3]} />
        ) : (
          <p class="help">Point at a value to see where it comes from.</p>
        )}
      </div>
    </section>
  );
}

function Documents({ shown: { documents, document: current } }: { shown: Result }): VNode {
  return (
    <span class="subtitle">
      <select
        aria-label="Document"
        value={current}
        onChange={({ currentTarget }) => {
          documentIndex.value = Number(currentTarget.value);
        }}
      >
        {documents.map((name, index) => (
          <option key={name} value={index}>{`${name} (${index + 1} of ${documents.length})`}</option>
        ))}
      </select>
    </span>
  );
}

function Source({ origin: { columns, isTotal, mapping }, line }: { origin: Origin; line: number }): VNode {
  const { columns: all = [], rows = [], isWhole = true, rowCount } = table.value ?? {};
  const row = isTotal ? undefined : rows.find((each) => each.line === line);
  const cells = columns
    .map((column) => (row ? `${column}: “${row.cells[all.indexOf(column)] ?? ""}”` : column))
    .join(", ");
  const total = `A total${cells && ` of ${cells}`}${isWhole ? "" : `, from the first ${rowCount} rows only`}`;
  return (
    <dl>
      <dt>{row && columns.length > 0 ? `Table line ${line}` : "Table"}</dt>
      <dd>{isTotal ? total : cells || "No cell"}</dd>
      <dt>
        {mapping.file ? "Line" : "Mapping line"} {mapping.line}
      </dt>
      <dd>
        {mapping.file && `of ${mapping.file}: `}
        <code>{mapping.text}</code>
      </dd>
    </dl>
  );
}
