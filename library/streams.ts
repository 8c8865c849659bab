// Cleans up a caller's streams when a call fails or is aborted.
import { type Readable, Stream, type Writable } from "node:stream";
import type { InputSource } from "./input.ts";
import { isStandardStream } from "./output/stream.ts";

/** As with `pipeline`, the streams among `candidates` are destroyed if the work fails or is aborted. */
export async function owningStreams<T>(
  candidates: readonly unknown[],
  signal: AbortSignal | undefined,
  work: () => Promise<T>,
): Promise<T> {
  const streams = candidates.filter(
    (end): end is Readable | Writable => end instanceof Stream && !isStandardStream(end),
  );
  // Without a listener, an early error would end the process. The stream keeps it, and throws it when it is used.
  for (const stream of streams) stream.on("error", () => {});
  const destroyStreams = (): void => {
    for (const stream of streams) stream.destroy();
  };
  // This also wakes a conversion that waits for a stalled stream.
  signal?.addEventListener("abort", destroyStreams);
  try {
    return await work();
  } catch (error) {
    destroyStreams();
    throw signal?.aborted ? signal.reason : error;
  } finally {
    signal?.removeEventListener("abort", destroyStreams);
  }
}

export function abortableSource(source: InputSource, signal: AbortSignal | undefined): InputSource {
  return signal ? { ...source, chunks: abortable(source.chunks, signal) } : source;
}

/** Stops waiting for the next chunk when the signal is aborted, which `for await` alone would not. */
async function* abortable(chunks: AsyncIterable<Uint8Array>, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  const iterator = chunks[Symbol.asyncIterator]();
  let stopWaiting: ((reason: unknown) => void) | undefined;
  const onAbort = (): void => stopWaiting?.(signal.reason);
  signal.addEventListener("abort", onAbort);
  try {
    for (;;) {
      signal.throwIfAborted();
      const next = await new Promise<IteratorResult<Uint8Array>>((resolve, reject) => {
        stopWaiting = reject;
        iterator.next().then(resolve, reject);
      });
      if (next.done) return;
      yield next.value;
    }
  } finally {
    signal.removeEventListener("abort", onAbort);
    const closing = iterator.return?.().catch(() => {});
    if (!signal.aborted) await closing;
  }
}
