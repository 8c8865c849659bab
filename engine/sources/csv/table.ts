// Detects all of the layout except the encoding: the dialect, where the table starts, and its columns.
import { InputError, quoted } from "../../base/errors.ts";
import type { Warnings } from "../../base/warnings.ts";
import type { CommonLayout } from "../records.ts";
import type { InputSettings } from "../settings.ts";
import { columnNames, usualWidth } from "./columns.ts";
import { isMarkedAsData } from "./data-marker.ts";
import { detectDialect } from "./detect/dialect.ts";
import { profileOf } from "./detect/footer.ts";
import { refuseMarkup } from "./detect/foreign.ts";
import { hasUnitsRow, headerWarning, isUnmistakable, preambleLength } from "./detect/header.ts";
import { mayBeApostrophes } from "./detect/quoting.ts";
import { filled, isFence } from "./detect/shapes.ts";
import { isEscapedFormula, isMarkedAsGuarded, standsQuoted, unescapedMessage } from "./formulas.ts";
import { type Grammar, grammarOf } from "./grammar.ts";
import type { CsvLayout } from "./layout.ts";
import type { Sample, SampleRow } from "./sample.ts";

type TableLayout = CommonLayout & Omit<CsvLayout, "encoding">;

export async function detectTable(sample: Sample, settings: InputSettings, warnings: Warnings): Promise<TableLayout> {
  // With no header and a stated delimiter, the first cell may really hold JSON or XML, so the file is not refused.
  if (settings.header === true || settings.delimiter === undefined) refuseMarkup(sample.bytes);
  // Excel's way to name the delimiter.
  const declared = /^"?sep=([^\r\n"])"?[,;\t]*(\r|\n|$)/i.exec(sample.bytes.toString("utf8", 0, 1024))?.[1];
  await sample.skipLines(Math.max(settings.skip ?? 0, declared ? 1 : 0));
  const grammar = await detectGrammar(sample, { ...settings, delimiter: settings.delimiter ?? declared }, warnings);

  const all = sample.firstRows(grammar);
  const mayGuess = settings.skip === undefined;
  const fenceRows = all.length > 0 && isFence(all[0].cells) ? 1 : 0;
  const preamble = all.slice(0, !mayGuess ? 0 : settings.header === true ? preambleLength(all) : fenceRows);
  const rows = all.slice(preamble.length);
  if (rows.length === 0 && (settings.header === true || !settings.skip)) throw emptyInputError(sample, settings);
  if (preamble.length > 0) warnings.add("PREAMBLE_SKIPPED", preambleMessage(preamble), preamble[0].line);

  const written = settings.header === true ? wellFormedHeader(rows[0]) : undefined;
  const marked = written && isMarkedAsGuarded(written, grammar.dialect.quote, settings.comment);
  const guarded = settings.unescapeFormulas ?? marked ?? true;
  const header = written && guarded ? unescaped(written, settings, warnings) : written;
  if (header && settings.delimiter !== undefined) warnOfUnusedDelimiter(header, settings.delimiter, warnings);
  if (header && mayBeApostrophes(sample, header, grammar.dialect, settings)) {
    const message =
      "the single quotes around all text were taken off, but may be part of it. Set input.quote to settle it.";
    warnings.add("QUOTE_DOUBTFUL", message);
  }
  const start = header ? sample.after(header) : (rows[0] ?? sample.start);
  const { columns, spareColumns } = columnsOf(header, rows, () => sample.rows(grammar, start), settings);
  const layout: TableLayout = {
    ...grammar.dialect,
    skip: settings.skip ?? (header ?? start).line - 1,
    columns,
    spareColumns,
    guarded,
    dataOffset: start.offset,
    dataLine: start.line,
  };
  if (header && mayGuess) {
    if (isUnmistakable(header) && !isMarkedAsData(header.raw, layout)) layout.headerText = header.raw;
    if (hasUnitsRow(rows) && !isMarkedAsData(rows[1].raw, layout)) layout.unitsOffset = rows[1].offset;
    const warning = headerWarning(rows);
    if (warning) warnings.add("HEADER_DOUBTFUL", warning.message, warning.line);
  }
  const fenced = preamble.some((row) => isFence(row.cells));
  if (settings.skipLast === undefined && (fenced || !settings.records)) {
    const body = rows.filter((row) => row.raw !== header?.raw && row.offset !== layout.unitsOffset);
    layout.body = profileOf(
      body.map((row) => row.cells),
      columns.length,
      fenced,
    );
  }
  return layout;
}

async function detectGrammar(sample: Sample, settings: InputSettings, warnings: Warnings): Promise<Grammar> {
  const before = sample.bytes;
  let guess = detectDialect(sample, settings);
  await sample.reachRecord(grammarOf(guess.dialect, settings));
  if (sample.bytes !== before) {
    guess = detectDialect(sample, settings);
    await sample.reachRecord(grammarOf(guess.dialect, settings));
  }
  if (guess.warning) warnings.add("DELIMITER_GUESSED", `${guess.warning} Set input.delimiter to settle it.`);
  return grammarOf(guess.dialect, settings);
}

function warnOfUnusedDelimiter({ cells, raw, line }: SampleRow, stated: string, warnings: Warnings): void {
  const other = cells.length === 1 ? /[,;\t|]/.exec(raw.replace(/"[^"]*"/g, ""))?.[0] : undefined;
  if (other === undefined) return;
  const message = `the header holds ${quoted(other)} and not the stated delimiter ${quoted(stated)}, so the file was read as one column. Check input.delimiter.`;
  warnings.add("DELIMITER_UNUSED", message, line);
}

function emptyInputError(sample: Sample, { skip }: InputSettings): InputError {
  if (skip && sample.start.offset > 0) {
    return new InputError("EMPTY_INPUT", `the file has no header below line ${skip}`, {
      hint: "Check input.skip, which counts the lines above the header.",
    });
  }
  return new InputError("EMPTY_INPUT", "the file is empty: it has no header and no rows", {
    hint: "Check the export that wrote it.",
  });
}

function preambleMessage(preamble: readonly SampleRow[]): string {
  const more = preamble.length > 1 ? ` and ${preamble.length - 1} more above the table were` : " above the table was";
  return `${quoted(preamble[0].raw)}${more} skipped. Set input.skip to the number of lines above the header to settle it.`;
}

function wellFormedHeader(row: SampleRow): SampleRow {
  const { fault, line, raw } = row;
  if (!fault) return row;
  throw new InputError(fault.code, `in the header, ${fault.message}`, {
    line,
    excerpt: raw.slice(0, 200).toWellFormed(),
    hint: fault.hint,
  });
}

function unescaped(header: SampleRow, { unescapeFormulas, quote = '"' }: InputSettings, warnings: Warnings): SampleRow {
  const cells = header.cells.map((name, at) => {
    if (!isEscapedFormula(name) || !standsQuoted(name, header.raw, quote)) return name;
    if (!unescapeFormulas) warnings.add("FORMULA_UNESCAPED", unescapedMessage(at + 1), header.line);
    return name.slice(1);
  });
  return { ...header, cells };
}

function columnsOf(
  header: SampleRow | undefined,
  first: readonly SampleRow[],
  allRows: () => Iterable<SampleRow>,
  settings: InputSettings,
): Pick<CommonLayout, "columns" | "spareColumns"> {
  if (Array.isArray(settings.header)) return { columns: columnNames(settings.header) };
  if (settings.records) return { columns: [] };
  const names = header?.cells ?? new Array<string>(unnamedWidth(first, allRows, settings)).fill("");
  // A last column with neither a name nor a value comes from a delimiter at the end of each line, and is dropped.
  let width = Math.max(1, names.findLastIndex((name) => filled([name]).length > 0) + 1);
  for (const { cells } of width < names.length ? allRows() : []) {
    width = Math.max(width, cells.slice(0, names.length).findLastIndex((cell) => cell !== "") + 1);
    if (width === names.length) break;
  }
  const all = columnNames(names.map((name, column) => (column < width ? name : "")));
  return { columns: all.slice(0, width), spareColumns: all.slice(width) };
}

function unnamedWidth(
  first: readonly SampleRow[],
  allRows: () => Iterable<SampleRow>,
  { shortRows }: InputSettings,
): number {
  let width = usualWidth(first.map((row) => row.cells.length));
  if (shortRows === "pad") for (const { cells } of allRows()) width = Math.max(width, cells.length);
  return width;
}
