import { BadValue, InputError } from "../base/errors.ts";
import { asBadValue, type Blame, failFile } from "../run/faults.ts";
import { type Loop, openWalk, type Walk } from "../run/repeat.ts";
import type { Frame } from "../run/scope.ts";
import type { Row } from "../store/row.ts";
import type { Workspace } from "../store/workspace.ts";
import { isTrue } from "../values/compare.ts";
import { writeLeaves } from "./leaves.ts";
import { Output } from "./output.ts";
import type { Program, Step } from "./program.ts";
import * as Do from "./steps.ts";

/** Why `run` returned: the output must be taken, the streamed loop wants rows, or the program has ended. */
export type Pause = "full" | "hungry" | "done";

/** The loop whose rows arrive while the program runs. */
export interface Feed {
  readonly loop: Loop;
  readonly walk: Walk;
  /** Once true, a walk that has nothing has ended. */
  ended: boolean;
}

export interface MachineOptions {
  feed?: Feed;
  /** The output is only measured or thrown away, so `$check` and warnings are left out. */
  trial?: boolean;
  /** Makes it a search for bad rows: each is handed to this, and the program goes on. */
  blame?: Blame;
  /** The steps to run; all by default. */
  span?: [from: number, to: number];
}

/** Runs a program over one document. */
export class Machine {
  readonly output = new Output();
  readonly trial: boolean;
  /** Goes up whenever something is written that keeps the elements around it from being empty. */
  content = 0;
  /** How many turns a search for bad rows has left unfinished. */
  recoveries = 0;
  /** What a schema's checks keep between steps. */
  readonly notes: unknown[] = [];
  private readonly steps: readonly Step[];
  private readonly document: Frame;
  private readonly workspace: Workspace;
  private readonly feed: Feed | undefined;
  private readonly blame: Blame | undefined;
  private readonly end: number;
  private readonly walks: Walk[] = [];
  private readonly lengths: number[];
  private readonly contents: number[];
  private frame: Frame;
  private next: number;

  constructor(program: Program, document: Frame, workspace: Workspace, options: MachineOptions = {}) {
    this.steps = program.steps;
    this.document = document;
    this.frame = document;
    this.workspace = workspace;
    this.feed = options.feed;
    this.blame = options.blame;
    this.trial = options.trial ?? false;
    [this.next, this.end] = options.span ?? [0, program.steps.length];
    this.lengths = program.steps.map(() => 0);
    this.contents = program.steps.map(() => 0);
  }

  run(): Pause {
    for (;;) {
      try {
        return this.execute();
      } catch (thrown) {
        if (!this.blame) failFile(this.frame.row, asBadValue(thrown));
        this.recover(thrown, this.blame);
      }
    }
  }

  hasContentSince(mark: number): boolean {
    return this.content > this.contents[mark];
  }

  private execute(): Pause {
    const { steps, output, lengths, contents, end } = this;
    while (this.next < end) {
      const step = steps[this.next++];
      switch (step.kind) {
        case Do.LEAVES:
          this.content += writeLeaves(step.leaves, this.frame, output);
          break;
        case Do.AGAIN: {
          // Only a turn that wrote something makes sure that no mark around the loop will be gone back to.
          if (output.isFull && output.length > lengths[step.slot]) return this.pause("full");
          const walk = this.walks[step.slot];
          this.frame = walk.frame;
          if (walk.next()) {
            lengths[step.slot] = output.length;
            this.next = step.target;
          } else if (walk === this.feed?.walk && !this.feed.ended) return this.pause("hungry");
          else this.frame = walk.frame.parent as Frame;
          break;
        }
        case Do.OPEN:
          this.walks[step.slot] = this.open(step.loop as Loop);
          lengths[step.slot] = output.length;
          this.next = step.target - 1;
          break;
        case Do.WRITE:
          output.literal(step.text);
          break;
        case Do.COUNT:
          this.content++;
          break;
        case Do.MARK:
          lengths[step.slot] = output.length;
          contents[step.slot] = this.content;
          break;
        case Do.SETTLE:
          if (this.hasContentSince(step.slot)) output.literal(step.text);
          else {
            output.rewind(lengths[step.slot]);
            output.literal(step.otherwise);
          }
          break;
        case Do.PUNCTUATE:
          output.literal(output.followsBracket ? step.otherwise : step.text);
          break;
        case Do.WHEN:
          if (!isTrue(step.test?.(this.frame, this) ?? null)) this.next = step.target;
          break;
        default:
          step.action?.(this.frame, this);
      }
    }
    return "done";
  }

  private open(loop: Loop): Walk {
    return loop === this.feed?.loop
      ? this.feed.walk
      : openWalk(loop, this.frame, this.workspace, this.blame ?? failFile);
  }

  /** The step is run again when the machine is. */
  private pause(reason: Pause): Pause {
    this.next--;
    return reason;
  }

  /** Blames the row, and goes on with the next; a group that loses its first row starts again without it. */
  private recover(thrown: unknown, blame: Blame): void {
    // What depends on a total may mend as rows are set aside. If not, it fails the real run.
    const fault = thrown instanceof InputError ? undefined : asBadValue(thrown);
    this.recoveries++;
    const { owner } = this.steps[this.next - 1];
    const open: Step | undefined = this.steps[owner];
    const frame = open ? this.walks[open.slot].frame : this.document;
    this.frame = frame;
    this.next = open ? open.target - 1 : this.end;
    if (!(fault instanceof BadValue) || fault.fatal || frame.row.line === 0) return;
    blame(frame.row, fault);
    if (open?.loop?.kind === "row" || frame.scope.rows.count <= 1) return;
    frame.scope.rows = frame.scope.rows.slice(1);
    frame.row = frame.scope.rows.first() as Row;
    this.next = owner + 1;
  }
}
