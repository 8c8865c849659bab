import { Block, copyBytes, type Row, type Slot, sameBytes } from "./row.ts";

/** UTF-8 never holds this byte. */
const SEPARATOR = 0xff;
const MAX_TEXT_BYTES = 2 ** 30;
/** Differs from one process to the next, so that no file can be made whose keys all collide. */
const SEED = (Math.random() * 2 ** 32) | 0;

/** Numbers the distinct keys of rows as they first appear, in a fraction of the memory that a Map would take. */
export class KeyTable {
  size = 0;
  private readonly slots: readonly Slot[];
  private readonly memory: number;
  /** Every key, end to end, and behind them the one being looked for. */
  private text = Block.allocate(64);
  private starts = new Int32Array(9);
  /** Pairs of a hash and a key's number + 1, in open addressing. */
  private buckets = new Int32Array(32);

  constructor(slots: readonly Slot[], memory: number) {
    this.slots = slots;
    this.memory = memory;
  }

  /** -1 for a new key once the table is full. */
  numberOf(row: Row): number {
    const start = this.starts[this.size];
    const end = this.append(row, start);
    const { bytes } = this.text;
    const { buckets, starts } = this;
    let hash = SEED;
    for (let i = start; i < end; i++) hash = Math.imul(hash ^ bytes[i], 0x5bd1e995) ^ (hash >>> 15);
    let at = firstBucket(hash, buckets);
    for (; buckets[at + 1] !== 0; at = (at + 2) & (buckets.length - 1)) {
      const known = buckets[at + 1] - 1;
      if (buckets[at] !== hash || starts[known + 1] - starts[known] !== end - start) continue;
      if (sameBytes(bytes, starts[known], bytes, start, end - start)) return known;
    }
    if (start > MAX_TEXT_BYTES || start + buckets.byteLength + starts.byteLength > this.memory) return -1;
    buckets[at] = hash;
    buckets[at + 1] = ++this.size;
    starts[this.size] = end;
    if (this.size === starts.length - 1) this.grow();
    return this.size - 1;
  }

  private append(row: Row, start: number): number {
    let end = start;
    for (const slot of this.slots) {
      if (slot.column >= 0) {
        const length = row.lengthOf(slot.column);
        copyBytes(row.block.view, row.startOf(slot.column), length, this.room(end, length).view, end);
        end += length;
      } else {
        const key = slot.keyIn(row);
        end += this.room(end, key.length * 3).bytes.write(key, end);
      }
      this.text.bytes[end++] = SEPARATOR;
    }
    return end;
  }

  private room(used: number, length: number): Block {
    const old = this.text;
    if (used + length + 16 > old.bytes.length) {
      this.text = Block.allocate(Math.ceil((used + length) * 1.5));
      old.bytes.copy(this.text.bytes, 0, 0, used);
    }
    return this.text;
  }

  private grow(): void {
    const starts = new Int32Array(this.size * 2 + 1);
    starts.set(this.starts);
    this.starts = starts;
    const old = this.buckets;
    const buckets = new Int32Array(old.length * 2);
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let at = firstBucket(old[from], buckets);
      while (buckets[at + 1] !== 0) at = (at + 2) & (buckets.length - 1);
      buckets[at] = old[from];
      buckets[at + 1] = old[from + 1];
    }
    this.buckets = buckets;
  }
}

function firstBucket(hash: number, buckets: Int32Array): number {
  return ((hash ^ (hash >>> 16)) << 1) & (buckets.length - 1);
}
