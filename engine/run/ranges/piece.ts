import type { Sink, TempFile } from "../../base/host.ts";
import type { Workspace } from "../../store/workspace.ts";
import type { Range, RangeResult } from "./range.ts";
import type { RangeWorker } from "./worker.ts";

const READ_BYTES = 1024 * 1024;
/** Only the part that is written to takes memory. */
const MAX_SLAB_BYTES = 48 * 1024 * 1024;

/** Output that waits for its turn: in a slab of memory while that lasts, and then in a temporary file. */
export class Piece implements Sink {
  readonly slab: Uint8Array;
  /** How much of the slab is in use. */
  held = 0;
  private readonly workspace: Workspace;
  private file: TempFile | undefined;
  private fileLength = 0;

  constructor(workspace: Workspace, slab: Uint8Array) {
    this.workspace = workspace;
    this.slab = slab;
  }

  async write(chunk: Uint8Array): Promise<void> {
    if (!this.file && this.held + chunk.length <= this.slab.length) {
      // `set` and `copy` go byte by byte into shared memory. `fill` does not.
      Buffer.from(this.slab.buffer, this.held, chunk.length).fill(chunk);
      this.held += chunk.length;
      return;
    }
    this.file ??= this.workspace.openFile();
    this.file.append(chunk);
    this.fileLength += chunk.length;
  }

  async end(): Promise<void> {}

  /** A chunk may be overwritten by the next. */
  *chunks(): Iterable<Buffer> {
    if (this.held > 0) yield Buffer.from(this.slab.buffer, 0, this.held);
    const buffer = this.file && Buffer.allocUnsafeSlow(READ_BYTES);
    for (let position = 0; buffer && position < this.fileLength; position += READ_BYTES) {
      const chunk = buffer.subarray(0, Math.min(READ_BYTES, this.fileLength - position));
      this.file?.read(chunk, position);
      yield chunk;
    }
  }

  dispose(): void {
    if (this.file) this.workspace.closeFile(this.file);
  }
}

/** Slabs are shared between threads and used again, since fresh memory for each range would double the cost. */
export class PiecePool {
  private readonly workspace: Workspace;
  private readonly spare: Uint8Array[] = [];

  constructor(workspace: Workspace) {
    this.workspace = workspace;
  }

  take(): Piece {
    const bytes = Math.min(Math.floor(this.workspace.budget / 2), MAX_SLAB_BYTES);
    return new Piece(this.workspace, this.spare.pop() ?? new Uint8Array(new SharedArrayBuffer(bytes)));
  }

  giveBack(piece: Piece): void {
    piece.dispose();
    this.spare.push(piece.slab);
  }
}

/** A converted range with a piece for each format, and a last one for its rejects. */
export interface HeldRange {
  result: RangeResult;
  pieces: Piece[];
}

export function convertInto(worker: RangeWorker, range: Range, pieces: readonly Piece[]): Promise<RangeResult> {
  return worker.convert(range, { open: (format) => pieces[format], openRejects: () => pieces[pieces.length - 1] });
}
