// For `previous()`, `next()` and `running()`: links the frames of a repeat in the order in which they are written.

import { asBadValue, BadValue, InputError } from "../../base/errors.ts";
import type { Neighbour } from "../../plan/expr.ts";
import { add } from "../../plan/functions/numbers.ts";
import type { Cursor } from "../../store/cursor.ts";
import { Decimal } from "../../values/decimal.ts";
import type { Value } from "../../values/value.ts";
import type { Frame } from "./frame.ts";
import { keptError } from "./lookup-faults.ts";
import type { Runtime } from "./runtime.ts";

/** What all the turns of one repeat have in common. */
export interface NeighboursCode {
  runtime: Runtime;
  neighbours: readonly Neighbour[];
  /** Each neighbour's argument, as it is in a frame. */
  arguments: ((frame: Frame) => Value)[];
  /** While bad rows are looked for, a bad value here counts as empty, so that it does not hide a row's own fault. */
  ignoresFaults?: boolean;
}

type Sum = Decimal | number;
const ZERO = new Decimal(0, 0);

/** One frame, with its links. Generated code calls its methods with the index of a neighbour. */
export class Turn {
  before: Turn | undefined;
  after: Turn | undefined = undefined;
  private readonly code: NeighboursCode;
  private readonly frame: Frame;
  /** A sum that met a bad value fails only if it is read, since an `$if` may guard it. */
  private readonly sums: (Sum | InputError | undefined)[] = [];
  /** After `settle`: what each `previous` and `next` gives. */
  private settled: (Value | InputError)[] | undefined = undefined;

  constructor(code: NeighboursCode, frame: Frame, before: Turn | undefined) {
    this.code = code;
    this.frame = frame;
    this.before = before;
  }

  previous(index: number): Value {
    return this.argumentIn(this.before, index);
  }

  next(index: number): Value {
    return this.argumentIn(this.after, index);
  }

  running(index: number): Value {
    const sum = this.sum(index);
    if (sum instanceof InputError) throw sum;
    return sum;
  }

  /** The running sum, which is worked out once. */
  sum(index: number): Sum | InputError {
    this.sums[index] ??= this.addTo(this.before?.sum(index) ?? ZERO, index);
    return this.sums[index];
  }

  /** Reads its neighbours now, for a frame whose writing goes on after they have left the queue. */
  settle(): void {
    this.settled = this.code.neighbours.map(({ name }, index) => {
      try {
        return name === "running" ? null : this[name](index);
      } catch (error) {
        if (error instanceof InputError) return error;
        throw error;
      }
    });
  }

  private argumentIn(neighbour: Turn | undefined, index: number): Value {
    if (!this.settled) return neighbour ? neighbour.argument(index) : null;
    const value = this.settled[index];
    if (value instanceof InputError) throw value;
    return value;
  }

  private addTo(soFar: Sum | InputError, index: number): Sum | InputError {
    try {
      return soFar instanceof InputError ? soFar : (add(soFar, this.argument(index) as Sum | null) ?? soFar);
    } catch (error) {
      if (error instanceof InputError) return error;
      throw error;
    }
  }

  /** A bad value is charged to the row that holds it, and not to the neighbour that asks. */
  private argument(index: number): Value {
    try {
      return this.code.arguments[index](this.frame);
    } catch (thrown) {
      if (this.code.ignoresFaults && (thrown instanceof InputError || thrown instanceof BadValue)) return null;
      throw thrown instanceof InputError ? thrown : keptError(this.code.runtime, this.frame.row, asBadValue(thrown));
    }
  }
}

/** Holds each frame back until the frames that it looks ahead to have come, and keeps those that it looks back to. */
export class TurnQueue<Each extends Frame> {
  /** Those that have been given out and can still be looked back to, and then those that wait. */
  readonly frames: Each[] = [];
  private waiting = 0;
  private readonly code: NeighboursCode;
  private readonly reach: number;
  private readonly ahead: number;

  constructor(code: NeighboursCode) {
    const { neighbours } = code;
    this.code = code;
    this.reach = Math.max(...neighbours.map(({ reach }) => reach));
    this.ahead = neighbours.some(({ name }) => name === "next") ? this.reach : 0;
  }

  /** Takes a frame that no other turn shares, and gives the next one that can be written, if any. */
  push(frame: Each): Each | undefined {
    const before = this.frames.at(-1)?.turn;
    frame.turn = new Turn(this.code, frame, before);
    if (before) before.after = frame.turn;
    this.frames.push(frame);
    return ++this.waiting > this.ahead ? this.shift() : undefined;
  }

  /** After the last `push`, gives the frames that still wait, one by one. */
  shift(): Each | undefined {
    const { frames } = this;
    if (this.waiting === 0) return undefined;
    const frame = frames[frames.length - this.waiting--];
    // Each sum is made in its turn, whether or not it is read, since the turns before will soon be gone.
    for (const [index, { name }] of this.code.neighbours.entries()) if (name === "running") frame.turn?.sum(index);
    if (frames.length - this.waiting > this.reach + 1) {
      // An open node of a tree outlives its place here, and must not keep all later turns in memory.
      (frames.shift()?.turn as Turn).after = undefined;
      (frames[0].turn as Turn).before = undefined;
    }
    return frame;
  }
}

/** The same frames, each with its turn. They stay as they are if the repeat reads no neighbours. */
export function withTurns<Each extends Frame>(frames: Cursor<Each>, code: NeighboursCode | undefined): Cursor<Each> {
  if (!code) return frames;
  const queue = new TurnQueue<Each>(code);
  let hasEnded = false;
  return {
    next() {
      while (!hasEnded) {
        const frame = frames.next();
        hasEnded = frame === undefined;
        const ready = frame && queue.push(frame);
        if (ready) return ready;
      }
      return queue.shift();
    },
  };
}
