// Finds the records that are no data: a row of units, a repeated header, and those at the end of the file.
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
import { FOOTER_REACH, type FooterKind, footerKinds } from "./detect/footer.ts";
import type { Row } from "./head.ts";
import type { CsvLayout } from "./layout.ts";
import { doubtQuotes } from "./swallowed.ts";
import { isVouchedFor } from "./vouched.ts";

/** Files that were joined end to end may each have brought one along. */
const BYTE_ORDER_MARK = "\ufeff";
const MARK_BYTES = 3;

export class Skips {
  /** How many records at the end of the file `markFooter` needs. */
  readonly reach: number;
  private readonly layout: CommonLayout & CsvLayout;
  private readonly warnings: Warnings;
  private readonly header: Buffer;
  private readonly quoteIsGuessed: boolean;

  constructor(layout: CommonLayout & CsvLayout, settings: InputSettings, warnings: Warnings) {
    this.layout = layout;
    this.warnings = warnings;
    this.reach = layout.body ? FOOTER_REACH : (settings.skipLast ?? 0);
    this.header = Buffer.from(layout.headerText ?? "");
    this.quoteIsGuessed = settings.quote === undefined && layout.quote !== "";
  }

  /** Flags a row of units and repeats of the header, and warns of rows that a quote may have swallowed. */
  mark(batch: RecordBatch): RecordBatch {
    const { records } = batch;
    const { header, layout, warnings } = this;
    if (batch.offset + records[RECORD_START] === layout.unitsOffset && skip(batch, 0)) {
      const message = `${textOf(batch, 0)} was skipped as a row of units or a second header row. If it is data, set input.skip to ${layout.skip}.`;
      warnOf(batch, 0, warnings, "UNITS_ROW", message);
    }
    if (this.quoteIsGuessed) doubtQuotes(batch, layout, warnings);
    for (const index of header.length > 0 ? possibleHeaders(batch, header) : []) {
      if (this.isHeader(rawBytesOf(batch, index).toString()) && skip(batch, index)) {
        const message = `a repeat of the header was skipped. If it is data, set input.skip to ${layout.skip}.`;
        warnOf(batch, index, warnings, "HEADER_REPEATED", message);
      }
    }
    return batch;
  }

  /** `own` and then `others` are the last records of the file. Another range will hand on the others. */
  markFooter(own: readonly RecordBatch[], others: readonly RecordBatch[]): void {
    const places = [...own, ...others].flatMap((batch, at) =>
      Array.from({ length: batch.count }, (_, index) => ({ batch, index, isOwn: at < own.length })),
    );
    const lastFirst = places.slice(-this.reach).reverse();
    if (!this.layout.body) {
      for (const { batch, index } of lastFirst) skip(batch, index);
      return;
    }
    const [last] = lastFirst;
    if (last && isVouchedFor(rawBytesOf(last.batch, last.index).toString(), this.layout)) return;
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

  /** The cells of those rows that are sound and will not be skipped, if the file ends where they do. */
  *data(rows: Iterable<Row>): Generator<string[]> {
    const { body, unitsOffset } = this.layout;
    const isData = (row: Row): boolean => !row.fault && row.offset !== unitsOffset && !this.isHeader(row.raw);
    const last: Row[] = [];
    for (const row of rows) {
      last.push(row);
      const settled = last.length > this.reach && last.shift();
      if (settled && isData(settled)) yield settled.cells;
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

/** The records with the header's length, first byte and last byte. A loop of its own is quicker for V8 to optimise. */
function possibleHeaders({ bytes, records, count }: RecordBatch, header: Buffer): number[] {
  const { length } = header;
  const indexes: number[] = [];
  for (let record = 0; record < count * RECORD_SIZE; record += RECORD_SIZE) {
    const end = records[record + RECORD_END];
    const surplus = end - records[record + RECORD_START] - length;
    if (surplus !== 0 && surplus !== MARK_BYTES) continue;
    if (bytes[end - length] === header[0] && bytes[end - 1] === header[length - 1]) indexes.push(record / RECORD_SIZE);
  }
  return indexes;
}

/** False if it was skipped already. What is skipped need not be well formed, unless it may hide other rows. */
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
