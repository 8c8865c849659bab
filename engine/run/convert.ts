import { InputError, RowtreeError } from "../base/errors.ts";
import type { Format } from "../base/formats.ts";
import type { Outcome, OutputName } from "../base/report.ts";
import { locatedError } from "../sources/location.ts";
import { openInput } from "../sources/open.ts";
import type { OpenedInput, RecordBatch } from "../sources/records.ts";
import { failFile } from "../store/row-errors.ts";
import { RowCollector, type Rows } from "../store/rows.ts";
import { BadRowSearch } from "./bad-rows.ts";
import { DocumentWriter, writeDocument } from "./document-writer.ts";
import type { Executable } from "./executable.ts";
import { referenceCheck, uniqueCheck } from "./ids.ts";
import type { Job } from "./job.ts";
import { divisionOf } from "./ranges/divide.ts";
import type { Division } from "./ranges/range.ts";
import { readRows } from "./read-rows.ts";
import { rejectsGroups } from "./reject-policy.ts";
import { RowDecoder } from "./row-decoder.ts";
import { discardingWriter, SinkWriter } from "./sink-writer.ts";
import { writeSplit } from "./split.ts";
import { whyAllRowsAreHeld } from "./strategy.ts";
import { Work } from "./work.ts";

/** One input through one mapping, to every format in one read. */
export class Conversion {
  private readonly job: Job;
  private readonly work: Work;
  private readonly outputs: { name: OutputName; sink: SinkWriter }[] = [];

  constructor(job: Job) {
    this.job = job;
    this.work = new Work(job);
  }

  async run(): Promise<void> {
    const { work, job } = this;
    await this.withExecutable(async (executable, input) => {
      const division = job.threads && divisionOf(work, executable.checked, input.layout);
      if (division && "reason" in division) job.threads?.dismiss?.();
      try {
        if (job.threads && division && "layout" in division) {
          await input.close();
          const { convertInParallel } = await import("./ranges/parallel.ts");
          await convertInParallel(work, executable, division, job.threads, this.openAll());
        } else if (whyAllRowsAreHeld(executable.checked)) await this.holdAndWrite(executable, input.batches());
        else await this.writeWhileReading(executable, input.batches());
      } catch (error) {
        if (error instanceof RowtreeError && error.code === "TOO_MANY_REJECTS") await this.writeRejects();
        throw error;
      }
      await this.writeRejects();
    });
  }

  /** In place of `run`: reads only the start of the file, for workers that convert its ranges elsewhere. */
  divide(): Promise<Division | { reason: string }> {
    return this.withExecutable(async ({ checked }, input) => divisionOf(this.work, checked, input.layout));
  }

  outcome(): Outcome {
    return this.work.outcome(this.outputs.map(({ name, sink }) => ({ ...name, bytes: sink.bytes })));
  }

  private async withExecutable<T>(use: (executable: Executable, input: OpenedInput) => Promise<T>): Promise<T> {
    const { job, work } = this;
    job.signal?.throwIfAborted();
    const input = await openInput(job.input, job.mapping.definition.input, work.session.warnings, job);
    try {
      return await use(await work.compile(input.layout, input), input);
    } catch (error) {
      throw locatedError(error, input.layout);
    } finally {
      work.session.close();
      await input.close();
    }
  }

  private async writeWhileReading(executable: Executable, batches: AsyncIterable<RecordBatch>): Promise<void> {
    const { session, log } = this.work;
    const { unique, references } = executable.plan;
    const count = unique.length + references.length;
    const idChecks = [
      ...unique.map((slot) => uniqueCheck(slot, session.workspace, count)),
      ...references.map((reference) => referenceCheck(reference, session.workspace, count)),
    ];
    const search = new BadRowSearch(executable, log);
    const writer = new DocumentWriter(executable, executable.document, this.openAll());
    // A bad ID goes before a fault in writing, since the row that has it should not have been written at all.
    let failure: InputError | undefined;
    const take = async (slice: Rows): Promise<void> => {
      const rows = await search.goodRows(slice);
      for (const check of idChecks) check.add(rows);
      try {
        if (!failure) await writer.add(rows);
      } catch (error) {
        if (count === 0 || !(error instanceof InputError)) throw error;
        failure = error;
      }
    };
    await readRows(batches, new RowDecoder(executable, log), session.pacer, take, () => writer.group.detach());
    log.checkShare();
    for (const check of idChecks) check.finish((row, fault) => log.withdraw(row, fault));
    if (failure) throw failure;
    log.verify(writer.rowCount);
    await writer.end();
  }

  private async holdAndWrite(executable: Executable, batches: AsyncIterable<RecordBatch>): Promise<void> {
    const { session, log } = this.work;
    const { plan, document } = executable;
    const search = new BadRowSearch(executable, log);
    const decoder = new RowDecoder(executable, log, rejectsGroups(plan) ? search.quarantine.bind(search) : undefined);
    const collector = RowCollector.spooling(session.workspace);
    await readRows(batches, decoder, session.pacer, (rows) => void collector.addAll(rows.cursor()));
    const rows = await search.goodRows(collector.finish(), plan.unique);
    log.checkShare();
    for (const reference of plan.references) {
      const check = referenceCheck(reference, session.workspace, 1);
      check.add(rows);
      check.finish(failFile);
    }

    let written = 0;
    const write = (part: Rows, name?: string): Promise<void> => {
      written += part.count;
      return writeDocument(executable, document, this.openAll(name), part);
    };
    if (!plan.definition.output.split) await write(rows);
    else await writeSplit(executable, rows, { measure: (part) => this.measure(executable, part), write });
    log.verify(written);
  }

  private async measure(executable: Executable, rows: Rows): Promise<number> {
    const { document } = executable;
    const sinks = this.work.formats.map((format) => discardingWriter(this.encodingOf(format)));
    document.state.trial = true;
    await writeDocument(executable, document, sinks, rows);
    document.state.trial = false;
    return Math.max(...sinks.map(({ bytes }) => bytes));
  }

  private openAll(part?: string): SinkWriter[] {
    return this.work.formats.map((format) => this.open(format, part));
  }

  private open(format: Format, part?: string): SinkWriter {
    const { gzip } = this.job.mapping.definition.output;
    const name: OutputName = part ? { format, gzip, part: `${part}.${format}${gzip ? ".gz" : ""}` } : { format, gzip };
    const sink = new SinkWriter(() => this.job.openOutput(name), this.encodingOf(format), gzip);
    this.outputs.push({ name, sink });
    return sink;
  }

  /** JSON is always UTF-8. */
  private encodingOf(format: Format): string {
    return format === "xml" ? this.job.mapping.definition.output.encoding : "UTF-8";
  }

  private async writeRejects(): Promise<void> {
    if (this.work.log.counts.rejected > 0 && this.job.openRejects)
      await this.work.log.writeRejects(this.job.openRejects());
  }
}
