// Where a node's value comes from: a column, a constant, a total or a formula.
import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { NodeDetail, Value } from "../../protocol.ts";
import { edit } from "../state/actions.ts";
import { columnOptions, type Option, Segmented, SelectField, TextField } from "../widgets/fields.tsx";
import { FormulaForm, TotalForm, totalOf } from "./formula.tsx";

type Mode = "column" | "constant" | "total" | "formula";

const MODES = [
  ["column", "Column"],
  ["constant", "Constant"],
  ["total", "Total"],
  ["formula", "Formula"],
] as const;

/** Missing values tend to come in runs, such as a seller's name and address, so the next starts as the last was given. */
let latestMode: Mode = "column";

function modeOf(value: Value): Mode | undefined {
  if (value.kind === "formula") return totalOf(value) ? "total" : "formula";
  return value.kind === "none" ? undefined : value.kind === "template" ? "formula" : value.kind;
}

export function codeOptions({ allowed }: NodeDetail): Option[] {
  return allowed.map(({ value, meaning }) => [value, meaning ? `${value} – ${meaning.slice(0, 90)}` : value]);
}

export function ValueForm({ node, isRecipe }: { node: NodeDetail; isRecipe: boolean }): VNode {
  const { id, value } = node;
  const modes = MODES.filter(([each]) => each !== "total" || node.totalsOver !== undefined);
  const given = modeOf(value);
  const [mode, setMode] = useState<Mode>(given ?? (latestMode === "constant" ? "constant" : "column"));
  useLayoutEffect(() => {
    // A formula that happens to be a total stays in the form in which the user has typed it.
    if (given && !(given === "total" && mode === "formula")) setMode(given);
  }, [JSON.stringify(value)]);
  const ref = useRef<HTMLDivElement>(null);
  const wasClicked = useRef(false);
  useLayoutEffect(() => {
    if (wasClicked.current) ref.current?.querySelector<HTMLElement>("select, input:not([type=radio])")?.focus();
    wasClicked.current = false;
  }, [mode]);
  const setValue = (next: Value): Promise<boolean> => {
    latestMode = modeOf(next) ?? latestMode;
    return edit({ kind: "value", node: id, value: next });
  };
  const setConstant = (text: string): Promise<boolean> =>
    setValue(text === "" ? { kind: "none" } : { kind: "constant", text });
  const constant = value.kind === "constant" ? value.text : "";
  const allowed = node.allowed.map((each) => each.value);
  return (
    <div class="form-section value-form" ref={ref}>
      <Segmented<Mode>
        label="Kind of value"
        value={mode}
        options={modes}
        onChange={setMode}
        onClick={(chosen) => {
          wasClicked.current = chosen !== mode;
        }}
      />
      {mode === "column" && (
        <SelectField
          label="Column"
          value={value.kind === "column" ? value.column : ""}
          options={[["", "None"], ...columnOptions()]}
          help={
            allowed.length > 0 &&
            `Allowed: ${allowed.slice(0, 8).join(", ")}${allowed.length > 8 ? ` and ${allowed.length - 8} more` : ""}`
          }
          onChange={(column) => setValue(column === "" ? { kind: "none" } : { kind: "column", column })}
        />
      )}
      {mode === "constant" &&
        (allowed.length > 0 ? (
          <SelectField
            label="Constant"
            value={constant}
            options={[["", "None"], ...codeOptions(node)]}
            onChange={setConstant}
          />
        ) : (
          <TextField
            label="Constant"
            value={constant}
            placeholder="The same in every document"
            onChange={setConstant}
          />
        ))}
      {mode === "total" && <TotalForm node={node} onChange={setValue} />}
      {mode === "formula" &&
        (value.kind === "template" ? (
          <TextField
            label="Template"
            isCode
            value={value.text}
            onChange={(text) => setValue(text === "" ? { kind: "none" } : { kind: "template", text })}
          />
        ) : (
          <FormulaForm node={node} isRecipe={isRecipe} onChange={setValue} />
        ))}
    </div>
  );
}
