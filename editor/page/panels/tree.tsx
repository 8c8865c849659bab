// The target's nodes. The server sends only the rows that are in view of the tree's state, already flattened.
import { ChevronDown, ChevronRight, Repeat, Sigma, Sparkles } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Target, TargetRow, Value } from "../../protocol.ts";
import { edit, pair, selectNode, setExpanded } from "../state/actions.ts";
import { dragged, pointed, problems, selectedColumn, selectedNode, suggestions, view } from "../state/store.ts";

/** A closed node opens when a column has been held over it for this long. */
const HOLD_MS = 600;

export function Tree({ shown: { rows, hasMoreMatches } }: { shown: Target }): VNode {
  const ref = useRef<HTMLDivElement>(null);
  const current = rows.find(({ id }) => id === selectedNode.value);
  const elementOf = (index: number): HTMLElement | undefined => ref.current?.children[index] as HTMLElement | undefined;
  useEffect(() => {
    if (current) elementOf(rows.indexOf(current))?.scrollIntoView({ block: "nearest" });
  }, [current?.id, view.value.query === ""]);

  const onKeyDown = (event: KeyboardEvent, row: TargetRow, index: number): void => {
    const moveTo = (to: number) => (): void => elementOf(to)?.focus();
    const parent = rows.findLastIndex(({ level }, at) => at < index && level < row.level);
    const actions: Record<string, () => unknown> = {
      ArrowDown: moveTo(index + 1),
      ArrowUp: moveTo(index - 1),
      Home: moveTo(0),
      End: moveTo(rows.length - 1),
      ArrowRight: row.isExpanded === false ? () => toggle(row) : moveTo(row.isExpanded ? index + 1 : index),
      ArrowLeft: row.isExpanded ? () => toggle(row) : moveTo(parent),
      "+": () => setExpanded(row.id, true, true),
      "-": () => setExpanded(row.id, true, false),
      Enter: () => selectNode(row.id, "form"),
      Delete: () => edit({ kind: "value", node: row.id, value: { kind: "none" } }),
    };
    if (!Object.hasOwn(actions, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions[event.key]();
  };

  if (rows.length === 0)
    return (
      <p class="tree empty">{view.value.query ? "No name or documentation has these words." : "Nothing is missing."}</p>
    );
  const faulty = new Set(problems.value.flatMap(({ node, severity }) => (severity === "error" ? [node] : [])));
  const column = dragged.value ?? selectedColumn.value;
  const suggested = new Set(suggestions.value.filter((each) => each.column === column).map(({ node }) => node));
  return (
    <div class="tree">
      <div role="tree" aria-label="Target" ref={ref}>
        {rows.map((row, index) => (
          <Row
            key={row.id}
            row={row}
            isTabStop={row === (current ?? rows[0])}
            isFaulty={faulty.has(row.id) && !row.isMissing}
            isSuggested={suggested.has(row.id)}
            onKeyDown={(event) => onKeyDown(event, row, index)}
          />
        ))}
      </div>
      {hasMoreMatches && <p class="empty">There are more. Add a word, such as the name of an element around it.</p>}
    </div>
  );
}

/** A node that holds nothing written or required opens to show its optional nodes. */
function toggle({ id, isExpanded }: TargetRow): void {
  setExpanded(
    id,
    !isExpanded,
    isExpanded || (view.value.collapsed.includes(id) && !view.value.showingAll.includes(id)) ? undefined : true,
  );
}

interface RowProps {
  row: TargetRow;
  isTabStop: boolean;
  isFaulty: boolean;
  isSuggested: boolean;
  onKeyDown(event: KeyboardEvent): void;
}

function Row({ row, isTabStop, isFaulty, isSuggested, onKeyDown }: RowProps): VNode {
  const { id, name, level, caption, isExpanded, hidden, value } = row;
  const [isOver, setOver] = useState(false);
  useEffect(() => {
    const timer =
      isOver && isExpanded === false && !row.takesValue ? setTimeout(() => toggle(row), HOLD_MS) : undefined;
    return () => clearTimeout(timer);
  }, [isOver, isExpanded]);
  const showsAll = view.value.showingAll.includes(id);
  const states = {
    "is-unwritten": !row.isWritten && !row.isMissing,
    "is-faulty": isFaulty,
    "is-over": isOver && row.takesValue,
    "is-pointed": pointed.value?.node === id,
  };
  const onClick = ({ target }: MouseEvent): void => {
    if ((target as Element).closest(".twisty") && isExpanded !== undefined) toggle(row);
    if ((target as Element).closest(".optional-nodes")) setExpanded(id, true, !showsAll);
  };
  return (
    <div
      role="treeitem"
      class={["row", ...Object.entries(states).flatMap(([state, holds]) => (holds ? state : []))].join(" ")}
      style={{ "--level": level - 1 }}
      data-node={id}
      aria-level={level}
      aria-expanded={isExpanded}
      aria-selected={selectedNode.value === id}
      tabIndex={isTabStop ? 0 : -1}
      onFocus={() => selectNode(id)}
      onClick={onClick}
      onKeyDown={onKeyDown}
      onDragOver={(event) => {
        if (dragged.value === undefined) return;
        setOver(true);
        if (row.takesValue) event.preventDefault();
      }}
      onDragLeave={() => setOver(false)}
      onDrop={(event) => {
        event.preventDefault();
        setOver(false);
        if (dragged.value === undefined) return;
        void pair(dragged.value, id);
        selectNode(id);
      }}
    >
      <span class="twisty">
        {isExpanded !== undefined && (isExpanded ? <ChevronDown size={14} /> : <ChevronRight size={14} />)}
      </span>
      <span class="label">
        <span class="line">
          <span class="name">{name}</span>
          {row.isRequired && (
            <span class="required" role="img" aria-label="required" title="Required">
              *
            </span>
          )}
          {row.isAlternative && (
            <span class="type" title="One of several alternatives">
              (choice)
            </span>
          )}
          {row.canRepeat && !row.repeat && (
            <Repeat size={12} class="can-repeat" role="img" aria-hidden={false} aria-label="can repeat" />
          )}
          {row.type && <span class="type">{row.type}</span>}
          {(hidden > 0 || (showsAll && isExpanded && row.isWritten)) && (
            <span class="optional-nodes">{hidden > 0 ? `+${hidden} optional` : "hide optional"}</span>
          )}
        </span>
        {caption && (
          <span class="caption" title={caption}>
            {caption}
          </span>
        )}
      </span>
      {isSuggested && <Sparkles size={14} class="suggested" role="img" aria-hidden={false} aria-label="suggested" />}
      {row.condition && (
        <span class="chip" title={row.condition}>
          <span>{row.condition}</span>
        </span>
      )}
      {row.repeat && (
        <span class="chip repeat" title={row.repeat}>
          <Repeat size={11} />
          <span>{row.repeat}</span>
        </span>
      )}
      {row.isMissing ? <span class="chip missing">missing</span> : <ValueChip value={value} />}
    </div>
  );
}

function ValueChip({ value }: { value: Value }): VNode | null {
  if (value.kind === "none") return null;
  const text =
    value.kind === "column"
      ? value.column
      : value.kind === "formula"
        ? value.formula
        : value.kind === "constant"
          ? `“${value.text}”`
          : value.text;
  return (
    <span class={`chip ${value.kind}`} title={text}>
      {value.kind === "formula" && <Sigma size={11} />}
      <span>{text}</span>
    </span>
  );
}
