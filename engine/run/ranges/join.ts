// Adds up the ranges of a file, and makes the markup that stands around their pieces.
import { InputError } from "../../base/errors.ts";
import { type Feed, Machine } from "../../codegen/machine.ts";
import type { Program } from "../../codegen/program.ts";
import * as Do from "../../codegen/steps.ts";
import type { Plan } from "../../plan/plan.ts";
import { unpackValues } from "../../store/page.ts";
import { Rows } from "../../store/rows.ts";
import { arrayCursor } from "../../store/spool.ts";
import type { Workspace } from "../../store/workspace.ts";
import { blankRow } from "../admit.ts";
import type { Reject } from "../ledger.ts";
import { RowWalk } from "../repeat.ts";
import type { Frame } from "../scope.ts";
import { mainSpan } from "../strategy.ts";
import { RunningTotals } from "../totals.ts";
import { documentFrame } from "../units.ts";
import type { Work } from "../work.ts";
import type { Division, RangeFailure, RangeResult } from "./range.ts";

export class Join {
  /** One for each format. */
  readonly envelopes: Envelope[];
  private readonly work: Work;
  private readonly totals: RunningTotals;
  private readonly plan: Plan;
  private readonly document: Frame;

  /** For a `work` that has not read the start of the file itself. */
  static async elsewhere(work: Work, { layout, sample, warnings }: Division): Promise<Join> {
    const plan = await work.compile(layout, { sample: () => sample });
    work.session.warnings.clear();
    for (const warning of warnings) work.session.warnings.merge(warning);
    return new Join(work, plan);
  }

  constructor(work: Work, plan: Plan) {
    const document = documentFrame(plan, new Rows([]));
    this.work = work;
    this.plan = plan;
    this.document = document;
    this.totals = new RunningTotals(plan.totals);
    document.scope.adopt(this.totals);
    this.envelopes = plan.programs.map((program) => new Envelope(program, plan, document, work.session.workspace));
  }

  /** Takes verified ranges in order, each with the line that it starts on. Throws where one thread would have. */
  async add(
    result: RangeResult,
    line: number,
    rejects: () => AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  ): Promise<void> {
    const { ledger, session } = this.work;
    const shift = line - (result.range.firstLine ?? 1);
    const moved = <T extends { line?: number }>(item: T): T =>
      item.line ? { ...item, line: item.line + shift } : item;
    const errorOf = (failure: RangeFailure): InputError =>
      new InputError(failure.code, failure.message, moved(failure));
    if (result.firstRow && this.document.row.line === 0) {
      this.document.row = blankRow(this.plan, result.firstRow.excerpt, result.firstRow.line + shift);
    }
    ledger.read += result.rows.read;
    ledger.skipped += result.rows.skipped;
    const rejected = ledger.rejected + result.rows.rejected;
    for (const warning of result.warnings) session.warnings.merge(moved(warning));
    if (result.hasRejects) for await (const text of linesOf(rejects())) ledger.add(moved(JSON.parse(text) as Reject));
    ledger.rejected = rejected;
    if (result.failure) throw errorOf(result.failure);
    for (const [index, value] of unpackValues(result.totals).entries()) this.totals.include(index, value);
    for (const { index, failure } of result.totalFailures) this.totals.fail(index, errorOf(failure));
  }
}

async function* linesOf(chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): AsyncIterable<string> {
  const decoder = new TextDecoder();
  let rest = "";
  for await (const chunk of chunks) {
    const lines = decoder.decode(chunk, { stream: true }).split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? "";
    yield* lines;
  }
}

/** One format's document without its main repeat: `head`, the pieces, and `tail` make the whole. */
export class Envelope {
  private readonly machine: Machine;
  private readonly feed: Feed;
  private readonly punctuates: boolean;

  constructor(program: Program, plan: Plan, document: Frame, workspace: Workspace) {
    this.feed = { loop: plan.outermost[0], walk: new RowWalk(document, arrayCursor([])), ended: false };
    this.machine = new Machine(program, document, workspace, { feed: this.feed });
    this.punctuates = program.steps.slice(...(mainSpan(program) ?? [])).some(({ kind }) => kind === Do.PUNCTUATE);
  }

  /** Only for a document with a piece that is not empty. The first `skip` bytes of that piece are to be left out. */
  head(): { bytes: Buffer; skip: number } {
    const { machine } = this;
    const bytes = this.advance();
    // Every piece of JSON starts with a comma, as if one had come before it.
    const skip = this.punctuates && machine.output.followsBracket ? 1 : 0;
    machine.output.lastTakenByte = 0;
    machine.content++;
    return { bytes, skip };
  }

  /** All that `head` has not given. */
  tail(): Buffer {
    this.feed.ended = true;
    return this.advance();
  }

  private advance(): Buffer {
    const chunks: Buffer[] = [];
    for (let full = true; full; chunks.push(Buffer.from(this.machine.output.take())))
      full = this.machine.run() === "full";
    return Buffer.concat(chunks);
  }
}
