import type { TempFile, TempStorage } from "../base/host.ts";

const MEMORY_BYTES = 2 * 1024 * 1024;
const WRITE_BYTES = 256 * 1024;
const READ_AHEAD_BYTES = 4 * 1024;

/**
 * Bytes that are appended, and then read at any position. The first 2 MiB stay in memory, and the rest go to a
 * temporary file. Without temporary storage, all stay in memory.
 */
export class ByteStore {
  length = 0;
  private readonly temp: TempStorage | undefined;
  private memory = Buffer.alloc(0);
  private file: TempFile | undefined;
  /** Gathers small appends into one write to the file. */
  private readonly pending = Buffer.allocUnsafeSlow(WRITE_BYTES);
  private pendingLength = 0;
  /** What was last read from the file. Most reads follow the one before them. */
  private lastRead = { start: 0, bytes: Buffer.alloc(0) };

  constructor(temp: TempStorage | undefined) {
    this.temp = temp;
  }

  append(bytes: Uint8Array): void {
    if (!this.temp || this.length + bytes.length <= MEMORY_BYTES) this.appendToMemory(bytes);
    else {
      const fitting = Math.max(0, MEMORY_BYTES - this.length);
      if (fitting > 0) this.appendToMemory(bytes.subarray(0, fitting));
      this.file ??= this.temp.create();
      this.appendToFile(this.file, bytes.subarray(fitting));
    }
    this.length += bytes.length;
  }

  /** The result may share memory with the store, so it must not be changed. */
  read(start: number, end: number): Buffer {
    if (!this.file || end <= MEMORY_BYTES) return this.memory.subarray(start, end);
    if (start < this.lastRead.start || end > this.lastRead.start + this.lastRead.bytes.length) {
      this.flush(this.file);
      const bytes = Buffer.allocUnsafe(Math.max(end, Math.min(start + READ_AHEAD_BYTES, this.length)) - start);
      const fromMemory = start < MEMORY_BYTES ? this.memory.copy(bytes, 0, start, MEMORY_BYTES) : 0;
      this.file.read(bytes.subarray(fromMemory), start + fromMemory - MEMORY_BYTES);
      this.lastRead = { start, bytes };
    }
    return this.lastRead.bytes.subarray(start - this.lastRead.start, end - this.lastRead.start);
  }

  close(): void {
    this.file?.close();
    this.file = undefined;
    this.memory = Buffer.alloc(0);
  }

  private appendToMemory(bytes: Uint8Array): void {
    const needed = this.length + bytes.length;
    if (needed > this.memory.length) {
      // The system gives memory only to the pages that are written, so a large buffer costs a small file nothing.
      const grown = Buffer.allocUnsafeSlow(Math.max(MEMORY_BYTES, this.temp ? 0 : 2 * needed));
      this.memory.copy(grown, 0, 0, this.length);
      this.memory = grown;
    }
    this.memory.set(bytes, this.length);
  }

  private appendToFile(file: TempFile, bytes: Uint8Array): void {
    if (this.pendingLength + bytes.length > WRITE_BYTES) this.flush(file);
    if (bytes.length > WRITE_BYTES) file.append(bytes);
    else {
      this.pending.set(bytes, this.pendingLength);
      this.pendingLength += bytes.length;
    }
  }

  private flush(file: TempFile): void {
    if (this.pendingLength > 0) file.append(this.pending.subarray(0, this.pendingLength));
    this.pendingLength = 0;
  }
}
