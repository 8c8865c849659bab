// A source and a sink that never wait would keep timers and signals from being heard, so long work must make way.
import { setImmediate } from "node:timers/promises";

export async function yieldToEventLoop(signal: AbortSignal | undefined): Promise<void> {
  await setImmediate();
  signal?.throwIfAborted();
}

const MAX_BUSY_MILLISECONDS = 50;
/** Reading the clock costs as much as writing a row, so it is read only after this much work. */
const WORK_BETWEEN_CHECKS = 64;

/** Tells loops when to pause: because output waits for its sink, or because the event loop is due its turn. */
export class Pacer {
  private readonly signal: AbortSignal | undefined;
  private workLeft = WORK_BETWEEN_CHECKS;
  private requested = false;
  private busySince = performance.now();

  constructor(signal: AbortSignal | undefined) {
    this.signal = signal;
  }

  /** A row counts as 1. */
  shouldPause(work: number): boolean {
    this.workLeft -= work;
    if (this.workLeft > 0) return false;
    this.workLeft = WORK_BETWEEN_CHECKS;
    return this.requested || this.isOverdue();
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

  async yieldToEventLoop(): Promise<void> {
    await yieldToEventLoop(this.signal);
    this.busySince = performance.now();
  }

  isOverdue(): boolean {
    return performance.now() - this.busySince > MAX_BUSY_MILLISECONDS;
  }
}
