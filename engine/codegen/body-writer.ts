// Generates the function that writes one row, one group or the document, from its steps.

import type { Code } from "../base/code.ts";
import { joinCode, js } from "../base/code.ts";
import type { Pacer } from "../base/event-loop.ts";
import type { ListLoop, RowLoop } from "../plan/nodes.ts";
import type { CheckState, OutputCheck } from "../plan/output-checks.ts";
import type { Slot } from "../plan/plan.ts";
import type { CodeContext } from "./function-writer.ts";
import { FunctionWriter } from "./function-writer.ts";
import type { Frame } from "./runtime/frame.ts";
import { ListFrame } from "./runtime/list-frame.ts";
import type { WriteCode } from "./runtime/loop.ts";
import { errorAt } from "./runtime/runtime.ts";
import type { RepeatStep, Step, ValueStep } from "./steps/step.ts";
import { isRowRepeat } from "./steps/step.ts";
import { TextWriter } from "./text-writer.ts";

/** From this many on, neighbouring columns are written by a loop over a table. */
const MIN_TABLE_CELLS = 32;
/** One item may take as long as a whole row with a huge cell, so the pacer counts it as many rows. */
const WORK_OF_AN_ITEM = 16;

/** What a body needs from the generator of the whole document. */
export interface BodyHost {
  context: CodeContext;
  pacer: Pacer;
  state: CheckState;
  /** For the search for bad rows: takes a fault, and says whether the body is to start again. */
  recover: ((frame: Frame, thrown: unknown) => boolean) | undefined;
  /** The statement that writes a repeat of rows, and whether that may pause. */
  repeat(step: RepeatStep & { loop: RowLoop }, fn: FunctionWriter): { code: Code; pauses: boolean };
  compare(depth: number, slots: readonly Slot[]): void;
}

export class BodyWriter {
  /** Whether the function is a generator. */
  pauses = false;
  private readonly host: BodyHost;
  private readonly fn: FunctionWriter;
  private readonly text: TextWriter;

  constructor(host: BodyHost, depth: number) {
    this.host = host;
    this.fn = new FunctionWriter(host.context, depth);
    this.text = new TextWriter(this.fn);
  }

  /** `holdsRows` is asked once the repeats inside are known. */
  compile(steps: readonly Step[], holdsRows: () => boolean): WriteCode {
    const { fn, host } = this;
    const frame = fn.parameter;
    const statements = this.steps(steps);
    const attempt = js`${[
      fn.declarations(),
      this.text.declaration(),
      js`const start = out.position;`,
      js`let at = start, view = out.reserve(at, 0), cell = 0, from = 0, low = 0, high = 0;`,
      statements,
      js`out.endRepeat(start, at);`,
      holdsRows() ? js`${frame}.close();` : js``,
    ]}`;
    const body = host.recover
      ? js`for (;;) {\ntry {\n${attempt}\nreturn;\n} catch (error) {
if (!${fn.constant(host.recover, "recover")}(${frame}, error)) return;\n}\n}`
      : js`try {\n${attempt}\n} catch (error) {\nout.fail(${fn.constant(errorAt, "errorAt")}(${frame}.row, error));\n}`;
    return fn.compile(js`${this.pauses ? js`function*` : js`function`} write(${frame}, out) {\n${body}\n}`);
  }

  /** Markup is put off until the next value, so that the two can be written together. */
  private steps(steps: readonly Step[]): Code {
    const statements: Code[] = [];
    let lead = "";
    let run: { step: ValueStep; lead: string }[] = [];
    const endRun = (): void => {
      if (run.length >= MIN_TABLE_CELLS) statements.push(this.text.table(run));
      else for (const each of run) statements.push(this.text.value(each.step, each.lead));
      run = [];
    };
    for (const step of steps) {
      if (step.kind === "markup") lead += step.text;
      else if (step.kind === "value") {
        const depth = depthOfPlainColumn(step);
        if (depth === undefined || (run.length > 0 && depth !== depthOfPlainColumn(run[0].step))) endRun();
        run.push({ step, lead });
        lead = "";
        if (depth === undefined) endRun();
      } else {
        // These write nothing, so they need not wait for what stands before them. Only faults must come in order.
        if (step.kind !== "content" && step.kind !== "compare") endRun();
        if (step.kind !== "content" && step.kind !== "compare" && step.kind !== "check") {
          statements.push(this.text.markup(lead));
          lead = "";
        }
        statements.push(this.statement(step));
        this.fn.freeTemporaries();
      }
    }
    endRun();
    return js`${[...statements, this.text.markup(lead)]}`;
  }

  private statement(step: Exclude<Step, { kind: "markup" | "value" }>): Code {
    const { fn, text, host } = this;
    switch (step.kind) {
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
      default: {
        if (!isRowRepeat(step)) return this.list(step.loop as ListLoop, step.body);
        const { code, pauses } = host.repeat(step, fn);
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

  private list({ list, depth, pick, sort }: ListLoop, body: readonly Step[]): Code {
    const { fn, text } = this;
    const frame = fn.frame(depth);
    const pause = js`if (${fn.constant(this.host.pacer, "pacer")}.shouldPause(${WORK_OF_AN_ITEM})) yield;`;
    this.pauses = true;
    const restarts = pick !== undefined || sort.length > 0;
    const start = (restarts ? undefined : fn.overCell(list, depth)) ?? js`over(${fn.value(list)})`;
    const parent = fn.frame(depth - 1);
    const statements = [
      js`const ${frame} = new ${fn.constant(ListFrame, "ListFrame")}(${parent}, ${parent}.row).${start};`,
    ];
    if (restarts) {
      const keys = sort.map(({ value }) => fn.value(value));
      const directions = sort.map(({ descending }) => descending);
      const keep = js`if (${pick ? fn.isTrue(pick) : js`true`}) ${frame}.keep([${joinCode(keys, js`, `)}]);`;
      statements.push(js`while (${frame}.next()) {\n${[keep, pause]}\n}`);
      statements.push(js`${frame}.restart(${fn.constant(directions, "descending")});`);
    }
    fn.freeTemporaries();
    statements.push(js`out.position = at;`, text.reload());
    const once = [js`const start = at;`, this.steps(body), js`out.endRepeat(start, at);`, pause, text.reload()];
    fn.endList(depth);
    return js`{\n${statements}\nwhile (${frame}.next()) {\n${once}\n}\n}`;
  }

  private check({ inputs, run, passesCell, condition, only }: OutputCheck): Code {
    const { fn, host } = this;
    // Measuring a document's size is a trial too, and runs the same code as writing it.
    if (only === (host.recover ? "outsideTrial" : "inTrial")) return js``;
    const state = fn.constant(host.state, "state");
    const tests = [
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

/** Undefined unless the value is a column that no field checks. */
function depthOfPlainColumn({ value, context }: ValueStep): number | undefined {
  return value.kind === "slot" && value.slot.index < 0 && context !== "json" ? value.depth : undefined;
}
