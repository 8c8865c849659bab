// Gives the engine what it needs to convert a local file in byte ranges, on worker threads.
import { closeSync, openSync } from "node:fs";
import type { Threads } from "../engine/run/job.ts";
import type { Mapping } from "../engine/run/mapping/mapping.ts";
import { onFile } from "./call-errors.ts";
import { FileBlocks } from "./file-blocks.ts";
import type { InputSource } from "./input.ts";
import { type Jobs, type ThreadSetup, WorkerThread, workerCountFor } from "./worker-pool.ts";

/** Just fits the CSV reader's buffer. Larger ranges would cost more in newly allocated memory than they save. */
const RANGE_BYTES = 960 * 1024;

export interface FileThreads extends Threads {
  close(): void;
}

type ThreadSettings = Pick<ThreadSetup, "context" | "formats" | "memoryBudget"> & { mapping: Mapping };

/**
 * Undefined if one thread is enough, or the input cannot be read at an offset, as with a pipe.
 * It uses the workers that are already `running` before it starts others.
 */
export function threadsOf(
  source: InputSource,
  jobs: Jobs,
  running: WorkerThread[],
  settings: ThreadSettings,
): FileThreads | undefined {
  const { uri: path, stats, onProgress } = source;
  const size = path === "-" ? 0 : (stats?.size ?? 0);
  const count = workerCountFor(size, jobs);
  if (count === 0) return undefined;
  const descriptor = onFile("read", path, () => openSync(path, "r"));
  return {
    close: () => closeSync(descriptor),
    onProgress,
    size,
    rangeBytes: RANGE_BYTES,
    read: (offset) => new FileBlocks(path, descriptor, offset),
    start(division) {
      const { definition, schema } = settings.mapping;
      const mapping = schema ? settings.mapping.snapshot() : { definition };
      const threads = Array.from({ length: count }, (_, index) => running[index] ?? new WorkerThread());
      for (const thread of threads) thread.setUp({ ...settings, path, descriptor, mapping, division });
      return threads;
    },
    dismiss() {
      for (const thread of running) void thread.close();
    },
  };
}
