// Generates the code of a whole document: a function for each repeat, and the choice of when each one runs.

import type { Code } from "../base/code.ts";
import { js } from "../base/code.ts";
import { asBadValue, InputError } from "../base/errors.ts";
import type { Pacer } from "../base/event-loop.ts";
import { readsRowAt } from "../plan/dependencies.ts";
import { DOCUMENT_DEPTH, type Expr } from "../plan/expr.ts";
import { remembersKeys } from "../plan/functions/totals.ts";
import type { Holding } from "../plan/holding.ts";
import type { Loop, RowLoop } from "../plan/nodes.ts";
import type { CheckState } from "../plan/output-checks.ts";
import type { Plan, Slot } from "../plan/plan.ts";
import { usesEveryRow } from "../plan/row-usage.ts";
import type { Output } from "../store/output.ts";
import type { Blame } from "../store/row-errors.ts";
import { failFile } from "../store/row-errors.ts";
import type { BodyHost, BodyOptions } from "./body-writer.ts";
import { BodyWriter } from "./body-writer.ts";
import type { CodeContext } from "./context.ts";
import { FunctionWriter } from "./function-writer.ts";
import type { CodeGenerator } from "./generator.ts";
import { ClaimedNames } from "./runtime/claimed-names.ts";
import type { Frame } from "./runtime/frame.ts";
import { Group, type GroupCode, type GroupContents, noContents } from "./runtime/group.ts";
import { writeHeldRepeat } from "./runtime/held-repeat.ts";
import { type JoinCode, writeJoin } from "./runtime/join.ts";
import { lookupFault } from "./runtime/lookup-faults.ts";
import type { RepeatCode, SubtreeCode, WriteCode } from "./runtime/loop.ts";
import { openRepeat } from "./runtime/open-repeats.ts";
import { RowUsage } from "./runtime/row-usage.ts";
import { AT_FIRST_REPEAT } from "./runtime/runtime.ts";
import type { NeighboursCode } from "./runtime/turns.ts";
import type { JoinStep, NameScope, Program, RepeatStep, Step, SubtreeStep } from "./steps/step.ts";
import { allSteps, expressionsOfStep, headNeedsTotals, outermostRepeatSteps, startsWithComma } from "./steps/step.ts";

/** The code of a document in all its formats, which take the same rows. */
export interface DocumentCode {
  state: CheckState;
  /** By format. Each pauses with AT_FIRST_REPEAT if that repeat is written as the rows arrive. */
  writers: WriteCode[];
  /** By format: whether all before that repeat can be written as soon as the first row is known. */
  streams: boolean[];
  /** Present if some row may go unused. */
  usage: RowUsage | undefined;
  /** Given a target for a format, its first repeat writes there and needs no segment. */
  groupCode(targets: readonly (Output | undefined)[]): GroupCode;
}

/** Whether rows can go straight into the output, because nothing before their repeat waits for later rows. */
export function streams(program: Program, { held }: Holding): boolean {
  const [first] = outermostRepeatSteps(program.steps);
  if (!first || first.loop.kind === "group" || headNeedsTotals(program)) return false;
  // The schema's checks need only come in their turn, which they do once the head has been written.
  return (held.get(first.loop) ?? "schema") === "schema";
}

export function generateDocument(
  generator: CodeGenerator,
  plan: Plan,
  programs: Program[],
  holding: Holding,
): DocumentCode {
  return new DocumentGenerator(generator, holding, undefined).document(plan, programs);
}

/** Code that looks for bad rows: it gives each to `blame`, and goes on. All its repeats hold their rows. */
export function generateSearch(generator: CodeGenerator, plan: Plan, program: Program, blame: Blame): DocumentCode {
  return new DocumentGenerator(generator, { held: new Map(), sideBySide: new Set() }, blame).document(plan, [program]);
}

class DocumentGenerator implements BodyHost {
  readonly pacer: Pacer;
  readonly state: CheckState;
  readonly recover: BodyHost["recover"];
  /** That of the input or, inside a join, that of its lookup. */
  private generator: CodeGenerator;
  private readonly lookups: CodeGenerator["lookups"];
  private usage: RowUsage | undefined;
  private readonly holding: Holding;
  private readonly blame: Blame;
  /** By depth, the groups around the steps that are being generated. */
  private readonly groups: GroupContents[] = [];
  /** Of the format that is being generated. */
  private first: { step: Step | undefined; format: number; streams: boolean } | undefined;
  /** The format of each repeat that is the first of its format. */
  private readonly firstRepeats = new Map<RepeatCode, number>();
  private readonly names = new Map<NameScope, ClaimedNames>();
  /** The tree that is being generated. */
  private tree: { loop: RowLoop; subtree?: SubtreeCode } | undefined;

  constructor(generator: CodeGenerator, holding: Holding, blame: Blame | undefined) {
    this.generator = generator;
    this.lookups = generator.lookups;
    this.pacer = generator.runtime.pacer;
    this.holding = holding;
    this.state = { trial: blame !== undefined, recoveries: 0, notes: [] };
    this.blame = blame ?? failFile;
    this.recover = blame && ((frame, thrown) => this.blameRow(frame, thrown));
  }

  get lookup(): string | undefined {
    return this.generator.runtime.lookup;
  }

  document(plan: Plan, programs: Program[]): DocumentCode {
    const usage = this.recover || usesEveryRow(plan) ? undefined : new RowUsage();
    const streaming = programs.map((program) => !this.recover && streams(program, this.holding));
    this.groups[DOCUMENT_DEPTH] = { ...noContents(), usage };
    const writers = programs.map(({ steps, discarded }, format) => {
      this.usage = discarded ? undefined : usage;
      this.first = { step: outermostRepeatSteps(steps)[0], format, streams: streaming[format] };
      const fn = new FunctionWriter(this.generator.context, DOCUMENT_DEPTH);
      const readsFirstRow = allSteps(steps)
        .flatMap(expressionsOfStep)
        .some((expr) => readsRowAt(DOCUMENT_DEPTH, expr));
      const use = this.usage && readsFirstRow ? { tracker: this.usage, always: true } : undefined;
      return new BodyWriter(this, fn).compile(steps, { usage: use });
    });
    const document = this.generator.group(plan.totals, this.groups[DOCUMENT_DEPTH]);
    const groupCode = (targets: readonly (Output | undefined)[]): GroupCode => ({
      ...document,
      repeats: document.repeats.map((code) => {
        const format = this.firstRepeats.get(code);
        return format === undefined
          ? code
          : { ...code, open: (group) => openRepeat(code, group, false, targets[format]) };
      }),
    });
    return { state: this.state, writers, streams: streaming, usage, groupCode };
  }

  compare(depth: number, slots: readonly Slot[]): void {
    for (const slot of slots) this.groups[depth].compared.add(slot);
  }

  neighbours(loop: Loop, context: CodeContext): NeighboursCode | undefined {
    const code = this.generator.neighbours(loop, context);
    // In a lookup, such a fault is what makes the joining row bad.
    return code && { ...code, ignoresFaults: this.recover !== undefined && this.lookup === undefined };
  }

  claimedNames(scope: NameScope): ClaimedNames {
    const names = this.names.get(scope) ?? new ClaimedNames(scope);
    this.names.set(scope, names);
    return names;
  }

  subtree({ body, indent }: SubtreeStep, context: CodeContext): void {
    const { tree, state } = this;
    if (!tree) throw new Error("a subtree stands outside its tree");
    const write = new BodyWriter(this, new FunctionWriter(context, tree.loop.depth)).compile(body, {
      usage: this.usageOf(tree.loop),
    });
    tree.subtree = { write, indent, state };
  }

  join({ join, body }: JoinStep, fn: FunctionWriter): Code {
    const joined = this.lookups.get(join.lookup);
    if (!joined) throw new Error("a lookup is joined before it has been read");
    const { generator: outer, state } = this;
    const contents = noContents();
    this.groups[join.depth] = contents;
    this.generator = joined.generator;
    const write = new BodyWriter(this, new FunctionWriter(fn.context, join.depth)).compile(body);
    const code: JoinCode = {
      source: joined.source,
      group: joined.generator.group(join.totals, contents, fn.context),
      write,
      state,
      isSearch: this.recover !== undefined,
      finished: contents.holdsRows ? undefined : new Map(),
    };
    this.generator = outer;
    const args = js`${fn.constant(code, "join")}, ${fn.frame(join.depth - 1)}, ${fn.value(join.key)}, ${cellOfKey(join.key, fn)}, out`;
    return js`yield* ${fn.constant(writeJoin, "writeJoin")}(${args});`;
  }

  repeat(step: RepeatStep & { loop: RowLoop }, fn: FunctionWriter): { code: Code; pauses: boolean } {
    const { loop } = step;
    const around = this.groups[loop.rowsDepth];
    const first = this.first?.step === step ? this.first : undefined;
    const isHeld =
      loop.overOneRow ||
      loop.source === "lookup" ||
      this.recover !== undefined ||
      (this.holding.held.has(loop) && !first?.streams);
    const { code, pauses } = this.repeatCode(step, fn.context);

    if (isHeld) {
      if (!loop.overOneRow) around.holdsRows = true;
      const [write, repeat, blame] = [
        fn.constant(writeHeldRepeat, "writeHeld"),
        fn.constant(code, "repeat"),
        fn.constant(this.blameHere(), "blame"),
      ];
      const rows = js`${fn.frame(loop.rowsDepth)}.rows()`;
      return {
        code: js`yield* ${write}(${repeat}, ${fn.frame(loop.depth - 1)}, ${rows}, out, ${blame});`,
        pauses: true,
      };
    }

    const index = around.repeats.push(code) - 1;
    const finish = js`${fn.frame(loop.rowsDepth)}.repeats[${fn.number(index)}].finish(out)`;
    const finishPauses =
      loop.kind === "group" ||
      loop.neighbours.length > 0 ||
      (loop.kind !== "row" && (pauses || loop.totals.some(remembersKeys)));
    const statement = finishPauses ? js`yield* ${finish} ?? [];` : js`${finish};`;
    if (!first || loop.kind === "group") return { code: statement, pauses: finishPauses };
    this.firstRepeats.set(code, first.format);
    return { code: js`yield ${AT_FIRST_REPEAT};\n${statement}`, pauses: true };
  }

  private repeatCode(
    step: RepeatStep & { loop: RowLoop },
    context: CodeContext,
  ): { code: RepeatCode; pauses: boolean } {
    const { generator } = this;
    const { loop, body } = step;
    const usage = this.usageOf(loop);
    const contents = { ...noContents(), usage: usage?.tracker };
    const sideBySide = this.holding.sideBySide.has(loop);
    this.groups[loop.depth] = contents;
    if (loop.tree) this.tree = { loop };
    const writer = new BodyWriter(this, new FunctionWriter(context, loop.depth));
    const write = writer.compile(body, { holdsRows: () => contents.holdsRows, usage });
    const code: RepeatCode = {
      ...generator.loop(loop, context),
      runtime: generator.runtime,
      write,
      group: generator.group(loop.totals, contents, context),
      neighbours: this.neighbours(loop, context),
      subtree: loop.tree && this.tree?.subtree,
      startsWithComma: startsWithComma(step),
      open: (parent) => openRepeat(code, parent, sideBySide),
    };
    return { code, pauses: writer.pauses };
  }

  /** A row that opens a group counts as used, and so does one that its neighbours may read. */
  private usageOf(loop: RowLoop): BodyOptions["usage"] {
    const { usage } = this;
    if (!usage || loop.source === "lookup" || loop.overOneRow) return undefined;
    return { tracker: usage, always: loop.kind !== "row" || loop.neighbours.length > 0 };
  }

  /** A lookup's row cannot be set aside, so its fault goes on to the row of the input that joined it. */
  private blameHere(): Blame {
    const { lookup } = this;
    if (lookup === undefined) return this.blame;
    return (row, fault) => {
      throw lookupFault(lookup, row, fault);
    };
  }

  /** A group that loses its first row starts again without it. */
  private blameRow(frame: Frame, thrown: unknown): boolean {
    // It comes from blaming a row further in, and ends the search.
    if (thrown instanceof InputError && thrown.code === "TOO_MANY_REJECTS") throw thrown;
    // What depends on a total may mend as rows are set aside. If not, it fails the real run.
    const fault = thrown instanceof InputError ? undefined : asBadValue(thrown);
    this.state.recoveries++;
    if (!fault || fault.fatal || frame.row.line === 0) return false;
    this.blame(frame.row, fault);
    return frame instanceof Group && frame.dropFirstRow();
  }
}

/** The text in the key's cell, where a field may have changed it. */
function cellOfKey(key: Expr, fn: FunctionWriter): Code {
  if (key.kind !== "slot" || key.slot.index < 0 || key.slot.readFrom < 0) return js`null`;
  return js`${fn.row(key.depth)}.textOf(${fn.number(key.slot.readFrom)})`;
}
