// Hash tables whose keys are bytes, so that a cell can be looked up without making a string of it.
import { sameBytes } from "./bytes.ts";

/** Differs from one process to the next, so that no file can be made whose keys all collide. */
const SEED = (Math.random() * 2 ** 32) | 0;
/** Offsets are 32-bit numbers. */
const MAX_TEXT_BYTES = 2 ** 30;

const MAX_CACHED_KEYS = 16_384;
/** How many keys to `expect` before each `prefetch`. */
export const PREFETCHED_KEYS = 128;

export const NOT_FOUND = -1;

/** Numbers distinct keys from 0 as they first appear, in a fraction of the memory that a Map would take. */
export class ByteKeys {
  size = 0;
  private readonly memoryLimit: number;
  /** Every key, end to end. */
  private text = new Uint8Array(64);
  private starts = new Int32Array(9);
  /** Pairs of a hash and a key's number + 1, in open addressing. At most half are in use. */
  private buckets = new Int32Array(32);

  private expected: Int32Array | undefined = undefined;
  private expectedCount = 0;
  /** Only there so that the compiler cannot drop the reads of `prefetch`. */
  protected prefetched = 0;

  constructor(memoryLimit = Infinity) {
    this.memoryLimit = memoryLimit;
  }

  find(bytes: Uint8Array, start: number, end: number): number {
    return this.buckets[this.bucketOf(hashOf(bytes, start, end), bytes, start, end) + 1] - 1;
  }

  /** The key's number, which is the next one if it is new. Once the memory is used up, a new key is NOT_FOUND. */
  add(bytes: Uint8Array, start: number, end: number): number {
    const hash = hashOf(bytes, start, end);
    const bucket = this.bucketOf(hash, bytes, start, end);
    const { buckets, starts } = this;
    if (buckets[bucket + 1] !== 0) return buckets[bucket + 1] - 1;

    const used = starts[this.size];
    if (used > MAX_TEXT_BYTES || used + buckets.byteLength + starts.byteLength > this.memoryLimit) return NOT_FOUND;
    if (used + end - start > this.text.length) this.growText(used + end - start);
    const { text } = this;
    for (let at = start; at < end; at++) text[used + at - start] = bytes[at];
    buckets[bucket] = hash;
    buckets[bucket + 1] = ++this.size;
    starts[this.size] = used + end - start;
    if (this.size === starts.length - 1) this.growTable();
    return this.size - 1;
  }

  /** Whether the table has outgrown the processor's cache, so that `expect` and `prefetch` save time. */
  isLarge(): boolean {
    return this.size > MAX_CACHED_KEYS;
  }

  /** Notes a key that is about to be looked up. */
  expect(bytes: Uint8Array, start: number, end: number): void {
    this.expected ??= new Int32Array(PREFETCHED_KEYS);
    this.expected[this.expectedCount++] = hashOf(bytes, start, end);
  }

  /** Reads the memory that the expected keys will need. In a tight loop, the processor waits for many reads at once. */
  prefetch(): void {
    const { expected, expectedCount: count, buckets, starts, text } = this;
    if (!expected) return;
    let all = 0;
    for (let i = 0; i < count; i++) expected[i] = buckets[firstBucket(expected[i], buckets) + 1];
    for (let i = 0; i < count; i++) expected[i] = starts[expected[i]];
    for (let i = 0; i < count; i++) all |= text[expected[i] > 0 ? expected[i] - 1 : 0];
    this.prefetched = all;
    this.expectedCount = 0;
  }

  /** The bucket that holds the key, or else the free one where it belongs. */
  private bucketOf(hash: number, bytes: Uint8Array, start: number, end: number): number {
    const { buckets, starts } = this;
    let bucket = firstBucket(hash, buckets);
    for (; buckets[bucket + 1] !== 0; bucket = (bucket + 2) & (buckets.length - 1)) {
      if (buckets[bucket] !== hash) continue;
      const number = buckets[bucket + 1] - 1;
      const length = starts[number + 1] - starts[number];
      if (length === end - start && sameBytes(this.text, starts[number], bytes, start, length)) break;
    }
    return bucket;
  }

  private growText(needed: number): void {
    const old = this.text;
    this.text = new Uint8Array(Math.ceil(needed * 1.5));
    this.text.set(old);
  }

  private growTable(): void {
    const starts = new Int32Array(this.size * 2 + 1);
    starts.set(this.starts);
    this.starts = starts;
    const old = this.buckets;
    const buckets = new Int32Array(old.length * 2);
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let bucket = firstBucket(old[from], buckets);
      while (buckets[bucket + 1] !== 0) bucket = (bucket + 2) & (buckets.length - 1);
      buckets[bucket] = old[from];
      buckets[bucket + 1] = old[from + 1];
    }
    this.buckets = buckets;
  }
}

function hashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = SEED;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x5bd1e995) ^ (hash >>> 15);
  return hash;
}

function firstBucket(hash: number, buckets: Int32Array): number {
  return ((hash ^ (hash >>> 16)) << 1) & (buckets.length - 1);
}

/** A map of texts as a function of a cell's bytes. */
export function byteLookup<T>(
  entries: Iterable<[string, T]>,
): (bytes: Uint8Array, start: number, end: number) => T | undefined {
  const keys = new ByteKeys();
  const values: T[] = [];
  for (const [text, value] of entries) {
    const key = Buffer.from(text);
    values[keys.add(key, 0, key.length)] = value;
  }
  return (bytes, start, end) => {
    const number = keys.find(bytes, start, end);
    return number === NOT_FOUND ? undefined : values[number];
  };
}
