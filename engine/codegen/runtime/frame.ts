import type { Row } from "../../store/row.ts";
import { Rows } from "../../store/rows.ts";
import type { Turn } from "./turns.ts";

/** Where one repeat stands. Generated code reads rows, positions and items from the frames around it. */
export class Frame {
  readonly parent: Frame | undefined;
  /** The row, or the first of a group's rows. */
  row: Row;
  position = 0;
  /** Only in a repeat that reads its neighbours. */
  turn: Turn | undefined = undefined;

  constructor(parent: Frame | undefined, row: Row) {
    this.parent = parent;
    this.row = row;
  }

  /** The rows that a repeat inside it walks. */
  rows(): Rows {
    return new Rows([this.row]);
  }
}
