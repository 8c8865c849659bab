// Checks the header that was found, and the lines directly below it.
import { excerptOfText, InputError, quoted } from "../../base/errors.ts";
import type { Warnings } from "../../base/warnings.ts";
import type { InputSettings } from "../settings.ts";
import { isLeftOutRole } from "../table/below-header.ts";
import { isValue, wordCount } from "../table/cells.ts";
import type { Line } from "../table/line.ts";
import * as messages from "../table/messages.ts";
import type { FoundTable } from "../table/table-at.ts";
import { mayBeApostrophes } from "./detect/quoting.ts";
import { isEscapedFormula, standsQuoted, unescapedMessage } from "./formulas.ts";
import type { Grammar } from "./grammar.ts";
import type { CsvLayout } from "./layout.ts";
import type { Sample, SampleRow } from "./sample.ts";

export function wellFormedHeader(row: SampleRow): SampleRow {
  const { fault, line, raw } = row;
  if (!fault) return row;
  throw new InputError(fault.code, `in the header, ${fault.message}`, {
    line,
    excerpt: excerptOfText(raw),
    hint: fault.hint,
  });
}

export function unescaped(
  names: readonly string[],
  header: SampleRow,
  settings: InputSettings,
  warnings: Warnings,
): string[] {
  const { unescapeFormulas, quote = '"' } = settings;
  return names.map((name, at) => {
    if (!isEscapedFormula(name) || !standsQuoted(name, header.raw, quote)) return name;
    if (!unescapeFormulas) warnings.add("FORMULA_UNESCAPED", unescapedMessage(at + 1), header.line);
    return name.slice(1);
  });
}

/** Those that are left out are reported when they are read, so that they count as rows read and skipped. */
export function subheadersOf(
  { subheaders, start }: FoundTable,
  lines: readonly Line[],
  records: readonly SampleRow[],
  settings: InputSettings,
  warnings: Warnings,
): CsvLayout["subheaders"] {
  const skip = lines[start].number - 1;
  return subheaders.flatMap(({ line, role }) => {
    const index = lines.indexOf(line);
    if (role === "undecided" && !settings.expected?.filtersRows) throw messages.subheaderError(line, skip);
    const warning = messages.subheaderWarning(line, role, skip);
    if (isLeftOutRole(role)) return [{ ...warning, offset: records[index].offset }];
    warnings.add(warning.code, warning.message, line.number);
    return [];
  });
}

/** Whether no data row could be mistaken for a repeat of this header. */
export function isUnmistakable({ cells, filled, kinds }: Line): boolean {
  const isName = (cell: string): boolean => !isValue(cell) || /^(19|20)\d\d([-/]\d\d){0,2}$/.test(cell);
  return filled > 1 && kinds.includes("text") && cells.every(isName);
}

/** Above texts, a single name may be a title. With one column, only a blank line hints at that. */
export function warnOfTitle([header, second, ...others]: readonly Line[], warnings: Warnings): void {
  if (header.filled > 1 || header.first > 0 || !second || (second.hasValues && header.cells.length > 1)) return;
  const isSetApart = wordCount(header.raw) > 1 && second.isBelowGap && !others.some((line) => line.isBelowGap);
  if (header.cells.length === 1 ? isSetApart : second.filled > 2)
    warnings.add("HEADER_DOUBTFUL", messages.mayBeTitleMessage(header, second), header.number);
}

export function warnOfHeader(
  sample: Sample,
  header: SampleRow,
  { dialect }: Grammar,
  settings: InputSettings,
  warnings: Warnings,
): void {
  const { cells, raw, line } = header;
  const other = cells.length === 1 ? /[,;\t|]/.exec(raw.replace(/"[^"]*"/g, ""))?.[0] : undefined;
  if (other !== undefined && settings.delimiter !== undefined) {
    const message = `the header holds ${quoted(other)} and not the stated delimiter ${quoted(settings.delimiter)}, so the file was read as one column. Check input.delimiter.`;
    warnings.add("DELIMITER_UNUSED", message, line);
  }
  if (mayBeApostrophes(sample, header, dialect, settings)) {
    const message =
      "the single quotes around all text were taken off, but may be part of it. Set input.quote to settle it.";
    warnings.add("QUOTE_DOUBTFUL", message);
  }
}
