import type { Format } from "../base/formats.ts";
import type { Outcome } from "../base/report.ts";
import { Compiler, type InputShape } from "../plan/compiler.ts";
import { compilePlan, failure, type Plan, prepare } from "../plan/plan.ts";
import type { InputLayout } from "../sources/records.ts";
import { Workspace } from "../store/workspace.ts";
import type { BareTask } from "./job.ts";
import { Ledger } from "./ledger.ts";
import { Session } from "./session.ts";

/** What all who work on a file have: the whole conversion, the worker on a range, and the one who joins ranges. */
export class Work {
  readonly task: BareTask;
  readonly formats: readonly Format[];
  readonly session: Session;
  readonly ledger: Ledger;
  /** As much of the sample as compiling looked at. */
  readonly sampled: (readonly string[])[] = [];
  private layout: InputLayout | undefined;

  constructor(task: BareTask) {
    const { errors, output } = task.mapping.definition;
    const workspace = new Workspace(task.temp, task.memoryBudget);
    this.task = task;
    this.formats = task.formats ?? output.formats;
    this.session = new Session(errors, this.formats, task.context, workspace);
    this.ledger = new Ledger(errors, workspace);
  }

  async compile(layout: InputLayout, { sample, anyCell }: Pick<InputShape, "sample" | "anyCell">): Promise<Plan> {
    const { definition } = this.task.mapping;
    this.layout = layout;
    this.session.guarded = layout.guarded ?? false;
    await prepare(definition);
    const records = sample()[Symbol.iterator]();
    const shape = {
      columns: layout.columns,
      spareColumns: layout.spareColumns,
      delimiter: layout.delimiter,
      anyCell,
      sample: () => this.remembering(records),
    };
    const compiler = new Compiler(definition, this.session, shape, this.task.adapters ?? {});
    const plan = compilePlan(compiler, this.formats);
    records.return?.();
    if (compiler.faults.list.length > 0) throw failure(compiler.faults.list, plan.columns, layout.skip + 1);
    for (const { code, message, hint } of compiler.doubts.list) {
      if (code === "NOTHING_TO_IGNORE") this.session.warnings.add(code, `${message}. ${hint}`);
    }
    this.session.workspace.width = plan.columns.length;
    return plan;
  }

  outcome(outputs: Outcome["outputs"]): Outcome {
    const { layout } = this;
    return {
      input: layout && {
        encoding: layout.encoding,
        delimiter: layout.delimiter,
        quote: layout.quote,
        skip: layout.skip,
      },
      rows: this.ledger.counts(),
      outputs,
      warnings: this.session.warnings.list(),
    };
  }

  /** Each record is made once, however many fields look at it. */
  private *remembering(source: Iterator<readonly string[]>): Iterable<readonly string[]> {
    const { sampled } = this;
    for (let index = 0; ; index++) {
      const next = index < sampled.length ? undefined : source.next();
      if (next?.done) return;
      if (next) sampled.push(next.value);
      yield sampled[index];
    }
  }
}
