// One format's way through the document, as a flat list of steps. A list can be left and taken up again at any step,
// which is how the output waits for a slow sink and the input for more rows, with nothing awaited per row.

import type { Format } from "../base/formats.ts";
import type { Warnings } from "../base/warnings.ts";
import type { Watch } from "../plan/expr.ts";
import type { Loop } from "../run/repeat.ts";
import type { Frame } from "../run/scope.ts";
import type { Slot } from "../store/row.ts";
import type { Value } from "../values/value.ts";
import { Leaf, type LeafSpec } from "./leaves.ts";
import type { Machine } from "./machine.ts";
import { Literal } from "./output.ts";
import * as Do from "./steps.ts";

type Test = (frame: Frame, machine: Machine) => Value;
type Action = (frame: Frame, machine: Machine) => void;

const NOTHING = new Literal("");

/** Every step has the same shape, so that the machine reads them without a type check. */
export class Step {
  readonly kind: number;
  text: Literal = NOTHING;
  otherwise: Literal = NOTHING;
  leaves: Leaf[] = [];
  slot = 0;
  target = 0;
  test: Test | undefined = undefined;
  action: Action | undefined = undefined;
  /** Where all that `action` does is to compare these with the first row's. */
  watched: Slot[] | undefined = undefined;
  loop: Loop | undefined = undefined;
  /** The `open` step of the nearest repeat of rows or groups around it, or -1. */
  owner = -1;
  /** What its expressions depend on; see `Facts`. */
  uses = 0;
  /** It stands inside a condition or a loop. */
  nested = false;

  constructor(kind: number) {
    this.kind = kind;
  }
}

export interface Program {
  format: Format;
  steps: Step[];
  /** It runs only for the schema's checks, and comes after those that are written. */
  discarded?: boolean;
}

/** Builds a program, folding neighbouring markup and values into as few steps as it can. */
export class ProgramBuilder {
  private readonly steps: Step[] = [];
  private text = "";
  private leaves: LeafSpec[] = [];
  private leafUses = 0;
  private slots = 0;
  private owner = -1;
  private depth = 0;
  /** By how many repeats further out their scope is. */
  private watches = new Map<number, Set<Slot>>();
  private watchUses = 0;
  private readonly warnings: Warnings;

  constructor(warnings: Warnings) {
    this.warnings = warnings;
  }

  get inRepeat(): boolean {
    return this.owner >= 0;
  }

  write(text: string): void {
    this.text += text;
  }

  leaf(spec: LeafSpec, uses: number): void {
    this.leaves.push({ ...spec, before: this.text + spec.before, whenEmpty: this.text + spec.whenEmpty });
    this.leafUses |= uses;
    this.text = "";
  }

  /** Those of a run of leaves are looked at together, in one walk of the rows. */
  watch(watches: readonly Watch[], uses: number): void {
    for (const { slot, steps } of watches) this.watches.set(steps, (this.watches.get(steps) ?? new Set()).add(slot));
    this.watchUses |= uses;
  }

  count(): void {
    this.add(Do.COUNT);
  }

  /** Gives the register, for `Machine.hasContentSince`. */
  mark(): number {
    return this.add(Do.MARK, { slot: this.slots++ }).slot;
  }

  /** Runs `body`, then writes `filled`; but if `body` made no content, takes it all back and writes `empty`. */
  attempt(body: () => void, filled: string, empty: string): void {
    const slot = this.mark();
    body();
    this.add(Do.SETTLE, { slot, text: new Literal(filled), otherwise: new Literal(empty) });
  }

  punctuate(afterBracket: string, afterValue: string): void {
    this.add(Do.PUNCTUATE, { text: new Literal(afterValue), otherwise: new Literal(afterBracket) });
  }

  when(test: Test, uses: number, body: () => void): void {
    const step = this.add(Do.WHEN, { test, uses });
    this.nest(body);
    step.target = this.steps.length;
  }

  each(loop: Loop, body: () => void): void {
    const slot = this.slots++;
    const open = this.add(Do.OPEN, { loop, slot, uses: loop.uses });
    const [outer, target] = [this.owner, this.steps.length];
    if (loop.kind !== "list") this.owner = target - 1;
    this.nest(body);
    this.owner = outer;
    this.add(Do.AGAIN, { loop, slot, target });
    open.target = this.steps.length;
  }

  call(action: Action, uses: number): void {
    this.add(Do.CALL, { action, uses });
  }

  finish(format: Format): Program {
    this.flush();
    return { format, steps: this.steps };
  }

  private nest(body: () => void): void {
    this.depth++;
    body();
    this.flush();
    this.depth--;
  }

  private add(kind: number, fields: Partial<Step> = {}): Step {
    this.flush();
    return this.push(kind, fields);
  }

  private push(kind: number, fields: Partial<Step>): Step {
    const step = Object.assign(new Step(kind), fields, { owner: this.owner, nested: this.depth > 0 });
    this.steps.push(step);
    return step;
  }

  private flushWatches(): void {
    const { warnings } = this;
    for (const [steps, set] of this.watches) {
      const slots = [...set];
      const action: Action = (frame, machine) => {
        const { scope, row } = frame.outer(steps);
        if (!machine.trial) scope.watch(slots, row, warnings);
      };
      this.push(Do.CALL, { action, watched: slots, uses: this.watchUses });
    }
    [this.watches, this.watchUses] = [new Map(), 0];
  }

  private flush(): void {
    this.flushWatches();
    const { leaves, text } = this;
    const last = leaves.at(-1);
    if (last) {
      last.after += text;
      last.whenEmpty += text;
      this.push(Do.LEAVES, { leaves: leaves.map((spec) => new Leaf(spec)), uses: this.leafUses });
    } else if (text) this.push(Do.WRITE, { text: new Literal(text) });
    [this.text, this.leaves, this.leafUses] = ["", [], 0];
  }
}
