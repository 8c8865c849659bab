import type { Format } from "../base/formats.ts";
import type { Sink } from "../base/host.ts";
import type { Outcome } from "../base/report.ts";
import { CodeGenerator } from "../codegen/generator.ts";
import type { MappingDefinition } from "../language/definition.ts";
import type { RejectsFormat } from "../language/error-settings.ts";
import type { Plan } from "../plan/plan.ts";
import type { InputLayout } from "../sources/records.ts";
import { Workspace } from "../store/workspace.ts";
import { Executable } from "./executable.ts";
import type { BareTask } from "./job.ts";
import { checkedPlanOf, columnsReadBy, errorOfFaults } from "./mapping/checked-plan.ts";
import type { CellsAbove } from "./rejects-csv/cells-above.ts";
import { RowLog } from "./row-log.ts";
import type { InputSample } from "./samples.ts";
import { ColumnSamples, fieldContexts } from "./samples.ts";
import { Session } from "./session.ts";
import { StoredCells } from "./stored-cells.ts";

/** What all who work on a file have: the whole conversion, the worker on a range, and the one who joins ranges. */
export class Work {
  readonly task: BareTask;
  readonly formats: readonly Format[];
  readonly rejectsFormat: RejectsFormat;
  readonly session: Session;
  readonly log: RowLog;
  /** As much of the sample as compiling looked at. */
  sampled: (readonly string[])[] = [];
  private plan: Plan | undefined;

  constructor(task: BareTask) {
    const { errors, output } = task.mapping.definition;
    const workspace = new Workspace(task.temp, task.memoryBudget);
    this.task = task;
    this.formats = task.formats ?? output.formats;
    this.rejectsFormat = task.rejectsFormat ?? errors.rejectsFormat;
    this.session = new Session(errors, this.formats, task.context, workspace, task.signal);
    this.log = new RowLog(errors, workspace, task.hooks);
  }

  /** `lookups` are the mapping's, with the tables that were read from this input. */
  async compile(layout: InputLayout, input: InputSample, lookups?: MappingDefinition["lookups"]): Promise<Executable> {
    const { session, formats } = this;
    const { adapters = {}, onSource, hooks, mapping: stored } = this.task;
    const mapping = lookups ? { ...stored, definition: { ...stored.definition, lookups } } : stored;
    const { spareColumns } = layout;
    const columns = layout.isEmpty ? await columnsReadBy(mapping, { adapters, formats }) : layout.columns;
    session.layout = layout;
    const planned = await checkedPlanOf(mapping, { columns, spareColumns, adapters, formats });
    const checked = hooks?.plan?.(planned) ?? planned;
    if (checked.faults.length > 0) throw errorOfFaults(checked, layout.skip + 1);
    for (const { code, message, hint } of checked.warnings) {
      if (code === "NOTHING_TO_IGNORE") session.warnings.add(code, `${message}. ${hint}`);
    }
    this.plan = checked.plan;
    session.workspace.width = checked.plan.columns.length;

    const storedCells = layout.sheet === undefined ? undefined : new StoredCells(checked.plan);
    session.storedCells = storedCells;
    const samples = new ColumnSamples(checked.plan, input);
    const generator = new CodeGenerator(mapping.definition, session, onSource);
    const common = { adapters, namespaces: mapping.definition.namespaces, warn: session.warn.bind(session) };
    const executable = new Executable(checked, generator, session, fieldContexts(samples, layout, storedCells, common));
    samples.close();
    for (const [name, table] of checked.plan.lookups) {
      const { joinLookup } = await import("./lookups/joined-rows.ts");
      generator.lookups.set(name, joinLookup(name, table, session, common, onSource));
    }
    this.sampled = samples.records;
    return executable;
  }

  /** Of the whole file, in the format that is asked for. Call it once, after `compile`. */
  async writeRejects(sink: Sink, above?: CellsAbove): Promise<void> {
    const { plan, log, session } = this;
    if (this.rejectsFormat === "jsonl" || !plan || !session.layout) return log.writeRejects(sink);
    const { RejectsCsv } = await import("./rejects-csv/write.ts");
    await new RejectsCsv(plan, session.layout, above).write(log.sortedRejects(), sink);
  }

  outcome(outputs: Outcome["outputs"]): Outcome {
    const { layout } = this.session;
    const warnings = this.session.warnings.list();
    const unwritten = warnings.find(({ code }) => code === "ROWS_UNWRITTEN")?.count;
    return {
      input: layout && {
        encoding: layout.encoding,
        delimiter: layout.delimiter,
        quote: layout.quote,
        skip: layout.skip,
        member: layout.member,
        sheet: layout.sheet,
      },
      rows: { ...this.log.counts, ...(unwritten && { unwritten }) },
      outputs,
      warnings,
    };
  }
}
