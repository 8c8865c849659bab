// Output can be many times the size of its rows, but it compresses well. So a file of segments that grows large is
// compressed, which costs time and keeps the conversion inside its temporary storage.

import { deflateRawSync, inflateRawSync } from "node:zlib";
import type { TempFile } from "../base/host.ts";

/** A read must inflate all of a chunk, so none is larger than this. */
const MAX_CHUNK_BYTES = 256 * 1024;
const FASTEST_LEVEL = 1;

/** Positions are those of the bytes as they were appended. */
export class CompressingFile {
  readonly stored: TempFile;
  private readonly maxPlainBytes: number;
  /** Where each compressed chunk starts, and then where the last one ends: as appended, and as stored. */
  private readonly starts = [0];
  private readonly storedStarts = [0];
  private lastRead = { index: -1, bytes: new Uint8Array() };

  /** The first `maxPlainBytes` are stored as they are. */
  constructor(stored: TempFile, maxPlainBytes: number) {
    this.stored = stored;
    this.maxPlainBytes = maxPlainBytes;
  }

  append(bytes: Uint8Array): void {
    const { stored, starts, storedStarts } = this;
    if (starts.length === 1 && starts[0] + bytes.length <= this.maxPlainBytes) {
      stored.append(bytes);
      starts[0] += bytes.length;
      storedStarts[0] += bytes.length;
      return;
    }
    for (let at = 0; at < bytes.length; at += MAX_CHUNK_BYTES) {
      const chunk = bytes.subarray(at, at + MAX_CHUNK_BYTES);
      const compressed = deflateRawSync(chunk, { level: FASTEST_LEVEL });
      stored.append(compressed);
      starts.push(starts[starts.length - 1] + chunk.length);
      storedStarts.push(storedStarts[storedStarts.length - 1] + compressed.length);
    }
  }

  read(target: Uint8Array, position: number): void {
    let done = Math.max(0, Math.min(target.length, this.starts[0] - position));
    if (done > 0) this.stored.read(target.subarray(0, done), position);
    for (let index = this.chunkAt(position + done); done < target.length; index++) {
      const from = position + done - this.starts[index];
      const bytes = this.inflate(index).subarray(from, from + target.length - done);
      target.set(bytes, done);
      done += bytes.length;
    }
  }

  private chunkAt(position: number): number {
    let [low, high] = [0, this.starts.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (this.starts[middle] <= position) low = middle;
      else high = middle;
    }
    return low;
  }

  private inflate(index: number): Uint8Array {
    if (this.lastRead.index !== index) {
      const compressed = Buffer.allocUnsafe(this.storedStarts[index + 1] - this.storedStarts[index]);
      this.stored.read(compressed, this.storedStarts[index]);
      this.lastRead = { index, bytes: inflateRawSync(compressed) };
    }
    return this.lastRead.bytes;
  }
}
