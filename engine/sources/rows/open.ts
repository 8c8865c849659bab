// Finds the table in rows that are already cut into cells: those of a sheet or of a fixed-width file.
//
// Titles, headers and totals are detected by the CSV reader. It is given each row as one line of CSV, on the line that
// has the row's number. The rows wait meanwhile. For each record that the CSV reader then returns, the row with that
// number is passed on, so that no cell has to survive the trip through CSV.
import type { Warnings } from "../../base/warnings.ts";
import { lineOf } from "../batch.ts";
import { ByteReader } from "../byte-reader.ts";
import { UTF8 } from "../csv/decode.ts";
import { openCsv } from "../csv/open.ts";
import { type OpenedInput, RECORD_FLAGS, RECORD_SIZE, RECORD_SKIPPED, type RecordBatch } from "../records.ts";
import type { InputSettings } from "../settings.ts";
import { type BatchRow, batchOf } from "./batch.ts";
import { csvOf, type SourceRow } from "./row.ts";

const CSV_SETTINGS = {
  encoding: UTF8,
  delimiter: ",",
  quote: '"',
  escape: '"',
  comment: undefined,
  trim: true,
  unescapeFormulas: false,
} satisfies Partial<InputSettings>;

/** The file itself has none of what `CSV_SETTINGS` states. */
const NO_DIALECT = { delimiter: "", quote: "", escape: "", guarded: false, mostCells: undefined, gzip: false };

const LINE_BREAKS = /[\r\n]+/g;
const MAX_BATCH_ROWS = 1024;

/** `groups` gives the rows in order, some at a time, without comments and blank rows. */
export async function openRows(
  groups: AsyncIterable<readonly SourceRow[]>,
  settings: InputSettings,
  warnings: Warnings,
): Promise<OpenedInput> {
  const waiting = new Map<number, SourceRow>();
  const reader = new ByteReader(asCsv(groups, waiting, settings.skip ?? 0));
  try {
    const csv = await openCsv(reader, { ...settings, ...CSV_SETTINGS }, warnings);
    const { dataLine, columns, spareColumns = [] } = csv.layout;
    const sampleRows = (): Iterable<SourceRow> => rowsMatching(csv.sample(), waiting.values(), dataLine);
    const width = settings.records ? Number.POSITIVE_INFINITY : columns.length + spareColumns.length;
    return {
      layout: { ...csv.layout, ...NO_DIALECT, columns: withLineBreaks(columns, waiting.values(), dataLine) },
      *sample() {
        for (const row of sampleRows()) yield [...cellsOf(row, width)];
      },
      *textSample() {
        for (const row of sampleRows()) yield cellsOf(row, width).map((text, at) => asEvidence(text, row.stored?.[at]));
      },
      anyCell: csv.anyCell,
      batches: () => batchesOf(csv.batches(), waiting, width),
      close: csv.close,
    };
  } catch (error) {
    await reader.close();
    throw error;
  }
}

/** Also puts each row into `waiting`, unless it is on one of the first `skip` lines. */
async function* asCsv(
  groups: AsyncIterable<readonly SourceRow[]>,
  waiting: Map<number, SourceRow>,
  skip: number,
): AsyncGenerator<Uint8Array> {
  // With a byte-order mark in front, no first cell can be taken for the signature of another kind of file.
  yield Buffer.from("\ufeff");
  let line = 1;
  for await (const rows of groups) {
    let text = "";
    for (const row of rows) {
      if (row.line > skip) waiting.set(row.line, row);
      text += `${"\n".repeat(row.line - line)}${csvOf(row.detectionCells ?? row.cells).replace(LINE_BREAKS, " ")}\n`;
      line = row.line + 1;
    }
    yield Buffer.from(text);
  }
}

async function* batchesOf(
  csvBatches: AsyncIterable<RecordBatch>,
  waiting: Map<number, SourceRow>,
  width: number,
): AsyncGenerator<RecordBatch> {
  for await (const batch of csvBatches) {
    let rows: BatchRow[] = [];
    for (let index = 0; index < batch.count; index++) {
      const line = lineOf(batch, index);
      const row = waiting.get(line);
      if (!row) throw new Error(`there is no row for line ${line}`);
      const skipped = (batch.records[index * RECORD_SIZE + RECORD_FLAGS] & RECORD_SKIPPED) !== 0;
      const { stored, original, fault = batch.faults.get(index) } = row;
      rows.push({ line, cells: cellsOf(row, width), stored, original, fault, skipped });
      if (rows.length < MAX_BATCH_ROWS && index < batch.count - 1) continue;
      for (const passed of waiting.keys()) {
        if (passed > line) break;
        waiting.delete(passed);
      }
      yield batchOf(rows, batch.offset);
      rows = [];
    }
  }
}

/** A merged cell that reaches past the table's last column does not make its row too long. */
function cellsOf({ cells, detectionCells }: SourceRow, width: number): readonly string[] {
  return detectionCells?.slice(width).every((text) => text === "") ? cells.slice(0, width) : cells;
}

/** A stored value proves nothing about how texts are spelled. It shows only whether the column holds percentages. */
function asEvidence(text: string, stored: object | undefined): string {
  if (!stored) return text;
  return text.endsWith("%") ? "0%" : "";
}

function inOneLine(text: string): string {
  return text.replace(LINE_BREAKS, " ").trim();
}

/** The well-formed rows that the CSV reader's sample stands for. The sample has no line numbers, so cells are compared. */
function* rowsMatching(sample: Iterable<string[]>, rows: Iterator<SourceRow>, firstLine: number): Iterable<SourceRow> {
  for (const cells of sample) {
    const matches = ({ line, detectionCells, cells: own }: SourceRow): boolean =>
      line >= firstLine && (detectionCells ?? own).every((text, at) => inOneLine(text) === cells[at]?.trim());
    let next = rows.next();
    while (!next.done && !matches(next.value)) next = rows.next();
    if (next.done) return;
    if (!next.value.fault) yield next.value;
  }
}

/** Gives the names of the columns back the line breaks that they have in the header. */
function withLineBreaks(columns: string[], rows: Iterable<SourceRow>, dataLine: number): string[] {
  const names = [...columns];
  for (const { line, cells } of rows) {
    if (line >= dataLine) break;
    for (const [at, text] of cells.entries()) {
      if (/[\r\n]/.test(text) && inOneLine(text) === columns[at]) names[at] = text.trim();
    }
  }
  return names;
}
