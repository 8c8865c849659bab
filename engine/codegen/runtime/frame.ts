import { orderInDirection } from "../../store/groups.ts";
import type { Row } from "../../store/row.ts";
import { Rows } from "../../store/rows.ts";
import type { Value } from "../../values/value.ts";
import { itemsOf } from "../../values/value.ts";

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

/** Steps through a list. A repeat with `$if` or `$sort` does so twice: to `keep` items, and after `restart` to write. */
export class ListFrame extends Frame {
  item: Value = null;
  /** The item's place in the list, before picking and sorting. */
  index = 0;
  private readonly items: readonly Value[];
  private kept: { index: number; keys: Value[] }[] | undefined = undefined;
  private order: number[] | undefined = undefined;

  constructor(parent: Frame, list: Value) {
    super(parent, parent.row);
    this.items = itemsOf(list);
  }

  next(): boolean {
    const { items, order } = this;
    if (this.position === (order ?? items).length) return false;
    this.index = order ? order[this.position] : this.position;
    this.item = items[this.index];
    this.position++;
    return true;
  }

  keep(keys: Value[]): void {
    this.kept ??= [];
    this.kept.push({ index: this.index, keys });
  }

  restart(descending: readonly boolean[]): void {
    const kept = this.kept ?? [];
    const compare = (a: Value[], b: Value[]): number =>
      descending.reduce((order, down, key) => order || orderInDirection(a[key], b[key], down), 0);
    if (descending.length > 0) kept.sort((a, b) => compare(a.keys, b.keys));
    this.order = kept.map(({ index }) => index);
    this.position = 0;
  }
}
