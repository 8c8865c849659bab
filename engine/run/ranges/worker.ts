import { InputError } from "../../base/errors.ts";
import type { Format } from "../../base/formats.ts";
import type { Sink } from "../../base/host.ts";
import { readRange } from "../../sources/csv/range.ts";
import { packValues } from "../../store/page.ts";
import { excerptOf } from "../../store/row-errors.ts";
import type { Rows } from "../../store/rows.ts";
import { BadRowSearch } from "../bad-rows.ts";
import { DocumentWriter } from "../document-writer.ts";
import type { Executable } from "../executable.ts";
import type { BareTask } from "../job.ts";
import { readRows } from "../read-rows.ts";
import { RowDecoder } from "../row-decoder.ts";
import { RowLog } from "../row-log.ts";
import { SinkWriter } from "../sink-writer.ts";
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
  private readonly executable: Executable;
  private readonly division: Division;
  private readonly read: ReadFrom;
  private readonly search: BadRowSearch;
  private cuts: CutFinder | undefined;

  private constructor(work: Work, executable: Executable, division: Division, read: ReadFrom) {
    this.work = work;
    this.executable = executable;
    this.division = division;
    this.read = read;
    this.search = new BadRowSearch(executable, work.log);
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
    this.cuts ??= new CutFinder(this.executable, this.division.layout, this.read);
    return this.cuts.find(offset, limit);
  }

  /** Bad input is not thrown but returned, since it may only look bad from a wrong start. */
  async convert(range: Range, pieces: Pieces): Promise<RangeResult> {
    const { executable, search } = this;
    const { session, formats } = this.work;
    const { errors, input } = executable.plan.definition;
    const log = new RowLog(errors, session.workspace);
    const sinks = formats.map((_, format) => new SinkWriter(() => pieces.open(format), "UTF-8", false));
    const writer = new DocumentWriter(executable, executable.document, sinks, { isRange: true });
    const edges = new Edges(executable);
    const take = async (slice: Rows): Promise<void> => {
      const rows = await search.goodRows(slice);
      edges.note(rows);
      await writer.add(rows);
    };
    const bounds = { ...range, firstLine: range.firstLine ?? 1 };
    search.startRange(log);
    session.warnings.clear();
    const reader = readRange(this.read(range.from), this.division.layout, input, session.warnings, bounds);
    let failure: RangeFailure | undefined;
    let allRead = false;
    try {
      await readRows(reader.batches(), new RowDecoder(executable, log), session.pacer, take, () =>
        writer.group.detach(),
      );
      allRead = true;
      log.verify(writer.rowCount);
      await writer.end();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failure = plainFailure(error);
    } finally {
      try {
        if (log.first) await log.writeRejects(pieces.openRejects());
      } finally {
        session.close();
      }
    }
    const { offset, lines } = reader.end();
    const { row: firstRow, totals } = writer.group;
    return {
      range,
      end: offset,
      lines,
      rows: log.counts,
      hasRejects: log.first !== undefined,
      firstRow: firstRow.line > 0 ? { line: firstRow.line, excerpt: excerptOf(firstRow) } : undefined,
      bytes: sinks.map((sink) => sink.bytes),
      totals: packValues(totals.values),
      totalFailures: (totals.failures ?? []).flatMap((error, index) => ({
        index,
        failure: plainFailure(error),
      })),
      warnings: session.warnings.list(),
      edges: edges.get(),
      namesLines: failure !== undefined || log.namesLines,
      failure,
      failedInLastGroup: failure !== undefined && allRead,
    };
  }
}

function plainFailure({ code, message, line, column, excerpt, hint }: InputError): RangeFailure {
  return { code, message, line, column, excerpt, hint };
}
