/** A source of chunks, read in pieces of the reader's choosing, so that nothing depends on how it was chunked. */
export class Feed {
  private readonly chunks: AsyncIterator<Uint8Array, unknown, Uint8Array>;
  /** What is read but not handed on, the next last. */
  private readonly waiting: Uint8Array[] = [];
  /** The last bytes that were put back, which no source can overwrite. */
  private returned: Buffer | undefined;
  private readonly upstream: Feed | undefined;
  private done = false;

  constructor(source: AsyncIterable<Uint8Array>, upstream?: Feed) {
    this.chunks = source[Symbol.asyncIterator]();
    this.upstream = upstream;
  }

  /** A reader of what `transform` makes of these bytes. Closing it closes this one too. */
  through(transform: (input: Feed) => AsyncIterable<Uint8Array>): Feed {
    return new Feed(transform(this), this);
  }

  /** Fills all of `target` unless the source ends first. A chunk is used up before the next is asked for. */
  async fill(target: Uint8Array): Promise<number> {
    let length = 0;
    while (length < target.length) {
      let chunk = this.waiting.pop();
      if (!chunk) {
        if (this.done) break;
        // A source that can read straight into the room that is left does so, and gives that as its chunk.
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
    const { returned, waiting } = this;
    if (returned?.length === length && waiting.at(-1) === returned) {
      waiting.pop();
      return returned;
    }
    // Once the source has ended, its rest is known, and a short file needs no large buffer.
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
    this.returned = bytes;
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
