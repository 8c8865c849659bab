// Constant markup, encoded once and copied eight bytes at a time.
import { CELL_SIZE, LENGTH_SHIFT } from "../../sources/record-layout.ts";
import type { Output } from "../../store/output.ts";
import type { Row } from "../../store/row.ts";
import type { TextEncoder } from "./escape.ts";

/** UTF-8 and zeros never spell a NaN, whose bits might not survive the trip through a number. */
export function wordsOf(bytes: Buffer): number[] {
  const padded = Buffer.concat([bytes], (bytes.length + 7) & ~7);
  return Array.from({ length: padded.length / 8 }, (_, word) => padded.readDoubleLE(word * 8));
}

/** For markup that is long, or seldom written, so that a store for each word would only make the code larger. */
export class EncodedMarkup {
  private readonly words: Float64Array;
  private readonly length: number;

  constructor(text: string) {
    const bytes = Buffer.from(text);
    this.words = Float64Array.from(wordsOf(bytes));
    this.length = bytes.length;
  }

  /** Gives the position behind it. */
  write(out: Output, at: number): number {
    const { words, length } = this;
    const view = out.reserve(at, length);
    for (let i = 0; i < words.length; i++) view.setFloat64(at + i * 8, words[i], true);
    return at + length;
  }
}

/** The markup before a cell's text, and that which stands for the whole cell if it is empty. */
export interface CellMarkup {
  before: EncodedMarkup;
  whenEmpty: EncodedMarkup;
}

export interface TableCell {
  column: number;
  encoder: TextEncoder;
  /** For the first cell, and for one that follows an empty cell. */
  alone: CellMarkup;
  /** The same with the end of the cell before in front, so that one copy writes both. */
  afterText: CellMarkup;
}

/** For a long run of columns. Code for each of them would take longer to optimize than it saves. */
export function writeCells(
  out: Output,
  position: number,
  row: Row,
  table: readonly TableCell[],
  afterLast: EncodedMarkup,
): number {
  const { block, at: first } = row;
  const { cells } = block;
  let at = position;
  let followsText = false;
  for (let i = 0; i < table.length; i++) {
    const entry = table[i];
    const markup: CellMarkup = followsText ? entry.afterText : entry.alone;
    const cellAt = first + entry.column * CELL_SIZE;
    const cell = cells[cellAt + 1];
    followsText = cell >> LENGTH_SHIFT !== 0;
    at = (followsText ? markup.before : markup.whenEmpty).write(out, at);
    if (followsText) {
      at = entry.encoder.writeCell(out, at, block, cells[cellAt], cell);
      out.content++;
    }
  }
  return followsText ? afterLast.write(out, at) : at;
}
