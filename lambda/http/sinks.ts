// Where a conversion's results wait until it is known to have succeeded.
import { createHash } from "node:crypto";
import type { Sink, TempFile, TempStorage } from "../../engine/base/host.ts";

const MEMORY_BYTES = 8 * 1024 * 1024;
const BLOCK_BYTES = 256 * 1024;
const LISTED_REJECTS = 20;

/** A response's body: its start in memory, and the rest in a temporary file. */
export class HeldBody implements Sink {
  bytes = 0;
  private readonly temp: TempStorage;
  private readonly checkSize: (bytes: number) => void;
  private readonly hash = createHash("sha256");
  private readonly start: Buffer[] = [];
  private file: TempFile | undefined;
  private fileBytes = 0;

  /** `checkSize` throws to stop a body that has grown too large. */
  constructor(temp: TempStorage, checkSize: (bytes: number) => void) {
    this.temp = temp;
    this.checkSize = checkSize;
  }

  async write(chunk: Uint8Array): Promise<void> {
    this.bytes += chunk.length;
    this.checkSize(this.bytes);
    this.hash.update(chunk);
    if (this.bytes <= MEMORY_BYTES) {
      this.start.push(Buffer.from(chunk));
      return;
    }
    this.file ??= this.temp.create();
    this.file.append(chunk);
    this.fileBytes += chunk.length;
  }

  async end(): Promise<void> {}

  /** As the Content-Digest header spells it (RFC 9530). */
  digest(): string {
    return `sha-256=:${this.hash.digest("base64")}:`;
  }

  *chunks(): Iterable<Uint8Array> {
    yield* this.start;
    for (let position = 0; position < this.fileBytes; position += BLOCK_BYTES) {
      if (!this.file) throw new Error("the body was closed before it was sent");
      const block = Buffer.allocUnsafe(Math.min(BLOCK_BYTES, this.fileBytes - position));
      this.file.read(block, position);
      yield block;
    }
  }

  close(): void {
    this.file?.close();
    this.file = undefined;
  }
}

export interface ListedReject {
  line: number;
  column: string | null;
  code: string;
  message: string;
}

/** Keeps the first rows that were set aside, without their text: the caller has that. */
export class FirstRejects implements Sink {
  readonly list: ListedReject[] = [];
  private readonly decoder = new TextDecoder();
  private unfinished = "";

  async write(chunk: Uint8Array): Promise<void> {
    if (this.list.length === LISTED_REJECTS) return;
    const lines = (this.unfinished + this.decoder.decode(chunk, { stream: true })).split("\n");
    this.unfinished = lines.pop() ?? "";
    for (const text of lines.slice(0, LISTED_REJECTS - this.list.length)) {
      const { line, column, code, message } = JSON.parse(text) as ListedReject;
      this.list.push({ line, column, code, message });
    }
  }

  async end(): Promise<void> {}
}
