// The table as the engine reads it. Its column headers are what the user drags onto the target.
import { Check, GripVertical } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect, useMemo, useRef } from "preact/hooks";
import type { Table, TableRow } from "../../protocol.ts";
import { selectColumn } from "../state/actions.ts";
import { dialog, dragged, pointed, problems, selectedColumn, session, table, target } from "../state/store.ts";
import { counted, size } from "../words.ts";
import { TableSettings } from "./table-settings.tsx";

/** A very wide table shows fewer rows, since the browser takes long to lay out more cells than this. */
const MAX_CELLS = 12_000;
const MIN_ROWS = 10;

export function TablePanel(): VNode {
  const shown = table.value;
  const file = session.value?.table;
  const chooseAnother = (): void => {
    dialog.value = "table";
  };
  const rows =
    shown &&
    (shown.isWhole
      ? counted(shown.rowCount, "row")
      : `first ${counted(shown.rowCount, "row")} of ${size(file?.bytes ?? 0)}`);
  return (
    <section class="panel table" aria-labelledby="table-title">
      <div class="panel-head">
        <h2 id="table-title">Table</h2>
        <button type="button" class="link file" title="Choose another table" onClick={chooseAnother}>
          {file?.name}
        </button>
        <span class="subtitle">{rows}</span>
        {shown && <TableSettings shown={shown} />}
      </div>
      {shown && <Grid shown={shown} />}
    </section>
  );
}

function Grid({ shown }: { shown: Table }): VNode {
  const { columns, rows } = shown;
  const ref = useRef<HTMLElement>(null);
  const width = Math.max(columns.length, ...rows.map(({ cells, leftOut }) => (leftOut ? 0 : cells.length)), 1);
  const count = Math.max(MIN_ROWS, Math.floor(MAX_CELLS / width));
  // Drawn once for each table. Marks on single cells are set from outside, so that they do not redraw all the others.
  const body = useMemo(() => <tbody>{rows.slice(0, count).map((row) => rowOf(row, width))}</tbody>, [shown]);

  const mark = (className: string, cells: { line?: number; columns: string[] }[]): Element[] => {
    for (const cell of ref.current?.querySelectorAll(`.${className}`) ?? []) cell.classList.remove(className);
    const found = cells.flatMap(({ line, columns: names }) => {
      const row = ref.current?.querySelector(line === undefined ? "thead tr" : `tr[data-line="${line}"]`);
      const known = names.map((name) => columns.indexOf(name) + 1).filter((at) => at > 0);
      return (known.length > 0 || line === undefined ? known : [0]).flatMap((at) => row?.children[at] ?? []);
    });
    for (const cell of found) cell.classList.add(className);
    return found;
  };
  useEffect(() => {
    const errors = problems.value.flatMap(({ cells, severity }) => (cells && severity === "error" ? cells : []));
    mark(
      "is-faulty",
      errors.flatMap(({ lines, column }) =>
        lines.map((line) => ({ line, columns: column === undefined ? [] : [column] })),
      ),
    );
  }, [problems.value, shown]);
  useEffect(() => {
    mark("is-pointed", pointed.value ? [pointed.value] : [])[0]?.scrollIntoView({
      block: "nearest",
      inline: "nearest",
    });
  }, [pointed.value, shown]);

  return (
    <section class="grid" ref={ref} aria-label="The table's first rows" tabIndex={columns.length === 0 ? 0 : undefined}>
      <table>
        <thead>
          <tr>
            <th scope="col">Line</th>
            {Array.from({ length: width }, (_, at) =>
              at < columns.length ? <ColumnHeader key={at} column={columns[at]} isFirst={at === 0} /> : <td key={at} />,
            )}
          </tr>
        </thead>
        {body}
      </table>
      {rows.length > count && (
        <p class="empty">{counted(rows.length - count, "more row")} are in the preview, but not shown here.</p>
      )}
    </section>
  );
}

function rowOf({ line, cells, leftOut }: TableRow, width: number): VNode {
  return (
    <tr key={line} data-line={line} class={leftOut && "is-left-out"}>
      <th scope="row">{line}</th>
      {leftOut ? (
        <td colSpan={width}>
          <span class="chip">Left out: {leftOut}</span> {cells.filter(Boolean).join("  ·  ")}
        </td>
      ) : (
        Array.from({ length: width }, (_, at) => (
          <td key={at} title={(cells[at]?.length ?? 0) > 30 ? cells[at] : undefined}>
            {cells[at]}
          </td>
        ))
      )}
    </tr>
  );
}

/** The headers are one stop for the Tab key, and the arrow keys move among them. */
function ColumnHeader({ column, isFirst }: { column: string; isFirst: boolean }): VNode {
  const isUsed = target.value?.uses.some((use) => use.column === column && use.nodes.length > 0);
  const isSelected = selectedColumn.value === column;
  const onKeyDown = (event: KeyboardEvent): void => {
    const cell = (event.currentTarget as Element).parentElement;
    const next = { ArrowLeft: cell?.previousElementSibling, ArrowRight: cell?.nextElementSibling }[event.key];
    if (next) event.preventDefault();
    next?.querySelector("button")?.focus();
  };
  // A key press is a click of no clicks. The form is far from here in the order of the Tab key.
  const select = ({ detail: clicks }: MouseEvent): void => selectColumn(column, clicks === 0 ? "form" : undefined);
  return (
    <th scope="col">
      <button
        type="button"
        class={isUsed ? "column-header is-used" : "column-header"}
        aria-pressed={isSelected}
        title={isUsed ? "Used in the target" : "Not used yet: drag it onto a node"}
        tabIndex={isSelected || (isFirst && selectedColumn.value === undefined) ? 0 : -1}
        draggable
        onClick={select}
        onKeyDown={onKeyDown}
        onDragStart={({ dataTransfer }) => {
          dataTransfer?.setData("application/x-rowtree-column", column);
          dragged.value = column;
        }}
        onDragEnd={() => {
          dragged.value = undefined;
        }}
      >
        <GripVertical size={13} class="grip" />
        <span>{column}</span>
        {isUsed && <Check size={13} />}
      </button>
    </th>
  );
}
