// Makes the layout of the table that starts at or near the start of the sample.
import { InputError } from "../../base/errors.ts";
import type { Warnings } from "../../base/warnings.ts";
import type { CommonLayout } from "../records.ts";
import type { InputSettings } from "../settings.ts";
import { isLeftOutRole } from "../table/below-header.ts";
import { isFence } from "../table/cells.ts";
import { findTable } from "../table/find.ts";
import { isDoubleSpaced, linesOf } from "../table/line.ts";
import * as messages from "../table/messages.ts";
import { isEscapedFormula } from "./formulas.ts";
import type { Grammar } from "./grammar.ts";
import { isUnmistakable, subheadersOf, unescaped, warnOfHeader, warnOfTitle, wellFormedHeader } from "./header.ts";
import type { CsvLayout } from "./layout.ts";
import { columnsOf, mostCellsOf } from "./row-width.ts";
import type { Sample, SampleRow } from "./sample.ts";
import { isMarkedAsRow, isQuotedAsByUnmarshal } from "./unmarshal-marks.ts";

export type Layout = CommonLayout & CsvLayout;

export function layoutOf(sample: Sample, grammar: Grammar, settings: InputSettings, warnings: Warnings): Layout {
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
  if (start > 0) {
    const lastLeftOut = found.subheaders.findLast(({ role }) => isLeftOutRole(role))?.line;
    const message = messages.titlesMessage(
      lines.slice(0, start),
      lines[start] ?? lines[start - 1],
      Boolean(header),
      lastLeftOut,
    );
    warnings.add("PREAMBLE_SKIPPED", message, lines[0].number);
  }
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
    warnOfTitle(lines.slice(start), warnings);
  }
  profile.isFenced = lines.slice(0, start).some(({ cells }) => isFence(cells));
  // A marked header together with an escaped formula can only come from unmarshal, which writes no footer.
  const isFromUnmarshal = header && isMarked(header) && records.some(({ cells }) => cells.some(isEscapedFormula));
  const findsEnd = (settings.skipLast === undefined && !isFromUnmarshal) || settings.table !== undefined;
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
