// The worker threads of one conversion, as the main thread sees them. They run range-thread.ts.
import { statSync } from "node:fs";
import { availableParallelism } from "node:os";
import type { Worker } from "node:worker_threads";
import { RowtreeError } from "../engine/base/errors.ts";
import type { Format } from "../engine/base/formats.ts";
import type { MappingDefinition } from "../engine/language/definition.ts";
import type { FileContext } from "../engine/plan/functions/entry.ts";
import type { RangeHelper, SentRange } from "../engine/run/job.ts";
import type { MappingSnapshot } from "../engine/run/mapping/mapping.ts";
import type { Division, Range } from "../engine/run/ranges/range.ts";

/** One thread writes all the output, and more than this would only wait for it. */
const MOST_BY_DEFAULT = 8;
/** A thread takes about as long to start and warm up as converting so much. */
const BYTES_PER_THREAD = 96 * 1024 * 1024;
/** Even where more are asked for. */
const LEAST_BYTES_PER_THREAD = 4 * 1024 * 1024;

export type Jobs = number | "auto";

/** A thread's first message. */
export interface ThreadSetup {
  path: string;
  /** Shared by all threads, so that they read one file even if its name is given to another. */
  descriptor: number;
  /** A definition is ready for use, but one with a schema holds code, which cannot be sent. */
  mapping: { definition: MappingDefinition } | MappingSnapshot;
  context: FileContext;
  formats: readonly Format[];
  memoryBudget: number | undefined;
  division: Division;
}

/** Each later message. A slab is sent once, and from then on named by its number. */
export interface Order {
  range: Range;
  fresh: Uint8Array[];
  slabs: number[];
}

/** How many threads are to work beside the calling one. */
export function helpersFor(size: number, jobs: Jobs): number {
  const bySize = Math.floor(size / (jobs === "auto" ? BYTES_PER_THREAD : LEAST_BYTES_PER_THREAD));
  if (bySize < 2) return 0;
  return Math.min(bySize, jobs === "auto" ? Math.min(availableParallelism(), MOST_BY_DEFAULT) : jobs) - 1;
}

/** Threads that load the engine while the caller is still reading the mapping. */
export function startEarly(path: string, jobs: Jobs): Thread[] {
  const threads: Thread[] = [];
  try {
    const count = path === "-" ? 0 : helpersFor(statSync(path).size, jobs);
    while (threads.length < count) threads.push(new Thread());
  } catch {
    // The conversion meets the same fault in its turn, and reports it.
  }
  return threads;
}

export class Thread implements RangeHelper {
  private readonly worker: Worker;
  private readonly stopped: Promise<void>;
  private readonly slabs: Uint8Array[] = [];
  /** Of the orders that are under way, the oldest first. */
  private readonly callers: { resolve(sent: SentRange | undefined): void; reject(error: RowtreeError): void }[] = [];
  private failure: RowtreeError | undefined;

  constructor() {
    const script = new URL(`./range-thread.${import.meta.url.endsWith(".ts") ? "ts" : "js"}`, import.meta.url);
    // Most conversions need no thread, and so need not load this.
    const { Worker } = process.getBuiltinModule("node:worker_threads");
    this.worker = new Worker(script, { execArgv: [] });
    this.worker.on("message", (sent: SentRange | undefined) => this.callers.shift()?.resolve(sent));
    this.worker.on("error", (cause: Error) => this.end(cause.message, cause));
    this.stopped = new Promise((resolve) => this.worker.on("exit", () => resolve(this.end("it was stopped"))));
  }

  setUp(setup: ThreadSetup): void {
    this.worker.postMessage(setup);
  }

  convert(range: Range, slabs: Uint8Array[]): Promise<SentRange | undefined> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      this.callers.push({ resolve, reject });
      const fresh = slabs.filter((slab) => !this.slabs.includes(slab));
      this.slabs.push(...fresh);
      this.worker.postMessage({ range, fresh, slabs: slabs.map((slab) => this.slabs.indexOf(slab)) } satisfies Order);
    });
  }

  async close(): Promise<void> {
    await this.worker.terminate();
    await this.stopped;
  }

  private end(why: string, cause?: Error): void {
    const details = { cause, hint: "Try again on one thread, with --jobs 1." };
    this.failure ??= new RowtreeError("infrastructure", "THREAD_FAILED", `a worker thread failed: ${why}`, details);
    for (const { reject } of this.callers.splice(0)) reject(this.failure);
  }
}
