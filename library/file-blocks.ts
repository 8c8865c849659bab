import { closeSync, openSync, readSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { onFile } from "./call-errors.ts";

/** The most that is read at once. The conversion also yields to the event loop after this much input. */
export const BLOCK_BYTES = 1024 * 1024;

/** Reads a file with synchronous calls, which are the fastest. A block may be overwritten by the next. */
export class FileBlocks implements AsyncIterableIterator<Uint8Array, undefined, Uint8Array | undefined> {
  private readonly name: string;
  private readonly ownsDescriptor: boolean;
  private descriptor: number | undefined;
  /** Null reads from the descriptor's current position. */
  private position: number | null;
  private buffer: Buffer | undefined;
  private bytesSinceYield = 0;
  private done = false;

  /** Without a descriptor, `name` is a path, which is opened when it is first read. */
  constructor(name: string, descriptor?: number, from?: number) {
    this.name = name;
    this.descriptor = descriptor;
    this.ownsDescriptor = descriptor === undefined;
    this.position = from ?? null;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  /** A caller that passes `room` has the block read straight into it, which saves a copy. */
  async next(room?: Uint8Array): Promise<IteratorResult<Uint8Array, undefined>> {
    if (this.bytesSinceYield >= BLOCK_BYTES) {
      this.bytesSinceYield = 0;
      await setImmediate();
    }
    if (this.done) return this.return();
    if (!room) this.buffer ??= Buffer.allocUnsafeSlow(BLOCK_BYTES);
    const target = room ?? (this.buffer as Buffer);
    let count = 0;
    try {
      count = onFile("read", this.name, () => {
        this.descriptor ??= openSync(this.name, "r");
        return readSync(this.descriptor, target, 0, Math.min(target.length, BLOCK_BYTES), this.position);
      });
    } finally {
      if (count === 0) this.close();
    }
    if (this.position !== null) this.position += count;
    this.bytesSinceYield += count;
    return count === 0 ? this.return() : { done: false, value: target.subarray(0, count) };
  }

  async return(): Promise<IteratorReturnResult<undefined>> {
    this.close();
    return { done: true, value: undefined };
  }

  private close(): void {
    if (!this.done && this.ownsDescriptor && this.descriptor !== undefined) closeSync(this.descriptor);
    this.done = true;
  }
}
