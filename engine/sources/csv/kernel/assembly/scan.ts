// Finds the cells of well-formed records. This is AssemblyScript; `npm run kernel` compiles it to ../binary.ts.
// `buildIndex` lists the special bytes (delimiters, quotes, line ends, and bytes that give a cell a flag) with SIMD,
// and `scan` walks that list. A line feed always follows the input, so no loop needs to check for the end of it.
import {
  CELL_FLAGS,
  CELL_NEEDS_ESCAPE,
  CELL_SIZE,
  CELL_SUSPECT,
  LENGTH_SHIFT,
  RECORD_CELL_COUNT,
  RECORD_CELLS_AT,
  RECORD_END,
  RECORD_FLAGS,
  RECORD_LINE,
  RECORD_SIZE,
  RECORD_START,
} from "../../../record-layout";
import * as K from "../memory-map";

const LF = 0x0a;
const CR = 0x0d;
const APOSTROPHE = 0x27;

function register(index: i32): i32 {
  return load<i32>(index << 2);
}

function setRegister(index: i32, value: i32): void {
  store<i32>(index << 2, value);
}

function byteAt(at: i32): i32 {
  return load<u8>(at, K.TEXT);
}

function classOf(table: i32, byte: i32): i32 {
  return load<u8>(table + byte, K.CLASSES);
}

/** A bit for each of the 16 bytes from `at` that is not special. */
function plainBits(at: i32, lowNibbles: v128, highNibbles: v128, nibble: v128): u64 {
  const bytes = v128.load(at, K.TEXT);
  const low = i8x16.swizzle(lowNibbles, v128.and(bytes, nibble));
  const high = i8x16.swizzle(highNibbles, v128.and(i16x8.shr_u(bytes, 4), nibble));
  return <u32>i8x16.bitmask(i8x16.eq(v128.and(low, high), i8x16.splat(0)));
}

/** Stores the positions of the lowest four bits, and returns the other bits. If there are fewer, the rest is junk. */
function storeFour(entry: i32, at: i32, bits: u64): u64 {
  const second = bits & (bits - 1);
  const third = second & (second - 1);
  const fourth = third & (third - 1);
  store<i32>(entry, at + <i32>ctz(bits));
  store<i32>(entry, at + <i32>ctz(second), 4);
  store<i32>(entry, at + <i32>ctz(third), 8);
  store<i32>(entry, at + <i32>ctz(fourth), 12);
  return fourth & (fourth - 1);
}

/** Fills the index from `from` on, with at least one position. The end of the input is added as a sentinel. */
function buildIndex(from: i32): void {
  const lowNibbles = v128.load(K.CLASSES + K.LOW_NIBBLES);
  const highNibbles = v128.load(K.CLASSES + K.HIGH_NIBBLES);
  const nibble = v128.load(K.CLASSES + K.NIBBLE_MASK);
  const limit = min(from + K.INDEXED_BYTES, register(K.END));
  let indexEnd = K.INDEX;
  for (let at = from; at < limit || indexEnd === K.INDEX; at += 64) {
    let bits = ~(
      inline.always(plainBits(at, lowNibbles, highNibbles, nibble)) |
      (inline.always(plainBits(at + 16, lowNibbles, highNibbles, nibble)) << 16) |
      (inline.always(plainBits(at + 32, lowNibbles, highNibbles, nibble)) << 32) |
      (inline.always(plainBits(at + 48, lowNibbles, highNibbles, nibble)) << 48)
    );
    let entry = indexEnd;
    indexEnd += (<i32>popcnt(bits)) << 2;
    // Storing too many costs less than a mispredicted branch, and the next round overwrites the junk.
    do {
      bits = inline.always(storeFour(entry, at, bits));
      bits = inline.always(storeFour(entry + 16, at, bits));
      bits = inline.always(storeFour(entry + 32, at, bits));
      entry += 48;
    } while (bits !== 0);
  }
  store<i32>(indexEnd, register(K.END));
}

/** The first entry of the index, from `entry` on, for a byte at or after `at`. Refills the index if it is used up. */
function seek(entry: i32, at: i32): i32 {
  let next = entry;
  while (load<i32>(next) < at) next += 4;
  if (load<i32>(next) !== register(K.END)) return next;
  buildIndex(at);
  return K.INDEX;
}

function mayStartWithQuoteOrSpace(cellStart: i32): i32 {
  return load<u8>(byteAt(cellStart), K.CLASSES + K.EDGE) & K.MAY_START_QUOTE_OR_SPACE;
}

function mayEndWithSpace(cellEnd: i32): i32 {
  return load<u8>(load<u8>(cellEnd, K.TEXT - 1), K.CLASSES + K.EDGE) & K.MAY_END_SPACE;
}

function isAsciiSpace(byte: i32): bool {
  return byte === 0x20 || byte === 0x09 || byte === 0x0b || byte === 0x0c;
}

/** The length of the white space at `at`, or 0. It must agree with `spaceAt` in csv/spaces.ts. */
function spaceAt(at: i32): i32 {
  const first = byteAt(at);
  if (first < 0x80) return isAsciiSpace(first) ? 1 : 0;
  if (first === 0xc2) return byteAt(at + 1) === 0xa0 ? 2 : 0;
  const three = (first << 16) | (byteAt(at + 1) << 8) | byteAt(at + 2);
  if (three >= 0xe28080 && three <= 0xe2808a) return 3;
  if (three === 0xe19a80 || three === 0xe280a8 || three === 0xe280a9 || three === 0xe280af) return 3;
  return three === 0xe2819f || three === 0xe38080 || three === 0xefbbbf ? 3 : 0;
}

/** Stops at the delimiter, which may itself be a space or a tab. */
function afterSpaces(from: i32, delimiter: i32): i32 {
  let at = from;
  while (byteAt(at) !== delimiter && spaceAt(at) > 0) at += spaceAt(at);
  return at;
}

function beforeSpaces(start: i32, end: i32): i32 {
  let last = end;
  while (last > start) {
    if (isAsciiSpace(byteAt(last - 1))) last -= 1;
    else if (last - 2 >= start && spaceAt(last - 2) === 2) last -= 2;
    else if (last - 3 >= start && spaceAt(last - 3) === 3) last -= 3;
    else break;
  }
  return last;
}

/** Copies a quoted cell's text to `target` with each doubled quote made single, and returns the end of the copy. */
function undouble(start: i32, end: i32, target: i32, quote: i32): i32 {
  const quotes = i8x16.splat(<i8>quote);
  let to = target;
  let at = start;
  // Sixteen bytes are copied each time, and kept up to the first quote among them.
  while (at + 16 <= end) {
    const bytes = v128.load(at, K.TEXT);
    v128.store(to, bytes, K.TEXT);
    const found = i8x16.bitmask(i8x16.eq(bytes, quotes));
    const kept = found === 0 ? 16 : ctz(found) + 1;
    to += kept;
    at += found === 0 ? kept : kept + 1;
  }
  for (; at < end; at++) {
    const byte = byteAt(at);
    store<u8>(to++, byte, K.TEXT);
    if (byte === quote) at++;
  }
  return to;
}

/** Adds whole records to `cells` and `records`, and returns why it stopped. */
export function scan(): i32 {
  const delimiter = register(K.DELIMITER);
  // The loop for plain cells does not check their length, which is below INDEXED_BYTES. A lower limit turns it off.
  const plainCellEnd = register(K.MAX_CELL_BYTES) >= K.INDEXED_BYTES ? delimiter : -1;
  // The entry for the first special byte from `at` on. The index starts out empty.
  let entry = K.INDEX;
  store<i32>(entry, register(K.END));

  while (register(K.AT) < register(K.STOP)) {
    let at = register(K.AT);
    if (register(K.COUNT) * RECORD_SIZE === register(K.RECORDS_LENGTH)) return K.FULL;
    if (byteAt(at) === register(K.COMMENT)) return K.NEEDS_FALLBACK;
    const cellsEnd = register(K.CELLS_ADDRESS) + (register(K.CELLS_LENGTH) << 2);
    let cell = register(K.CELLS_ADDRESS) + (register(K.CELL_AT) << 2);
    let scratch = register(K.SCRATCH_AT);
    let lines = 1;
    // The flags and lengths of all cells, or-ed together. It stays 0 for a line of nothing but delimiters.
    let combined = 0;

    do {
      // Most cells are plain: no quotes, no padding, and the next special byte is the delimiter.
      while (true) {
        if (cell === cellsEnd) return K.FULL;
        const cellEnd = load<i32>(entry);
        if (byteAt(cellEnd) !== plainCellEnd) break;
        if (mayStartWithQuoteOrSpace(at) | mayEndWithSpace(cellEnd)) break;
        const lengthAndFlags = (cellEnd - at) << LENGTH_SHIFT;
        store<i32>(cell, at);
        store<i32>(cell, lengthAndFlags, 4);
        combined |= lengthAndFlags;
        cell += CELL_SIZE * 4;
        entry += 4;
        at = cellEnd + 1;
      }

      const quote = register(K.QUOTE);
      const cellStart = at;
      let flags = 0;
      if (mayStartWithQuoteOrSpace(at) && byteAt(at) !== quote) at = afterSpaces(at, delimiter);
      let start = at;
      let length = 0;

      if (byteAt(at) === quote) {
        start = ++at;
        // The apostrophe may be there to stop a spreadsheet from running a formula.
        if (byteAt(at) === APOSTROPHE) flags = CELL_SUSPECT;
        let doubled = false;
        while (true) {
          entry = inline.always(seek(entry, at));
          at = load<i32>(entry);
          entry += 4;
          const byte = byteAt(at++);
          const kind = classOf(K.QUOTED, byte);
          flags |= kind;
          if (kind < K.MAY_END_CELL) continue;
          if (byte === quote) {
            if (byteAt(at) !== quote) break;
            if (!register(K.DOUBLING)) return K.NEEDS_FALLBACK;
            doubled = true;
            at++;
          } else if (byte === LF) {
            if (at > register(K.END)) return K.INCOMPLETE;
            lines++;
          } else if (byte !== CR) return K.NEEDS_FALLBACK;
          else if (byteAt(at) !== LF) lines++;
          flags |= CELL_NEEDS_ESCAPE;
        }
        length = at - 1 - start;
        if (doubled) {
          const from = start;
          start = scratch;
          scratch = undouble(from, at - 1, scratch, quote);
          length = scratch - start;
        }
        if (classOf(0, byteAt(at)) < K.MAY_END_CELL) {
          if (register(K.TRIM)) at = afterSpaces(at, delimiter);
          if (classOf(0, byteAt(at)) < K.MAY_END_CELL) return K.NEEDS_FALLBACK;
        }
        entry = inline.always(seek(entry, at)) + 4;
        combined |= 1 << LENGTH_SHIFT;
      } else {
        do {
          entry = inline.always(seek(entry, at));
          at = load<i32>(entry);
          entry += 4;
          flags |= classOf(0, byteAt(at++));
        } while (flags < K.MAY_END_CELL);
        length = --at - start;
        if (mayEndWithSpace(at)) length = beforeSpaces(start, at) - start;
      }

      if (at - cellStart > register(K.MAX_CELL_BYTES)) return K.NEEDS_FALLBACK;
      const lengthAndFlags = (length << LENGTH_SHIFT) | (flags & CELL_FLAGS);
      store<i32>(cell, start);
      store<i32>(cell, lengthAndFlags, 4);
      cell += CELL_SIZE * 4;
      combined |= lengthAndFlags;
    } while (byteAt(at++) === delimiter);

    const recordStart = register(K.AT);
    const recordEnd = at - 1;
    if (byteAt(recordEnd) === CR && byteAt(at) === LF) entry = inline.always(seek(entry, at++)) + 4;
    if (at > register(K.END)) return K.INCOMPLETE;
    const cellAt = (cell - register(K.CELLS_ADDRESS)) >> 2;
    const cellCount = (cellAt - register(K.CELL_AT)) / CELL_SIZE;
    if (recordEnd - recordStart > register(K.MAX_RECORD_BYTES)) return K.NEEDS_FALLBACK;
    if (cellCount > register(K.MAX_COLUMNS)) return K.NEEDS_FALLBACK;
    if (combined !== 0) {
      const record = register(K.RECORDS_ADDRESS) + register(K.COUNT) * RECORD_SIZE * 4;
      store<i32>(record, register(K.CELL_AT), RECORD_CELLS_AT * 4);
      store<i32>(record, cellCount, RECORD_CELL_COUNT * 4);
      store<i32>(record, recordStart, RECORD_START * 4);
      store<i32>(record, recordEnd, RECORD_END * 4);
      store<i32>(record, register(K.LINE), RECORD_LINE * 4);
      store<i32>(record, combined & CELL_FLAGS, RECORD_FLAGS * 4);
      setRegister(K.COUNT, register(K.COUNT) + 1);
      setRegister(K.CELL_AT, cellAt);
      setRegister(K.SCRATCH_AT, scratch);
    }
    setRegister(K.AT, at);
    setRegister(K.LINE, register(K.LINE) + lines);
  }
  return K.AT_STOP;
}
