import { decodeText, sameWords } from "../base/bytes.ts";
import type { Slot } from "../plan/plan.ts";
import { CELL_FLAGS, CELL_NEEDS_ESCAPE, CELL_SIZE, LENGTH_SHIFT, READ_SLACK } from "../sources/records.ts";
import { sameValue } from "../values/compare.ts";
import { splitText } from "../values/text.ts";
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
    return Block.exactly((size + READ_SLACK + 3) & ~3);
  }

  /** `size` is a multiple of four. */
  static exactly(size: number): Block {
    const bytes = Buffer.allocUnsafeSlow(size);
    return new Block(bytes, new DataView(bytes.buffer), new Int32Array(bytes.buffer), false);
  }
}

/** A field's value, or undefined for a text, or a list of texts, that is still in its cell. */
export type FieldValue = Value | undefined;

export const NO_VALUES: FieldValue[] = [];

/** The length and flags of a cell that holds an empty text. Any other cell of length 0 has no flags. */
const EMPTY_TEXT = CELL_NEEDS_ESCAPE;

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
  values: FieldValue[] = NO_VALUES;
  /** In a split output, the number of its outermost element. Rows of two elements never join one adjacent group. */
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

  endOf(column: number): number {
    return this.startOf(column) + this.lengthOf(column);
  }

  textOf(column: number): string {
    return decodeText(this.block.bytes, this.startOf(column), this.endOf(column));
  }

  /** Only under `input.quotedNulls: false`, where `""` differs from a cell with nothing in it. */
  hasEmptyText(column: number): boolean {
    return this.block.cells[this.at + column * CELL_SIZE + 1] === EMPTY_TEXT;
  }

  /** Makes the cell an empty text, or one with nothing in it. */
  empty(column: number, isText: boolean): void {
    this.block.cells[this.at + column * CELL_SIZE + 1] = isText ? EMPTY_TEXT : 0;
  }

  /** Whether the slot's value is the text of its cell, and not empty. */
  isInCell({ column, index }: Slot): boolean {
    return index < 0 ? this.lengthOf(column) > 0 : column >= 0 && this.values[index] === undefined;
  }

  valueAt(slot: Slot): Value {
    if (this.isInCell(slot)) return this.textOf(slot.column);
    if (slot.index < 0) return null;
    if (this.values[slot.index] === undefined)
      this.values[slot.index] = splitText(this.textOf(slot.readFrom), slot.separator as string);
    return this.values[slot.index] as Value;
  }

  isEmptyAt({ column, index }: Slot): boolean {
    return index < 0 ? this.lengthOf(column) === 0 : this.values[index] === null;
  }

  isSameAt(slot: Slot, other: Row): boolean {
    const { column, index } = slot;
    if (index < 0) return this.hasSameCell(column, other);
    const value = this.values[index];
    const otherValue = other.values[index];
    if (value !== undefined && otherValue !== undefined) return sameValue(value, otherValue);
    if (value === otherValue && column >= 0) return this.hasSameCell(column, other);
    return sameValue(this.valueAt(slot), other.valueAt(slot));
  }

  hasSameCell(column: number, other: Row): boolean {
    const length = this.lengthOf(column);
    if (length !== other.lengthOf(column)) return false;
    return sameWords(this.block.view, this.startOf(column), other.block.view, other.startOf(column), length);
  }

  hasSameKeys(keys: readonly Slot[], other: Row): boolean {
    for (let i = 0; i < keys.length; i++) if (!this.isSameAt(keys[i], other)) return false;
    return true;
  }

  /** What it counts as for the pacer: a long row may take as long as many short ones. */
  work(): number {
    return 1 + ((this.end - this.start) >> 9);
  }

  original(maxBytes = Infinity): string {
    return this.block.bytes.toString("utf8", this.start, Math.min(this.end, this.start + maxBytes));
  }
}
