// A stable merge sort by keys of bytes, which moves to a temporary file above its share of memory.
// An item is encoded once when it is added and decoded once when it is taken. In between it is only bytes.

import type { Cursor } from "./cursor.ts";
import { arrayCursor, mapCursor } from "./cursor.ts";
import type { KeyWriter } from "./key-writer.ts";
import { PageReader, PageWriter } from "./page.ts";
import type { Block } from "./row.ts";
import type { Codec } from "./spool.ts";
import { Spool } from "./spool.ts";
import type { Workspace } from "./workspace.ts";

/** A record is its whole length and its key's length, as 32-bit numbers, then the key, and then the item. */
const [KEY_LENGTH, KEY] = [4, 8];

interface StoredRecord {
  block: Block;
  at: number;
}

const RECORDS: Codec<StoredRecord> = {
  write: (page, { block, at }) => void page.bytes(block.view, at, block.view.getInt32(at, true)),
  read(page) {
    page.align();
    const record = { block: page.block, at: page.position };
    page.position += page.block.view.getInt32(page.position, true);
    return record;
  },
};

/** A record's index and four bytes of its key must fit the 53 bits of a double. */
const MAX_RUN_RECORDS = 2 ** 21;
/** Each run that is being merged holds one page. */
const MAX_MERGED_RUNS = 256;

const PREFETCHED_RECORDS = 64;

type Run = [from: number, to: number];

export class Sorter<T> {
  private readonly workspace: Workspace;
  private readonly codec: Codec<T>;
  private buffer: PageWriter | undefined;
  private offsets: number[] = [];
  /** How many bytes all the keys in the buffer start with alike. */
  private sharedLength = 0;
  private spool: Spool<StoredRecord> | undefined;
  private runs: Run[] = [];
  /** Only there so that the compiler cannot drop the reads of `prefetch`. */
  protected prefetched = 0;

  constructor(workspace: Workspace, codec: Codec<T>) {
    this.workspace = workspace;
    this.codec = codec;
  }

  add(key: KeyWriter, item: T): void {
    const memory = this.workspace.budget / 4;
    this.buffer ??= new PageWriter(1024, memory);
    const { buffer, offsets } = this;
    buffer.align();
    const at = buffer.length;
    buffer.integer(0).integer(key.length).bytes(key.view, 0, key.length);
    buffer.align();
    this.codec.write(buffer, item);
    buffer.block.view.setInt32(at, buffer.length - at, true);
    if (offsets.length === 0) this.sharedLength = key.length;
    const { bytes } = buffer.block;
    for (let i = 0; i < this.sharedLength; i++) if (bytes[at + KEY + i] !== bytes[KEY + i]) this.sharedLength = i;
    if (offsets.push(at) === MAX_RUN_RECORDS || buffer.length + 24 * offsets.length > memory) this.spill();
  }

  /** Call it once. Its end frees the temporary file. */
  sorted(): Cursor<T> {
    return mapCursor(this.sortedRecords(), ({ block, at }) => {
      const page = new PageReader(block, at + KEY + block.view.getInt32(at + KEY_LENGTH, true));
      page.align();
      return this.codec.read(page);
    });
  }

  private sortedRecords(): Cursor<StoredRecord> {
    if (!this.spool) return this.takeSorted();
    let spool = this.spill();
    this.buffer = undefined;
    let { runs } = this;
    while (runs.length > MAX_MERGED_RUNS) {
      const merged = this.newSpool();
      const longer: Run[] = [];
      for (let i = 0; i < runs.length; i += MAX_MERGED_RUNS) {
        longer.push(writeRun(merged, merge(spool, runs.slice(i, i + MAX_MERGED_RUNS))));
      }
      spool.dispose();
      [spool, runs] = [merged, longer];
    }
    return merge(spool, runs, () => spool.dispose());
  }

  /** The records last until the next is added. */
  private takeSorted(): Cursor<StoredRecord> {
    const { buffer, offsets } = this;
    if (!buffer) return arrayCursor([]);
    const { block } = buffer;
    const sorted = sortOffsets(block, new Int32Array(offsets), this.sharedLength);
    this.offsets = [];
    buffer.length = 0;
    let done = 0;
    const next = (): StoredRecord | undefined => {
      if (done % PREFETCHED_RECORDS === 0) this.prefetch(block, sorted.subarray(done, done + PREFETCHED_RECORDS));
      return done < sorted.length ? { block, at: sorted[done++] } : undefined;
    };
    return { next };
  }

  /** Sorted records lie all over the buffer. In a tight loop, the processor waits for many reads at once. */
  private prefetch({ bytes }: Block, offsets: Int32Array): void {
    let all = 0;
    for (let i = 0; i < offsets.length; i++) {
      for (let ahead = 0; ahead <= 256; ahead += 64) all |= bytes[Math.min(offsets[i] + ahead, bytes.length - 1)];
    }
    this.prefetched = all;
  }

  private spill(): Spool<StoredRecord> {
    this.spool ??= this.newSpool();
    this.runs.push(writeRun(this.spool, this.takeSorted()));
    return this.spool;
  }

  private newSpool(): Spool<StoredRecord> {
    return new Spool(this.workspace, RECORDS, this.workspace.budget / 16);
  }
}

/** So few records are sorted faster by comparing them. */
const MAX_COMPARED = 12;

/** A radix sort, four bytes at a time. Each pass sorts plain numbers, which needs no call for each comparison. */
function sortOffsets(block: Block, offsets: Int32Array, sharedLength: number): Int32Array {
  const { view } = block;
  const packed = new Float64Array(offsets.length);
  const unsorted = new Int32Array(offsets.length);
  const stretches = [{ from: 0, to: offsets.length, depth: sharedLength }];
  for (let stretch = stretches.pop(); stretch; stretch = stretches.pop()) {
    const { from, to, depth } = stretch;
    if (to - from <= MAX_COMPARED) {
      insertionSort(block, offsets, from, to);
      continue;
    }
    let isInOrder = true;
    for (let i = from; i < to; i++) {
      const left = view.getInt32(offsets[i] + KEY_LENGTH, true) - depth;
      const word = view.getUint32(offsets[i] + KEY + depth);
      packed[i] =
        (left >= 4 ? word : left <= 0 ? 0 : (word >>> (32 - 8 * left)) * (1 << (32 - 8 * left))) * MAX_RUN_RECORDS + i;
      unsorted[i] = offsets[i];
      isInOrder &&= i === from || packed[i - 1] < packed[i];
    }
    if (!isInOrder) packed.subarray(from, to).sort();
    for (let start = from, end = from; start < to; start = end) {
      const base = Math.floor(packed[start] / MAX_RUN_RECORDS) * MAX_RUN_RECORDS;
      for (; end < to && packed[end] - base < MAX_RUN_RECORDS; end++) offsets[end] = unsorted[packed[end] - base];
      const goesOn = end - start > 1 && view.getInt32(offsets[start] + KEY_LENGTH, true) > depth + 4;
      if (goesOn) stretches.push({ from: start, to: end, depth: depth + 4 });
    }
  }
  return offsets;
}

function insertionSort(block: Block, offsets: Int32Array, from: number, to: number): void {
  for (let i = from + 1; i < to; i++) {
    const at = offsets[i];
    let place = i;
    for (; place > from && compareKeys(block, offsets[place - 1], block, at) > 0; place--)
      offsets[place] = offsets[place - 1];
    offsets[place] = at;
  }
}

function compareKeys(a: Block, aAt: number, b: Block, bAt: number): number {
  const length = Math.min(a.view.getInt32(aAt + KEY_LENGTH, true), b.view.getInt32(bAt + KEY_LENGTH, true));
  for (let i = KEY; i < KEY + length; i++) {
    const difference = a.bytes[aAt + i] - b.bytes[bAt + i];
    if (difference !== 0) return difference;
  }
  return 0;
}

/** A tournament: each node holds the run whose record wins below it, and on a tie the earlier run wins. */
function merge(spool: Spool<StoredRecord>, runs: Run[], atEnd?: () => void): Cursor<StoredRecord> {
  const cursors = runs.map(([from, to]) => spool.cursor(from, to));
  const size = 2 ** Math.ceil(Math.log2(Math.max(2, runs.length)));
  const heads = Array.from({ length: size }, (_, run) => cursors[run]?.next());
  const winners = Int32Array.from({ length: size * 2 }, (_, node) => node - size);
  const play = (node: number): void => {
    const left = heads[winners[node * 2]];
    const right = heads[winners[node * 2 + 1]];
    const rightWins = right && (!left || compareKeys(left.block, left.at, right.block, right.at) > 0);
    winners[node] = winners[node * 2 + (rightWins ? 1 : 0)];
  };
  for (let node = size - 1; node > 0; node--) play(node);
  return {
    next() {
      const run = winners[1];
      const record = heads[run];
      if (!record) return void atEnd?.();
      heads[run] = cursors[run].next();
      for (let node = (size + run) >> 1; node > 0; node >>= 1) play(node);
      return record;
    },
  };
}

function writeRun<T>(spool: Spool<T>, items: Cursor<T>): Run {
  const from = spool.count;
  for (let item = items.next(); item; item = items.next()) spool.add(item);
  spool.seal();
  return [from, spool.count];
}

export const TEXTS: Codec<string> = { write: (page, text) => page.text(text), read: (page) => page.text() };
