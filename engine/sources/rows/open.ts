// Finds the table in rows that are already cut into cells: those of a sheet or of a fixed-width file.
//
// Titles, headers and totals are detected by the CSV reader, which is given the rows as CSV. For each record that it
// then returns, the row with that line's number is passed on, so that no cell has to survive the trip through CSV.
import type { Warnings } from "../../base/warnings.ts";
import { lineOf } from "../batch.ts";
import { ByteReader } from "../byte-reader.ts";
import { UTF8 } from "../csv/decode.ts";
import { detectGrammar } from "../csv/detect/grammar.ts";
import type { CsvLayout } from "../csv/layout.ts";
import { openTable } from "../csv/open.ts";
import { Sample } from "../csv/sample.ts";
import { findLayout } from "../csv/table.ts";
import { SMALL_WINDOW_BYTES } from "../csv/window.ts";
import {
  type CommonLayout,
  type OpenedInput,
  RECORD_FLAGS,
  RECORD_SIZE,
  RECORD_SKIPPED,
  type RecordBatch,
} from "../records.ts";
import type { InputSettings } from "../settings.ts";
import { type PreambleEntry, preambleEntries } from "../table/preamble.ts";
import { batchOf } from "./batch.ts";
import { fitted, marginOf, namesOf, type TableShape } from "./columns.ts";
import { RowFeed, SAMPLE_ROWS } from "./feed.ts";
import { RowWarnings, withRowExcerpt } from "./quoting.ts";
import { inOneLine, type SourceRow, textsOf } from "./row.ts";

const DIALECT = { delimiter: ",", quote: '"', escape: '"' };

/** The file itself has none of what `DIALECT` states. */
const NO_DIALECT = { delimiter: "", quote: "", escape: "", guarded: false, mostCells: undefined, gzip: false };

const MAX_BATCH_ROWS = 1024;

/** `groups` gives the rows in order, some at a time, without blank rows. */
export async function openRows(
  groups: AsyncIterable<readonly SourceRow[]>,
  kind: "sheet" | "fixed-width",
  settings: InputSettings,
  warnings: Warnings,
): Promise<OpenedInput> {
  const feed = new RowFeed(settings.expected?.readsPreamble ?? false);
  const reader = new ByteReader(feed.csvOf(groups));
  try {
    const csv = await openAsCsv(reader, feed, settings, new RowWarnings(warnings, feed));
    const { layout } = csv;
    const sampled = (): Iterable<SourceRow> => rowsMatching(csv.sample(), feed.rows(), layout.dataLine);
    const header = layout.dataLine - 1 > layout.skip ? feed.rowAt(layout.dataLine - 1) : undefined;
    // A title or a note may stand left of the table. Where the mapping lists the columns, an empty one may be meant.
    const mayHaveMargin = kind === "sheet" && settings.header === true;
    const margin = mayHaveMargin ? marginOf(layout.columns, header, sampled()) : 0;
    const names = namesOf(layout, header, margin);
    const shape = { margin, width: settings.records ? undefined : names.columns.length + names.spareColumns.length };
    return {
      layout: { ...layout, ...NO_DIALECT, ...names },
      *sample() {
        for (const row of sampled()) yield [...fitted(row, shape).cells];
      },
      *textSample() {
        for (const row of sampled()) {
          const { cells, stored } = fitted(row, shape);
          yield cells.map((text, at) => asEvidence(text, stored?.[at]));
        }
      },
      anyCell: (column, test) => csv.anyCell(margin + column, test),
      batches: () => batchesOf(csv.batches(), feed, shape),
      close: csv.close,
    };
  } catch (error) {
    await reader.close();
    throw withRowExcerpt(error, feed);
  }
}

/** Leaves out all that asks how a file is written, so that no cell can be taken for `sep=;` or for markup. */
async function openAsCsv(
  reader: ByteReader,
  feed: RowFeed,
  stated: InputSettings,
  warnings: Warnings,
): Promise<OpenedInput<CommonLayout & CsvLayout>> {
  const settings = {
    ...stated,
    ...DIALECT,
    // Only the grammar gets it. The user has stated none, so no warning may ask them to check it.
    delimiter: undefined,
    comment: undefined,
    trim: true,
    unescapeFormulas: false,
  };
  const sample = await Sample.of(reader, UTF8, SAMPLE_ROWS);
  feed.firstNeededLine = () => sample.start.line;
  await sample.skipLines(settings.skip ?? 0);
  const grammar = await detectGrammar(sample, { ...settings, ...DIALECT }, warnings);
  const layout = await findLayout(sample, grammar, settings, warnings, ({ skip }) => preambleOf(feed.top, skip));
  // All rows of the window wait in the feed, so it is kept small.
  return openTable(sample, layout, settings, warnings, SMALL_WINDOW_BYTES);
}

function preambleOf(top: readonly SourceRow[], skip: number): PreambleEntry[] {
  return top
    .filter(({ line }) => line <= skip)
    .flatMap((row) => {
      const cells = textsOf(row);
      return preambleEntries({ cells, raw: cells.join(" "), line: row.line }, " ");
    });
}

async function* batchesOf(
  csvBatches: AsyncIterable<RecordBatch>,
  feed: RowFeed,
  shape: TableShape,
): AsyncGenerator<RecordBatch> {
  try {
    for await (const batch of csvBatches) {
      let rows: SourceRow[] = [];
      for (let index = 0; index < batch.count; index++) {
        const line = lineOf(batch, index);
        const waiting = feed.rowAt(line);
        if (!waiting) throw new Error(`there is no row for line ${line}`);
        const row = fitted(waiting, shape);
        row.isSkipped = (batch.records[index * RECORD_SIZE + RECORD_FLAGS] & RECORD_SKIPPED) !== 0;
        // A fault that ends the file, such as doubt about a total, must not be set aside as a bad row.
        const detected = batch.faults.get(index);
        if (detected?.fatal || !row.fault) row.fault = detected;
        rows.push(row);
        if (rows.length < MAX_BATCH_ROWS && index < batch.count - 1) continue;
        feed.dropAbove(line + 1);
        yield batchOf(rows, batch.offset);
        rows = [];
      }
    }
  } catch (error) {
    throw withRowExcerpt(error, feed);
  }
}

/** A stored value proves nothing about how texts are spelled. It shows only whether the column holds percentages. */
function asEvidence(text: string, stored: object | undefined): string {
  if (!stored) return text;
  return text.endsWith("%") ? "0%" : "";
}

/** The well-formed rows that the CSV reader's sample stands for. The sample has no line numbers, so cells are compared. */
function* rowsMatching(sample: Iterable<string[]>, rows: Iterator<SourceRow>, firstLine: number): Iterable<SourceRow> {
  for (const cells of sample) {
    const matches = ({ line, detectionCells, cells: own }: SourceRow): boolean =>
      line >= firstLine && (detectionCells ?? own).every((text, at) => inOneLine(text).trim() === cells[at]?.trim());
    let next = rows.next();
    while (!next.done && !matches(next.value)) next = rows.next();
    if (next.done) return;
    if (!next.value.fault) yield next.value;
  }
}
