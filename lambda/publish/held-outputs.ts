// Finished outputs that wait on this machine, so that each is written with one request instead of an upload's three.
import type { TempFile, TempStorage } from "../../engine/base/host.ts";

const MEMORY_BYTES = 16 * 1024 * 1024;
/** Beyond the memory, only so small an output waits in a file. For it the requests are what takes the time. */
const SMALL_OUTPUT_BYTES = 32 * 1024;
/** The rest of the temporary storage is left to the conversion. */
const TEMP_SHARE = 1 / 4;

/** Gives the bytes back. */
export type HeldOutput = () => Uint8Array;

export class HeldOutputs {
  private readonly temp: TempStorage | undefined;
  private memoryLeft = MEMORY_BYTES;
  private file: TempFile | undefined;
  private fileLength = 0;
  private maxFileLength: number | undefined;

  constructor(temp: TempStorage | undefined) {
    this.temp = temp;
  }

  /** Keeps a copy, or gives undefined if there is no room for one. */
  keep(bytes: Uint8Array): HeldOutput | undefined {
    const { length } = bytes;
    if (length > this.memoryLeft) return length <= SMALL_OUTPUT_BYTES ? this.keepInFile(bytes) : undefined;
    this.memoryLeft -= length;
    const copy = Buffer.from(bytes);
    return () => copy;
  }

  close(): void {
    this.file?.close();
    this.file = undefined;
  }

  private keepInFile(bytes: Uint8Array): HeldOutput | undefined {
    const { temp, fileLength: position } = this;
    const { length } = bytes;
    this.maxFileLength ??= (temp?.freeBytes?.() ?? 0) * TEMP_SHARE;
    if (!temp || position + length > this.maxFileLength) return undefined;
    const file = this.file ?? temp.create();
    this.file = file;
    file.append(bytes);
    this.fileLength += length;
    return () => {
      const copy = Buffer.allocUnsafe(length);
      file.read(copy, position);
      return copy;
    };
  }
}
