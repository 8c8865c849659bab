// How a column's cells are read: their type and spelling, and the codes that they stand for.
import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { AnswerOf, NodeDetail, Reading, ReadingKey, Selection } from "../../protocol.ts";
import { call } from "../api.ts";
import { edit } from "../state/actions.ts";
import { reportFailure } from "../state/notice.ts";
import { text } from "../state/store.ts";
import { type Option, SelectField, TextField, useDraft } from "../widgets/fields.tsx";
import { codeOptions } from "./value.tsx";

const TYPES: Option[] = [
  ["string", "Text"],
  ["integer", "Whole number"],
  ["decimal", "Decimal number"],
  ["date", "Date"],
  ["dateTime", "Date and time"],
  ["time", "Time"],
  ["boolean", "Yes or no"],
];
const NUMBERS: Option[] = [
  ["", "Detect"],
  ["en-US", "1,234.56"],
  ["de-DE", "1.234,56"],
  ["fr-FR", "1 234,56"],
  ["de-CH", "1’234.56"],
];
const DATES: Option[] = [
  ["dd/MM/yyyy", "31/12/2026"],
  ["MM/dd/yyyy", "12/31/2026"],
  ["dd.MM.yyyy", "31.12.2026"],
  ["dd-MM-yyyy", "31-12-2026"],
  ["yyyy-MM-dd", "2026-12-31"],
  ["yyyyMMdd", "20261231"],
  ["dd.MM.yy", "31.12.26"],
  ["d MMM yyyy", "31 Dec 2026"],
];
const PATTERNS: Record<string, Option[]> = {
  date: DATES,
  dateTime: DATES.map(([pattern, example]) => [`${pattern} HH:mm`, `${example} 18:30`]),
  time: [
    ["HH:mm", "18:30"],
    ["HH:mm:ss", "18:30:00"],
    ["h:mm a", "6:30 PM"],
  ],
};

/** `node` is absent for a column, whose reading is that of the formulas which use it. */
export function ReadingForm({ reading, of, node }: { reading: Reading; of: Selection; node?: NodeDetail }): VNode {
  const { type, canChangeType } = reading;
  const change = (key: ReadingKey) => (value: string) => edit({ kind: "reading", of, key, value });
  const column = node?.value.kind === "column" ? node.value : undefined;
  const patterns = PATTERNS[type];
  const translations = node && column && !patterns && (
    <Translations node={node} column={column.column} given={reading.translations} />
  );
  const hasCodes = (node?.allowed.length ?? 0) > 0;
  return (
    <div class="form-section">
      {hasCodes && translations}
      <p class="overline">{node ? "How the cells are read" : "How totals and formulas read it"}</p>
      <div class="side-by-side">
        {canChangeType && <SelectField label="Type" value={type} options={TYPES} onChange={change("type")} />}
        {["integer", "decimal", "double"].includes(type) && (
          <SelectField label="Numbers look like" value={reading.locale} options={NUMBERS} onChange={change("locale")} />
        )}
        {patterns && (
          <TextField
            label="Date format"
            isCode
            value={reading.format}
            placeholder="Detect"
            choices={patterns}
            onChange={change("format")}
          />
        )}
      </div>
      <div class="side-by-side">
        {type === "decimal" && canChangeType && node && (
          <TextField
            label="Decimal places"
            value={reading.scale}
            placeholder="As in the cell"
            onChange={change("scale")}
          />
        )}
        {reading.scale !== "" && canChangeType && (
          <SelectField
            label="If it has more"
            value={reading.round ? "true" : ""}
            options={[
              ["", "Refuse it"],
              ["true", "Round it"],
            ]}
            onChange={change("round")}
          />
        )}
        {patterns && canChangeType && node && column && (
          <TextField
            label="Write it as"
            isCode
            value={column.datePattern ?? ""}
            placeholder="ISO 8601"
            choices={patterns}
            onChange={(datePattern) => edit({ kind: "value", node: node.id, value: { ...column, datePattern } })}
          />
        )}
      </div>
      <TextField
        label="If a cell is empty"
        value={reading.default}
        placeholder="Leave it empty"
        onChange={change("default")}
      />
      {!hasCodes && translations}
    </div>
  );
}

function Translations({
  node,
  column,
  given,
}: {
  node: NodeDetail;
  column: string;
  given: Reading["translations"];
}): VNode {
  const [isOpen, setOpen] = useState(given.length > 0);
  const [found, setFound] = useState<AnswerOf<"distinctCells">>();
  const [translations, setTranslations] = useDraft(given);
  useEffect(() => {
    const cancel = new AbortController();
    if (isOpen) call("distinctCells", { text: text.value, column }, cancel.signal).then(setFound, reportFailure);
    return () => cancel.abort();
  }, [isOpen, column]);
  if (!isOpen) {
    return (
      <button type="button" class="button small" onClick={() => setOpen(true)}>
        Translate its values to codes
      </button>
    );
  }

  const codes = new Map(translations);
  const cells = [...new Set([...(found?.cells ?? []), ...codes.keys()])];
  const isAllowed = (cell: string): boolean =>
    node.allowed.length === 0 || node.allowed.some(({ value }) => value === cell);
  const translate = (cell: string, code: string): void => {
    // Once a field has translations it refuses any other text, so a cell that needs none stands for itself.
    const all = cells.map((each): [string, string] => [
      each,
      (each === cell ? code : codes.get(each)) || (isAllowed(each) ? each : ""),
    ]);
    const kept = all.some(([from, to]) => to !== "" && from !== to) ? all.filter(([, to]) => to !== "") : [];
    setTranslations(kept);
    void edit({ kind: "translate", node: node.id, translations: kept });
  };
  return (
    <fieldset class="translations">
      <legend>Translate its values to codes</legend>
      {cells.map((cell) => {
        const props = { label: cell, onChange: (code: string) => translate(cell, code) };
        if (node.allowed.length === 0)
          return <TextField key={cell} {...props} value={codes.get(cell) ?? ""} placeholder={cell} />;
        return (
          <SelectField
            key={cell}
            {...props}
            value={codes.get(cell) ?? (isAllowed(cell) ? cell : "")}
            options={[["", "Choose…"], ...codeOptions(node)]}
          />
        );
      })}
      <p class="help">
        {found
          ? `${found.isComplete ? "" : "These are only the first values of the column. "}A cell with any other text is a bad row.`
          : "Reading the column…"}
      </p>
    </fieldset>
  );
}
