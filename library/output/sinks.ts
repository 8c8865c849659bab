import { closeSync, openSync, writeSync } from "node:fs";
import { setImmediate, setTimeout } from "node:timers/promises";
import type { Sink } from "../../engine/base/host.ts";
import { fileError, onFile } from "../call-errors.ts";

const BYTES_BETWEEN_YIELDS = 4 * 1024 * 1024;
/** A small write, and perhaps the file opened for it, takes about as long as this many bytes. */
const MIN_WRITE_COST = 32 * 1024;
let bytesSinceYield = 0;

/** Synchronous writes are the fastest, and need no copy. Yielding to the event loop now and then lets signals in. */
export async function writeAll(name: string, descriptor: number, chunk: Uint8Array): Promise<void> {
  for (let done = 0, retries = 0; done < chunk.length; ) {
    try {
      done += writeSync(descriptor, chunk, done);
      retries = 0;
    } catch (cause) {
      // EAGAIN means a full pipe that some process has made non-blocking, so wait for its reader.
      if ((cause as NodeJS.ErrnoException).code !== "EAGAIN") throw fileError("write", name, cause);
      await setTimeout(Math.min(++retries, 50));
    }
  }
  bytesSinceYield += Math.max(chunk.length, MIN_WRITE_COST);
  if (bytesSinceYield < BYTES_BETWEEN_YIELDS) return;
  bytesSinceYield = 0;
  await setImmediate();
}

export class FileSink implements Sink {
  private readonly name: string;
  private descriptor: number | undefined;

  /** Messages call the file `name`, as the user knows it. */
  constructor(name: string, path: string, flags: "w" | "wx", mode?: number) {
    this.name = name;
    this.descriptor = onFile("write", name, () => openSync(path, flags, mode));
  }

  get isOpen(): boolean {
    return this.descriptor !== undefined;
  }

  async write(chunk: Uint8Array): Promise<void> {
    if (this.descriptor === undefined) throw new Error(`${this.name} is written after it was closed`);
    await writeAll(this.name, this.descriptor, chunk);
  }

  async end(): Promise<void> {
    onFile("write", this.name, () => this.close());
  }

  close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
