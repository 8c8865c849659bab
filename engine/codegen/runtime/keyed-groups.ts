// Gives each row to the group of its key. The first groups are all open at once, and take their rows as they are read.
// The rows of any further keys are sorted by group, so that the number of groups sets no limit.
import { ByteKeys, NOT_FOUND } from "../../base/byte-keys.ts";
import type { SortKey } from "../../plan/nodes.ts";
import type { Slot } from "../../plan/plan.ts";
import type { Cursor } from "../../store/cursor.ts";
import { arrayCursor } from "../../store/cursor.ts";
import { KeyGrouper, orderBy, sortGroups } from "../../store/groups.ts";
import { KeyWriter } from "../../store/key-writer.ts";
import { copyRow } from "../../store/page.ts";
import type { Row } from "../../store/row.ts";
import type { Rows } from "../../store/rows.ts";
import type { Frame } from "./frame.ts";
import type { GroupCode } from "./group.ts";
import { Group } from "./group.ts";

/** Each has a segment in memory. */
export const MAX_OPEN_GROUPS = 1024;
/** Among so few, comparing is faster than hashing, and a small group needs no table. */
const MAX_SEARCHED_GROUPS = 4;

export class KeyedGroups {
  private readonly code: GroupCode;
  private readonly keys: readonly Slot[];
  private readonly parent: Frame | undefined;
  private readonly open: Group[] = [];
  private mayOpen: number;
  private firstRowBytes = 0;
  private table: { numbers: ByteKeys; key: KeyWriter } | undefined;
  private overflow: KeyGrouper | undefined;

  /** Without `sideBySide`, a group needs too much memory for several to be open. */
  constructor(code: GroupCode, keys: readonly Slot[], parent: Frame | undefined, sideBySide: boolean) {
    this.code = code;
    this.keys = keys;
    this.parent = parent;
    this.mayOpen = sideBySide ? Math.min(MAX_OPEN_GROUPS, Math.ceil(code.runtime.workspace.budget / 256)) : 0;
  }

  /** The group to add the row to. If there is none, the row has been kept for later. */
  groupFor(row: Row): Group | undefined {
    const group = this.find(row) ?? (this.open.length < this.mayOpen ? this.openFor(row) : undefined);
    if (group) return group;
    this.overflow ??= new KeyGrouper(this.keys, this.code.runtime.workspace);
    this.overflow.add(row);
    return undefined;
  }

  detach(): void {
    for (const group of this.open) group.detach();
  }

  /** Each group that has its rows, or else the rows of one. Ties, and all where there is no `sort`, come as they appeared. */
  inOrder(sort: readonly SortKey[]): Cursor<Group | Rows> {
    const { open, overflow } = this;
    if (sort.length > 0) open.sort((a, b) => orderBy(sort, a.row, b.row));
    if (!overflow) return arrayCursor(open);
    const later = sortGroups(overflow.groups(), sort, this.code.runtime.workspace);
    let done = 0;
    let waiting: Rows | undefined;
    return {
      next() {
        waiting ??= later.next();
        const rows = waiting;
        if (!rows || (done < open.length && orderBy(sort, open[done].row, rows.first() as Row) <= 0))
          return open[done++];
        waiting = undefined;
        return rows;
      },
    };
  }

  private find(row: Row): Group | undefined {
    const { open, table, keys } = this;
    if (table) {
      const key = table.key.clear().groupKey(row, keys);
      const number = table.numbers.find(key.bytes, 0, key.length);
      return number === NOT_FOUND ? undefined : open[number];
    }
    for (let i = 0; i < open.length; i++) if (row.hasSameKeys(keys, open[i].row)) return open[i];
    return undefined;
  }

  private openFor(row: Row): Group {
    const { open } = this;
    const { budget, width } = this.code.runtime.workspace;
    const isOneOfMany = open.length >= MAX_SEARCHED_GROUPS;
    // A row keeps the whole page that it stands in alive, which many first rows must not do.
    const group = new Group(this.code, this.parent, isOneOfMany ? copyRow(row, width) : row);
    group.position = open.push(group);
    this.firstRowBytes += row.end - row.start + 8 * width;
    if (this.firstRowBytes > budget / 16) this.mayOpen = 0;
    if (isOneOfMany) {
      this.table ??= { numbers: new ByteKeys(), key: new KeyWriter() };
      const { numbers, key } = this.table;
      for (const each of open.slice(numbers.size))
        numbers.add(key.clear().groupKey(each.row, this.keys).bytes, 0, key.length);
    }
    return group;
  }
}
