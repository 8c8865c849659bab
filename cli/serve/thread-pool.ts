// Each request is converted on a thread of its own. Synchronous work, such as an adapter's, then holds up no other
// request, and can be stopped at its deadline by ending the thread.
import { EventEmitter, once } from "node:events";
import { Worker } from "node:worker_threads";
import {
  type AnswerHead,
  NEXT_CHUNK,
  type OutgoingAnswer,
  type ReceivedRequest,
  type ThreadSettings,
} from "./protocol.ts";

/** Bounds the memory. A further request waits for a free thread, until its deadline. */
const MAX_BUSY_THREADS = 16;
/** These are kept for later requests, since a new thread must first load the engine. */
const MAX_IDLE_THREADS = 4;

class Thread {
  private readonly worker: Worker;
  private readonly ended = new AbortController();

  constructor(settings: ThreadSettings) {
    const script = new URL(`./serve-thread.${import.meta.url.endsWith(".ts") ? "ts" : "js"}`, import.meta.url);
    this.worker = new Worker(script, { execArgv: [], workerData: settings });
    this.worker.on("error", (error) => this.ended.abort(error));
    this.worker.on("exit", (code) => this.ended.abort(new Error(`the request's thread ended with exit code ${code}`)));
  }

  get isAlive(): boolean {
    return !this.ended.signal.aborted;
  }

  /** Rejects as soon as the thread fails or is stopped. */
  async ask<Reply>(message: ReceivedRequest | typeof NEXT_CHUNK): Promise<Reply> {
    const { signal } = this.ended;
    this.worker.postMessage(message);
    const [reply] = await once(this.worker, "message", { signal }).catch((error) =>
      Promise.reject(signal.reason ?? error),
    );
    return reply;
  }

  /** Node closes the thread's files, and with that its temporary ones are gone. */
  stop(reason?: unknown): void {
    this.ended.abort(reason);
    void this.worker.terminate();
  }
}

export class ThreadPool {
  private readonly settings: ThreadSettings;
  private readonly idle: Thread[];
  private readonly releases = new EventEmitter().setMaxListeners(0);
  private busy = 0;
  private closed = false;

  constructor(settings: ThreadSettings) {
    this.settings = settings;
    this.idle = [new Thread(settings)];
  }

  /** The thread is in use until the answer's body has been read to its end, or until `signal` aborts, which ends it. */
  async answer(request: ReceivedRequest, signal: AbortSignal): Promise<OutgoingAnswer> {
    while (this.busy === MAX_BUSY_THREADS) await once(this.releases, "release", { signal });
    signal.throwIfAborted();
    const thread = this.take();
    const stop = (): void => {
      thread.stop(signal.reason);
      this.release(thread);
    };
    signal.addEventListener("abort", stop, { once: true });
    const finish = (): void => {
      signal.removeEventListener("abort", stop);
      if (!signal.aborted) this.release(thread);
    };
    return { ...(await thread.ask<AnswerHead>(request)), body: chunksFrom(thread, finish) };
  }

  /** Threads that are in use end when their requests do. */
  close(): void {
    this.closed = true;
    for (const thread of this.idle.splice(0)) thread.stop();
  }

  private take(): Thread {
    this.busy++;
    let thread = this.idle.pop();
    while (thread && !thread.isAlive) thread = this.idle.pop();
    return thread ?? new Thread(this.settings);
  }

  private release(thread: Thread): void {
    this.busy--;
    if (thread.isAlive && !this.closed && this.idle.length < MAX_IDLE_THREADS) this.idle.push(thread);
    else thread.stop();
    this.releases.emit("release");
  }
}

/** It reads one chunk ahead, so the thread is free before a caller that has the last byte closes its connection. */
async function* chunksFrom(thread: Thread, atEnd: () => void): AsyncIterable<Uint8Array> {
  let held: Uint8Array | undefined;
  do {
    const next = await thread.ask<Uint8Array | undefined>(NEXT_CHUNK);
    if (!next) atEnd();
    if (held) yield held;
    held = next;
  } while (held);
}
