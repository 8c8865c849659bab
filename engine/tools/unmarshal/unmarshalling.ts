// The way back: a document of a mapping's shape to CSV. Import this file with `await import()`.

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
import { type ReversePlan, reversePlan } from "./plan/plan.ts";
import { formatOf, readDocument } from "./read/document.ts";
import { Gatherer } from "./read/gatherer.ts";
import { type DocumentReader, Limits } from "./read/item.ts";
import { Matcher } from "./read/matcher.ts";
import { RecordStore } from "./records.ts";
import type { Doubt } from "./write/cells.ts";
import { CsvLines } from "./write/csv.ts";
import { Flattener } from "./write/rows.ts";
import { Auditor } from "./write/totals.ts";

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

interface Reading {
  plan: ReversePlan;
  store: RecordStore;
  gatherer: Gatherer;
  reader: DocumentReader;
}

const CHUNK_LENGTH = 64 * 1024;
const TEXTS: Codec<string> = { write: (page, text) => page.values([text]), read: (page) => page.values()[0] as string };

export class Unmarshalling {
  private readonly job: UnmarshalJob;
  private readonly warnings: Warnings;
  private readonly workspace: Workspace;
  private gatherer: Gatherer | undefined;
  private csv: CsvLines | undefined;
  private sink: SinkWriter | undefined;

  constructor(job: UnmarshalJob) {
    this.job = job;
    this.warnings = new Warnings(job.mapping.definition.errors.fatal);
    this.workspace = new Workspace(job.temp, job.memoryBudget);
  }

  /** Throws a RowtreeError for a bad document or mapping, and passes on what the source or the sink throws. */
  async run(): Promise<void> {
    const { job, warnings, workspace } = this;
    const doubt: Doubt = (message, line = this.gatherer?.line) => warnings.add("CONVERTS_DIFFERENTLY", message, line);
    job.signal?.throwIfAborted();
    try {
      const { plan, store, gatherer } = await readDocument(
        job.input,
        (start) => this.prepare(start, doubt),
        job.signal,
      );
      gatherer.close(plan.scopes[0]);
      this.gatherer = undefined;
      await this.write(plan, store, doubt);
    } finally {
      workspace.close();
    }
  }

  /** Also after a failure. */
  outcome(): UnmarshalOutcome {
    const rows = this.csv?.rows ?? 0;
    return {
      rows: { read: rows, converted: rows, rejected: 0, skipped: 0 },
      outputs: this.sink ? [{ format: "csv", bytes: this.sink.bytes }] : [],
      warnings: this.warnings.list(),
    };
  }

  private async prepare(start: string, doubt: Doubt): Promise<Reading> {
    const { definition } = this.job.mapping;
    const format = this.job.format ?? formatOf(start, definition);
    const plan = await reversePlan(definition, format, doubt);
    for (const { message, serious } of plan.losses) if (serious) this.warnings.add("NOT_RESTORED", message);
    const store = new RecordStore(plan.scopes, this.workspace);
    const gatherer = new Gatherer(plan, store, this.warnings);
    const parts = [plan.root, new Matcher(gatherer), new Limits(definition.input.limits)] as const;
    const reader =
      format === "xml"
        ? new (await import("./read/xml.ts")).XmlReader(...parts)
        : new (await import("./read/json.ts")).JsonReader(...parts, definition.output.json, format === "jsonl");
    this.gatherer = gatherer;
    return { plan, store, gatherer, reader };
  }

  private async write(plan: ReversePlan, store: RecordStore, doubt: Doubt): Promise<void> {
    const { job, workspace, warnings } = this;
    const encoding = encodingName(plan.definition.input.encoding ?? UTF8);
    if (plan.definition.input.encoding !== undefined) await loadLibraries(["iconv-lite"]);
    const columns = plan.columns.ordered();
    const hasTotals = plan.scopes.some(({ claims }) => claims.length > 0);
    const auditor = hasTotals ? new Auditor(plan, columns, workspace, warnings) : undefined;
    const sink = new SinkWriter(() => job.openOutput(), encoding, job.gzip ?? false);
    this.sink = sink;
    this.csv = new CsvLines(plan, columns, job.escapeFormulas ?? true, doubt);
    // Memory that is used again does not wait for the collector.
    const block = Buffer.allocUnsafeSlow(4 * CHUNK_LENGTH);
    const send = (text: string): Promise<void> =>
      sink.write(text.length * 3 > block.length ? Buffer.from(text) : block.subarray(0, block.write(text)));
    const body = new Spool(workspace, TEXTS, workspace.budget / 16);
    let chunk = "";
    for (const lines of this.csv.lines(new Flattener(plan, store.cursors(), auditor, doubt).rows())) {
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
