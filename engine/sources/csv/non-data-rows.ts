// Flags the records within a table that are not rows: the lines directly below the header, and repeats of the header.
import type { Warnings } from "../../base/warnings.ts";
import { markSkipped, rawBytesOf, warnOf } from "../batch.ts";
import { type CommonLayout, RECORD_END, RECORD_SIZE, RECORD_START, type RecordBatch } from "../records.ts";
import type { InputSettings } from "../settings.ts";
import { offsetAt } from "./batch-lines.ts";
import type { CsvLayout } from "./layout.ts";
import { warnOfStrayQuotes } from "./stray-quotes.ts";

/** Where files were concatenated, each repeat of the header may start with one. */
const BYTE_ORDER_MARK = "\ufeff";
const BOM_BYTES = 3;

export class NonDataRows {
  private readonly layout: CommonLayout & CsvLayout;
  private readonly warnings: Warnings;
  private readonly header: Buffer;
  private readonly quoteIsGuessed: boolean;

  constructor(layout: CommonLayout & CsvLayout, settings: InputSettings, warnings: Warnings) {
    this.layout = layout;
    this.warnings = warnings;
    this.header = Buffer.from(layout.headerText ?? "");
    this.quoteIsGuessed = settings.quote === undefined && layout.quote !== "";
  }

  /** Also warns of stray quotes. */
  mark(batch: RecordBatch): RecordBatch {
    const { header, layout, warnings } = this;
    const { subheaders = [] } = layout;
    for (let index = 0; index < Math.min(batch.count, subheaders.length); index++) {
      const found = subheaders.find(({ offset }) => offset === offsetAt(batch, index));
      if (found && markSkipped(batch, index)) warnOf(batch, index, warnings, found.code, found.message);
    }
    if (this.quoteIsGuessed) warnOfStrayQuotes(batch, layout, warnings);
    for (const index of header.length > 0 ? possibleHeaders(batch, header) : []) {
      if (this.isHeader(rawBytesOf(batch, index).toString()) && markSkipped(batch, index)) {
        const message = `a repeat of the header was skipped. If it is data, set input.skip to ${layout.skip}.`;
        warnOf(batch, index, warnings, "HEADER_REPEATED", message);
      }
    }
    return batch;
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
