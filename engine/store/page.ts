// Rows and values as bytes, for temporary files. A row that is read back points into its page, and is not copied.

import { copyBytes, decodeText, encodeText } from "../base/bytes.ts";
import { CELL_SIZE, LENGTH_SHIFT } from "../sources/records.ts";
import { Decimal } from "../values/decimal.ts";
import { Moment } from "../values/moment.ts";
import type { Value } from "../values/value.ts";
import type { FieldValue } from "./row.ts";
import { Block, NO_VALUES, Row } from "./row.ts";

const [EMPTY, FALSE, TRUE, DOUBLE, TEXT, SMALL_DECIMAL, BIG_DECIMAL, MOMENT, LIST, IN_CELL, SPELLED_DECIMAL] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10,
];
const MOMENT_KINDS = ["date", "time", "dateTime"] as const;
const NO_OFFSET = 0x7fff;
/**
 * A row starts with its line and unit, the lengths of its text and of all before its values, and the place that its
 * cells' offsets were written for. That last lets a sorter move a row as plain bytes.
 */
const [LINE, UNIT, TEXT_LENGTH, VALUES_AT, WRITTEN_AT, ROW_HEAD_BYTES] = [0, 8, 16, 20, 24, 28];

const aligned = (position: number): number => (position + 3) & ~3;

export class PageWriter {
  block: Block;
  length = 0;
  private capacity: number;
  private readonly expected: number;

  /** Once it has outgrown a page, it goes straight to the `expected` size: memory costs nothing until it is written to. */
  constructor(capacity: number, expected = 0) {
    this.expected = expected;
    this.capacity = capacity;
    this.block = Block.allocate(capacity);
  }

  row(row: Row, width: number): void {
    const head = aligned(this.length);
    const textAt = head + ROW_HEAD_BYTES + width * CELL_SIZE * 4;
    const { view: source, cells: sourceCells } = row.block;
    const textEnd = textAt + row.end - row.start;
    this.reserve(textEnd - this.length);
    copyBytes(source, row.start, row.end - row.start, this.block.view, textAt);
    this.length = textEnd;
    for (let i = 0, to = (head + ROW_HEAD_BYTES) >> 2; i < width * CELL_SIZE; i += CELL_SIZE) {
      const start = sourceCells[row.at + i];
      const packed = sourceCells[row.at + i + 1];
      const length = packed >> LENGTH_SHIFT;
      let moved = start - row.start + textAt;
      if (start < row.start || start + length > row.end) {
        moved = this.reserve(length);
        copyBytes(source, start, length, this.block.view, moved);
      }
      this.block.cells[to + i] = moved;
      this.block.cells[to + i + 1] = packed;
    }
    const { view } = this.block;
    view.setFloat64(head + LINE, row.line, true);
    view.setFloat64(head + UNIT, row.unit, true);
    view.setInt32(head + TEXT_LENGTH, textEnd - textAt, true);
    view.setInt32(head + VALUES_AT, this.length - head, true);
    view.setInt32(head + WRITTEN_AT, head, true);
    this.values(row.values);
  }

  /** Starts at a multiple of four, as a row must, and says where. */
  bytes(from: DataView, start: number, length: number): number {
    this.align();
    const at = this.reserve(length);
    copyBytes(from, start, length, this.block.view, at);
    return at;
  }

  align(): void {
    this.reserve(aligned(this.length) - this.length);
  }

  values(values: readonly FieldValue[]): void {
    this.integer(values.length);
    for (const value of values) this.value(value);
  }

  private value(value: FieldValue): void {
    if (value === undefined) this.tag(IN_CELL);
    else if (value === null) this.tag(EMPTY);
    else if (typeof value === "boolean") this.tag(value ? TRUE : FALSE);
    else if (typeof value === "number") this.tag(DOUBLE).double(value);
    else if (typeof value === "string") this.tag(TEXT).text(value);
    else if (value instanceof Decimal) {
      if (typeof value.units === "number")
        this.tag(value.isSpelledInCell ? SPELLED_DECIMAL : SMALL_DECIMAL).double(value.units);
      else this.tag(BIG_DECIMAL).text(value.units.toString());
      this.integer(value.scale);
    } else if (value instanceof Moment) {
      this.tag(MOMENT).tag(MOMENT_KINDS.indexOf(value.kind)).integer(value.day).integer(value.second);
      this.integer(value.offset ?? NO_OFFSET).text(value.fraction);
    } else this.tag(LIST).values(value);
  }

  private tag(tag: number): this {
    const at = this.reserve(1);
    this.block.bytes[at] = tag;
    return this;
  }

  integer(value: number): this {
    const at = this.reserve(4);
    this.block.view.setInt32(at, value, true);
    return this;
  }

  double(value: number): void {
    const at = this.reserve(8);
    this.block.view.setFloat64(at, value, true);
  }

  text(text: string): void {
    const at = this.reserve(4 + text.length * 3);
    const length = encodeText(text, this.block.bytes, at + 4) - (at + 4);
    this.block.view.setInt32(at, length, true);
    this.length = at + 4 + length;
  }

  /** Takes so many bytes, and says where they start. It may replace `block`. */
  private reserve(bytes: number): number {
    const at = this.length;
    this.length += bytes;
    if (this.length > this.capacity) {
      const old = this.block;
      this.capacity = Math.ceil(Math.max(this.capacity * 2, this.length, this.length > 65_536 ? this.expected : 0));
      this.block = Block.allocate(this.capacity);
      old.bytes.copy(this.block.bytes, 0, 0, at);
    }
    return at;
  }
}

export class PageReader {
  readonly block: Block;
  position: number;

  constructor(block: Block, position = 0) {
    this.block = block;
    this.position = position;
  }

  row(width: number): Row {
    const { view, cells } = this.block;
    const head = aligned(this.position);
    const cellsAt = head + ROW_HEAD_BYTES;
    const textAt = cellsAt + width * CELL_SIZE * 4;
    const moved = head - view.getInt32(head + WRITTEN_AT, true);
    if (moved !== 0) {
      for (let cell = cellsAt >> 2; cell < textAt >> 2; cell += CELL_SIZE) cells[cell] += moved;
      view.setInt32(head + WRITTEN_AT, head, true);
    }
    const textEnd = textAt + view.getInt32(head + TEXT_LENGTH, true);
    const row = new Row(this.block, cellsAt >> 2, textAt, textEnd, wholeNumber(view, head + LINE));
    row.unit = wholeNumber(view, head + UNIT);
    this.position = head + view.getInt32(head + VALUES_AT, true);
    row.values = this.fieldValues();
    return row;
  }

  align(): void {
    this.position = aligned(this.position);
  }

  values(): Value[] {
    return this.fieldValues() as Value[];
  }

  private fieldValues(): FieldValue[] {
    const count = this.integer();
    if (count === 0) return NO_VALUES;
    const values = new Array<FieldValue>(count);
    for (let i = 0; i < count; i++) values[i] = this.value();
    return values;
  }

  private value(): FieldValue {
    const tag = this.block.bytes[this.position++];
    switch (tag) {
      case EMPTY:
        return null;
      case IN_CELL:
        return undefined;
      case DOUBLE:
        return this.double();
      case TEXT:
        return this.text();
      case SMALL_DECIMAL:
      case SPELLED_DECIMAL:
        return new Decimal(this.double(), this.integer(), tag === SPELLED_DECIMAL);
      case BIG_DECIMAL:
        return new Decimal(BigInt(this.text()), this.integer());
      case MOMENT: {
        const kind = MOMENT_KINDS[this.block.bytes[this.position++]];
        const day = this.integer();
        const second = this.integer();
        const offset = this.integer();
        return new Moment(kind, day, second, this.text(), offset === NO_OFFSET ? null : offset);
      }
      case LIST:
        return this.values();
      default:
        return tag === TRUE;
    }
  }

  integer(): number {
    this.position += 4;
    return this.block.view.getInt32(this.position - 4, true);
  }

  double(): number {
    this.position += 8;
    return this.block.view.getFloat64(this.position - 8, true);
  }

  text(): string {
    const length = this.integer();
    this.position += length;
    return length === 0 ? "" : decodeText(this.block.bytes, this.position - length, this.position);
  }
}

/** As a small integer where it is one, so that V8 does not box that field of every row. */
function wholeNumber(view: DataView, at: number): number {
  const value = view.getFloat64(at, true);
  return value < 2 ** 30 ? value | 0 : value;
}

/** The same rows, in memory of their own. */
export function copyRows(rows: readonly Row[], width: number): Row[] {
  const page = new PageWriter(1024);
  for (const row of rows) page.row(row, width);
  const reader = new PageReader(page.block);
  return rows.map(() => reader.row(width));
}

export function copyRow(row: Row, width: number): Row {
  return copyRows([row], width)[0];
}

/** Values as text, to travel between workers. */
export function packValues(values: readonly Value[]): string {
  const page = new PageWriter(64);
  page.values(values);
  return page.block.bytes.toString("base64", 0, page.length);
}

export function unpackValues(packed: string): Value[] {
  const block = Block.allocate(packed.length);
  block.bytes.write(packed, "base64");
  return new PageReader(block).values();
}
