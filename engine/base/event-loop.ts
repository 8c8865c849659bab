// A source and a sink that never wait would keep timers and signals from being heard, so long work must make way.
import { setImmediate } from "node:timers/promises";

export async function yieldToEventLoop(signal: AbortSignal | undefined): Promise<void> {
  await setImmediate();
  signal?.throwIfAborted();
}

const MAX_BUSY_MILLISECONDS = 50;
/** Reading the clock costs as much as writing a value, so while rows are quick it is read only after this much work. */
const MAX_WORK_BETWEEN_CHECKS = 64;
const QUICK_MILLISECONDS = 2;

/** Tells loops when to pause: because output waits for its sink, or because the event loop is due its turn. */
export class Pacer {
  private readonly signal: AbortSignal | undefined;
  private workBetweenChecks = 1;
  private workLeft = 1;
  private checkedAt = performance.now();
  private requested = false;
  private busySince = performance.now();

  constructor(signal: AbortSignal | undefined) {
    this.signal = signal;
  }

  /** A short row counts as 1. */
  shouldPause(work: number): boolean {
    this.workLeft -= work;
    return this.workLeft <= 0 && this.check();
  }

  requestPause(): void {
    this.requested = true;
    this.workLeft = 0;
  }

  /** Throws if the work has been aborted. */
  async pause(): Promise<void> {
    this.requested = false;
    this.signal?.throwIfAborted();
    if (this.isOverdue()) await this.yieldToEventLoop();
  }

  /** Runs work that yields whenever `shouldPause` tells it to. */
  async finish<Result>(work: Generator<unknown, Result>): Promise<Result> {
    for (let step = work.next(); ; step = work.next()) {
      if (step.done) return step.value;
      await this.pause();
    }
  }

  async yieldToEventLoop(): Promise<void> {
    await yieldToEventLoop(this.signal);
    this.busySince = performance.now();
  }

  private isOverdue(): boolean {
    return performance.now() - this.busySince > MAX_BUSY_MILLISECONDS;
  }

  private check(): boolean {
    const now = performance.now();
    const wasQuick = now - this.checkedAt < QUICK_MILLISECONDS;
    this.workBetweenChecks = wasQuick ? Math.min(2 * this.workBetweenChecks, MAX_WORK_BETWEEN_CHECKS) : 1;
    this.workLeft = this.workBetweenChecks;
    this.checkedAt = now;
    return this.requested || now - this.busySince > MAX_BUSY_MILLISECONDS;
  }
}
