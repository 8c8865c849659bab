// Finds all matches in a text, by backtracking that never tries an instruction twice at one position.
// What has failed is remembered from one match to the next, so the time for all of them together is linear.
import { BadValue } from "../../base/errors.ts";
import { type CharacterTest, MATCH, memoized, NONE, type Program } from "./program.ts";

/** For the stack, and again for the visited set. */
const MAX_MEBIBYTES = 256;
const MAX_BYTES = MAX_MEBIBYTES * 1024 * 1024;
const FIRST_LENGTH = 1024;
/** The numbers in an entry of the stack. */
const ENTRY = 3;

export class Search {
  /** Where the last match and its groups start and end. NONE for a group that took no part. */
  readonly slots: Int32Array;
  private readonly program: Program;
  /** False for a character with which no match begins. */
  private readonly mayStart: CharacterTest;
  /** An instruction's bit in a row of `visited`. Only one that several others lead to can be reached twice. */
  private readonly bits: Int32Array;
  private readonly rowBytes: number;
  /** A row for each position from `firstRow`. Only the first `usedBytes` can be set. */
  private visited = new Uint8Array(FIRST_LENGTH);
  private firstRow = 0;
  private usedBytes = 0;
  /** Entries are [instruction, first position, last position] to try, or [~slot, position, position] to restore. */
  private stack = new Int32Array(FIRST_LENGTH * ENTRY);

  constructor(program: Program, groupCount: number) {
    const ways = new Int32Array(program.instructions.length);
    for (const target of [program.start, ...program.instructions.flatMap(({ next, otherwise }) => [next, otherwise])]) {
      if (target > MATCH) ways[target]++;
    }
    const first = program.closure([program.start], () => true);
    this.mayStart = memoized((point) =>
      first.some((index) => index === MATCH || program.instructions[index].test?.(point)),
    );
    let bitCount = 0;
    this.program = program;
    this.bits = ways.map((count) => (count > 1 ? bitCount++ : NONE));
    this.rowBytes = Math.ceil(bitCount / 8);
    this.slots = new Int32Array(2 * groupCount + 2);
  }

  /** Calls `found` with `slots` set for each match, leftmost first. Groups past `lastGroup` are not recorded. */
  forEachMatch(text: string, lastGroup: number, found: () => void): void {
    const { slots } = this;
    try {
      slots.fill(NONE);
      for (let start = 0; start <= text.length; ) {
        const point = pointAt(text, start);
        const end = point === NONE || this.mayStart(point) ? this.matchAt(text, start, 2 * lastGroup + 1) : NONE;
        if (end !== NONE) {
          slots[0] = start;
          slots[1] = end;
          found();
          if (lastGroup > 0) slots.fill(NONE);
          // The way to this match is marked too, but has not failed. The next match can meet it only at its end.
          const row = (end - this.firstRow) * this.rowBytes;
          for (let at = row; at < row + this.rowBytes && at < this.usedBytes; at++) this.visited[at] = 0;
        }
        start = end > start ? end : start + (point > 0xffff ? 2 : 1);
      }
    } finally {
      if (this.stack.length > FIRST_LENGTH * ENTRY) this.stack = new Int32Array(FIRST_LENGTH * ENTRY);
      if (this.visited.length > FIRST_LENGTH) this.visited = new Uint8Array(FIRST_LENGTH);
      else this.visited.fill(0, 0, this.usedBytes);
      this.firstRow = this.usedBytes = 0;
    }
  }

  /** Gives the end of the preferred match that begins at `start`, or NONE. */
  private matchAt(text: string, start: number, lastSlot: number): number {
    const { slots, bits } = this;
    const { instructions } = this.program;
    let top = 0;
    let at = start;
    for (let index = this.program.start; index !== MATCH; ) {
      const { next, test, holds, slot, otherwise } = instructions[index];
      const point = pointAt(text, at);
      let passes = true;
      if (bits[index] !== NONE && !this.visit(bits[index], at, start)) passes = false;
      else if (test) {
        passes = point !== NONE && test(point);
        at += point > 0xffff ? 2 : 1;
      } else if (holds) passes = holds(at > 0 ? text.charCodeAt(at - 1) : NONE, point);
      else if (otherwise !== NONE) {
        const first = instructions[otherwise].test;
        if (!first || (point !== NONE && first(point))) top = this.push(top, otherwise, at);
      } else if (slot <= lastSlot) {
        top = this.push(top, ~slot, slots[slot]);
        slots[slot] = at;
      }
      index = passes ? next : NONE;
      while (index < 0) {
        if (top === 0) return NONE;
        const { stack } = this;
        index = stack[top - 3];
        at = stack[top - 1]--;
        if (at === stack[top - 2]) top -= ENTRY;
        if (index < 0) slots[~index] = at;
      }
    }
    return at;
  }

  /** Gives the new top. Consecutive positions share an entry, so that `.*` needs one however long the text. */
  private push(top: number, index: number, at: number): number {
    if (top > 0 && this.stack[top - 3] === index && this.stack[top - 1] === at - 1) {
      this.stack[top - 1] = at;
      return top;
    }
    if (top + ENTRY > this.stack.length) {
      const larger = new Int32Array(bytesFor((top + ENTRY) * 4) / 4);
      larger.set(this.stack);
      this.stack = larger;
    }
    this.stack[top] = index;
    this.stack[top + 1] = this.stack[top + 2] = at;
    return top + ENTRY;
  }

  /** Marks an instruction at a position, and tells whether this is its first visit. */
  private visit(bit: number, at: number, start: number): boolean {
    if ((at - this.firstRow + 1) * this.rowBytes > this.visited.length) this.moveRows(start, at);
    const byte = (at - this.firstRow) * this.rowBytes + (bit >> 3);
    const mask = 1 << (bit & 7);
    if (this.visited[byte] & mask) return false;
    this.visited[byte] |= mask;
    if (byte >= this.usedBytes) this.usedBytes = byte + 1;
    return true;
  }

  /** Makes room for the row of `at`, and drops the rows before `start`, which no match can reach any more. */
  private moveRows(start: number, at: number): void {
    const live = this.visited.subarray((start - this.firstRow) * this.rowBytes, this.usedBytes);
    this.visited = new Uint8Array(Math.max(FIRST_LENGTH, bytesFor((at - start + 1) * this.rowBytes)));
    this.visited.set(live);
    this.firstRow = start;
    this.usedBytes = live.length;
  }
}

function pointAt(text: string, at: number): number {
  return at < text.length ? (text.codePointAt(at) as number) : NONE;
}

/** Twice what is needed, so that copying takes linear time in all. */
function bytesFor(needed: number): number {
  if (2 * needed <= MAX_BYTES) return 2 * needed;
  const message = `replacePattern() would need more than the limit of ${MAX_MEBIBYTES} MiB to follow one match`;
  const fault = new BadValue(message, "Shorten the cell, or use a pattern whose matches are shorter.", "TEXT_TOO_LONG");
  // As with the length of a text, setting such rows aside one by one could take hours.
  fault.fatal = true;
  throw fault;
}
