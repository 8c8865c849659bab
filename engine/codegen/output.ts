/** Small enough to stay in the processor's cache, large enough that handing it on costs little. */
const CHUNK_BYTES = 192 * 1024;
/** Copies go eight bytes at a time, and may run over. */
const WRITE_SLACK = 16;
const MOST_SPARE = 3;
const spare: Buffer[] = [];

/** Constant markup, encoded once. */
export class Literal {
  readonly text: string;
  readonly length: number;
  /** UTF-8 and zeros never spell a NaN, whose bits might not survive the trip. */
  readonly words: Float64Array;

  constructor(text: string) {
    const bytes = Buffer.from(text);
    const padded = Buffer.concat([bytes], (bytes.length + 7) & ~7);
    this.text = text;
    this.length = bytes.length;
    this.words = Float64Array.from({ length: padded.length / 8 }, (_, word) => padded.readDoubleLE(word * 8));
  }

  /** Gives the position behind it. */
  copyTo(view: DataView, at: number): number {
    const { words } = this;
    for (let i = 0; i < words.length; i++) view.setFloat64(at + i * 8, words[i], true);
    return at + this.length;
  }
}

/** The bytes of one output that have not been handed on yet. */
export class Output {
  bytes: Buffer = spare.pop() ?? Buffer.allocUnsafeSlow(4096);
  view: DataView = new DataView(this.bytes.buffer);
  position = 0;
  /** How many bytes came before these. */
  taken = 0;
  lastTakenByte = 0;

  get length(): number {
    return this.taken + this.position;
  }

  get isFull(): boolean {
    return this.position >= CHUNK_BYTES;
  }

  get lastByte(): number {
    return this.position > 0 ? this.bytes[this.position - 1] : this.lastTakenByte;
  }

  /** In JSON: the array or object that is being written has no entry yet. */
  get followsBracket(): boolean {
    const { lastByte } = this;
    return lastByte === 0x5b || lastByte === 0x7b;
  }

  /** Makes room for so many more bytes. It may replace `bytes` and `view`. */
  reserve(count: number): void {
    if (this.position + count + WRITE_SLACK > this.bytes.length) this.grow(count);
  }

  literal(literal: Literal): void {
    this.reserve(literal.length);
    this.position = literal.copyTo(this.view, this.position);
  }

  /** Takes back all that was written since the output had this length. */
  rewind(length: number): void {
    this.position = Math.max(0, length - this.taken);
  }

  /** The bytes so far. They are valid until the next write. */
  take(): Buffer {
    const chunk = this.bytes.subarray(0, this.position);
    this.lastTakenByte = this.lastByte;
    this.taken += this.position;
    this.position = 0;
    return chunk;
  }

  /** Counts bytes that went straight to the outlet, behind all that was taken. */
  bypass(chunk: Uint8Array): void {
    this.taken += chunk.length;
    this.lastTakenByte = chunk[chunk.length - 1];
  }

  append(chunk: Uint8Array): void {
    this.reserve(chunk.length);
    this.bytes.set(chunk, this.position);
    this.position += chunk.length;
  }

  /** Leaves its memory to a later output, since fresh pages for each range of a file would cost more than filling them. */
  retire(): void {
    if (spare.length < MOST_SPARE && this.bytes.length <= 4 * CHUNK_BYTES) spare.push(this.bytes);
  }

  private grow(count: number): void {
    const old = this.bytes;
    this.bytes = Buffer.allocUnsafeSlow(Math.max(old.length * 2, this.position + count + WRITE_SLACK));
    this.view = new DataView(this.bytes.buffer);
    old.copy(this.bytes, 0, 0, this.position);
  }
}
