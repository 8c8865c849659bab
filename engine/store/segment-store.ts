// The memory and the temporary file that the outputs of one conversion share.

import { CompressingFile } from "./compressing-file.ts";
import { Block } from "./row.ts";
import type { Workspace } from "./workspace.ts";

export const MIN_BLOCK_BYTES = 4096;
const MAX_POOLED_BYTES = 1024 * 1024;
const MAX_SPARE_BYTES = 4 * 1024 * 1024;
/** Writes of less than this to the temporary file would cost more in system calls than they save in memory. */
const MIN_SPILL_BYTES = 16 * 1024;
/** How much of the free temporary storage segments may fill before they are compressed. */
const UNCOMPRESSED_SHARE = 1 / 4;

/** A stretch of the temporary file. */
export interface Extent {
  position: number;
  length: number;
}

export class SegmentStore {
  /** Its share of the budget. */
  readonly memory: number;
  private readonly workspace: Workspace;
  /** Blocks that are free, by the power of two that is their size. Fresh memory costs more than filling it does. */
  private readonly spare: Block[][] = Array.from({ length: 32 }, () => []);
  private spareBytes = 0;
  private usedBytes = 0;
  private file: CompressingFile | undefined;
  private fileLength = 0;
  private unreadBytes = 0;

  constructor(workspace: Workspace) {
    this.memory = workspace.budget / 4;
    this.workspace = workspace;
  }

  /** A block of at least this size. */
  take(size: number): Block {
    const power = 32 - Math.clz32(Math.max(size, MIN_BLOCK_BYTES) - 1);
    const spare = this.spare[power].pop();
    if (spare) this.spareBytes -= spare.bytes.length;
    const block = spare ?? Block.exactly(2 ** power);
    this.usedBytes += block.bytes.length;
    return block;
  }

  giveBack(block: Block): void {
    const size = block.bytes.length;
    this.usedBytes -= size;
    if (size > MAX_POOLED_BYTES || this.spareBytes + size > MAX_SPARE_BYTES) return;
    this.spareBytes += size;
    this.spare[31 - Math.clz32(size)].push(block);
  }

  /** Whether a segment of this size should stay in memory and grow, rather than move to the temporary file. */
  mayGrow(size: number): boolean {
    const { memory } = this;
    if (size < Math.min(MIN_SPILL_BYTES, memory)) return true;
    return size < MAX_POOLED_BYTES / 2 && this.usedBytes + size < memory;
  }

  spill(bytes: Uint8Array): Extent {
    const { workspace } = this;
    this.file ??= new CompressingFile(workspace.openFile(), workspace.freeTempBytes() * UNCOMPRESSED_SHARE);
    this.file.append(bytes);
    const extent = { position: this.fileLength, length: bytes.length };
    this.fileLength += bytes.length;
    this.unreadBytes += bytes.length;
    return extent;
  }

  /** Fills all of `target`. Each byte is read once, and the file is freed when all have been. */
  read(position: number, target: Uint8Array): void {
    this.file?.read(target, position);
    this.discard(target.length);
  }

  /** For bytes of the file that nobody will read. */
  discard(length: number): void {
    this.unreadBytes -= length;
    if (this.unreadBytes > 0 || !this.file) return;
    this.workspace.closeFile(this.file.stored);
    this.file = undefined;
    this.fileLength = 0;
  }

  /** Forgets what a failure left in use. */
  reset(): void {
    this.discard(this.unreadBytes);
    this.usedBytes = 0;
  }
}
