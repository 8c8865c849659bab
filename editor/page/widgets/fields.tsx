// The controls of the forms. Each has a label, and reports a change only when the user has finished making it.
import { X } from "lucide-preact";
import type { ComponentChildren, Ref, VNode } from "preact";
import { useId, useLayoutEffect, useState } from "preact/hooks";
import { table } from "../state/store.ts";

export type Option = readonly [value: string, label: string];

interface FieldProps {
  label: string;
  value: string;
  onChange(value: string): unknown;
  help?: ComponentChildren;
}

export function Labelled({
  label,
  help,
  children,
}: {
  label: string;
  help?: ComponentChildren;
  children: (id: string) => VNode;
}): VNode {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {children(id)}
      {help && <p class="help">{help}</p>}
    </div>
  );
}

/** What the user has entered, until the mapping has caught up with it. */
export function useDraft<Value>(value: Value): [Value, (draft: Value) => void] {
  const [draft, setDraft] = useState(value);
  useLayoutEffect(() => setDraft(value), [JSON.stringify(value)]);
  return [draft, setDraft];
}

interface TextProps extends FieldProps {
  placeholder?: string;
  /** Texts to pick from, besides any other. */
  choices?: readonly Option[];
  isCode?: boolean;
  inputRef?: Ref<HTMLInputElement>;
}

export function TextField({ label, value, onChange, help, placeholder, choices, isCode, inputRef }: TextProps): VNode {
  const [draft, setDraft] = useDraft(value);
  const [sent, setSent] = useState(value);
  useLayoutEffect(() => setSent(value), [value]);
  const commit = (entered: string): void => {
    if (entered !== sent) onChange(entered);
    setSent(entered);
  };
  return (
    <Labelled label={label} help={help}>
      {(id) => (
        <>
          <input
            id={id}
            ref={inputRef}
            class={isCode ? "code" : undefined}
            value={draft}
            placeholder={placeholder}
            list={choices && `${id}-choices`}
            autocomplete="off"
            spellcheck={false}
            data-is-draft={draft === sent ? undefined : "yes"}
            onInput={({ currentTarget }) => setDraft(currentTarget.value)}
            onChange={({ currentTarget }) => commit(currentTarget.value)}
            onBlur={({ currentTarget }) => commit(currentTarget.value)}
            onKeyDown={({ key, currentTarget }) => key === "Enter" && commit(currentTarget.value)}
          />
          {choices && (
            <datalist id={`${id}-choices`}>
              {choices.map(([choice, text]) => (
                <option key={choice} value={choice}>
                  {text}
                </option>
              ))}
            </datalist>
          )}
        </>
      )}
    </Labelled>
  );
}

/** A value that is none of the options is added to them, so that the control never shows another than the mapping has. */
export function SelectField({
  label,
  value,
  onChange,
  help,
  options,
}: FieldProps & { options: readonly Option[] }): VNode {
  const [draft, setDraft] = useDraft(value);
  const all = options.some(([each]) => each === value) ? options : [...options, [value, value] as const];
  const choose = async (chosen: string): Promise<void> => {
    setDraft(chosen);
    if ((await onChange(chosen)) === false) setDraft(value);
  };
  return (
    <Labelled label={label} help={help}>
      {(id) => (
        <select id={id} value={draft} onChange={({ currentTarget }) => choose(currentTarget.value)}>
          {all.map(([each, text]) => (
            <option key={each} value={each}>
              {text}
            </option>
          ))}
        </select>
      )}
    </Labelled>
  );
}

/** For a list that does something with the chosen item, and then shows its prompt again. */
export function MenuSelect({
  label,
  options,
  onChoose,
}: {
  label: string;
  options: readonly Option[];
  onChoose(value: string): unknown;
}): VNode {
  return (
    <select
      class="menu"
      aria-label={label}
      onChange={({ currentTarget }) => {
        onChoose(currentTarget.value);
        currentTarget.value = "";
      }}
    >
      <option value="">{label}…</option>
      {options.map(([each, text]) => (
        <option key={each} value={each}>
          {text}
        </option>
      ))}
    </select>
  );
}

export function columnOptions(): Option[] {
  return (table.value?.columns ?? []).map((column) => [column, column]);
}

/** The further columns of a key that has several. */
export function MoreColumns({ columns, onChange }: { columns: string[]; onChange(columns: string[]): unknown }): VNode {
  return (
    <div class="chips">
      {columns.slice(1).map((column) => (
        <button
          key={column}
          type="button"
          class="chip column"
          aria-label={`Remove ${column}`}
          onClick={() => onChange(columns.filter((each) => each !== column))}
        >
          <span>and {column}</span>
          <X size={12} />
        </button>
      ))}
      <MenuSelect
        label="Add a column"
        options={columnOptions().filter(([each]) => !columns.includes(each))}
        onChoose={(column) => onChange([...columns, column])}
      />
    </div>
  );
}

export function Segmented<Value extends string>(props: {
  label: string;
  value: Value;
  options: readonly (readonly [Value, string])[];
  onChange(value: Value): void;
  /** For the mouse alone: the arrow keys must be able to pass through the options. */
  onClick?(value: Value): void;
}): VNode {
  const name = useId();
  return (
    <div class="segmented" role="radiogroup" aria-label={props.label}>
      {props.options.map(([value, text]) => (
        <label key={value}>
          <input
            type="radio"
            name={name}
            checked={value === props.value}
            onChange={() => props.onChange(value)}
            onClick={({ detail: clicks }) => clicks > 0 && props.onClick?.(value)}
          />
          <span>{text}</span>
        </label>
      ))}
    </div>
  );
}
