// Adds up the columns of a table that ends within the sample, if its last line may be a total.

import { InputError } from "../../base/errors.ts";
import type { InputSettings } from "../settings.ts";
import { fitOf } from "../table/fit.ts";
import type { Line } from "../table/line.ts";
import { exceedsRows, findSums, type Sums } from "../table/sums.ts";
import { mayBeOutside } from "../table/verdict.ts";
import { lineAt, offsetAt } from "./batch-lines.ts";
import { grammarOf } from "./grammar.ts";
import type { CsvLayout, TableLayout } from "./layout.ts";
import { NextTableSearch } from "./next-table-search.ts";
import type { Sample } from "./sample.ts";

/** A table this short is added up even if its last line looks like any other. */
const SHORT_TABLE_RECORDS = 100;
/** A total is looked for in this many records at the end. */
const JUDGED_RECORDS = 1000;

export function sumsInSample(
  sample: Sample,
  layout: CsvLayout,
  table: TableLayout,
  settings: InputSettings,
): Sums | undefined {
  const { profile } = table;
  const hasNumbers = profile.columns.some(({ kind }) => kind === "number");
  if (!hasNumbers || (!sample.complete && settings.table === undefined)) return undefined;
  const grammar = grammarOf(layout, settings);
  const start = { offset: layout.dataOffset, line: layout.dataLine };
  const search = new NextTableSearch(table, settings.nulls);
  let end: number | undefined;
  let last: Line | undefined;
  let count = 0;
  function* lines(): Generator<Line> {
    for (const batch of sample.batches(grammar, start)) {
      for (let index = 0; index < batch.count; index++) {
        if (offsetAt(batch, index) === end) return;
        yield lineAt(batch, index, settings.nulls);
      }
    }
  }
  try {
    for (const batch of sample.batches(grammar, start)) {
      end = search.find(batch)?.offset;
      if (end !== undefined) break;
      count += batch.count;
      last = lineAt(batch, batch.count - 1, settings.nulls);
    }
    if (end !== undefined) return findSums(lines(), profile);
    const mayBeTotal = (line: Line): boolean =>
      mayBeOutside(line, profile) ||
      (!fitOf(line, profile).startsAsRow && (line.isBelowGap || exceedsRows(line, profile, 1)));
    if (!sample.complete || !last || (count > SHORT_TABLE_RECORDS && !mayBeTotal(last))) return undefined;
    return findSums(lines(), profile, count - JUDGED_RECORDS);
  } catch (error) {
    // The conversion will report it.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
