// Adds up the ranges of a file, and makes the markup that stands around their pieces.

import { InputError } from "../../base/errors.ts";
import { Group } from "../../codegen/runtime/group.ts";
import type { Pending } from "../../codegen/runtime/runtime.ts";
import { AT_FIRST_REPEAT } from "../../codegen/runtime/runtime.ts";
import { outermostRepeatSteps, startsWithComma } from "../../codegen/steps/step.ts";
import { FinalOutput } from "../../store/output.ts";
import { unpackValues } from "../../store/page.ts";
import type { Executable } from "../executable.ts";
import type { Reject } from "../row-log.ts";
import type { Work } from "../work.ts";
import type { Division, RangeFailure, RangeResult } from "./range.ts";

export class Join {
  /** One for each format. */
  readonly envelopes: Envelope[];
  private readonly work: Work;
  private readonly executable: Executable;
  private readonly document: Group;

  /** For a `work` that has not read the start of the file itself. */
  static async elsewhere(work: Work, { layout, sample, warnings }: Division): Promise<Join> {
    const executable = await work.compile(layout, { sample: () => sample });
    work.session.warnings.clear();
    for (const warning of warnings) work.session.warnings.merge(warning);
    return new Join(work, executable);
  }

  constructor(work: Work, executable: Executable) {
    const { document: code, session, checked } = executable;
    const outputs = code.writers.map(() => new FinalOutput(session.segments, session.pacer));
    this.work = work;
    this.executable = executable;
    this.document = new Group(code.groupCode(outputs), undefined, executable.blankRow());
    this.envelopes = outputs.map((out, format) => {
      const [repeat] = outermostRepeatSteps(checked.programs[format].steps);
      return new Envelope(code.writers[format](this.document, out), out, startsWithComma(repeat));
    });
  }

  /** Takes verified ranges in order, each with the line that it starts on. Throws where one thread would have. */
  async add(
    result: RangeResult,
    line: number,
    rejects: () => AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  ): Promise<void> {
    const { log, session } = this.work;
    const shift = line - (result.range.firstLine ?? 1);
    const moved = <T extends { line?: number }>(item: T): T =>
      item.line ? { ...item, line: item.line + shift } : item;
    const errorOf = (failure: RangeFailure): InputError =>
      new InputError(failure.code, failure.message, moved(failure));
    if (result.firstRow && this.document.row.line === 0) {
      this.document.row = this.executable.blankRow(result.firstRow.excerpt, result.firstRow.line + shift);
    }
    const { counts } = log;
    for (const fate of ["read", "converted", "skipped"] as const) counts[fate] += result.rows[fate];
    const rejected = counts.rejected + result.rows.rejected;
    try {
      for (const warning of result.warnings) session.warnings.merge(moved(warning));
      if (result.hasRejects) for await (const text of linesOf(rejects())) log.add(moved(JSON.parse(text) as Reject));
    } finally {
      // The row that failed the range is among its rejected ones, but not in its file of rejects.
      counts.rejected = rejected;
    }
    if (result.failure) throw errorOf(result.failure);
    for (const [index, value] of unpackValues(result.totals).entries()) this.document.totals.include(index, value);
    for (const { index, failure } of result.totalFailures) this.document.totals.fail(index, errorOf(failure));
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
  private readonly writing: Pending;
  private readonly out: FinalOutput;
  private readonly piecesStartWithComma: boolean;

  constructor(writing: Pending, out: FinalOutput, piecesStartWithComma: boolean) {
    this.writing = writing;
    this.out = out;
    this.piecesStartWithComma = piecesStartWithComma;
  }

  /** Only for a document with a piece that is not empty. The first `skip` bytes of that piece are to be left out. */
  head(): { bytes: Buffer; skip: number } {
    const { out } = this;
    const bytes = this.advance(AT_FIRST_REPEAT);
    // Every piece of JSON starts with a comma, as if one had come before it.
    const skip = this.piecesStartWithComma && out.followsBracket(0) ? 1 : 0;
    out.noteContentElsewhere();
    return { bytes, skip };
  }

  /** All that `head` has not given. */
  tail(): Buffer {
    return this.advance();
  }

  private advance(until?: typeof AT_FIRST_REPEAT): Buffer {
    const { writing, out } = this;
    for (let step = writing?.next(); step && !step.done && (until === undefined || step.value !== until); )
      step = writing?.next();
    out.seal();
    return Buffer.concat(Array.from(out.drain(), (chunk) => Buffer.from(chunk)));
  }
}
