// When and how often a node is written, and what is added beside it or inside it.
import { Plus, Trash2 } from "lucide-preact";
import type { VNode } from "preact";
import type { Condition, NodeDetail, Repeat } from "../../protocol.ts";
import { edit, setExpanded } from "../state/actions.ts";
import { view } from "../state/store.ts";
import { columnOptions, MoreColumns, type Option, SelectField, TextField } from "../widgets/fields.tsx";

/** Sets a column's name apart from the other choices of a list. */
const COLUMN = "column:";

function choicesOf(labelOf: (column: string) => string): Option[] {
  return columnOptions().map(([column]) => [COLUMN + column, labelOf(column)]);
}

export function StructureForm({ node }: { node: NodeDetail }): VNode {
  const { id, repeat, condition, actions, optionalChildren } = node;
  const showsAll = view.value.showingAll.includes(id);
  return (
    <div class="form-section">
      {repeat && <RepeatField id={id} repeat={repeat} />}
      {condition && <ConditionField id={id} condition={condition} />}
      {actions.includes("rename") && (
        <TextField
          label="Name"
          value={node.writtenName ?? ""}
          help="An attribute's name starts with @."
          onChange={(name) => edit({ kind: "rename", node: id, name })}
        />
      )}
      {actions.includes("addChild") && (
        <TextField
          label="Add a node inside it"
          value=""
          placeholder="name, or @name for an attribute"
          onChange={(name) => name.trim() && edit({ kind: "addChild", node: id, name })}
        />
      )}
      <div class="buttons">
        {optionalChildren > 0 && (
          <button type="button" class="button small" onClick={() => setExpanded(id, true, !showsAll)}>
            {showsAll ? "Hide" : "Show"} {optionalChildren} optional
          </button>
        )}
        {actions.includes("add") && (
          <button type="button" class="button small" onClick={() => edit({ kind: "add", node: id })}>
            <Plus size={14} /> Add it
          </button>
        )}
        {actions.includes("addAnother") && (
          <button type="button" class="button small" onClick={() => edit({ kind: "addAnother", node: id })}>
            <Plus size={14} /> Add another
          </button>
        )}
        {actions.includes("remove") && (
          <button type="button" class="button small" onClick={() => edit({ kind: "remove", node: id })}>
            <Trash2 size={14} /> Remove
          </button>
        )}
      </div>
    </div>
  );
}

function RepeatField({ id, repeat }: { id: string; repeat: Repeat }): VNode {
  const setRepeat = (next: Repeat): Promise<boolean> => edit({ kind: "repeat", node: id, repeat: next });
  const options: Option[] = [
    ["once", "Once"],
    ["row", "For each row"],
    ...choicesOf((column) => `For each group with one ${column}`),
    ...(repeat.kind === "other" ? [["other", `For ${repeat.text}`] as const] : []),
  ];
  const choose = (choice: string): Promise<boolean> =>
    setRepeat(
      choice.startsWith(COLUMN)
        ? { kind: "group", columns: [choice.slice(COLUMN.length)] }
        : { kind: choice === "row" ? "row" : "once" },
    );
  return (
    <>
      <SelectField
        label="Repeat"
        value={repeat.kind === "group" ? COLUMN + repeat.columns[0] : repeat.kind}
        options={options}
        onChange={choose}
      />
      {repeat.kind === "group" && (
        <MoreColumns columns={repeat.columns} onChange={(columns) => setRepeat({ kind: "group", columns })} />
      )}
    </>
  );
}

function ConditionField({ id, condition }: { id: string; condition: Condition }): VNode {
  const options: Option[] = [
    ["always", "Always"],
    ...choicesOf((column) => `Only if ${column} is filled`),
    ...(condition.kind === "other" ? [["other", `Only if ${condition.text}`] as const] : []),
  ];
  const choose = (choice: string): Promise<boolean> =>
    edit({
      kind: "condition",
      node: id,
      condition: choice.startsWith(COLUMN)
        ? { kind: "filled", column: choice.slice(COLUMN.length) }
        : { kind: "always" },
    });
  return (
    <SelectField
      label="Write it"
      value={condition.kind === "filled" ? COLUMN + condition.column : condition.kind}
      options={options}
      onChange={choose}
    />
  );
}
