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

/** The main thread writes all the output, so more threads than this would only wait for it. */
const MAX_AUTO_THREADS = 8;
/** Starting a thread and warming it up takes about as long as converting this much input. */
const BYTES_PER_THREAD = 96 * 1024 * 1024;
/** Applies even where the caller asks for more threads. */
const MIN_BYTES_PER_THREAD = 4 * 1024 * 1024;

export type Jobs = number | "auto";

/** The first message to a worker. */
export interface ThreadSetup {
  path: string;
  /** Shared by all threads, so that they read the same file even if it is replaced meanwhile. */
  descriptor: number;
  /** A loaded schema holds functions, which cannot be sent, so a mapping with one is loaded again from its snapshot. */
  mapping: { definition: MappingDefinition } | MappingSnapshot;
  context: FileContext;
  formats: readonly Format[];
  memoryBudget: number | undefined;
  division: Division;
}

/** Each later message. A slab is shared memory for the output: it is sent once, and after that named by its index. */
export interface RangeRequest {
  range: Range;
  newSlabs: Uint8Array[];
  slabs: number[];
}

/** How many worker threads to start, not counting the calling thread. */
export function workerCountFor(size: number, jobs: Jobs): number {
  const bySize = Math.floor(size / (jobs === "auto" ? BYTES_PER_THREAD : MIN_BYTES_PER_THREAD));
  if (bySize < 2) return 0;
  return Math.min(bySize, jobs === "auto" ? Math.min(availableParallelism(), MAX_AUTO_THREADS) : jobs) - 1;
}

/** Starts the workers now, so that they load the engine while the caller is still reading the mapping. */
export function startWorkersEarly(path: string, jobs: Jobs): WorkerThread[] {
  const threads: WorkerThread[] = [];
  try {
    const count = path === "-" ? 0 : workerCountFor(statSync(path).size, jobs);
    while (threads.length < count) threads.push(new WorkerThread());
  } catch {
    // The conversion will run into the same error, and report it properly.
  }
  return threads;
}

export class WorkerThread implements RangeHelper {
  private readonly worker: Worker;
  private readonly stopped: Promise<void>;
  private readonly slabs: Uint8Array[] = [];
  /** The requests that have not been answered, the oldest first. A worker answers in order. */
  private readonly pending: { resolve(sent: SentRange | undefined): void; reject(error: RowtreeError): void }[] = [];
  private failure: RowtreeError | undefined;

  constructor() {
    const script = new URL(`./range-thread.${import.meta.url.endsWith(".ts") ? "ts" : "js"}`, import.meta.url);
    // Loaded here and not imported, because most conversions start no thread.
    const { Worker } = process.getBuiltinModule("node:worker_threads");
    this.worker = new Worker(script, { execArgv: [] });
    this.worker.on("message", (sent: SentRange | undefined) => this.pending.shift()?.resolve(sent));
    this.worker.on("error", (cause: Error) => this.fail(cause.message, cause));
    this.stopped = new Promise((resolve) => this.worker.on("exit", () => resolve(this.fail("it was stopped"))));
  }

  setUp(setup: ThreadSetup): void {
    this.worker.postMessage(setup);
  }

  convert(range: Range, slabs: Uint8Array[]): Promise<SentRange | undefined> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      this.pending.push({ resolve, reject });
      const newSlabs = slabs.filter((slab) => !this.slabs.includes(slab));
      this.slabs.push(...newSlabs);
      this.worker.postMessage({
        range,
        newSlabs,
        slabs: slabs.map((slab) => this.slabs.indexOf(slab)),
      } satisfies RangeRequest);
    });
  }

  async close(): Promise<void> {
    await this.worker.terminate();
    await this.stopped;
  }

  private fail(why: string, cause?: Error): void {
    const details = { cause, hint: "Try again on one thread, with --jobs 1." };
    this.failure ??= new RowtreeError("infrastructure", "THREAD_FAILED", `a worker thread failed: ${why}`, details);
    for (const { reject } of this.pending.splice(0)) reject(this.failure);
  }
}
