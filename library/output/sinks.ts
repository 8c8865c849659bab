import { closeSync, openSync, writeSync } from "node:fs";
import { setImmediate, setTimeout } from "node:timers/promises";
import type { Sink } from "../../engine/base/host.ts";
import { fileError, onFile } from "../call-errors.ts";

const BYTES_BETWEEN_PAUSES = 4 * 1024 * 1024;
/** A small write, and perhaps the file opened for it, takes about as long as this many bytes. */
const LEAST_COST = 32 * 1024;
let sincePause = 0;

/** Writing in this thread costs least, and needs no copy. A pause now and then lets timers and signals run. */
export async function writeAll(name: string, descriptor: number, chunk: Uint8Array): Promise<void> {
  for (let done = 0, refusals = 0; done < chunk.length; ) {
    try {
      done += writeSync(descriptor, chunk, done);
      refusals = 0;
    } catch (cause) {
      // A full pipe that some process has made non-blocking.
      if ((cause as NodeJS.ErrnoException).code !== "EAGAIN") throw fileError("write", name, cause);
      await setTimeout(Math.min(++refusals, 50));
    }
  }
  sincePause += Math.max(chunk.length, LEAST_COST);
  if (sincePause < BYTES_BETWEEN_PAUSES) return;
  sincePause = 0;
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
