// Spells keys as bytes that compare as the values do. Sorting and hashing then need no values at all.

import { encodeText } from "../base/bytes.ts";
import type { SortKey } from "../plan/nodes.ts";
import type { Slot } from "../plan/plan.ts";
import { READ_SLACK } from "../sources/record-layout.ts";
import { keyOf } from "../values/compare.ts";
import { Decimal } from "../values/decimal.ts";
import { Moment, significant } from "../values/moment.ts";
import type { Value } from "../values/value.ts";
import { isList, textOf } from "../values/value.ts";
import type { Row } from "./row.ts";

const [EMPTY, FILLED] = [0, 1];
const [NEGATIVE, ZERO, POSITIVE] = [1, 2, 3];

/** Holds one key at a time. No key is the start of another of the same shape, so its parts need no lengths. */
export class KeyWriter {
  bytes = Buffer.allocUnsafeSlow(64);
  view = new DataView(this.bytes.buffer);
  length = 0;

  clear(): this {
    this.length = 0;
    return this;
  }

  /** A line, a rank or a count: a whole number below 2^48. */
  number(value: number): this {
    const at = this.reserve(6);
    this.view.setUint16(at, value / 2 ** 32);
    this.view.setUint32(at + 2, value >>> 0);
    return this;
  }

  /** Equal for rows whose keys are equal. */
  groupKey(row: Row, keys: readonly Slot[]): this {
    for (const slot of keys) {
      if (row.isInCell(slot)) this.cell(row, slot.column);
      else {
        const value = row.valueAt(slot);
        // Lists are ordered by their text, but two lists with one text may still differ.
        this.value(isList(value) ? keyOf(value) : value);
      }
    }
    return this;
  }

  /** Orders rows as `orderBy` does. */
  sortKey(row: Row, keys: readonly SortKey[]): this {
    for (const { slot, descending } of keys) {
      // Empty comes first in either direction, so the byte that says so is not inverted.
      const start = this.length + 1;
      if (row.isInCell(slot)) this.cell(row, slot.column);
      else this.value(row.valueAt(slot));
      if (descending) this.invertFrom(start);
    }
    return this;
  }

  /** Plain UTF-8, for a key that has no other part and is never sorted. */
  raw(text: string): this {
    const at = this.reserve(text.length * 3);
    this.length = encodeText(text, this.bytes, at);
    return this;
  }

  /** Equal to the `text` of the cell's string. */
  private cell(row: Row, column: number): this {
    const { bytes: source } = row.block;
    const [start, length] = [row.startOf(column), row.lengthOf(column)];
    const at = this.reserve(length + 2);
    const { bytes } = this;
    bytes[at] = FILLED;
    // UTF-8 has no byte above 0xF4, so adding one frees 0 to end the text.
    for (let i = 0; i < length; i++) bytes[at + 1 + i] = source[start + i] + 1;
    bytes[at + 1 + length] = 0;
    return this;
  }

  text(text: string): this {
    const at = this.reserve(text.length * 3 + 2);
    const { bytes } = this;
    const end = encodeText(text, bytes, at + 1);
    bytes[at] = FILLED;
    for (let i = at + 1; i < end; i++) bytes[i]++;
    bytes[end] = 0;
    this.length = end + 1;
    return this;
  }

  private value(value: Value): void {
    if (value === null) this.byte(EMPTY);
    else if (value instanceof Decimal) this.decimal(value);
    else if (value instanceof Moment) this.double(value.instant()).text(significant(value.fraction));
    else if (typeof value === "number") this.double(value);
    else this.text(textOf(value));
  }

  /** The sign, then the place of the first digit, then the digits without trailing zeros. */
  private decimal({ units, scale }: Decimal): void {
    this.byte(FILLED).byte(units === 0 ? ZERO : units < 0 ? NEGATIVE : POSITIVE);
    if (units === 0) return;
    const start = this.length;
    const digits = String(units < 0 ? -units : units);
    const at = this.reserve(4);
    this.view.setUint32(at, 2 ** 31 + digits.length - scale);
    this.text(significant(digits));
    if (units < 0) this.invertFrom(start);
  }

  private double(value: number): this {
    const at = this.byte(FILLED).reserve(8);
    // Adding 0 turns -0 into 0, and NaN comes after every other double.
    if (Number.isNaN(value)) this.bytes.fill(0xff, at, at + 8);
    else this.view.setFloat64(at, value + 0);
    if (value < 0) this.invertFrom(at);
    else this.bytes[at] |= 0x80;
    return this;
  }

  private byte(value: number): this {
    const at = this.reserve(1);
    this.bytes[at] = value;
    return this;
  }

  private invertFrom(start: number): void {
    for (let at = start; at < this.length; at++) this.bytes[at] ^= 0xff;
  }

  /** Takes so many bytes, and says where they start. It may replace `bytes` and `view`. */
  private reserve(count: number): number {
    const at = this.length;
    this.length += count;
    if (this.length + READ_SLACK > this.bytes.length) {
      const old = this.bytes;
      this.bytes = Buffer.allocUnsafeSlow(2 * (this.length + READ_SLACK));
      this.view = new DataView(this.bytes.buffer);
      old.copy(this.bytes, 0, 0, at);
    }
    return at;
  }
}
