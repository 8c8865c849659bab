import { RowtreeError } from "../base/errors.ts";
import { breathe, pump } from "../base/event-loop.ts";
import type { Format } from "../base/formats.ts";
import type { Outcome, OutputName } from "../base/report.ts";
import { Machine } from "../codegen/machine.ts";
import { discardingOutlet, Outlet } from "../codegen/outlet.ts";
import type { Plan } from "../plan/plan.ts";
import { openInput } from "../sources/open.ts";
import type { OpenedInput, RecordBatch } from "../sources/records.ts";
import { RowCollector } from "../store/rows.ts";
import { Admission } from "./admit.ts";
import { checkReferences } from "./ids.ts";
import type { Job } from "./job.ts";
import { divisionOf } from "./ranges/divide.ts";
import type { Division } from "./ranges/range.ts";
import type { Frame } from "./scope.ts";
import { rejectsGroups, Sieve } from "./sieve.ts";
import { writeSplit } from "./split.ts";
import { streamedLoop } from "./strategy.ts";
import { Stream } from "./stream.ts";
import { documentFrame } from "./units.ts";
import { Work } from "./work.ts";

/** One input through one mapping, to every format in one read. */
export class Conversion {
  private readonly job: Job;
  private readonly work: Work;
  private readonly outputs: { name: OutputName; outlet: Outlet }[] = [];

  constructor(job: Job) {
    this.job = job;
    this.work = new Work(job);
  }

  async run(): Promise<void> {
    const { work, job } = this;
    const outlets = (): Outlet[] => work.formats.map((format) => this.open(format));
    await this.withPlan(async (plan, input) => {
      const division = job.threads && divisionOf(work, plan, input.layout);
      if (division && "reason" in division) job.threads?.dismiss?.();
      try {
        if (job.threads && division && "layout" in division) {
          await input.close();
          const { convertInParallel } = await import("./ranges/parallel.ts");
          await convertInParallel(work, plan, division, job.threads, outlets());
        } else if (streamedLoop(plan)) {
          const stream = new Stream(plan, work.session, work.ledger, outlets(), job.signal);
          await stream.consume(input.batches());
          work.ledger.checkShare();
          await stream.end();
        } else await this.hold(plan, input.batches());
      } catch (error) {
        if (error instanceof RowtreeError && error.code === "TOO_MANY_REJECTS") await this.writeRejects();
        throw error;
      }
      await this.writeRejects();
    });
  }

  /** In place of `run`: reads only the start of the file, for workers that convert its ranges elsewhere. */
  divide(): Promise<Division | { reason: string }> {
    return this.withPlan(async (plan, input) => divisionOf(this.work, plan, input.layout));
  }

  outcome(): Outcome {
    return this.work.outcome(this.outputs.map(({ name, outlet }) => ({ ...name, bytes: outlet.bytes })));
  }

  private async withPlan<T>(use: (plan: Plan, input: OpenedInput) => Promise<T>): Promise<T> {
    const { job, work } = this;
    job.signal?.throwIfAborted();
    const input = await openInput(job.input, job.mapping.definition.input, work.session.warnings);
    try {
      return await use(await work.compile(input.layout, input), input);
    } finally {
      work.session.workspace.close();
      await input.close();
    }
  }

  private async hold(plan: Plan, batches: AsyncIterable<RecordBatch>): Promise<void> {
    const { job } = this;
    const { session, ledger } = this.work;
    const sieve = new Sieve(plan, session, ledger);
    const admission = new Admission(
      plan,
      session,
      ledger,
      rejectsGroups(plan) ? sieve.quarantine.bind(sieve) : undefined,
    );
    const collector = RowCollector.spooling(session.workspace);
    for await (const batch of batches) {
      for (const rows of admission.admit(batch)) for (const row of rows) collector.add(row);
      await breathe(job.signal);
    }
    const rows = sieve.sift(collector.finish());
    ledger.checkShare();
    for (const { slot, target } of plan.references) checkReferences(rows, slot, target, session.workspace);
    const document = documentFrame(plan, rows);
    if (!plan.definition.output.split) return this.write(plan, document);
    await writeSplit(plan, session, document, {
      measure: (part) => this.measure(plan, documentFrame(plan, part)),
      write: (part, name) => this.write(plan, documentFrame(plan, part), name),
    });
  }

  private async write(plan: Plan, document: Frame, part?: string): Promise<void> {
    for (const program of plan.programs) {
      const machine = new Machine(program, document, this.work.session.workspace);
      await pump(machine, program.discarded ? discardingOutlet() : this.open(program.format, part), this.job.signal);
    }
    await breathe(this.job.signal);
  }

  private async measure(plan: Plan, document: Frame): Promise<number> {
    let largest = 0;
    for (const program of plan.programs.filter(({ discarded }) => !discarded)) {
      const outlet = discardingOutlet(this.encodingOf(program.format));
      await pump(new Machine(program, document, this.work.session.workspace, { trial: true }), outlet, this.job.signal);
      largest = Math.max(largest, outlet.bytes);
    }
    return largest;
  }

  private open(format: Format, part?: string): Outlet {
    const { gzip } = this.job.mapping.definition.output;
    const name: OutputName = part ? { format, gzip, part: `${part}.${format}${gzip ? ".gz" : ""}` } : { format, gzip };
    const outlet = new Outlet(() => this.job.openOutput(name), this.encodingOf(format), gzip);
    this.outputs.push({ name, outlet });
    return outlet;
  }

  /** JSON is always UTF-8. */
  private encodingOf(format: Format): string {
    return format === "xml" ? this.job.mapping.definition.output.encoding : "UTF-8";
  }

  private async writeRejects(): Promise<void> {
    if (this.work.ledger.rejected > 0 && this.job.openRejects)
      await this.work.ledger.writeRejects(this.job.openRejects());
  }
}
