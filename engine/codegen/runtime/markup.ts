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

export interface TableCell {
  column: number;
  encoder: TextEncoder;
  before: EncodedMarkup;
  after: EncodedMarkup;
  whenEmpty: EncodedMarkup;
}

/** For a long run of columns. Code for each of them would take longer to optimize than it saves. */
export function writeCells(out: Output, position: number, row: Row, table: readonly TableCell[]): number {
  const { block } = row;
  const { cells } = block;
  let at = position;
  for (let i = 0; i < table.length; i++) {
    const { column, encoder, before, after, whenEmpty } = table[i];
    const cell = cells[row.at + column * CELL_SIZE + 1];
    if (cell >> LENGTH_SHIFT === 0) at = whenEmpty.write(out, at);
    else {
      at = after.write(
        out,
        encoder.writeCell(out, before.write(out, at), block, cells[row.at + column * CELL_SIZE], cell),
      );
      out.content++;
    }
  }
  return at;
}
