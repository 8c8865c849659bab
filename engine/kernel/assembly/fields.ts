// The values of a record's fields. The kernel knows no type: it asks the engine, and remembers the answers.
import {
  CELL_NEEDS_ESCAPE,
  LENGTH_SHIFT,
  RECORD_CELL_COUNT,
  RECORD_CELLS_AT,
  RECORD_FLAGS,
  RECORD_SIZE,
} from "../../read/record-layout";
import * as K from "../layout";
import { byteAt, numberAt, register } from "./memory";

declare function readField(field: i32, start: i32, length: i32, target: i32): bool;

function recordAt(record: i32): i32 {
  return register(K.RECORDS_ADDRESS) + record * RECORD_SIZE * 4;
}

/** The address of a record's first cell. */
export function cellsOf(record: i32): i32 {
  return register(K.CELLS_ADDRESS) + (numberAt(recordAt(record), RECORD_CELLS_AT) << 2);
}

/** The address of the first value of a group's row. */
export function valuesOf(row: i32): i32 {
  return K.VALUES + row * register(K.FIELD_COUNT) * K.VALUE_SIZE;
}

function copyValue(from: i32, to: i32): void {
  v128.store(to, v128.load(from));
  v128.store(to, v128.load(from, 16), 16);
  v128.store(to, v128.load(from, 32), 32);
}

/** Amounts are too many to remember, so their plainest spellings are read here. */
function readNumber(scales: i32, start: i32, length: i32, target: i32): bool {
  const end = start + length;
  const first = start + i32(byteAt(start) === 0x2d);
  if (first >= end || length > 15) return false;
  let units: i64 = 0;
  let spelling = 0;
  for (let at = first; at < end; at++) {
    const byte = byteAt(at);
    const places = end - at - 1;
    if (u32(byte - 0x30) < 10) units = units * 10 + (byte - 0x30);
    else if (spelling > 0 || at === first || places === 0 || places >= K.PLAIN_PLACES) return false;
    else if (byte === 0x2e) spelling = places;
    else if (byte === 0x2c) spelling = places + K.PLAIN_PLACES;
    else return false;
  }
  const scale = i32(load<i8>(scales + spelling));
  if (scale < 0) return false;
  let value = f64(first > start ? -units : units);
  for (let places = spelling % K.PLAIN_PLACES; places < scale; places++) value *= 10;
  store<f64>(target, value);
  store<i64>(target, scale, K.VALUE_SCALE);
  v128.store(target, i8x16.splat(0), 16);
  v128.store(target, i8x16.splat(0), 32);
  return abs(value) <= F64.MAX_SAFE_INTEGER;
}

/** The entry that has this text, or else a free one near its place, or else the one at its place. */
function memoEntry(text: v128, tag: i32): i32 {
  const mixed = (i64x2.extract_lane(text, 0) * 0x1545f4914f6cdd) ^ i64x2.extract_lane(text, 1) ^ i64(tag);
  const place = i32((mixed * 0x1851f42d4c957f * 0x9e3779b1) >>> (64 - K.MEMO_BITS));
  for (let step = 0; step < K.MEMO_REACH; step++) {
    const entry = K.MEMO + ((place + step) & ((1 << K.MEMO_BITS) - 1)) * K.MEMO_ENTRY;
    if (inline.always(holds(entry, text, tag)) || load<i32>(entry, 16) === 0) return entry;
  }
  return K.MEMO + place * K.MEMO_ENTRY;
}

function holds(entry: i32, text: v128, tag: i32): bool {
  return load<i32>(entry, 16) === tag && !v128.any_true(v128.xor(v128.load(entry), text));
}

function readValue(field: i32, start: i32, length: i32, target: i32): bool {
  if (length > 16) return readField(field, start, length, target);
  const inCell = i8x16.lt_s(i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15), i8x16.splat(i8(length)));
  const text = v128.and(v128.load(start, K.TEXT), inCell);
  const tag = ((field + 1) << 5) | length;
  const entry = inline.always(memoEntry(text, tag));
  if (!inline.always(holds(entry, text, tag))) {
    if (!readField(field, start, length, entry + 24)) return false;
    v128.store(entry, text);
    store<i32>(entry, tag, 16);
  }
  copyValue(entry + 24, target);
  return true;
}

/** False for a record that is out of the ordinary in any way, or finds no room. */
export function readRecord(record: i32, row: i32): bool {
  if (numberAt(recordAt(record), RECORD_FLAGS) & ~CELL_NEEDS_ESCAPE) return false;
  if (numberAt(recordAt(record), RECORD_CELL_COUNT) !== register(K.WIDTH)) return false;
  if (valuesOf(row + 1) > K.VALUES + K.VALUES_LENGTH) return false;
  for (let field = 0; field < register(K.FIELD_COUNT); field++) {
    const entry = register(K.FIELDS) + field * K.FIELD_BYTES;
    const cell = cellsOf(record) + (numberAt(entry, 0) << 2);
    const start = numberAt(cell, 0);
    const length = numberAt(cell, 1) >> LENGTH_SHIFT;
    const target = valuesOf(row) + field * K.VALUE_SIZE;
    if (load<i8>(entry, 4) >= 0 && readNumber(entry + 4, start, length, target)) continue;
    if (!readValue(field, start, length, target)) return false;
  }
  return true;
}

function sameBytes(a: i32, b: i32, length: i32): bool {
  for (let done = 0; done < length; done += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(a + done), v128.load(b + done)));
    if (differing !== 0 && done + ctz(differing) < length) return false;
  }
  return true;
}

/** Whether a row of the group that starts at the record `first` has the first row's cell or value. */
export function isSame(source: i32, first: i32, row: i32): bool {
  if (source < 0)
    return sameBytes(valuesOf(0) + ~source * K.VALUE_SIZE, valuesOf(row) + ~source * K.VALUE_SIZE, K.VALUE_SIZE);
  const a = cellsOf(first) + (source << 2);
  const b = cellsOf(first + row) + (source << 2);
  const length = numberAt(a, 1) >> LENGTH_SHIFT;
  return (
    length === numberAt(b, 1) >> LENGTH_SHIFT && sameBytes(K.TEXT + numberAt(a, 0), K.TEXT + numberAt(b, 0), length)
  );
}

export function isEmpty(source: i32, first: i32, row: i32): bool {
  if (source < 0) return load<i32>(valuesOf(row) + ~source * K.VALUE_SIZE, K.VALUE_SCALE) === K.IS_EMPTY;
  return numberAt(cellsOf(first + row), source + 1) >> LENGTH_SHIFT === 0;
}
