// Finds the records that are not data: a row of units, a repeated header, and the footer.
import { quoted } from "../../base/errors.ts";
import type { Warnings } from "../../base/warnings.ts";
import { cellTextsOf, rawBytesOf, warnOf } from "../batch.ts";
import {
  type CommonLayout,
  RECORD_END,
  RECORD_FAULTY,
  RECORD_FLAGS,
  RECORD_SIZE,
  RECORD_SKIPPED,
  RECORD_START,
  type RecordBatch,
} from "../records.ts";
import type { InputSettings } from "../settings.ts";
import { isMarkedAsData } from "./data-marker.ts";
import { type FooterKind, footerKinds, MAX_FOOTER_RECORDS } from "./detect/footer.ts";
import type { CsvLayout } from "./layout.ts";
import type { SampleRow } from "./sample.ts";
import { warnOfStrayQuotes } from "./stray-quotes.ts";

/** Where files were concatenated, each repeat of the header may start with one. */
const BYTE_ORDER_MARK = "\ufeff";
const BOM_BYTES = 3;

export class NonDataRows {
  /** How many records at the end of the file `markFooter` needs. */
  readonly footerRecords: number;
  private readonly layout: CommonLayout & CsvLayout;
  private readonly warnings: Warnings;
  private readonly header: Buffer;
  private readonly quoteIsGuessed: boolean;

  constructor(layout: CommonLayout & CsvLayout, settings: InputSettings, warnings: Warnings) {
    this.layout = layout;
    this.warnings = warnings;
    this.footerRecords = layout.body ? MAX_FOOTER_RECORDS : (settings.skipLast ?? 0);
    this.header = Buffer.from(layout.headerText ?? "");
    this.quoteIsGuessed = settings.quote === undefined && layout.quote !== "";
  }

  /** Flags a row of units and repeats of the header as skipped, and warns of stray quotes. */
  mark(batch: RecordBatch): RecordBatch {
    const { records } = batch;
    const { header, layout, warnings } = this;
    if (batch.offset + records[RECORD_START] === layout.unitsOffset && skip(batch, 0)) {
      const message = `${textOf(batch, 0)} was skipped as a row of units or a second header row. If it is data, set input.skip to ${layout.skip}.`;
      warnOf(batch, 0, warnings, "UNITS_ROW", message);
    }
    if (this.quoteIsGuessed) warnOfStrayQuotes(batch, layout, warnings);
    for (const index of header.length > 0 ? possibleHeaders(batch, header) : []) {
      if (this.isHeader(rawBytesOf(batch, index).toString()) && skip(batch, index)) {
        const message = `a repeat of the header was skipped. If it is data, set input.skip to ${layout.skip}.`;
        warnOf(batch, index, warnings, "HEADER_REPEATED", message);
      }
    }
    return batch;
  }

  /** `own` followed by `others` are the last records of the file. The `others` belong to a later range. */
  markFooter(own: readonly RecordBatch[], others: readonly RecordBatch[]): void {
    const candidates = [...own, ...others].flatMap((batch, at) =>
      Array.from({ length: batch.count }, (_, index) => ({ batch, index, isOwn: at < own.length })),
    );
    const lastFirst = candidates.slice(-this.footerRecords).reverse();
    if (!this.layout.body) {
      for (const { batch, index } of lastFirst) skip(batch, index);
      return;
    }
    const [last] = lastFirst;
    if (last && isMarkedAsData(rawBytesOf(last.batch, last.index).toString(), this.layout)) return;
    const kinds = footerKinds(
      lastFirst.map(({ batch, index }) => cellTextsOf(batch, index)),
      this.layout.body,
    );
    kinds.forEach((kind, above) => {
      const { batch, index, isOwn } = lastFirst[above];
      if (!isOwn) return;
      if (kind !== "possible total") skip(batch, index);
      const message = `${textOf(batch, index)} ${footerMessage(kind, above + 1)}`;
      warnOf(batch, index, this.warnings, kind === "note" ? "FOOTER_SKIPPED" : "TOTALS_ROW", message);
    });
  }

  /** The cells of the rows that are well formed and would not be skipped if the file ended with `rows`. */
  *dataCells(rows: Iterable<SampleRow>): Generator<string[]> {
    const { body, unitsOffset } = this.layout;
    const isData = (row: SampleRow): boolean => !row.fault && row.offset !== unitsOffset && !this.isHeader(row.raw);
    const last: SampleRow[] = [];
    for (const row of rows) {
      last.push(row);
      const aboveFooter = last.length > this.footerRecords && last.shift();
      if (aboveFooter && isData(aboveFooter)) yield aboveFooter.cells;
    }
    if (!body) return;
    const kinds = footerKinds(last.map((row) => row.cells).reverse(), body);
    last.length -= kinds.filter((kind) => kind !== "possible total").length;
    for (const row of last) if (isData(row)) yield row.cells;
  }

  private isHeader(raw: string): boolean {
    const { headerText } = this.layout;
    return headerText !== undefined && (raw === headerText || raw === BYTE_ORDER_MARK + headerText);
  }
}

/** The records with the header's length, first byte and last byte. Kept small, so that V8 optimises it quickly. */
function possibleHeaders({ bytes, records, count }: RecordBatch, header: Buffer): number[] {
  const { length } = header;
  const indexes: number[] = [];
  for (let record = 0; record < count * RECORD_SIZE; record += RECORD_SIZE) {
    const end = records[record + RECORD_END];
    const surplus = end - records[record + RECORD_START] - length;
    if (surplus !== 0 && surplus !== BOM_BYTES) continue;
    if (bytes[end - length] === header[0] && bytes[end - 1] === header[length - 1]) indexes.push(record / RECORD_SIZE);
  }
  return indexes;
}

/** Returns whether the record is newly skipped. A malformed one can be, unless it may contain other rows. */
function skip({ records, faults }: RecordBatch, index: number): boolean {
  if (faults.get(index)?.fatal) return false;
  const at = index * RECORD_SIZE + RECORD_FLAGS;
  const flags = records[at];
  records[at] = (flags & ~RECORD_FAULTY) | RECORD_SKIPPED;
  return (flags & RECORD_SKIPPED) === 0;
}

function textOf(batch: RecordBatch, index: number): string {
  return quoted(rawBytesOf(batch, index).toString("utf8", 0, 400));
}

function footerMessage(kind: FooterKind, fromEnd: number): string {
  if (kind === "possible total") {
    return `looks like a totals row, but was kept as data. Set input.skipLast to ${fromEnd} to drop it, or to ${fromEnd - 1} to keep it.`;
  }
  const what = kind === "note" ? "a note below the table" : "a totals row";
  return `was skipped as ${what}. If it is data, set input.skipLast to ${fromEnd - 1}.`;
}
