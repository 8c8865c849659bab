// What the XML and the JSON writer share: repeats, conditions, checks and runs of text.
import { BadValue } from "../base/errors.ts";
import type { Compiler } from "../plan/compiler.ts";
import { type Bound, type Expr, Uses } from "../plan/expr.ts";
import type { BoundTemplate } from "../plan/expression.ts";
import { spaced } from "../plan/lists.ts";
import { type Attribute, type Check, type Content, canVanish, type Text } from "../plan/tree.ts";
import type { Frame } from "../run/scope.ts";
import { isTrue } from "../values/compare.ts";
import type { Escaping } from "./escape.ts";
import { ProgramBuilder } from "./program.ts";

/** The markup around a value, and what stands for it all when the value is empty. */
export interface Markup {
  before: string;
  after: string;
  whenEmpty: string;
}

export const NO_MARKUP: Markup = { before: "", after: "", whenEmpty: "" };

export class Lowering {
  readonly program: ProgramBuilder;
  protected readonly compiler: Compiler;
  private readonly audits: boolean;

  constructor(compiler: Compiler, audits: boolean) {
    this.program = new ProgramBuilder(compiler.session.warnings);
    this.compiler = compiler;
    this.audits = audits;
  }

  /** Runs `body` as often as the node is there. */
  protected guarded(node: Content | Attribute, body: () => void): void {
    const { program } = this;
    const { loop, condition } = node;
    const checked = (): void => {
      const checks = this.audits ? node.checks : [];
      const mark = checks.length > 0 && node.kind === "element" && canVanish(node) ? program.mark() : undefined;
      body();
      // Behind the node, so that a check of the document's totals does not keep its rows from streaming.
      for (const check of checks) this.check(check, mark);
    };
    if (loop?.kind === "list") this.watch(loop);
    if (loop) program.each(loop, checked);
    else if (condition) program.when(condition.evaluate, condition.uses, checked);
    else checked();
  }

  /** Writes a value as text. */
  protected value(template: BoundTemplate, escaping: Escaping, markup: Markup, omit: boolean): void {
    const { constant, around } = template;
    if (constant !== undefined) {
      this.program.write(markup.before + escaping.escape(constant) + markup.after);
      return;
    }
    const value = spaced(template, omit);
    const before = markup.before + escaping.escape(around?.prefix ?? "");
    const after = escaping.escape(around?.suffix ?? "") + markup.after;
    this.leaf(around?.inner ?? value, value, escaping, { ...markup, before, after });
  }

  protected leaf(
    { slot, evaluate, formula }: Expr,
    facts: Pick<Bound, "uses" | "watches">,
    escaping: Escaping,
    markup: Markup,
  ): void {
    this.watch(facts);
    this.program.leaf({ column: slot?.column ?? -1, evaluate, formula, escaping, ...markup }, facts.uses);
  }

  /** A text among others, with its repeats and their separator. `write` writes one of them. */
  protected textRun(node: Text, escaping: Escaping, write: () => void): void {
    const { program } = this;
    const separator = node.loop ? escaping.escape(node.separator) : "";
    const start = separator && node.empty === "omit" ? program.mark() : undefined;
    const uses = node.loop?.kind === "list" || program.inRepeat ? 0 : Uses.outermostSeparator;
    const separate = (): void => {
      if (start !== undefined) {
        program.when(
          (_, machine) => machine.hasContentSince(start),
          uses,
          () => program.write(separator),
        );
      } else if (separator) {
        program.when(
          (frame) => frame.position > 1,
          uses,
          () => {
            program.write(separator);
            program.count();
          },
        );
      }
      write();
      if (node.value.constant) program.count();
    };
    this.guarded(node, () => (start === undefined ? separate() : program.attempt(separate, "", "")));
  }

  private watch({ watches, uses }: Pick<Bound, "uses" | "watches">): void {
    if (!this.audits || watches.length === 0) return;
    this.program.watch(watches, uses & Uses.documentFirstRow ? Uses.documentWatch : 0);
  }

  private check({ test, source, place }: Check, mark: number | undefined): void {
    const holds = (frame: Frame): boolean => isTrue(test.evaluate(frame));
    this.program.call((frame, machine) => {
      if (machine.trial || (mark !== undefined && !machine.hasContentSince(mark)) || holds(frame)) return;
      const hint = `Correct the rows from this line on, or the $check at ${place.uri}:${place.line}.`;
      const fault = new BadValue(`the check ${source} does not hold`, hint, "CHECK_FAILED");
      fault.fatal = true;
      throw fault;
    }, test.uses & ~Uses.fallible);
  }
}
