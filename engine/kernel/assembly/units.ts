// Writes whole rows, or whole groups of adjacent rows, in every format. It stops before the first that is not ordinary.
import { CELL_FLAGS, LENGTH_SHIFT } from "../../read/record-layout";
import * as K from "../layout";
import { cellsOf, isEmpty, isSame, readRecord, valuesOf } from "./fields";
import { evaluate, GIVEN_UP, spell } from "./formulas";
import { numberAt, register, setRegister } from "./memory";

/** Most pieces are short, so the first 32 bytes go without a test. It may write that many past the end. */
function copy(from: i32, length: i32, to: i32): i32 {
  v128.store(to, v128.load(from));
  v128.store(to, v128.load(from, 16), 16);
  for (let done = 32; done < length; done += 16) v128.store(to + done, v128.load(from + done));
  return to + length;
}

function markup(op: i32, which: i32, to: i32): i32 {
  return inline.always(copy(numberAt(op, which), numberAt(op, which + 1), to));
}

function copyEscaped(from: i32, length: i32, escapes: i32, target: i32): i32 {
  let to = target;
  for (let at = from; at < from + length; at++) {
    const byte = load<u8>(at);
    const replacement = byte < 0x80 ? load<u64>(escapes + (i32(byte) << 3)) : 0;
    store<u64>(to, replacement ? replacement : byte);
    to += replacement ? i32(replacement >> 56) : 1;
  }
  return to;
}

/** Each format's end waits at the start of the image, until the whole unit is written. */
function writeUnit(first: i32, rowCount: i32): bool {
  let format = 0;
  let to = register(K.OUTPUT_ENDS);
  let limit = register(K.OUTPUT_LIMITS);
  let row = 0;
  let cells = cellsOf(first);
  let content = 0;
  for (let op = register(K.OPS), end = register(K.OPS_END); op < end; op += K.OP_SIZE * 4) {
    const kind = numberAt(op, 0);
    const operand = numberAt(op, K.OP_OPERAND);
    if (to > limit) return false;
    if (kind <= K.WRITE_FORMULA) {
      let text = 0;
      let packed = 0;
      if (kind === K.WRITE_CELL) {
        text = K.TEXT + numberAt(cells, operand);
        packed = numberAt(cells, operand + 1);
      } else {
        const scale = evaluate(operand, row, rowCount);
        if (scale === GIVEN_UP) return false;
        if (scale >= 0) {
          to = markup(op, K.OP_AFTER, spell(scale, markup(op, K.OP_BEFORE, to)));
          content++;
          continue;
        }
        if (scale === K.IS_TEXT) {
          text = valuesOf(row) + numberAt(operand, 1) * K.VALUE_SIZE + K.VALUE_TEXT;
          packed = load<i32>(text - K.VALUE_TEXT, K.VALUE_LENGTH_AND_FLAGS);
        }
      }
      const length = packed >> LENGTH_SHIFT;
      if (length === 0) {
        to = inline.always(markup(op, K.OP_OTHERWISE, to));
        continue;
      }
      if (length * 6 > limit - to) return false;
      to = inline.always(markup(op, K.OP_BEFORE, to));
      if (packed & CELL_FLAGS) to = copyEscaped(text, length, numberAt(op, K.OP_ESCAPES), to);
      else to = inline.always(copy(text, length, to));
      to = inline.always(markup(op, K.OP_AFTER, to));
      content++;
      continue;
    }
    switch (kind) {
      case K.WRITE:
        to = markup(op, K.OP_BEFORE, to);
        break;
      case K.NOTE_CONTENT:
        content++;
        break;
      case K.MARK:
        store<i32>(operand, to);
        store<i32>(operand, content, 4);
        break;
      case K.SETTLE:
        if (content > numberAt(operand, 1)) to = markup(op, K.OP_BEFORE, to);
        else to = markup(op, K.OP_OTHERWISE, numberAt(operand, 0));
        break;
      case K.PUNCTUATE:
        to = markup(op, load<u8>(to - 1) === 0x5b || load<u8>(to - 1) === 0x7b ? K.OP_OTHERWISE : K.OP_BEFORE, to);
        break;
      case K.AGAIN:
        if (++row < rowCount) op -= operand * K.OP_SIZE * 4;
        else row = 0;
        cells = cellsOf(first + row);
        break;
      case K.WATCH_SOURCE:
        for (let later = 1; later < rowCount; later++) {
          if (!isSame(operand, first, later) && !isEmpty(operand, first, later)) return false;
        }
        break;
      default:
        store<i32>(operand, to);
        format++;
        to = register(K.OUTPUT_ENDS + format);
        limit = register(K.OUTPUT_LIMITS + format);
    }
  }
  for (let each = 0; each < format; each++) setRegister(K.OUTPUT_ENDS + each, numberAt(K.IMAGE, each));
  return true;
}

function hasSameKeys(first: i32, row: i32): bool {
  for (let key = 0; key < register(K.KEY_COUNT); key++) {
    if (!isSame(numberAt(register(K.KEYS), key), first, row)) return false;
  }
  return true;
}

/** The first record from `from` on that surely starts a group, or `count`. */
export function nextGroupStart(from: i32, count: i32): i32 {
  for (let record = max(from, 1); record < count; record++) {
    if (readRecord(record - 1, 0) && readRecord(record, 1) && !hasSameKeys(record - 1, 1)) return record;
  }
  return count;
}

/**
 * Gives the first record that it did not write. A group is whole only if an ordinary record of another follows it, or
 * if it is the last and the records are `closed`.
 */
export function writeUnits(from: i32, count: i32, closed: bool): i32 {
  let first = from;
  while (first < count && readRecord(first, 0)) {
    let rows = 1;
    for (; register(K.KEY_COUNT) > 0 && !(closed && first + rows === count); rows++) {
      if (first + rows === count || !readRecord(first + rows, rows)) return first;
      if (!hasSameKeys(first, rows)) break;
    }
    if (!writeUnit(first, rows)) break;
    first += rows;
  }
  return first;
}
