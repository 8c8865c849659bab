// Generates the function that writes one row, one group or the document, from its steps.

import type { Code } from "../base/code.ts";
import { joinCode, js, sizeOf } from "../base/code.ts";
import type { Pacer } from "../base/event-loop.ts";
import type { ListLoop, Loop, RowLoop } from "../plan/nodes.ts";
import type { CheckState, OutputCheck } from "../plan/output-checks.ts";
import type { Slot } from "../plan/plan.ts";
import { type CodeContext, FULL_FUNCTION_SIZE } from "./context.ts";
import type { FunctionWriter } from "./function-writer.ts";
import type { ClaimedNames } from "./runtime/claimed-names.ts";
import type { Frame } from "./runtime/frame.ts";
import { ListFrame } from "./runtime/list-frame.ts";
import { lookupFault } from "./runtime/lookup-faults.ts";
import type { WriteCode } from "./runtime/loop.ts";
import type { RowUsage } from "./runtime/row-usage.ts";
import { AT_SUBTREE, errorAt } from "./runtime/runtime.ts";
import { type WriteSubroutine, writeAll, writeAllWithPauses } from "./runtime/subroutines.ts";
import type { NeighboursCode } from "./runtime/turns.ts";
import { type Statement, statementsOf } from "./statements.ts";
import type { ClaimStep, JoinStep, NameScope, RepeatStep, Step, SubtreeStep } from "./steps/step.ts";
import { TextWriter } from "./text-writer.ts";

/** One item may take as long as a whole row with a huge cell, so the pacer counts it as many rows. */
const WORK_OF_AN_ITEM = 16;
/** What the statements of a TextWriter use, beside `at`. */
const WRITING_VARIABLES = js`view = out.reserve(at, 0), cell = 0, from = 0, low = 0, high = 0`;

/** What a body needs from the generator of the whole document. */
export interface BodyHost {
  pacer: Pacer;
  state: CheckState;
  /** For the search for bad rows: takes a fault, and says whether the body is to start again. */
  recover: ((frame: Frame, thrown: unknown) => boolean) | undefined;
  /** The lookup whose rows the code that is being generated reads, if not the input's. */
  readonly lookup: string | undefined;
  /** The statement that writes a repeat of rows, and whether that may pause. */
  repeat(step: RepeatStep & { loop: RowLoop }, fn: FunctionWriter): { code: Code; pauses: boolean };
  /** The statement that writes a join. It may pause. */
  join(step: JoinStep, fn: FunctionWriter): Code;
  /** Generates the code of the nodes below the top of the tree that is being generated. */
  subtree(step: SubtreeStep, context: CodeContext): void;
  neighbours(loop: Loop, context: CodeContext): NeighboursCode | undefined;
  claimedNames(scope: NameScope): ClaimedNames;
  compare(depth: number, slots: readonly Slot[]): void;
}

/** What a body does besides its steps. */
export interface BodyOptions {
  /** Whether its frame has rows to free. It is asked once the repeats inside are known. */
  holdsRows?(): boolean;
  /** Hears of the frame's row: `always`, or else if the body has written something. */
  usage?: { tracker: RowUsage; always: boolean };
}

export class BodyWriter {
  /** Whether the function is a generator. */
  pauses = false;
  private readonly host: BodyHost;
  private readonly fn: FunctionWriter;
  private readonly text: TextWriter;
  /** How many more characters of code the function takes before it is full. */
  private capacity = FULL_FUNCTION_SIZE;

  constructor(host: BodyHost, fn: FunctionWriter) {
    this.host = host;
    this.fn = fn;
    this.text = new TextWriter(this.fn);
  }

  compile(steps: readonly Step[], { holdsRows, usage }: BodyOptions = {}): WriteCode {
    const { fn } = this;
    const frame = fn.parameter;
    const statements = this.steps(steps);
    const attempt = js`${[
      fn.declarations(),
      this.text.declaration(),
      js`const start = out.position;`,
      js`let at = start, ${WRITING_VARIABLES};`,
      usage && !usage.always ? js`const contentAtStart = out.content;` : js``,
      statements,
      usage ? this.noteUse(usage) : js``,
      js`out.endRepeat(start, at);`,
      holdsRows?.() ? js`${frame}.close();` : js``,
    ]}`;
    return fn.compile(js`${this.keyword()} write(${frame}, out) {\n${this.catching(attempt)}\n}`);
  }

  private noteUse({ tracker, always }: NonNullable<BodyOptions["usage"]>): Code {
    const { fn } = this;
    const use = js`${fn.constant(tracker, "usage")}.used.add(${fn.parameter}.row.line);`;
    // The position alone would not tell, since it starts again when the output is sealed.
    return always ? use : js`if (at !== start || out.content !== contentAtStart) ${use}`;
  }

  private catching(attempt: Code): Code {
    const { fn } = this;
    const { lookup, recover } = this.host;
    const frame = fn.parameter;
    if (lookup !== undefined) {
      const fault = js`${fn.constant(lookupFault, "lookupFault")}(${fn.constant(lookup, "lookup")}, ${frame}.row, error)`;
      return js`try {\n${attempt}\n} catch (error) {\nthrow ${fault};\n}`;
    }
    return recover
      ? js`for (;;) {\ntry {\n${attempt}\nreturn;\n} catch (error) {
if (!${fn.constant(recover, "recover")}(${frame}, error)) return;\n}\n}`
      : js`try {\n${attempt}\n} catch (error) {\nout.fail(${fn.constant(errorAt, "errorAt")}(${frame}.row, error));\n}`;
  }

  /** Once the function is full, the remaining steps go into subroutines, however deep inside it they stand. */
  private steps(steps: readonly Step[]): Code {
    const statements = statementsOf(steps);
    const inline: Code[] = [];
    while (inline.length < statements.length && this.capacity > 0) {
      const { capacity } = this;
      const code = this.statement(statements[inline.length]);
      this.fn.freeTemporaries();
      // Statements inside this one have taken their sizes off meanwhile, and must not count twice.
      this.capacity = capacity - sizeOf(code);
      inline.push(code);
    }
    return js`${[...inline, this.callSubroutines(statements.slice(inline.length))]}`;
  }

  private callSubroutines(statements: readonly Statement[]): Code {
    if (statements.length === 0) return js``;
    const { fn } = this;
    let pauses = false;
    const subroutines = statements.map((statement) => {
      const writer = new BodyWriter(this.host, fn.subroutine());
      const subroutine = writer.compileSubroutine(statement);
      pauses ||= writer.pauses;
      return subroutine;
    });
    this.pauses ||= pauses;
    const write = pauses
      ? js`yield* ${fn.constant(writeAllWithPauses, "writeAll")}`
      : fn.constant(writeAll, "writeAll");
    const call = js`${write}(${fn.constant(subroutines, "subroutines")}, ${fn.innermost}, out, at)`;
    return js`out.position = ${call};\n${this.text.reload()}`;
  }

  /** Its faults are caught by the function that calls it. */
  private compileSubroutine(statement: Statement): WriteSubroutine {
    const { fn } = this;
    // Of the statements inside this one, only the first stays with it. The less it holds, the more often it is shared.
    this.capacity = 1;
    const code = this.statement(statement);
    const body = [fn.declarations(), this.text.declaration(), js`let ${WRITING_VARIABLES};`, code];
    return fn.compile(js`${this.keyword()} subroutine(${fn.parameter}, out, at) {\n${body}\nreturn at;\n}`);
  }

  private keyword(): Code {
    return this.pauses ? js`function*` : js`function`;
  }

  private statement(step: Statement): Code {
    const { fn, text, host } = this;
    switch (step.kind) {
      case "markup":
        return text.markup(step.text);
      case "value":
        return text.value(step.step, step.lead);
      case "table":
        return text.table(step.cells);
      case "content":
        return js`out.content++;`;
      case "if":
        return this.branches(fn.isTrue(step.test), () => this.steps(step.body));
      case "ifContent": {
        const { body, filled, empty } = step;
        const { room } = text;
        const statements = this.steps(body);
        const takeBack = (): Code => {
          text.room = room;
          return js`${[js`at = before;`, text.rareMarkup(empty ?? "")]}`;
        };
        const ending = this.branches(
          js`out.content > content`,
          () => this.steps(filled),
          empty === undefined ? undefined : takeBack,
        );
        return js`{\nconst before = at, content = out.content;\n${[statements, ending]}\n}`;
      }
      case "punctuation":
        return this.branches(
          js`out.followsBracket(at)`,
          () => text.markup(step.afterBracket),
          () => text.markup(step.afterValue),
        );
      case "startText":
        return js`out.contentBeforeText = out.content;`;
      case "separator":
        return step.depth === undefined
          ? this.branches(js`out.content > out.contentBeforeText`, () => text.markup(step.text))
          : this.branches(
              js`${fn.frame(step.depth)}.position > 1`,
              () => js`${[text.markup(step.text), js`out.content++;`]}`,
            );
      case "compare": {
        if (host.recover) return js``;
        host.compare(step.depth, step.slots);
        const note = js`${fn.frame(step.depth)}.noteWritten(${fn.constant(step.slots, "slots")});`;
        return js`if (!${fn.constant(host.state, "state")}.trial) ${note}`;
      }
      case "check":
        return this.check(step.check);
      case "join":
        this.pauses = true;
        return js`out.position = at;\n${host.join(step, fn)}\n${text.reload()}`;
      case "claim":
        return this.claim(step);
      case "subtree":
        if (step.body.length > 0) host.subtree(step, fn.context);
        this.pauses = true;
        return this.branches(
          js`${fn.frame()}.hasChildren`,
          () => js`out.position = at;\nyield ${AT_SUBTREE};\nout.content++;\n${text.reload()}`,
        );
      default: {
        const { loop, body } = step;
        if (loop.kind === "list") return this.list(loop, body);
        const { code, pauses } = host.repeat(step as RepeatStep & { loop: RowLoop }, fn);
        this.pauses ||= pauses;
        return js`out.position = at;\n${code}\n${text.reload()}`;
      }
    }
  }

  /** The room that is left afterwards is that of the branch which leaves less. */
  private branches(test: Code, whenTrue: () => Code, whenFalse?: () => Code): Code {
    const { text } = this;
    const { room } = text;
    this.fn.freeTemporaries();
    const first = whenTrue();
    const roomAfterFirst = text.room;
    text.room = room;
    const second = whenFalse ? js` else {\n${whenFalse()}\n}` : js``;
    text.room = Math.min(text.room, roomAfterFirst);
    return js`if (${test}) {\n${first}\n}${second}`;
  }

  /** Setting a row aside would not mend a name that repeats, so a trial leaves it to the real run. */
  private claim({ name, scope, inParentNode }: ClaimStep): Code {
    const { fn, host } = this;
    if (host.recover) return js``;
    const frame = inParentNode ? js`${fn.frame(scope.depth)}.parentNode` : fn.frame(scope.depth);
    const claim = js`${fn.constant(host.claimedNames(scope), "names")}.claim(${frame}, ${fn.value(name)});`;
    return js`if (!${fn.constant(host.state, "state")}.trial) ${claim}`;
  }

  private list(loop: ListLoop, body: readonly Step[]): Code {
    const { fn, text } = this;
    const { list, depth, pick, sort } = loop;
    const neighbours = this.host.neighbours(loop, fn.context);
    const frame = fn.frame(depth);
    const pause = js`if (${fn.constant(this.host.pacer, "pacer")}.shouldPause(${WORK_OF_AN_ITEM})) yield;`;
    this.pauses = true;
    const restarts = pick !== undefined || sort.length > 0 || neighbours !== undefined;
    const start = (restarts ? undefined : fn.overCell(list, depth)) ?? js`over(${fn.value(list)})`;
    const parent = fn.frame(depth - 1);
    const statements = [
      js`const ${frame} = new ${fn.constant(ListFrame, "ListFrame")}(${parent}, ${parent}.row).${start};`,
    ];
    fn.startList(depth);
    if (restarts) {
      const keys = sort.map(({ value }) => fn.value(value));
      const directions = sort.map(({ descending }) => descending);
      const keep = js`if (${pick ? fn.isTrue(pick) : js`true`}) ${frame}.keep([${joinCode(keys, js`, `)}]);`;
      statements.push(js`while (${frame}.next()) {\n${[keep, pause]}\n}`);
      statements.push(js`${frame}.restart(${fn.constant(directions, "descending")});`);
    }
    if (neighbours) statements.push(js`${frame}.link(${fn.constant(neighbours, "neighbours")});`);
    fn.freeTemporaries();
    statements.push(js`out.position = at;`, text.reload());
    const once = [js`const start = at;`, this.steps(body), js`out.endRepeat(start, at);`, pause, text.reload()];
    fn.endList(depth);
    return js`{\n${statements}\nwhile (${frame}.next()) {\n${once}\n}\n}`;
  }

  private check({ inputs, run, passesCell, condition, noteTests = [], only }: OutputCheck): Code {
    const { fn, host } = this;
    // Measuring a document's size is a trial too, and runs the same code as writing it.
    if (only === (host.recover ? "outsideTrial" : "inTrial")) return js``;
    const state = fn.constant(host.state, "state");
    const tests = [
      ...noteTests.map(({ note, equals }) => js`${state}.notes[${fn.number(note)}] === ${fn.number(equals)}`),
      ...(only === "outsideTrial" ? [js`!${state}.trial`] : []),
      ...(condition ? [fn.isTrue(condition)] : []),
      ...(passesCell && fn.cellOf(inputs[0])
        ? [js`!${fn.withBytes(inputs[0], fn.constant(passesCell, "passes"), () => js`false`)}`]
        : []),
    ];
    const args = joinCode([state, ...inputs.map((input) => fn.value(input))], js`, `);
    const call = js`${fn.constant(run, "check")}(${args});`;
    return tests.length === 0 ? call : js`if (${joinCode(tests, js` && `)}) ${call}`;
  }
}
