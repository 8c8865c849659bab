import { InputError } from "../../base/errors.ts";
import type { Format } from "../../base/formats.ts";
import type { Sink } from "../../base/host.ts";
import { Outlet } from "../../codegen/outlet.ts";
import type { Plan } from "../../plan/plan.ts";
import { readRange } from "../../sources/csv/range.ts";
import { packValues } from "../../store/page.ts";
import { EXCERPT_BYTES } from "../faults.ts";
import type { BareTask } from "../job.ts";
import { Ledger } from "../ledger.ts";
import { Stream } from "../stream.ts";
import { Work } from "../work.ts";
import { CutFinder } from "./cuts.ts";
import { Edges } from "./edges.ts";
import type { Division, Range, RangeFailure, RangeResult, ReadFrom } from "./range.ts";

/** Where one range's work goes. A sink is not ended if the range fails. */
export interface Pieces {
  /** By the format's place among the task's. */
  open(format: number): Sink;
  /** JSON Lines, with lines counted as the range counts them. Called only if there are any. */
  openRejects(): Sink;
}

/** Converts ranges of one file, one at a time. */
export class RangeWorker {
  private readonly work: Work;
  private readonly plan: Plan;
  private readonly division: Division;
  private readonly read: ReadFrom;
  private readonly edges: Edges;
  private cuts: CutFinder | undefined;

  private constructor(work: Work, plan: Plan, division: Division, read: ReadFrom) {
    this.work = work;
    this.plan = plan;
    this.division = division;
    this.read = read;
    this.edges = new Edges(plan, work.session);
  }

  static async start(task: BareTask, division: Division, read: ReadFrom): Promise<RangeWorker> {
    const work = new Work(task);
    return new RangeWorker(
      work,
      await work.compile(division.layout, { sample: () => division.sample }),
      division,
      read,
    );
  }

  get formats(): readonly Format[] {
    return this.work.formats;
  }

  /** A likely start of a range, from `offset` on and before `limit`. Calls may overlap. */
  findCut(offset: number, limit: number): Promise<number | undefined> {
    this.cuts ??= new CutFinder(this.plan, this.work.session, this.division.layout, this.read);
    return this.cuts.find(offset, limit);
  }

  /** Bad input is not thrown but returned, since it may only look bad from a wrong start. */
  async convert(range: Range, pieces: Pieces): Promise<RangeResult> {
    const { plan } = this;
    const { session, task, formats } = this.work;
    const { errors, input } = plan.definition;
    const ledger = new Ledger(errors, session.workspace);
    const outlets = formats.map((_, format) => new Outlet(() => pieces.open(format), "UTF-8", false));
    const stream = new Stream(plan, session, ledger, outlets, task.signal, this.edges);
    const bounds = { ...range, firstLine: range.firstLine ?? 1 };
    session.warnings.clear();
    // A range that ended in an exception has left its own.
    this.edges.take();
    const reader = readRange(this.read(range.from), this.division.layout, input, session.warnings, bounds);
    let failure: RangeFailure | undefined;
    let allRead = false;
    try {
      await stream.consume(reader.batches());
      allRead = true;
      await stream.end();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failure = plainFailure(error);
    } finally {
      try {
        if (ledger.first) await ledger.writeRejects(pieces.openRejects());
      } finally {
        session.workspace.close();
      }
    }
    const { offset, lines } = reader.end();
    const { firstRow } = stream;
    return {
      range,
      end: offset,
      lines,
      rows: { read: ledger.read, rejected: ledger.rejected, skipped: ledger.skipped },
      hasRejects: ledger.first !== undefined,
      firstRow: firstRow && { line: firstRow.line, excerpt: firstRow.original(EXCERPT_BYTES) },
      bytes: outlets.map((outlet) => outlet.bytes),
      totals: packValues(stream.totals.values),
      totalFailures: (stream.totals.failures ?? []).flatMap((error, index) => ({
        index,
        failure: plainFailure(error),
      })),
      warnings: session.warnings.list(),
      edges: this.edges.take(),
      namesLines: failure !== undefined || ledger.namesLines,
      failure,
      failedInLastGroup: failure !== undefined && allRead,
    };
  }
}

function plainFailure({ code, message, line, column, excerpt, hint }: InputError): RangeFailure {
  return { code, message, line, column, excerpt, hint };
}
