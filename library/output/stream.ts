import type { Writable } from "node:stream";
import { finished } from "node:stream/promises";
import type { OutputTarget } from "./target.ts";

/** Standard output and standard error. As with `pipeline`, they are never ended or destroyed. */
export function isStandardStream(stream: unknown): boolean {
  const descriptor = (stream as { fd?: unknown }).fd;
  return descriptor === 1 || descriptor === 2;
}

/** The stream is ended only once the whole input has converted, so that its end means success. */
export function streamTarget(stream: Writable): OutputTarget {
  const done = isStandardStream(stream) ? undefined : finished(stream, { readable: false });
  let failWrite: ((error: unknown) => void) | undefined;
  // A destroyed stream may never call the callback of a pending write, so that write is failed here.
  done?.catch((error) => failWrite?.(error));
  const write = (chunk: Uint8Array): Promise<void> =>
    new Promise((resolve, reject) => {
      failWrite = reject;
      // The chunk is copied, because a stream may keep it after the callback, and the engine reuses its memory.
      stream.write(Buffer.from(chunk), (error) => (error ? reject(stream.errored ?? error) : resolve()));
    });
  return {
    uri: () => "-",
    open: () => ({ write, end: async () => {} }),
    async publish() {
      if (done) stream.end();
      await done;
    },
    discard() {},
  };
}
