import { InputError, RowtreeError } from "../base/errors.ts";
import type { Outcome } from "../base/report.ts";
import { locatedError } from "../sources/location.ts";
import { openInput } from "../sources/open.ts";
import type { OpenedInput, RecordBatch } from "../sources/records.ts";
import { failFile } from "../store/row-errors.ts";
import { RowCollector, type Rows } from "../store/rows.ts";
import { BadRowSearch } from "./bad-rows.ts";
import { DocumentWriter, writeDocument } from "./document-writer.ts";
import type { Executable } from "./executable.ts";
import { referenceCheck, uniqueCheck } from "./ids.ts";
import type { BareJob } from "./job.ts";
import type { OpenLookups } from "./lookups/open.ts";
import { Outputs } from "./outputs.ts";
import { divisionOf } from "./ranges/divide.ts";
import type { Division } from "./ranges/range.ts";
import { readRows } from "./read-rows.ts";
import { rejectsDocuments, rejectsGroups } from "./reject-policy.ts";
import { CellsAbove } from "./rejects-csv/cells-above.ts";
import { isFileOfRejects, withoutReasonColumn } from "./rejects-csv/reasons.ts";
import { RowDecoder } from "./row-decoder.ts";
import type { RulesCheck } from "./rules/check.ts";
import { PartIndex } from "./split/index-document.ts";
import { PartNames } from "./split/names.ts";
import { writeSplit } from "./split/write.ts";
import { joinsLookups, whyAllRowsAreHeld } from "./strategy.ts";
import { Work } from "./work.ts";

/** One input through one mapping, to every format in one read. */
export class Conversion {
  private readonly job: BareJob;
  private readonly work: Work;
  private readonly outputs: Outputs;
  private lookups: OpenLookups | undefined;
  private rules: RulesCheck | undefined;

  constructor(job: BareJob) {
    this.job = job;
    this.work = new Work(job);
    this.outputs = new Outputs(job, this.work.formats);
  }

  async run(): Promise<void> {
    const { work, job } = this;
    await this.withExecutable(async (executable, input) => {
      const division = job.threads && divisionOf(work, executable.checked, input.layout);
      if (division && "reason" in division) job.threads?.dismiss?.();
      const above = work.rejectsFormat === "csv" ? new CellsAbove(executable.plan, work.session.workspace) : undefined;
      const batches = (): AsyncIterable<RecordBatch> => above?.watch(input.batches()) ?? input.batches();
      try {
        if (job.threads && division && "layout" in division) {
          await input.close();
          const { convertInParallel } = await import("./ranges/parallel.ts");
          await convertInParallel(work, executable, division, job.threads, this.outputs.open());
        } else if (whyAllRowsAreHeld(executable.checked)) await this.holdAndWrite(executable, batches());
        else await this.writeWhileReading(executable, batches());
      } catch (error) {
        if (error instanceof RowtreeError && error.code === "TOO_MANY_REJECTS") await this.writeRejects(above, true);
        throw error;
      }
      this.lookups?.reportUnmatched();
      await this.writeRejects(above, false);
    });
  }

  /** In place of `run`: reads only the start of the file, for workers that convert its ranges elsewhere. */
  divide(): Promise<Division | { reason: string }> {
    return this.withExecutable(async ({ checked }, input) => divisionOf(this.work, checked, input.layout));
  }

  /** Whether the input is a mended file of rejects, and so only adds to what an earlier run wrote. */
  readsRejects(): boolean {
    return isFileOfRejects(this.work.session.layout);
  }

  outcome(): Outcome {
    const brokenRules = this.rules?.brokenRules();
    return { ...this.work.outcome(this.outputs.list), ...(brokenRules?.length && { brokenRules }) };
  }

  private async withExecutable<T>(use: (executable: Executable, input: OpenedInput) => Promise<T>): Promise<T> {
    const { job, work } = this;
    const { definition } = job.mapping;
    const { warnings } = work.session;
    job.signal?.throwIfAborted();
    if (joinsLookups(definition)) this.lookups = new (await import("./lookups/open.ts")).OpenLookups(job, warnings);
    let input: OpenedInput | undefined;
    try {
      input = await openInput((await this.lookups?.open()) ?? job.input, definition.input, warnings, job);
      input = job.hooks?.input?.(input) ?? input;
      if (job.preamble) input.layout.preamble = job.preamble;
      if (definition.errors.rejectsFormat === "csv") input.layout = withoutReasonColumn(input, definition.input);
      return await use(await work.compile(input.layout, input, this.lookups?.lookups), input);
    } catch (error) {
      throw locatedError(error, input?.layout);
    } finally {
      work.session.close();
      await input?.close();
      this.lookups?.close();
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
    const writer = new DocumentWriter(executable, executable.document, this.outputs.open());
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
    const names = plan.split && new PartNames(executable, plan.split, this.outputs);
    const search = new BadRowSearch(executable, log, names);
    const takesRowsAlong = rejectsGroups(plan) || rejectsDocuments(plan);
    const decoder = new RowDecoder(executable, log, takesRowsAlong ? search.quarantine.bind(search) : undefined);
    const collector = RowCollector.spooling(session.workspace);
    await readRows(batches, decoder, session.pacer, (rows) => void collector.addAll(rows.cursor()));
    let rows = await search.goodRows(collector.finish(), plan.unique);
    if (this.job.mapping.rules) {
      log.checkShare();
      this.rules = new (await import("./rules/check.ts")).RulesCheck(executable, this.job.mapping.rules, log);
      rows = await this.rules.goodRows(rows, this.outputs, names);
    }
    log.checkShare();
    for (const reference of plan.references) {
      const check = referenceCheck(reference, session.workspace, 1);
      check.add(rows);
      check.finish(failFile);
    }

    if (names) return this.writeParts(executable, rows, names);
    await writeDocument(executable, document, this.outputs.open(), rows);
    log.verify(rows.count);
  }

  private async writeParts(executable: Executable, rows: Rows, names: PartNames): Promise<void> {
    const { job, outputs, work } = this;
    const index = job.mapping.index && new PartIndex(job.mapping.index, work.session, outputs);
    work.log.verify(await writeSplit(executable, rows, names, outputs, index));
    rows.dispose();
    await index?.write(names, (own) => new Conversion(own));
  }

  private async writeRejects(above: CellsAbove | undefined, tooMany: boolean): Promise<void> {
    if (this.work.log.counts.rejected > 0 && this.job.openRejects)
      await this.work.writeRejects(this.job.openRejects(tooMany), above);
  }
}
