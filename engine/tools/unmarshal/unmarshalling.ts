// Turns a document that has a mapping's shape back into CSV. Import this file with `await import()`.

import { yieldToEventLoop } from "../../base/event-loop.ts";
import type { Format } from "../../base/formats.ts";
import type { Sink, TempStorage } from "../../base/host.ts";
import { loadLibraries } from "../../base/libraries.ts";
import type { Outcome } from "../../base/report.ts";
import { Warnings } from "../../base/warnings.ts";
import type { Mapping } from "../../run/mapping/mapping.ts";
import { SinkWriter } from "../../run/sink-writer.ts";
import { encodingName, UTF8 } from "../../sources/csv/decode.ts";
import { type Codec, Spool } from "../../store/spool.ts";
import { Workspace } from "../../store/workspace.ts";
import { type InverseMapping, invertMapping } from "./plan/plan.ts";
import { CellCollector } from "./read/cell-collector.ts";
import { formatOf, readInput } from "./read/document.ts";
import { type FormatReader, LimitChecker } from "./read/input-element.ts";
import { Matcher } from "./read/matcher.ts";
import { RecordStore } from "./records.ts";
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
}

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
      const { inverse, store, collector } = await readInput(
        job.input,
        (start) => this.prepare(start, warnOfChange),
        job.signal,
      );
      collector.close(inverse.scopes[0]);
      this.collector = undefined;
      await this.write(inverse, store, warnOfChange);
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
    const format = this.job.format ?? formatOf(start, definition);
    const inverse = await invertMapping(definition, format, warnOfChange);
    for (const { message, serious } of inverse.losses) if (serious) this.warnings.add("NOT_RESTORED", message);
    const store = new RecordStore(inverse.scopes, this.workspace);
    const collector = new CellCollector(inverse, store, this.warnings);
    const parts = [inverse.root, new Matcher(collector), new LimitChecker(definition.input.limits)] as const;
    const reader =
      format === "xml"
        ? new (await import("./read/xml.ts")).XmlReader(...parts)
        : new (await import("./read/json.ts")).JsonReader(...parts, definition.output.json, format === "jsonl");
    this.collector = collector;
    return { inverse, store, collector, reader };
  }

  private async write(inverse: InverseMapping, store: RecordStore, warnOfChange: WarnOfChange): Promise<void> {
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
    await send(this.csv.head());
    const chunks = body.cursor(0, body.count, true);
    for (let text = chunks.next(); text !== undefined; text = chunks.next()) {
      await send(text);
      await yieldToEventLoop(job.signal);
    }
    await send(chunk);
    await sink.end();
  }
}
