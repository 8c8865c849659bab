import type { Row } from "../../store/row.ts";
import { Rows } from "../../store/rows.ts";

/** Where one repeat stands. Generated code reads rows, positions and items from the frames around it. */
export class Frame {
  readonly parent: Frame | undefined;
  /** The row, or the first of a group's rows. */
  row: Row;
  position = 0;

  constructor(parent: Frame | undefined, row: Row) {
    this.parent = parent;
    this.row = row;
  }

  /** The rows that a repeat inside it walks. */
  rows(): Rows {
    return new Rows([this.row]);
  }
}
