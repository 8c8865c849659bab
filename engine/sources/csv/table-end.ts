// Holds back the latest records that may be a footer, until it is known whether the table ends with them.
import type { Warnings } from "../../base/warnings.ts";
import { markFaulty, markSkipped, splitOff, warnOf } from "../batch.ts";
import { RECORD_END, RECORD_SIZE, type RecordBatch } from "../records.ts";
import type { InputSettings } from "../settings.ts";
import { footerVerdicts, type TableEnding } from "../table/footer.ts";
import type { Line } from "../table/line.ts";
import { footerFault, footerWarning, longFooterFault, severalTablesError } from "../table/messages.ts";
import { isLeftOut, mayBeOutside } from "../table/verdict.ts";
import { lineAt, offsetAt } from "./batch-lines.ts";
import type { CsvLayout, TableLayout } from "./layout.ts";
import { type NextTable, NextTableSearch } from "./next-table-search.ts";
import { isMarkedAsRow, outweighsMark } from "./unmarshal-marks.ts";

/** It bounds the memory that is held, and how far a range reads past its end. */
const MAX_FOOTER_RECORDS = 10_000;

interface HeldRecord {
  batch: RecordBatch;
  index: number;
}

export class TableEnd {
  /** Once it is found, no more batches may be added. */
  nextTable: NextTable | undefined;
  /** The most records that a footer can need. */
  readonly reach: number;
  private readonly layout: CsvLayout;
  private readonly settings: InputSettings;
  private readonly warnings: Warnings;
  private readonly search: NextTableSearch | undefined;
  private readonly held: RecordBatch[] = [];
  private heldCount = 0;

  constructor(layout: CsvLayout, settings: InputSettings, warnings: Warnings) {
    const { table } = layout;
    const { skipLast, nulls } = settings;
    this.layout = layout;
    this.settings = settings;
    this.warnings = warnings;
    this.search = table && new NextTableSearch(table, nulls);
    // The last record that is held may turn out to be the next table's header.
    this.reach = table ? (skipLast === undefined ? MAX_FOOTER_RECORDS : skipLast + 1) : (skipLast ?? 0);
  }

  /** Gives the records that are now known to stand above any footer. They may include `batch`, made shorter. */
  add(batch: RecordBatch): RecordBatch[] {
    const count = this.lastCandidates(batch);
    const released = count < batch.count ? this.release() : [];
    if (count > 0) this.hold([splitOff(batch, batch.count - count)]);
    while (this.held.length > 1 && this.heldCount - this.held[0].count >= this.reach) {
      this.heldCount -= this.held[0].count;
      released.push(...this.held.splice(0, 1));
    }
    return batch.count > 0 ? [...released, batch] : released;
  }

  /** How many records at the end of a batch may not be rows. Any from the next table's header on are cut off first. */
  lastCandidates(batch: RecordBatch): number {
    const { search, layout, settings } = this;
    this.nextTable = search?.find(batch);
    if (this.nextTable) cutAt(batch, this.nextTable.offset);
    const most = Math.min(batch.count, this.reach);
    if (!layout.table || settings.skipLast !== undefined) return most;
    let count = search?.candidate && !this.nextTable ? 1 : 0;
    while (count < most && mayBeOutside(this.lineAt(batch, batch.count - 1 - count), layout.table.profile)) count++;
    return count;
  }

  /** For batches with memory of their own. */
  hold(batches: readonly RecordBatch[]): void {
    for (const batch of batches) {
      this.held.push(batch);
      this.heldCount += batch.count;
    }
  }

  /** Gives up the records that are held, as rows. */
  release(): RecordBatch[] {
    this.heldCount = 0;
    return this.held.splice(0);
  }

  /** The table has ended: flags its footer, and gives up the records that are held. `inputEnd` is an offset. */
  finish(inputEnd: number): RecordBatch[] {
    const { nextTable, layout, settings } = this;
    if (nextTable && layout.table && settings.table === undefined)
      throw severalTablesError(nextTable.header, layout.table.number, layout.table.firstLine);
    const batches = this.release();
    if (nextTable) for (const batch of batches) cutAt(batch, nextTable.offset);
    const records = batches.flatMap((batch) => Array.from({ length: batch.count }, (_, index) => ({ batch, index })));
    const last = records.at(-1);
    if (settings.skipLast !== undefined) {
      for (const { batch, index } of records.slice(Math.max(0, records.length - settings.skipLast)))
        markSkipped(batch, index);
    } else if (layout.table && last) {
      const end = last.batch.offset + last.batch.records[last.index * RECORD_SIZE + RECORD_END];
      const ending = nextTable ? "another table" : end < inputEnd ? "line break" : "no line break";
      this.markFooter(records.slice(-MAX_FOOTER_RECORDS), layout.table, ending);
    }
    return batches.filter((batch) => batch.count > 0);
  }

  private markFooter(held: readonly HeldRecord[], table: TableLayout, ending: TableEnding): void {
    const heldLines = held.map(({ batch, index }) => this.lineAt(batch, index));
    // A row is held too if it ends a batch and might have been a header.
    const first = heldLines.findLastIndex((line) => !mayBeOutside(line, table.profile)) + 1;
    if (first === held.length) return;
    const [records, lines] = [held.slice(first), heldLines.slice(first)];
    const last = lines[lines.length - 1];
    if (table.mayHaveMarks && isMarkedAsRow(last.raw, this.layout) && !outweighsMark(last, table.profile.sums)) return;
    const verdicts = footerVerdicts(lines, table.profile, ending);
    const leftOut = verdicts.length - 1 - verdicts.findLastIndex((verdict) => !isLeftOut(verdict));
    if (leftOut === MAX_FOOTER_RECORDS) {
      markFaulty(records[0].batch, records[0].index, longFooterFault(leftOut));
      return;
    }
    for (const [at, verdict] of verdicts.entries()) {
      const { batch, index } = records[at];
      const toDrop = records.length - at;
      if (verdict === "row" || this.isSkipped(records[at])) continue;
      // A mapping with `where` may pick its rows itself.
      if (verdict === "undecided" && !this.settings.expected?.filtersRows) {
        markFaulty(batch, index, footerFault(lines[at], toDrop, leftOut));
      } else if (!isLeftOut(verdict) || markSkipped(batch, index)) {
        const { code, message } = footerWarning(lines[at], verdict, toDrop, leftOut);
        warnOf(batch, index, this.warnings, code, message);
      }
    }
  }

  /** In a table with no rows, the lines below the header are also its last. */
  private isSkipped({ batch, index }: HeldRecord): boolean {
    const offset = offsetAt(batch, index);
    return this.layout.subheaders?.some((line) => line.offset === offset) ?? false;
  }

  private lineAt(batch: RecordBatch, index: number): Line {
    return lineAt(batch, index, this.settings.nulls);
  }
}

function cutAt(batch: RecordBatch, offset: number): void {
  while (batch.count > 0 && offsetAt(batch, batch.count - 1) >= offset) batch.count--;
}
