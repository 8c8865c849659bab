// Detects all of the layout except the encoding: the dialect, where the table starts, and its columns.
import { InputError, quoted } from "../../base/errors.ts";
import { Warnings } from "../../base/warnings.ts";
import type { CommonLayout } from "../records.ts";
import type { InputSettings } from "../settings.ts";
import { isFence, isValue, wordCount } from "../table/cells.ts";
import { findTable } from "../table/find.ts";
import { isDoubleSpaced, type Line, lineAfter, linesOf } from "../table/line.ts";
import * as messages from "../table/messages.ts";
import { type PreambleEntry, preambleEntries } from "../table/preamble.ts";
import type { FoundTable } from "../table/table-at.ts";
import { refuseMarkup } from "./detect/foreign.ts";
import { detectGrammar } from "./detect/grammar.ts";
import { mayBeApostrophes } from "./detect/quoting.ts";
import { isEscapedFormula, standsQuoted, unescapedMessage } from "./formulas.ts";
import { type Grammar, grammarOf } from "./grammar.ts";
import type { CsvLayout } from "./layout.ts";
import { NextTableSearch } from "./next-table-search.ts";
import { columnsOf, mostCellsOf } from "./row-width.ts";
import { recordsIn, type Sample, type SampleRow } from "./sample.ts";
import { sumsInSample } from "./sample-sums.ts";
import { isMarkedAsRow, isQuotedAsByUnmarshal } from "./unmarshal-marks.ts";

type Layout = CommonLayout & CsvLayout;

export async function detectTable(sample: Sample, settings: InputSettings, warnings: Warnings): Promise<Layout> {
  // With no header and a stated delimiter, the first cell may really hold JSON or XML, so the file is not refused.
  if (settings.header === true || settings.delimiter === undefined) refuseMarkup(sample.bytes);
  const top = sample.bytes;
  // Excel's way to name the delimiter.
  const declared = /^"?sep=([^\r\n"])"?[,;\t]*(\r|\n|$)/i.exec(sample.bytes.toString("utf8", 0, 1024))?.[1];
  await sample.skipLines(Math.max(settings.skip ?? 0, declared ? 1 : 0));
  const grammar = await detectGrammar(sample, { ...settings, delimiter: settings.delimiter ?? declared }, warnings);

  const wanted = settings.table ?? 1;
  const warningsFor = (number: number): Warnings => (number === wanted ? warnings : new Warnings());
  let layout = layoutOf(sample, grammar, settings, warningsFor(1));
  const preamble = settings.expected?.readsPreamble ? preambleOf(top, layout, settings) : undefined;
  for (let number = 2; number <= wanted; number++) {
    const search = layout.table && new NextTableSearch(layout.table, settings.nulls);
    const from = { offset: layout.dataOffset, line: layout.dataLine };
    const found = await sample.seek(grammar, from, (batch) => {
      const next = search?.find(batch);
      return next && { offset: next.offset, line: next.header.number };
    });
    if (!found) throw messages.noSuchTableError(wanted, number - 1);
    layout = layoutOf(
      sample,
      grammar,
      { ...settings, skip: undefined, header: true, headerIsStated: true },
      warningsFor(number),
    );
    if (Array.isArray(settings.header))
      layout = { ...layout, ...columnsOf(undefined, [], () => [], settings), spareColumns: [] };
  }
  if (layout.table && settings.skipLast === undefined)
    layout.table.profile.sums = sumsInSample(sample, layout, layout.table, settings);
  return { ...layout, preamble };
}

/** For the table at the start of the sample. */
function layoutOf(sample: Sample, grammar: Grammar, settings: InputSettings, warnings: Warnings): Layout {
  const { dialect } = grammar;
  const records = sample.firstRows(grammar);
  const lines = linesOf(records, settings.nulls);
  const hasOnlyFence = lines.length === 1 && settings.header !== true && isFence(lines[0].cells);
  if ((lines.length === 0 || hasOnlyFence) && (settings.header === true || !settings.skip))
    throw emptyInputError(sample, settings);
  const found = findTable(lines, settings);
  const { start, firstRow, rows, profile } = found;
  if (firstRow === "undecided") throw messages.firstRowError(lines[start]);
  const header = firstRow === "header" ? wellFormedHeader(records[start]) : undefined;
  if (start > 0)
    warnings.add("PREAMBLE_SKIPPED", messages.titlesMessage(lines.slice(0, start), Boolean(header)), lines[0].number);
  if (!header && settings.header === true)
    warnings.add("HEADER_DOUBTFUL", messages.NO_HEADER_MESSAGE, lines[start].number);

  const endsInLineFeed =
    records.length > 0 && sample.after(records[0]).offset <= records[0].offset + records[0].length + 1;
  const mayHaveMarks = start === 0 && endsInLineFeed && isQuotedAsByUnmarshal(records, dialect, settings);
  const isMarked = (record: SampleRow): boolean => mayHaveMarks && isMarkedAsRow(record.raw, dialect);
  const guarded =
    settings.unescapeFormulas ?? (mayHaveMarks && (header?.raw.endsWith(dialect.quote) ?? settings.header !== true));
  const names = header && found.names && (guarded ? unescaped(found.names, header, settings, warnings) : found.names);
  if (header) warnOfHeader(sample, header, grammar, settings, warnings);

  const data = header ? sample.after(header) : (records[start] ?? sample.start);
  const end = records[found.end]?.offset ?? Number.POSITIVE_INFINITY;
  function* allRows(): Generator<string[]> {
    for (const { cells, offset } of sample.rows(grammar, data)) if (offset < end) yield cells;
  }
  const skip = (header ?? data).line - 1;
  const layout: Layout = {
    encoding: sample.encoding,
    ...dialect,
    skip: settings.skip ?? skip,
    ...columnsOf(names, rows.length > 0 ? rows : lines.slice(start), allRows, settings),
    guarded,
    dataOffset: data.offset,
    dataLine: data.line,
    mostCells: mostCellsOf(header && lines[start], settings.records ? lines.slice(start) : rows, settings),
  };
  if (header && settings.skip === undefined) {
    if (isUnmistakable(lines[start]) && !isMarked(header)) layout.headerText = header.raw;
    if (!records[start + 1] || !isMarked(records[start + 1]))
      layout.subheaders = subheadersOf(found, lines, records, settings, warnings);
    warnOfOneColumn(lines.slice(start), warnings);
  }
  profile.isFenced = lines.slice(0, start).some(({ cells }) => isFence(cells));
  const findsEnd = settings.skipLast === undefined || settings.table !== undefined;
  if (findsEnd && (profile.isFenced || !settings.records)) {
    layout.table = {
      profile,
      header: header?.cells ?? [],
      endsAtOwnHeader: settings.table !== undefined || (settings.skip === undefined && !settings.expected?.filtersRows),
      number: found.number,
      firstLine: skip + 1,
      searchOffset: (records[lines.indexOf(rows[0])]?.offset ?? data.offset) + 1,
      isDoubleSpaced: isDoubleSpaced(records),
      mayHaveMarks,
    };
  }
  return layout;
}

function subheadersOf(
  { subheaders, start }: FoundTable,
  lines: readonly Line[],
  records: readonly SampleRow[],
  settings: InputSettings,
  warnings: Warnings,
): CsvLayout["subheaders"] {
  const skip = lines[start].number - 1;
  return subheaders.flatMap(({ line, role }) => {
    const index = lines.indexOf(line);
    const lastLine = lineAfter(records[index]) - 1;
    if (role === "undecided" && !settings.expected?.filtersRows)
      throw messages.subheaderError(lines[index], lastLine, skip);
    const warning = messages.subheaderWarning(lines[index], role, lastLine, skip);
    if (warning.code === "UNITS_ROW") return [{ ...warning, offset: records[index].offset }];
    warnings.add(warning.code, warning.message, lines[index].number);
    return [];
  });
}

/** Whether no data row could be mistaken for a repeat of this header. */
function isUnmistakable({ cells, filled, kinds }: Line): boolean {
  const isName = (cell: string): boolean => !isValue(cell) || /^(19|20)\d\d([-/]\d\d){0,2}$/.test(cell);
  return filled > 1 && kinds.includes("text") && cells.every(isName);
}

/** With one column, only a blank line tells a title from a header. */
function warnOfOneColumn([header, second, ...others]: readonly Line[], warnings: Warnings): void {
  const mayBeTitle = header.cells.length === 1 && wordCount(header.raw) > 1 && second?.isBelowGap;
  if (mayBeTitle && !others.some((line) => line.isBelowGap))
    warnings.add("HEADER_DOUBTFUL", messages.mayBeTitleMessage(header, second), header.number);
}

function warnOfHeader(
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

/** `top` is the start of the input. Its comments are read too, since exports often put their notes in them. */
function preambleOf(top: Buffer, layout: Layout, settings: InputSettings): PreambleEntry[] {
  const grammar = grammarOf(layout, { ...settings, comment: undefined });
  const lines = top.toString().split(/\r\n?|\n/, layout.skip);
  // `input.skip` ignores quotes, so one in these lines may never close.
  const records = recordsIn(lines.join("\n"), grammar) ?? lines.flatMap((line) => recordsIn(line, grammar) ?? []);
  return records.flatMap((record) => preambleEntries(record, layout.delimiter));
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

function wellFormedHeader(row: SampleRow): SampleRow {
  const { fault, line, raw } = row;
  if (!fault) return row;
  throw new InputError(fault.code, `in the header, ${fault.message}`, {
    line,
    excerpt: raw.slice(0, 200).toWellFormed(),
    hint: fault.hint,
  });
}

function unescaped(names: readonly string[], header: SampleRow, settings: InputSettings, warnings: Warnings): string[] {
  const { unescapeFormulas, quote = '"' } = settings;
  return names.map((name, at) => {
    if (!isEscapedFormula(name) || !standsQuoted(name, header.raw, quote)) return name;
    if (!unescapeFormulas) warnings.add("FORMULA_UNESCAPED", unescapedMessage(at + 1), header.line);
    return name.slice(1);
  });
}
