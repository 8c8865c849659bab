// Turns a document into CSV, by its mapping or else by flattening it. Import this file with `await import()`.

import { MappingError } from "../../base/errors.ts";
import { yieldToEventLoop } from "../../base/event-loop.ts";
import type { Format } from "../../base/formats.ts";
import type { Sink, TempStorage } from "../../base/host.ts";
import { loadLibraries } from "../../base/libraries.ts";
import type { Outcome } from "../../base/report.ts";
import { Warnings } from "../../base/warnings.ts";
import { BUILT_IN_PLACE } from "../../language/load/defaults.ts";
import type { Mapping } from "../../run/mapping/mapping.ts";
import { SinkWriter } from "../../run/sink-writer.ts";
import { encodingName, UTF8 } from "../../sources/csv/decode.ts";
import { type Codec, Spool } from "../../store/spool.ts";
import { Workspace } from "../../store/workspace.ts";
import type { Flattener } from "./flatten/flattener.ts";
import { type InverseMapping, invertMapping } from "./plan/plan.ts";
import { CellCollector } from "./read/cell-collector.ts";
import { formatOf, readInput } from "./read/document.ts";
import { type FormatReader, LimitChecker } from "./read/input-element.ts";
import { Matcher } from "./read/matcher.ts";
import { RecordStore } from "./records.ts";
import { byteOrderMark } from "./write/byte-order-mark.ts";
import type { WarnOfChange } from "./write/cells.ts";
import { CsvWriter } from "./write/csv.ts";
import { RowFlattener } from "./write/rows.ts";
import { TotalsChecker } from "./write/totals.ts";

export interface UnmarshalJob {
  /** It may be compressed with gzip. A chunk is copied before the next is asked for. */
  input: AsyncIterable<Uint8Array>;
  /** By default it is told from the start of the document. */
  format?: Format;
  mapping: Mapping;
  /** Called once, when the first bytes are ready. */
  openOutput(): Sink;
  /** Takes the rows until the document has ended, which is two to three times the size of the CSV. */
  temp: TempStorage;
  /** True by default. */
  escapeFormulas?: boolean;
  /** The path of the records, for a mapping without a document. By default it is guessed. */
  record?: string;
  /** Start the CSV with a byte-order mark. */
  bom?: boolean;
  /** Compress the CSV. */
  gzip?: boolean;
  memoryBudget?: number;
  signal?: AbortSignal;
}

export interface UnmarshalOutcome extends Pick<Outcome, "rows" | "warnings"> {
  outputs: { format: "csv"; bytes: number }[];
}

interface ReadState {
  inverse: InverseMapping;
  store: RecordStore;
  collector: CellCollector;
  reader: FormatReader;
  flattener?: Flattener;
}

const RECORD_WITH_DOCUMENT = {
  code: "BAD_CALL",
  message: "a record path is for a mapping without a document",
  hint: "Leave it out: the document's $each says what the records are.",
};

const RECORD_WITH_MARKUP = {
  code: "BAD_CALL",
  message: "flattening cannot keep a field of the type xml or json in one cell",
  hint: "Leave the record path out, and give the mapping a document that says what the records are.",
};

const CHUNK_LENGTH = 64 * 1024;
const TEXTS: Codec<string> = { write: (page, text) => page.values([text]), read: (page) => page.values()[0] as string };

export class Unmarshalling {
  private readonly job: UnmarshalJob;
  private readonly warnings: Warnings;
  private readonly workspace: Workspace;
  private collector: CellCollector | undefined;
  private csv: CsvWriter | undefined;
  private sink: SinkWriter | undefined;

  constructor(job: UnmarshalJob) {
    this.job = job;
    this.warnings = new Warnings(job.mapping.definition.errors.fatal);
    this.workspace = new Workspace(job.temp, job.memoryBudget);
  }

  /** Throws a RowtreeError for a bad document or mapping, and passes on what the source or the sink throws. */
  async run(): Promise<void> {
    const { job, warnings, workspace } = this;
    const warnOfChange: WarnOfChange = (message, line = this.collector?.line) =>
      warnings.add("CONVERTS_DIFFERENTLY", message, line);
    job.signal?.throwIfAborted();
    try {
      const mark = byteOrderMark(job.mapping.definition.input.encoding, job.bom ?? false);
      const { inverse, store, collector, flattener } = await readInput(
        job.input,
        (start) => this.prepare(start, warnOfChange),
        job.signal,
      );
      await flattener?.collect(collector);
      collector.close(inverse.scopes[0]);
      this.collector = undefined;
      await this.write(inverse, store, mark, warnOfChange);
    } finally {
      workspace.close();
    }
  }

  /** It may also be called after a failure. */
  outcome(): UnmarshalOutcome {
    const rows = this.csv?.rows ?? 0;
    return {
      rows: { read: rows, converted: rows, rejected: 0, skipped: 0 },
      outputs: this.sink ? [{ format: "csv", bytes: this.sink.bytes }] : [],
      warnings: this.warnings.list(),
    };
  }

  private async prepare(start: string, warnOfChange: WarnOfChange): Promise<ReadState> {
    const { definition } = this.job.mapping;
    const { record, signal } = this.job;
    const hasDocument = definition.root.place !== BUILT_IN_PLACE;
    if (hasDocument && record !== undefined) throw new MappingError([RECORD_WITH_DOCUMENT]);
    const format = this.job.format ?? formatOf(start, definition);
    const inverse = await invertMapping(definition, format, warnOfChange);
    for (const { message, serious } of inverse.losses) if (serious) this.warnings.add("NOT_RESTORED", message);
    const store = new RecordStore(inverse.scopes, this.workspace);
    const collector = new CellCollector(inverse, store, this.warnings);
    this.collector = collector;
    // Flattening would take the markup of such a field apart, so the records must be those of the built-in document.
    const hasMarkup = definition.fields.some(({ type }) => type === (format === "xml" ? "xml" : "json"));
    if (!hasDocument && hasMarkup && record !== undefined) throw new MappingError([RECORD_WITH_MARKUP]);
    if (!hasDocument && !hasMarkup) {
      const { Flattener } = await import("./flatten/flattener.ts");
      const settings = { format, isFormatDetected: !this.job.format, record, signal };
      const flattener = new Flattener(inverse, settings, this.warnings, this.workspace);
      return { inverse, store, collector, flattener, reader: await flattener.reader() };
    }
    const matcher = new Matcher(collector, inverse.columns, format === "xml");
    const limits = new LimitChecker(definition.input.limits);
    const reader =
      format === "xml"
        ? new (await import("./read/xml.ts")).XmlReader(inverse.root, matcher, limits, definition)
        : new (await import("./read/json.ts")).JsonReader(inverse, matcher, limits, format === "jsonl");
    return { inverse, store, collector, reader };
  }

  private async write(
    inverse: InverseMapping,
    store: RecordStore,
    mark: string,
    warnOfChange: WarnOfChange,
  ): Promise<void> {
    const { job, workspace, warnings } = this;
    const encoding = encodingName(inverse.definition.input.encoding ?? UTF8);
    if (inverse.definition.input.encoding !== undefined) await loadLibraries(["iconv-lite"]);
    const columns = inverse.columns.ordered();
    const hasTotals = inverse.scopes.some(({ totalChecks }) => totalChecks.length > 0);
    const totalsChecker = hasTotals ? new TotalsChecker(inverse, columns, workspace, warnings) : undefined;
    const sink = new SinkWriter(() => job.openOutput(), encoding, job.gzip ?? false);
    this.sink = sink;
    this.csv = new CsvWriter(inverse, columns, job.escapeFormulas ?? true, warnOfChange);
    // One buffer is reused for every chunk, so that memory does not pile up until the next garbage collection.
    const block = Buffer.allocUnsafeSlow(4 * CHUNK_LENGTH);
    const send = (text: string): Promise<void> =>
      sink.write(text.length * 3 > block.length ? Buffer.from(text) : block.subarray(0, block.write(text)));
    // The header can be written only after all the rows, since it says whether any formula was escaped.
    const body = new Spool(workspace, TEXTS, workspace.budget / 16);
    let chunk = "";
    for (const lines of this.csv.lines(
      new RowFlattener(inverse, store.cursors(), totalsChecker, warnOfChange).rows(),
    )) {
      chunk += lines;
      if (chunk.length < CHUNK_LENGTH) continue;
      body.add(chunk);
      await yieldToEventLoop(job.signal);
      chunk = "";
    }
    await send(mark + this.csv.head());
    const chunks = body.cursor(0, body.count, true);
    for (let text = chunks.next(); text !== undefined; text = chunks.next()) {
      await send(text);
      await yieldToEventLoop(job.signal);
    }
    await send(chunk);
    await sink.end();
  }
}
