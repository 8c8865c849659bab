// Where generated code writes. A segment is output that waits for what stands before it in the document.

import { copyBytes } from "../base/bytes.ts";
import { BadValue, type InputError } from "../base/errors.ts";
import type { Pacer } from "../base/event-loop.ts";
import type { Block } from "./row.ts";
import type { Extent } from "./segment-store.ts";
import { MIN_BLOCK_BYTES, type SegmentStore } from "./segment-store.ts";

/** Generated code may write this many bytes after any call that makes room, without asking again. */
export const OUTPUT_SLACK = 1024;
/** Small enough to stay in the processor's cache, large enough that handing it on costs little. */
const CHUNK_BYTES = 192 * 1024;
const MAX_BLOCK_BYTES = 2 ** 30;
/** From this length on, a call into Node's native copy is faster than a loop. */
const LONG_COPY_BYTES = 512;

export abstract class Output {
  /** The bytes that have not been sealed. Until they are, generated code may take them back by resetting `position`. */
  bytes: Buffer;
  view: DataView;
  position = 0;
  /** Goes up whenever something is written that keeps the elements around it from being empty. */
  content = 0;
  /** What `content` was when the repeats of a text began. */
  contentBeforeText = 0;
  /** The first fault in what was written to a segment. It is thrown when the segment's turn comes. */
  failure: InputError | undefined = undefined;
  protected readonly store: SegmentStore;
  protected block: Block;
  protected lastSealedByte = 0;
  protected sealAt: number;
  private limit: number;

  constructor(store: SegmentStore, sealAt: number) {
    this.store = store;
    this.block = store.take(MIN_BLOCK_BYTES);
    this.bytes = this.block.bytes;
    this.view = this.block.view;
    this.limit = this.bytes.length - OUTPUT_SLACK;
    this.sealAt = sealAt;
  }

  /** Makes room for `count` bytes from `at` on. It may replace `bytes` and `view`, and gives the latter. */
  reserve(at: number, count: number): DataView {
    if (at + count > this.limit) this.grow(at, count);
    return this.view;
  }

  /** Writes bytes of a block at `at`, and gives the position behind them. It makes the room that it needs. */
  copy(at: number, from: Block, start: number, length: number): number {
    const view = this.reserve(at, length);
    if (length < LONG_COPY_BYTES) copyBytes(from.view, start, length, view, at);
    else this.bytes.set(new Uint8Array(from.bytes.buffer, from.bytes.byteOffset + start, length), at);
    return at + length;
  }

  /** In JSON: the array or object that is being written has no entry yet. */
  followsBracket(at: number): boolean {
    const last = at > 0 ? this.bytes[at - 1] : this.lastSealedByte;
    return last === 0x5b || last === 0x7b;
  }

  /**
   * Ends one row, group or item, which was written from `start` to `end`. If it wrote nothing, nothing is sealed yet:
   * an element around it may still turn out empty and be removed.
   */
  endRepeat(start: number, end: number): void {
    this.position = end;
    if (end >= this.sealAt && end !== start) this.seal();
  }

  /** Takes over all of a segment, which is then spent. Entries of JSON were written as if one had come before them. */
  append(segment: Segment, startsWithComma: boolean): void {
    if (segment.failure) throw segment.failure;
    const { extents, position: length } = segment;
    let skip = startsWithComma && this.followsBracket(this.position) ? 1 : 0;
    if (extents) {
      extents[0] = { position: extents[0].position + skip, length: extents[0].length - skip };
      this.store.discard(skip);
      skip = 0;
      this.addExtents(extents);
      this.lastSealedByte = segment.lastSealedByte;
    }
    if (length > 0) this.endRepeat(this.position, this.copy(this.position, segment.block, skip, length - skip));
    this.content += segment.content;
    segment.release();
  }

  /** Nothing may be written after this. */
  release(): void {
    this.store.giveBack(this.block);
  }

  abstract fail(error: InputError): void;

  /** The bytes so far will not be taken back, so they may leave the block. */
  protected abstract seal(): void;

  /** Puts stretches of the temporary file behind the bytes so far. */
  protected abstract addExtents(extents: Extent[]): void;

  protected use(block: Block): void {
    this.block = block;
    this.bytes = block.bytes;
    this.view = block.view;
    this.limit = block.bytes.length - OUTPUT_SLACK;
  }

  protected restart(): void {
    this.lastSealedByte = this.bytes[this.position - 1];
    this.position = 0;
  }

  private grow(at: number, count: number): void {
    const size = at + count + OUTPUT_SLACK;
    if (size > MAX_BLOCK_BYTES) {
      const message = "one row needs more than the limit of 1 GiB to be written";
      const fault = new BadValue(message, "Shorten its cells, or write them less often.", "TEXT_TOO_LONG");
      throw Object.assign(fault, { fatal: true });
    }
    const old = this.block;
    this.use(this.store.take(size));
    old.bytes.copy(this.bytes, 0, 0, at);
    this.store.giveBack(old);
  }
}

/** It stays in memory while the store has room, and then moves to the temporary file. */
export class Segment extends Output {
  extents: Extent[] | undefined = undefined;

  constructor(store: SegmentStore) {
    super(store, store.mayGrow(MIN_BLOCK_BYTES / 2) ? MIN_BLOCK_BYTES / 2 : 1);
  }

  fail(error: InputError): void {
    this.failure ??= error;
  }

  protected seal(): void {
    // Stopping short of the block's end leaves room for the next row, so that the block need not double for it.
    if (this.store.mayGrow(this.position)) this.sealAt = 3 << (31 - Math.clz32(this.position));
    else this.addExtents([]);
  }

  protected addExtents(extents: Extent[]): void {
    if (this.position > 0) {
      this.addExtent(this.store.spill(this.bytes.subarray(0, this.position)));
      this.restart();
    }
    for (const extent of extents) this.addExtent(extent);
  }

  private addExtent(extent: Extent): void {
    this.extents ??= [];
    const last = this.extents.at(-1);
    if (last && last.position + last.length === extent.position) last.length += extent.length;
    else this.extents.push(extent);
  }
}

/** The output of a document, or of a byte range. What is sealed waits for `drain`, and asks the work to pause for it. */
export class FinalOutput extends Output {
  private readonly pacer: Pacer;
  private readonly sealed: (Extent | { block: Block; length: number })[] = [];

  constructor(store: SegmentStore, pacer: Pacer) {
    super(store, Math.min(CHUNK_BYTES, store.memory) | 0);
    this.pacer = pacer;
  }

  fail(error: InputError): void {
    throw error;
  }

  /** For bytes that stand here in the document, but are put there by somebody else. */
  noteContentElsewhere(): void {
    this.lastSealedByte = 0;
    this.content++;
  }

  override seal(): void {
    if (this.position === 0) return;
    this.sealed.push({ block: this.block, length: this.position });
    this.restart();
    this.use(this.store.take(this.bytes.length));
    this.pacer.requestPause();
  }

  /** What has been sealed. A chunk is overwritten by the next. */
  *drain(): Generator<Buffer> {
    for (const part of this.sealed.splice(0)) {
      const block = "block" in part ? part.block : this.store.take(CHUNK_BYTES);
      if ("block" in part) yield block.bytes.subarray(0, part.length);
      else {
        for (let done = 0; done < part.length; done += block.bytes.length) {
          const chunk = block.bytes.subarray(0, part.length - done);
          this.store.read(part.position + done, chunk);
          yield chunk;
        }
      }
      this.store.giveBack(block);
    }
  }

  protected addExtents(extents: Extent[]): void {
    this.seal();
    for (const extent of extents) this.sealed.push(extent);
    this.pacer.requestPause();
  }
}
