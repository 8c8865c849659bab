// Reads the `Key: value` lines above a table.
import { InputError, quoted, shortList } from "../../base/errors.ts";
import { looseName } from "../../base/loose-name.ts";
import type { LineText } from "./line.ts";

export type PreambleEntry = [key: string, value: string];

const KEY_AND_VALUE = /^([^:：=]*[^\d\s:：=][^:：=]*?)\s*(?::(?!\/\/)|：|=)\s*(.*)$/s;
const MAX_LISTED = 20;
const COMMENT_MARK = /^(#+|\/\/)\s*/;

/** Knows `Key: value` in one cell, `Key:` before a cell, and a line of only a key and a value. */
export function preambleEntries({ cells, raw }: LineText, delimiter: string): PreambleEntry[] {
  const texts = cells.map((cell, at) => (at === 0 ? cell.trim().replace(COMMENT_MARK, "") : cell.trim()));
  const [first, ...rest] = texts.filter(Boolean);
  if (first === undefined) return [];
  const [, key, value] = KEY_AND_VALUE.exec(first) ?? [];
  const isKey = (text: string): boolean => /^[^\d]*\p{L}[^\d]*(: |[:：]$)/u.test(text);
  if (rest.some(isKey) && key !== undefined) return severalEntries([first, ...rest], isKey);
  if (key === undefined) {
    if (rest.length === 0) return [];
    return [[first, valueFrom(cells.indexOf(cells.filter((cell) => cell.trim())[1]), cells, raw, delimiter)]];
  }
  if (value !== "") {
    const at = texts.indexOf(first);
    return [[key, (value + valueFrom(at, cells, raw, delimiter).slice(cells[at].trim().length)).trim()]];
  }
  const next = texts.findIndex((text, at) => text !== "" && at > texts.indexOf(first));
  return [[key, next < 0 ? "" : valueFrom(next, cells, raw, delimiter)]];
}

/** The cells from `column` on as one text: an unquoted value such as `March 1, 2026` was split at its own comma. */
function valueFrom(column: number, cells: readonly string[], raw: string, delimiter: string): string {
  const last = cells.findLastIndex((cell) => cell.trim() !== "");
  const pieces = raw.split(delimiter);
  const isUnquoted = pieces.length === cells.length && pieces.every((piece, at) => piece.trim() === cells[at].trim());
  return (isUnquoted ? pieces : cells)
    .slice(column, last + 1)
    .join(delimiter)
    .trim();
}

/** For a line such as `From:,1 March,To:,31 March`. */
function severalEntries(texts: readonly string[], isKey: (text: string) => boolean): PreambleEntry[] {
  const entries: PreambleEntry[] = [];
  for (const text of texts) {
    const [, key, value] = (entries.length === 0 || isKey(text) ? KEY_AND_VALUE.exec(text) : undefined) ?? [];
    const last = entries[entries.length - 1];
    if (key !== undefined) entries.push([key, value]);
    else last[1] = `${last[1]} ${text}`.trim();
  }
  return entries;
}

/** Keys match as the names of columns do. Throws if there is no such key and no default, or it has several values. */
export function preambleValue(entries: readonly PreambleEntry[], key: string, otherwise: string | undefined): string {
  const wanted = looseName(key).replace(/:$/, "");
  const values = [...new Set(entries.filter(([own]) => looseName(own) === wanted).map(([, value]) => value))];
  if (values.length > 1) {
    const message = `the key ${quoted(key)} has several values above the table: ${shortList(values.map(quoted), MAX_LISTED)}`;
    throw new InputError("AMBIGUOUS_PREAMBLE", message, { hint: "Give each of those lines its own key." });
  }
  const value = values[0] ?? otherwise;
  if (value !== undefined) return value;
  const known =
    entries.length > 0
      ? `; the keys are ${shortList(
          entries.map(([own]) => quoted(own)),
          MAX_LISTED,
        )}`
      : "";
  const hint = `Correct the key, or give a default, as in preamble(${JSON.stringify(key)}, "").`;
  throw new InputError("MISSING_PREAMBLE", `no line above the table has the key ${quoted(key)}${known}`, { hint });
}
