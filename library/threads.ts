// The means to convert a local file in ranges, on worker threads.
import { closeSync, openSync } from "node:fs";
import type { Threads } from "../engine/run/job.ts";
import type { Mapping } from "../engine/run/mapping/mapping.ts";
import { onFile } from "./call-errors.ts";
import { helpersFor, type Jobs, Thread, type ThreadSetup } from "./crew.ts";
import { FileBlocks } from "./file-blocks.ts";
import type { Source } from "./input.ts";

/** With a little to spare, it fits the reader's window. Larger pieces would cost more in fresh memory than they save. */
const RANGE_BYTES = 960 * 1024;

export interface FileThreads extends Threads {
  close(): void;
}

type Settings = Pick<ThreadSetup, "context" | "formats" | "memoryBudget"> & { mapping: Mapping };

/**
 * Undefined where one thread will do, or the input is no file that can be read at any offset.
 * It takes the threads that are `running` before it starts others.
 */
export function threadsOf(source: Source, jobs: Jobs, running: Thread[], settings: Settings): FileThreads | undefined {
  const { uri: path, stats, onProgress } = source;
  const size = path === "-" ? 0 : (stats?.size ?? 0);
  const count = helpersFor(size, jobs);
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
      const threads = Array.from({ length: count }, (_, index) => running[index] ?? new Thread());
      for (const thread of threads) thread.setUp({ ...settings, path, descriptor, mapping, division });
      return threads;
    },
    dismiss() {
      for (const thread of running) void thread.close();
    },
  };
}
