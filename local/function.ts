import { type ChildProcess, fork } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import type { RuntimeReply, RuntimeRequest } from "./runtime.ts";

export const BUNDLE = fileURLToPath(new URL("../dist/lambda/index.mjs", import.meta.url));
const RUNTIME = fileURLToPath(new URL("runtime.ts", import.meta.url));

/** The access keys of local functions start with this. */
export const FUNCTION_CALLER = "function";

/** Lambda starts Node with these, which changes what an adapters module can load. */
const NODE_FLAGS = ["--no-experimental-require-module", "--no-experimental-detect-module"];

let functions = 0;

/** The built handler in a process of its own, which starts on the first call and again after a kill. */
export class LocalFunction {
  /** The access key that its calls to AWS are signed with. */
  readonly caller = `${FUNCTION_CALLER}${++functions}`;
  /** Every line that it has printed. */
  readonly logs: string[] = [];
  /** Hears each line as it is printed. */
  onLog: ((line: string) => void) | undefined;
  peakMemoryBytes = 0;
  /** What its present process had used by the end of the last call. */
  cpuMs = 0;
  private readonly environment: Record<string, string>;
  private readonly exported: string;
  private readonly endOfLog = new EventEmitter();
  private child: ChildProcess | undefined;
  private last: Promise<unknown> = Promise.resolve();

  /** The process gets `environment` and nothing else, so no real credentials or endpoints can reach it. */
  constructor(environment: Record<string, string>, exported = "handler") {
    this.environment = { ...environment, AWS_ACCESS_KEY_ID: this.caller };
    this.exported = exported;
  }

  /** Calls take turns. One rejects if the handler throws or its process dies. `timeoutMs` is told, not enforced. */
  invoke<Result = unknown>(event: unknown, timeoutMs?: number): Promise<Result> {
    const call = (): Promise<unknown> => this.call({ event, timeoutMs });
    this.last = this.last.then(call, call);
    return this.last as Promise<Result>;
  }

  /** `kill -9`. */
  async kill(): Promise<void> {
    const { child } = this;
    if (!child) return;
    this.child = undefined;
    child.kill("SIGKILL");
    await once(child, "exit");
  }

  private start(): ChildProcess {
    const child = fork(RUNTIME, [BUNDLE, this.exported], { env: this.environment, execArgv: NODE_FLAGS, silent: true });
    for (const stream of [child.stdout, child.stderr]) {
      if (!stream) continue;
      createInterface(stream).on("line", (line) => {
        if (line) {
          this.logs.push(line);
          this.onLog?.(line);
        } else if (stream === child.stdout) this.endOfLog.emit("end");
      });
    }
    child.once("exit", () => {
      if (this.child === child) this.child = undefined;
    });
    return child;
  }

  private async call(request: RuntimeRequest): Promise<unknown> {
    this.child ??= this.start();
    const { child } = this;
    const finished = new AbortController();
    const options = { signal: finished.signal };
    const died = once(child, "close", options).then(([code, signal]) => {
      throw new Error(`the function's process ended (${signal ?? `${code}: ${this.logs.slice(-20).join("\n")}`})`);
    });
    const answered = Promise.all([once(child, "message", options), once(this.endOfLog, "end", options)]);
    child.send(request);
    try {
      const [[reply]] = (await Promise.race([answered, died])) as [[RuntimeReply], unknown];
      this.peakMemoryBytes = Math.max(this.peakMemoryBytes, reply.peakMemoryBytes);
      this.cpuMs = reply.cpuMs;
      if (reply.error !== undefined) throw new Error(reply.error);
      return reply.result;
    } finally {
      finished.abort();
    }
  }
}
