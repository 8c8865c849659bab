// Gives jobs to one worker thread, in turn. A job can be cancelled at any time, even in the middle of a loop.
import { Worker } from "node:worker_threads";
import type { FromWorker, Jobs, ToWorker } from "../editor-worker.ts";
import type { ProjectFiles } from "../project.ts";
import type { ConversionEvent } from "../protocol.ts";
import { HttpError } from "./http.ts";

export interface JobOptions {
  files: ProjectFiles;
  signal: AbortSignal;
  onEvent?(event: ConversionEvent): void;
}

/** A mapping that makes a worker run out of memory ends that worker, and not the editor with its unsaved text. */
const MAX_HEAP_MIB = 2048;

export class WorkerQueue {
  private worker: Worker | undefined;
  private latest: Promise<unknown> = Promise.resolve();
  private readonly graceMs: number;

  /** A cancelled job has `graceMs` to stop by itself. Ending its thread loses what that has loaded, such as a schema. */
  constructor(graceMs: number) {
    this.graceMs = graceMs;
  }

  /** Starts the thread, so that it has loaded the engine by the time of its first job. */
  warmUp(): Worker {
    if (this.worker) return this.worker;
    const script = import.meta.url.endsWith(".ts") ? "../editor-worker.ts" : "./editor-worker.js";
    const resourceLimits = { maxOldGenerationSizeMb: MAX_HEAP_MIB };
    const worker = new Worker(new URL(script, import.meta.url), { execArgv: [], resourceLimits });
    const forget = (): void => {
      if (this.worker === worker) this.worker = undefined;
    };
    this.worker = worker.on("error", forget).on("exit", forget);
    return worker;
  }

  run<Name extends keyof Jobs>(job: Name, request: unknown, options: JobOptions): Promise<ReturnType<Jobs[Name]>> {
    const turn = this.latest.then(() => this.send({ job, request, files: options.files }, options));
    this.latest = turn.catch(() => {});
    return turn as Promise<ReturnType<Jobs[Name]>>;
  }

  async close(): Promise<void> {
    await this.worker?.terminate();
  }

  private send(message: ToWorker, { signal, onEvent }: JobOptions): Promise<unknown> {
    signal.throwIfAborted();
    const worker = this.warmUp();
    const ended = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    let onMessage: (sent: FromWorker) => void;
    let onEnd: (cause: unknown) => void;
    const cancel = (): void => {
      worker.postMessage("cancel" satisfies ToWorker);
      timer = setTimeout(() => worker.terminate(), this.graceMs);
    };
    return new Promise((resolve, reject) => {
      onMessage = (sent) => {
        if ("event" in sent) onEvent?.(sent.event);
        else if ("answer" in sent) resolve(sent.answer);
        else reject(new HttpError(sent.failure.code === "INTERNAL" ? 500 : 422, sent.failure));
      };
      onEnd = (cause) => {
        const message = `the engine's thread has stopped${cause instanceof Error ? `: ${cause.message}` : ""}`;
        reject(new HttpError(500, { code: "WORKER_STOPPED", message, hint: "Undo the last change, or try again." }));
      };
      worker.on("message", onMessage).on("error", onEnd).on("exit", onEnd).postMessage(message);
      signal.addEventListener("abort", cancel, { signal: ended.signal });
    }).finally(() => {
      ended.abort();
      clearTimeout(timer);
      worker.off("message", onMessage).off("error", onEnd).off("exit", onEnd);
    });
  }
}
