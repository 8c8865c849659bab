// Finds the cells of ordinary records, sixteen bytes at a time, and stops at whatever is out of the ordinary.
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

/** The next byte that may have a class. A line feed stands behind the input, so there always is one. */
function nextMarked(from: i32, lowHalves: v128, highHalves: v128, half: v128): i32 {
  let at = from;
  let marked = 0;
  do {
    const bytes = v128.load(at, K.TEXT);
    const low = i8x16.swizzle(lowHalves, v128.and(bytes, half));
    const high = i8x16.swizzle(highHalves, v128.and(i16x8.shr_u(bytes, 4), half));
    marked = i8x16.bitmask(i8x16.eq(v128.and(low, high), i8x16.splat(0))) ^ 0xffff;
    at += 16;
  } while (marked === 0);
  return at - 16 + ctz(marked);
}

function isNarrowSpace(byte: i32): bool {
  return byte === 0x20 || byte === 0x09 || byte === 0x0b || byte === 0x0c;
}

/** The length of the white space at `at`, or 0. The twin of `spaceAt` in the reader. */
function spaceAt(at: i32): i32 {
  const first = byteAt(at);
  if (first < 0x80) return isNarrowSpace(first) ? 1 : 0;
  if (first === 0xc2) return byteAt(at + 1) === 0xa0 ? 2 : 0;
  const three = (first << 16) | (byteAt(at + 1) << 8) | byteAt(at + 2);
  if (three >= 0xe28080 && three <= 0xe2808a) return 3;
  if (three === 0xe19a80 || three === 0xe280a8 || three === 0xe280a9 || three === 0xe280af) return 3;
  return three === 0xe2819f || three === 0xe38080 || three === 0xefbbbf ? 3 : 0;
}

/** A delimiter is never one of the spaces. */
function afterSpaces(from: i32, delimiter: i32): i32 {
  let at = from;
  while (byteAt(at) !== delimiter && spaceAt(at) > 0) at += spaceAt(at);
  return at;
}

function beforeSpaces(start: i32, end: i32): i32 {
  let last = end;
  while (last > start) {
    if (isNarrowSpace(byteAt(last - 1))) last -= 1;
    else if (last - 2 >= start && spaceAt(last - 2) === 2) last -= 2;
    else if (last - 3 >= start && spaceAt(last - 3) === 3) last -= 3;
    else break;
  }
  return last;
}

/** Copies a quoted cell's text to `target` with one quote for each two, and gives the end of the copy. */
function undouble(start: i32, end: i32, target: i32, quote: i32): i32 {
  let to = target;
  for (let at = start; at < end; at++) {
    const byte = byteAt(at);
    store<u8>(to++, byte, K.TEXT);
    if (byte === quote) at++;
  }
  return to;
}

/** Adds whole records to `cells` and `records`, and says why it stopped. */
export function scan(): i32 {
  const delimiter = register(K.DELIMITER);
  const quote = register(K.QUOTE);
  const cells = register(K.CELLS_ADDRESS);
  const end = register(K.END);
  const lowHalves = v128.load(K.CLASSES + K.LOW_NIBBLES);
  const highHalves = v128.load(K.CLASSES + K.HIGH_NIBBLES);
  const half = i8x16.splat(0x0f);

  while (register(K.AT) < register(K.STOP)) {
    const recordStart = register(K.AT);
    if (register(K.COUNT) * RECORD_SIZE === register(K.RECORDS_LENGTH)) return K.FULL;
    if (byteAt(recordStart) === register(K.COMMENT)) return K.NEEDS_FALLBACK;
    let at = recordStart;
    let cell = register(K.CELL_AT);
    let scratch = register(K.SCRATCH_AT);
    let lines = 1;
    // The flags and lengths of all cells, or-ed. It stays 0 for a line of bare separators.
    let seen = 0;

    do {
      if (cell === register(K.CELLS_LENGTH)) return K.FULL;
      const cellStart = at;
      let flags = 0;
      let quoted = false;
      if (classOf(K.EDGE, byteAt(at)) & K.MAY_OPEN) {
        if (byteAt(at) !== quote) at = afterSpaces(at, delimiter);
        quoted = byteAt(at) === quote;
      }
      let start = at;
      let length = 0;

      if (quoted) {
        start = ++at;
        // It may be a formula that was made safe.
        if (byteAt(at) === APOSTROPHE) flags = CELL_SUSPECT;
        let doubled = false;
        while (true) {
          at = inline.always(nextMarked(at, lowHalves, highHalves, half));
          const byte = byteAt(at++);
          const kind = classOf(K.QUOTED, byte);
          flags |= kind;
          if (kind < K.STOPS) continue;
          if (byte === quote) {
            if (byteAt(at) !== quote) break;
            if (!register(K.DOUBLING)) return K.NEEDS_FALLBACK;
            doubled = true;
            at++;
          } else if (byte === LF) {
            if (at > end) return K.INCOMPLETE;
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
        if (byteAt(at) !== delimiter) {
          if (register(K.TRIM)) at = afterSpaces(at, delimiter);
          if (classOf(0, byteAt(at)) < K.STOPS) return K.NEEDS_FALLBACK;
        }
        seen |= 1 << LENGTH_SHIFT;
      } else {
        while (true) {
          at = inline.always(nextMarked(at, lowHalves, highHalves, half));
          flags |= classOf(0, byteAt(at));
          if (flags >= K.STOPS) break;
          at++;
        }
        length = at - start;
        if (classOf(K.EDGE, load<u8>(at, K.TEXT - 1)) & K.MAY_END_SPACE) length = beforeSpaces(start, at) - start;
      }

      if (at - cellStart > register(K.MAX_CELL_BYTES)) return K.NEEDS_FALLBACK;
      const lengthAndFlags = (length << LENGTH_SHIFT) | (flags & CELL_FLAGS);
      store<i32>(cells + (cell << 2), start);
      store<i32>(cells + (cell << 2), lengthAndFlags, 4);
      cell += CELL_SIZE;
      seen |= lengthAndFlags;
    } while (byteAt(at++) === delimiter);

    const recordEnd = at - 1;
    if (byteAt(recordEnd) === CR && byteAt(at) === LF) at++;
    if (at > end) return K.INCOMPLETE;
    const cellCount = (cell - register(K.CELL_AT)) / CELL_SIZE;
    if (recordEnd - recordStart > register(K.MAX_RECORD_BYTES) || cellCount > register(K.MAX_COLUMNS))
      return K.NEEDS_FALLBACK;
    if (seen !== 0) {
      const record = register(K.RECORDS_ADDRESS) + register(K.COUNT) * RECORD_SIZE * 4;
      store<i32>(record, register(K.CELL_AT), RECORD_CELLS_AT * 4);
      store<i32>(record, cellCount, RECORD_CELL_COUNT * 4);
      store<i32>(record, recordStart, RECORD_START * 4);
      store<i32>(record, recordEnd, RECORD_END * 4);
      store<i32>(record, register(K.LINE), RECORD_LINE * 4);
      store<i32>(record, seen & CELL_FLAGS, RECORD_FLAGS * 4);
      setRegister(K.COUNT, register(K.COUNT) + 1);
      setRegister(K.CELL_AT, cell);
      setRegister(K.SCRATCH_AT, scratch);
    }
    setRegister(K.AT, at);
    setRegister(K.LINE, register(K.LINE) + lines);
  }
  return K.AT_STOP;
}
