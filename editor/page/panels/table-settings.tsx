// Corrects how the table is read. A setting that is left on "detected" is detected anew for each file.
import { Settings2 } from "lucide-preact";
import type { VNode } from "preact";
import type { InputKey, Table } from "../../protocol.ts";
import { edit } from "../state/actions.ts";
import { type Option, SelectField, TextField } from "../widgets/fields.tsx";

const DELIMITERS: Option[] = [
  [",", "comma"],
  [";", "semicolon"],
  ["\t", "tab"],
  ["|", "pipe"],
  [" ", "space"],
];
const ENCODINGS: Option[] = [
  ["utf-8", "UTF-8"],
  ["windows-1252", "Western European (windows-1252)"],
  ["iso-8859-15", "Western European (iso-8859-15)"],
  ["macintosh", "Western European (Mac)"],
  ["cp850", "Western European (DOS)"],
  ["windows-1250", "Central European (windows-1250)"],
  ["iso-8859-2", "Central European (iso-8859-2)"],
  ["windows-1251", "Cyrillic (windows-1251)"],
  ["windows-1253", "Greek (windows-1253)"],
  ["windows-1254", "Turkish (windows-1254)"],
  ["windows-1255", "Hebrew (windows-1255)"],
  ["windows-1256", "Arabic (windows-1256)"],
  ["windows-1257", "Baltic (windows-1257)"],
  ["shift_jis", "Japanese (Shift JIS)"],
  ["gb18030", "Simplified Chinese (GB18030)"],
  ["big5", "Traditional Chinese (Big5)"],
  ["euc-kr", "Korean (EUC-KR)"],
  ["utf-16le", "UTF-16"],
];
const HEADERS: Option[] = [
  ["true", "The first line has the names"],
  ["false", "There are no names"],
];

export function TableSettings({ shown: { layout, stated, sheets, members } }: { shown: Table }): VNode {
  const change = (key: InputKey) => (value: string) => edit({ kind: "input", key, value });
  const select = (key: InputKey, label: string, options: Option[], detected: string | undefined): VNode => {
    const found =
      stated[key] === undefined ? (options.find(([value]) => value === detected)?.[1] ?? detected) : undefined;
    return (
      <SelectField
        label={label}
        value={stated[key] ?? ""}
        options={[["", found ? `Detected: ${found}` : "Detect"], ...options]}
        onChange={change(key)}
      />
    );
  };
  const named = (names: string[]): Option[] => names.map((name) => [name, name]);
  const isText = sheets.length === 0 && layout?.sheet === undefined;
  const delimiter = DELIMITERS.find(([value]) => value === layout?.delimiter)?.[1] ?? layout?.delimiter;
  const summary =
    layout && (isText ? [delimiter, layout.encoding] : [`sheet ${layout.sheet}`]).filter(Boolean).join(", ");
  return (
    <>
      <button type="button" class={layout ? "button small" : "button small primary"} popovertarget="table-settings">
        <Settings2 size={14} /> {summary ? `Read as ${summary}` : "How to read it"}
      </button>
      <fieldset id="table-settings" popover="auto" aria-label="How to read the table">
        {members.length > 0 && select("member", "File in the archive", named(members), layout?.member)}
        {sheets.length > 0 && select("sheet", "Sheet", named(sheets), layout?.sheet)}
        {isText && select("delimiter", "Delimiter", DELIMITERS, layout?.delimiter)}
        {isText && select("encoding", "Encoding", ENCODINGS, layout?.encoding)}
        {select("header", "Header", HEADERS, layout && String(layout.hasHeader))}
        <div class="side-by-side">
          <TextField
            label="Lines above it"
            value={stated.skip ?? ""}
            placeholder={`Detected: ${layout?.skip ?? "?"}`}
            onChange={change("skip")}
          />
          <TextField
            label="Last lines to drop"
            value={stated.skipLast ?? ""}
            placeholder="Detect"
            onChange={change("skipLast")}
          />
          <TextField
            label="Table number"
            value={stated.table ?? ""}
            placeholder="The only one"
            onChange={change("table")}
          />
        </div>
      </fieldset>
    </>
  );
}
