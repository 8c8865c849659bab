import { CELL_FLAGS, CELL_SIZE, LENGTH_SHIFT, READ_SLACK } from "../sources/records.ts";
import { keyOf, sameValue } from "../values/compare.ts";
import type { Value } from "../values/value.ts";

/** Memory that rows point into. */
export class Block {
  readonly bytes: Buffer;
  readonly view: DataView;
  readonly cells: Int32Array;
  /** The reader will overwrite it, so a row that is to outlive its batch must be copied. */
  readonly borrowed: boolean;

  constructor(bytes: Buffer, view: DataView, cells: Int32Array, borrowed: boolean) {
    this.bytes = bytes;
    this.view = view;
    this.cells = cells;
    this.borrowed = borrowed;
  }

  /** Bytes and cells in one piece of memory. */
  static allocate(size: number): Block {
    const bytes = Buffer.allocUnsafeSlow((size + READ_SLACK + 3) & ~3);
    return new Block(bytes, new DataView(bytes.buffer), new Int32Array(bytes.buffer), false);
  }
}

export const NO_VALUES: Value[] = [];

/** A record with one cell for each column, and the values of the fields that are more than their cell's text. */
export class Row {
  block: Block;
  /** The index of its first cell in `block.cells`. */
  at: number;
  /** Its original text in `block.bytes`. */
  start: number;
  end: number;
  /** No two rows start on one line, so this also tells rows apart and keeps their order. */
  line: number;
  values: Value[] = NO_VALUES;
  /** Rows of different units never join one adjacent group, though a split has made them neighbours. */
  unit = 0;

  constructor(block: Block, at: number, start: number, end: number, line: number) {
    this.block = block;
    this.at = at;
    this.start = start;
    this.end = end;
    this.line = line;
  }

  /** A row that owns its memory. */
  static ofTexts(texts: readonly string[], original: string, line: number): Row {
    let end = texts.length * CELL_SIZE * 4;
    const block = Block.allocate(texts.reduce((sum, text) => sum + text.length * 3, end + original.length * 3));
    texts.forEach((text, column) => {
      const length = block.bytes.write(text, end);
      block.cells[column * CELL_SIZE] = end;
      block.cells[column * CELL_SIZE + 1] = (length << LENGTH_SHIFT) | (length > 0 ? CELL_FLAGS : 0);
      end += length;
    });
    return new Row(block, 0, end, end + block.bytes.write(original, end), line);
  }

  startOf(column: number): number {
    return this.block.cells[this.at + column * CELL_SIZE];
  }

  lengthOf(column: number): number {
    return this.block.cells[this.at + column * CELL_SIZE + 1] >> LENGTH_SHIFT;
  }

  textOf(column: number): string {
    const start = this.startOf(column);
    return this.block.bytes.toString("utf8", start, start + this.lengthOf(column));
  }

  original(maxBytes = Infinity): string {
    return this.block.bytes.toString("utf8", this.start, Math.min(this.end, this.start + maxBytes));
  }
}

/** Where a row keeps one field or column: in a cell, or else among its values. */
export class Slot {
  readonly name: string;
  /** The column to name in a message. */
  readonly label: string;
  /** -1 where the value is not just a cell's text. */
  readonly column: number;
  readonly index: number;

  constructor(name: string, label: string, column: number, index: number) {
    this.name = name;
    this.label = label;
    this.column = column;
    this.index = index;
  }

  valueIn(row: Row): Value {
    if (this.column < 0) return row.values[this.index];
    return row.lengthOf(this.column) === 0 ? null : row.textOf(this.column);
  }

  keyIn(row: Row): string {
    return keyOf(this.valueIn(row));
  }

  isEmptyIn(row: Row): boolean {
    return this.column < 0 ? row.values[this.index] === null : row.lengthOf(this.column) === 0;
  }

  isSameIn(a: Row, b: Row): boolean {
    const { column } = this;
    if (column < 0) return sameValue(a.values[this.index], b.values[this.index]);
    const length = a.lengthOf(column);
    return (
      length === b.lengthOf(column) &&
      sameBytes(a.block.bytes, a.startOf(column), b.block.bytes, b.startOf(column), length)
    );
  }
}

/** Cells are short, so a loop beats the call into Buffer.compare. */
export function sameBytes(a: Uint8Array, aStart: number, b: Uint8Array, bStart: number, length: number): boolean {
  for (let i = 0; i < length; i++) if (a[aStart + i] !== b[bStart + i]) return false;
  return true;
}

/** Copies eight bytes at a time, so it may read and write up to seven past the end. */
export function copyBytes(from: DataView, start: number, length: number, to: DataView, at: number): void {
  for (let i = 0; i < length; i += 8) {
    to.setInt32(at + i, from.getInt32(start + i, true), true);
    to.setInt32(at + i + 4, from.getInt32(start + i + 4, true), true);
  }
}
