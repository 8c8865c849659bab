// Settles all of the layout but the encoding: the dialect, where the table starts, and its columns.
import { InputError, quoted } from "../../base/errors.ts";
import type { Warnings } from "../../base/warnings.ts";
import type { CommonLayout } from "../records.ts";
import type { InputSettings } from "../settings.ts";
import { columnNames, usualWidth } from "./columns.ts";
import { detectDialect } from "./detect/dialect.ts";
import { profileOf } from "./detect/footer.ts";
import { refuseMarkup } from "./detect/foreign.ts";
import { hasUnitsRow, headerDoubt, isUnmistakable, preambleLength } from "./detect/header.ts";
import { mayBeApostrophes } from "./detect/quoting.ts";
import { filled, isFence } from "./detect/shapes.ts";
import { isEscapedFormula, isMarkedAsGuarded, standsQuoted, unescapedMessage } from "./formulas.ts";
import { type Grammar, grammarOf } from "./grammar.ts";
import type { Head, Row } from "./head.ts";
import type { CsvLayout } from "./layout.ts";
import { isVouchedFor } from "./vouched.ts";

type TableLayout = CommonLayout & Omit<CsvLayout, "encoding">;

export async function settleTable(head: Head, settings: InputSettings, warnings: Warnings): Promise<TableLayout> {
  // A first cell may well hold JSON or XML, where it is known to be no header and how it ends.
  if (settings.header === true || settings.delimiter === undefined) refuseMarkup(head.bytes);
  // Excel's way to name the delimiter.
  const named = /^"?sep=([^\r\n"])"?[,;\t]*(\r|\n|$)/i.exec(head.bytes.toString("utf8", 0, 1024))?.[1];
  await head.skipLines(Math.max(settings.skip ?? 0, named ? 1 : 0));
  const grammar = await settleGrammar(head, { ...settings, delimiter: settings.delimiter ?? named }, warnings);

  const all = head.firstRows(grammar);
  const mayGuess = settings.skip === undefined;
  const fenceRows = all.length > 0 && isFence(all[0].cells) ? 1 : 0;
  const preamble = all.slice(0, !mayGuess ? 0 : settings.header === true ? preambleLength(all) : fenceRows);
  const rows = all.slice(preamble.length);
  if (rows.length === 0 && (settings.header === true || !settings.skip)) throw noTable(head, settings);
  if (preamble.length > 0) warnings.add("PREAMBLE_SKIPPED", preambleMessage(preamble), preamble[0].line);

  const written = settings.header === true ? soundHeader(rows[0]) : undefined;
  const marked = written && isMarkedAsGuarded(written, grammar.dialect.quote, settings.comment);
  const guarded = settings.unescapeFormulas ?? marked ?? true;
  const header = written && guarded ? unescaped(written, settings, warnings) : written;
  if (header && settings.delimiter !== undefined) doubtDelimiter(header, settings.delimiter, warnings);
  if (header && mayBeApostrophes(head, header, grammar.dialect, settings)) {
    const message =
      "the single quotes around all text were taken off, but may be part of it. Set input.quote to settle it.";
    warnings.add("QUOTE_DOUBTFUL", message);
  }
  const start = header ? head.after(header) : (rows[0] ?? head.start);
  const { columns, spareColumns } = columnsOf(header, rows, () => head.rows(grammar, start), settings);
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
    if (isUnmistakable(header) && !isVouchedFor(header.raw, layout)) layout.headerText = header.raw;
    if (hasUnitsRow(rows) && !isVouchedFor(rows[1].raw, layout)) layout.unitsOffset = rows[1].offset;
    const doubt = headerDoubt(rows);
    if (doubt) warnings.add("HEADER_DOUBTFUL", doubt.message, doubt.line);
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

async function settleGrammar(head: Head, settings: InputSettings, warnings: Warnings): Promise<Grammar> {
  const sample = head.bytes;
  let guess = detectDialect(head, settings);
  await head.reachRecord(grammarOf(guess.dialect, settings));
  if (head.bytes !== sample) {
    guess = detectDialect(head, settings);
    await head.reachRecord(grammarOf(guess.dialect, settings));
  }
  if (guess.doubt) warnings.add("DELIMITER_GUESSED", `${guess.doubt} Set input.delimiter to settle it.`);
  return grammarOf(guess.dialect, settings);
}

function doubtDelimiter({ cells, raw, line }: Row, stated: string, warnings: Warnings): void {
  const other = cells.length === 1 ? /[,;\t|]/.exec(raw.replace(/"[^"]*"/g, ""))?.[0] : undefined;
  if (other === undefined) return;
  const message = `the header holds ${quoted(other)} and not the stated delimiter ${quoted(stated)}, so the file was read as one column. Check input.delimiter.`;
  warnings.add("DELIMITER_UNUSED", message, line);
}

function noTable(head: Head, { skip }: InputSettings): InputError {
  if (skip && head.start.offset > 0) {
    return new InputError("EMPTY_INPUT", `the file has no header below line ${skip}`, {
      hint: "Check input.skip, which counts the lines above the header.",
    });
  }
  return new InputError("EMPTY_INPUT", "the file is empty: it has no header and no rows", {
    hint: "Check the export that wrote it.",
  });
}

function preambleMessage(preamble: readonly Row[]): string {
  const more = preamble.length > 1 ? ` and ${preamble.length - 1} more above the table were` : " above the table was";
  return `${quoted(preamble[0].raw)}${more} skipped. Set input.skip to the number of lines above the header to settle it.`;
}

function soundHeader(row: Row): Row {
  const { fault, line, raw } = row;
  if (!fault) return row;
  throw new InputError(fault.code, `in the header, ${fault.message}`, {
    line,
    excerpt: raw.slice(0, 200).toWellFormed(),
    hint: fault.hint,
  });
}

function unescaped(header: Row, { unescapeFormulas, quote = '"' }: InputSettings, warnings: Warnings): Row {
  const cells = header.cells.map((name, at) => {
    if (!isEscapedFormula(name) || !standsQuoted(name, header.raw, quote)) return name;
    if (!unescapeFormulas) warnings.add("FORMULA_UNESCAPED", unescapedMessage(at + 1), header.line);
    return name.slice(1);
  });
  return { ...header, cells };
}

function columnsOf(
  header: Row | undefined,
  first: readonly Row[],
  sample: () => Iterable<Row>,
  settings: InputSettings,
): Pick<CommonLayout, "columns" | "spareColumns"> {
  if (Array.isArray(settings.header)) return { columns: columnNames(settings.header) };
  if (settings.records) return { columns: [] };
  const names = header?.cells ?? new Array<string>(unnamedWidth(first, sample, settings)).fill("");
  // A last column with neither a name nor a value is only a separator at the end of each line.
  let width = Math.max(1, names.findLastIndex((name) => filled([name]).length > 0) + 1);
  for (const { cells } of width < names.length ? sample() : []) {
    width = Math.max(width, cells.slice(0, names.length).findLastIndex((cell) => cell !== "") + 1);
    if (width === names.length) break;
  }
  const all = columnNames(names.map((name, column) => (column < width ? name : "")));
  return { columns: all.slice(0, width), spareColumns: all.slice(width) };
}

function unnamedWidth(first: readonly Row[], sample: () => Iterable<Row>, { shortRows }: InputSettings): number {
  let width = usualWidth(first.map((row) => row.cells.length));
  if (shortRows === "pad") for (const { cells } of sample()) width = Math.max(width, cells.length);
  return width;
}
