// Totals and formulas. A total is a formula of a fixed shape, which the form builds and takes apart again.
import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import type { NodeDetail, Value } from "../../protocol.ts";
import { columnOptions, MenuSelect, type Option, SelectField, TextField, useDraft } from "../widgets/fields.tsx";

type Formula = Value & { kind: "formula" };

interface Total {
  name: string;
  column: string;
  /** What a sum multiplies each cell by, if anything. */
  times: string;
  places: number | undefined;
}

interface Props {
  node: NodeDetail;
  onChange(value: Value): unknown;
}

const TOTALS: Option[] = [
  ["", "None"],
  ["sum", "Sum"],
  ["count", "Number of rows"],
  ["distinct", "Number of different values"],
  ["min", "Least value"],
  ["max", "Greatest value"],
];
const PLACES: Option[] = [
  ["", "Not rounded"],
  ...[0, 1, 2, 3, 4, 6, 8].map((count): Option => [String(count), `${count} decimal place${count === 1 ? "" : "s"}`]),
];
/** `|` is where the cursor goes. */
const PIECES: Option[] = [
  ["position()", "Number of this line or group"],
  ["serial()", "Number of this document"],
  ['format(now(), "yyyy-MM-dd")', "Today's date"],
  ["format(now(), \"yyyy-MM-dd'T'HH:mm:ss\")", "Date and time now, in UTC"],
  ["fileName()", "Name of the table's file"],
  ["sum(|)", "Sum over the rows"],
  ["sumBy(|[Rate], round(sum([Net]) * [Rate] / 100, 2))", "Tax, rounded for each rate"],
  ["round(|, 2)", "Round to cents"],
  ['concat(|, " ", )', "Join texts"],
  ["upper(|)", "In capitals"],
  ["substring(|, 1, 2)", "Part of a text"],
  ['replace(|, " ", "")', "Replace in a text"],
  ["coalesce(|, )", "First value that is not empty"],
  ["addDays(|, 30)", "Days after a date"],
  ['| == "" ? "yes" : "no"', "One of two values"],
];
/** A recipe's input is worked out from one row. */
const OF_MANY_ROWS = /^(position|serial|sum|sumBy)\(/;
const COLUMN = String.raw`\[((?:[^\]]|\]\])*)\]`;

function bracketed(column: string): string {
  return `[${column.replaceAll("]", "]]")}]`;
}

function formulaOf({ name, column, times, places }: Total): Formula {
  const isCount = name === "count" || name === "distinct";
  const product = `${bracketed(column)} * ${bracketed(times)}`;
  // Each product is rounded before it is added, so that the total is that of the lines as they are written.
  const term =
    name !== "sum" || times === ""
      ? bracketed(column)
      : places === undefined
        ? product
        : `round(${product}, ${places})`;
  return {
    kind: "formula",
    formula: name === "count" ? "count()" : `${name}(${term})`,
    places: isCount ? undefined : places,
  };
}

/** Undefined for a formula that the form of a total could not have made. */
export function totalOf({ formula, places }: Formula): Total | undefined {
  const name = /^\w*/.exec(formula)?.[0] ?? "";
  const [column = "", times = ""] = [...formula.matchAll(new RegExp(COLUMN, "g"))].map(([, each]) =>
    each.replaceAll("]]", "]"),
  );
  const total = { name, column, times, places };
  const made = formulaOf(total);
  return TOTALS.some(([each]) => each === name) && made.formula === formula && made.places === places
    ? total
    : undefined;
}

function PlacesField({
  places,
  onChange,
}: {
  places: number | undefined;
  onChange(places: number | undefined): unknown;
}): VNode {
  return (
    <SelectField
      label="Round to"
      value={String(places ?? "")}
      options={PLACES}
      onChange={(text) => onChange(text === "" ? undefined : Number(text))}
    />
  );
}

export function TotalForm({ node: { value, places, totalsOver }, onChange }: Props): VNode {
  const given = value.kind === "formula" ? totalOf(value) : undefined;
  const [total, setTotal] = useDraft<Total>(given ?? { name: "", column: "", times: "", places });
  const change = (changes: Partial<Total>): void => {
    const next = { ...total, ...changes };
    setTotal(next);
    if (next.name === "" && given) onChange({ kind: "none" });
    else if (next.name === "count" || (next.name !== "" && next.column !== "")) onChange(formulaOf(next));
  };
  const { name } = total;
  return (
    <>
      <SelectField
        label="Total"
        value={name}
        options={TOTALS}
        help={`Over ${totalsOver}.`}
        onChange={(chosen) => change({ name: chosen })}
      />
      <div class="side-by-side">
        {name !== "" && name !== "count" && (
          <SelectField
            label="Of column"
            value={total.column}
            options={[["", "Choose…"], ...columnOptions()]}
            onChange={(column) => change({ column })}
          />
        )}
        {name === "sum" && (
          <SelectField
            label="Multiplied by"
            value={total.times}
            options={[["", "Nothing"], ...columnOptions()]}
            onChange={(times) => change({ times })}
          />
        )}
      </div>
      {["sum", "min", "max"].includes(name) && (
        <PlacesField places={total.places} onChange={(chosen) => change({ places: chosen })} />
      )}
    </>
  );
}

export function FormulaForm({
  node: { value, places: usualPlaces, totalsOver },
  isRecipe,
  onChange,
}: Props & { isRecipe: boolean }): VNode {
  const input = useRef<HTMLInputElement>(null);
  const given = value.kind === "formula" ? value : undefined;
  const [places, setPlaces] = useDraft(given ? given.places : usualPlaces);
  const commit = (formula: string, to: number | undefined): void => {
    setPlaces(to);
    if (formula.trim() !== "") onChange({ kind: "formula", formula, places: to });
    else if (given) onChange({ kind: "none" });
  };
  const insert = (piece: string): void => {
    const field = input.current;
    if (!field) return;
    const [start, end] = [field.selectionStart ?? 0, field.selectionEnd ?? 0];
    const [before, after] = piece.startsWith("[") ? [piece] : piece.split("|");
    const inside = after === undefined ? "" : field.value.slice(start, end);
    const wasEmpty = field.value === "";
    field.setRangeText(before + inside + (after ?? ""), start, end);
    field.focus();
    field.setSelectionRange(start + before.length + inside.length, start + before.length + inside.length);
    field.dispatchEvent(new Event("input"));
    // A piece such as position() is a whole formula, and needs no Enter.
    if (wasEmpty && after === undefined && !piece.startsWith("[")) field.dispatchEvent(new Event("change"));
  };
  return (
    <>
      <TextField
        label="Formula"
        isCode
        inputRef={input}
        value={given?.formula ?? ""}
        placeholder="[Quantity] * [Price]"
        help={`A column stands in brackets. Use + - * / and press Enter.${totalsOver ? ` sum() runs over ${totalsOver}.` : ""}`}
        onChange={(formula) => commit(formula, places)}
      />
      <div class="side-by-side">
        <MenuSelect
          label="Insert a column"
          options={columnOptions()}
          onChoose={(column) => insert(bracketed(column))}
        />
        <MenuSelect
          label="Insert a function"
          options={PIECES.filter(([piece]) => !isRecipe || !OF_MANY_ROWS.test(piece))}
          onChoose={insert}
        />
      </div>
      <PlacesField places={places} onChange={(chosen) => commit(given?.formula ?? "", chosen)} />
    </>
  );
}
