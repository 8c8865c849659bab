/** Reads a stream in pieces of any size, so that no result depends on how the stream was chunked. */
export class ByteReader {
  private readonly chunks: AsyncIterator<Uint8Array, unknown, Uint8Array>;
  /** Chunks that were read but not yet consumed, as a stack. */
  private readonly waiting: Uint8Array[] = [];
  /** The bytes that were last put back. Unlike a chunk of the source, they will not be overwritten. */
  private lastPutBack: Buffer | undefined;
  private readonly upstream: ByteReader | undefined;
  private done = false;

  constructor(source: AsyncIterable<Uint8Array>, upstream?: ByteReader) {
    this.chunks = source[Symbol.asyncIterator]();
    this.upstream = upstream;
  }

  /** A reader of what `transform` makes of these bytes. Closing it closes this one too. */
  through(transform: (input: ByteReader) => AsyncIterable<Uint8Array>): ByteReader {
    return new ByteReader(transform(this), this);
  }

  /** Fills all of `target` unless the source ends first. A chunk is used up before the next is asked for. */
  async fill(target: Uint8Array): Promise<number> {
    let length = 0;
    while (length < target.length) {
      let chunk = this.waiting.pop();
      if (!chunk) {
        if (this.done) break;
        // The source may read straight into the free part of `target` and yield that, which saves a copy.
        const next = await this.chunks.next(target.subarray(length));
        if (next.done) {
          this.done = true;
          break;
        }
        chunk = next.value;
      }
      const room = target.length - length;
      if (chunk.length > room) {
        this.waiting.push(chunk.subarray(room));
        chunk = chunk.subarray(0, room);
      }
      const inPlace = chunk.buffer === target.buffer && chunk.byteOffset === target.byteOffset + length;
      if (!inPlace) target.set(chunk, length);
      length += chunk.length;
    }
    return length;
  }

  /** The next `length` bytes, or all that are left, in memory of their own. */
  async take(length: number): Promise<Buffer> {
    const { lastPutBack, waiting } = this;
    if (lastPutBack?.length === length && waiting.at(-1) === lastPutBack) {
      waiting.pop();
      return lastPutBack;
    }
    // If the source has ended, allocate only what is left: a short file needs no large buffer.
    const left = this.done ? waiting.reduce((sum, chunk) => sum + chunk.length, 0) : length;
    const bytes = Buffer.allocUnsafeSlow(Math.min(length, left));
    return bytes.subarray(0, await this.fill(bytes));
  }

  /** Like `take`, but the bytes will be read again. */
  async peek(length: number): Promise<Buffer> {
    const bytes = await this.take(length);
    this.putBack(bytes);
    return bytes;
  }

  putBack(bytes: Buffer): void {
    this.lastPutBack = bytes;
    this.waiting.push(bytes);
  }

  async close(): Promise<void> {
    this.waiting.length = 0;
    const wasOpen = !this.done;
    this.done = true;
    if (wasOpen) await this.chunks.return?.();
    await this.upstream?.close();
  }
}
