import { decodeText, isVisibleAscii } from "../../base/bytes.ts";
import type { Slot } from "../../plan/plan.ts";
import { CELL_FLAGS, CELL_SIZE, LENGTH_SHIFT } from "../../sources/record-layout.ts";
import type { Cursor } from "../../store/cursor.ts";
import { orderInDirection } from "../../store/groups.ts";
import type { FieldValue, Row } from "../../store/row.ts";
import { itemsOf, type Value } from "../../values/value.ts";
import { Frame } from "./frame.ts";
import { type NeighboursCode, withTurns } from "./turns.ts";

/** Steps through a list. A repeat with `$if` or `$sort` does so twice: to `keep` items, and after `restart` to write. */
export class ListFrame extends Frame {
  /** Undefined for a text that is a part of a cell. `start` and `lengthAndFlags` then say which part. */
  item: FieldValue = null;
  start = 0;
  lengthAndFlags = 0;
  /** The item's place in the list, before picking and sorting. */
  index = 0;
  private items: readonly Value[] | undefined = undefined;
  private limit = 0;
  /** In place of `items`: the cell that is split as the repeat goes, and where its next item starts. */
  private bytes: Buffer | undefined = undefined;
  private rest = 0;
  private end = 0;
  private separator = 0;
  private kept: { index: number; keys: Value[] }[] | undefined = undefined;
  private order: number[] | undefined = undefined;
  /** For a repeat that reads its neighbours: a frame for each item, whose turn this one takes over. */
  private linked: Cursor<Frame> | undefined = undefined;

  over(list: Value): this {
    this.items = itemsOf(list);
    this.limit = this.items.length;
    return this;
  }

  /** Over at most `limit` items of a slot that has a separator. Such a frame cannot `restart`. */
  overCell(row: Row, slot: Slot, limit: number): this {
    if (row.values[slot.index] !== undefined) {
      this.limit = Math.min(this.over(row.valueAt(slot)).limit, limit);
      return this;
    }
    this.bytes = row.block.bytes;
    this.rest = row.startOf(slot.readFrom);
    this.end = row.endOf(slot.readFrom);
    this.lengthAndFlags = row.block.cells[row.at + slot.readFrom * CELL_SIZE + 1];
    this.separator = (slot.separator as string).charCodeAt(0);
    this.limit = limit;
    return this;
  }

  next(): boolean {
    const { items, order } = this;
    if (this.position === this.limit || (items === undefined && !this.findItem())) return false;
    this.index = order ? order[this.position] : this.position;
    if (items !== undefined) this.item = items[this.index];
    this.position++;
    if (this.linked) this.turn = this.linked.next()?.turn;
    return true;
  }

  /** Call it after `restart`. */
  link(code: NeighboursCode): void {
    const { items, order, limit } = this;
    let position = 0;
    const next = (): ListFrame | undefined => {
      const frame = new ListFrame(this.parent, this.row);
      Object.assign(frame, { items, order, limit, position: position++ });
      return frame.next() ? frame : undefined;
    };
    this.linked = withTurns({ next }, code);
  }

  value(): Value {
    const { item, start } = this;
    return item !== undefined
      ? item
      : decodeText(this.bytes as Buffer, start, start + (this.lengthAndFlags >> LENGTH_SHIFT));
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
    this.limit = kept.length;
    this.position = 0;
  }

  /** Finds the next of the items that `splitText` would give. */
  private findItem(): boolean {
    const { separator, end } = this;
    const bytes = this.bytes as Buffer;
    while (this.rest < end) {
      let start = this.rest;
      let stop = start;
      while (stop < end && bytes[stop] !== separator) stop++;
      this.rest = stop + 1;
      while (start < stop && bytes[start] === 0x20) start++;
      if (start === stop) continue;
      this.start = start;
      this.lengthAndFlags = ((stop - start) << LENGTH_SHIFT) | (this.lengthAndFlags & CELL_FLAGS);
      const isTrimmed = isVisibleAscii(bytes[start]) && isVisibleAscii(bytes[stop - 1]);
      this.item = isTrimmed ? undefined : decodeText(bytes, start, stop).trim();
      if (this.item !== "") return true;
    }
    return false;
  }
}
