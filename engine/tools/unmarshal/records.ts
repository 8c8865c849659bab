// Stores the values that were read, as one record for each group and row. They are kept until the document ends,
// because a group's values may follow its rows, and the last row may bring a new column.

import { type Cursor, mapCursor } from "../../store/cursor.ts";
import { type Codec, Spool } from "../../store/spool.ts";
import type { Workspace } from "../../store/workspace.ts";
import type { Value } from "../../values/value.ts";
import type { RowScope } from "./plan/pattern.ts";

/**
 * By the index of their column. Undefined where the document has no node for it. Under `input.quotedNulls: false`
 * that is so for any cell with no value, and "" is an empty text.
 */
export type Cells = (string | undefined)[];

/** A total as the document states it. */
export type StatedTotal = [check: number, text: string, line: number];

/**
 * One document, group or row. The records inside it are the next `inner` of those one level deeper.
 * A row has none, so for a node of a tree `inner` is its depth in that tree.
 */
export type ScopeRecord = [scope: number, line: number, inner: number, cells: Cells, totals: StatedTotal[]];

/** The cells go as one text and their lengths, which is faster to store than a text for each. */
const CODEC: Codec<ScopeRecord> = {
  write(page, [scope, line, inner, cells, totals]) {
    const values: Value[] = [scope, line, inner, totals.length > 0 ? JSON.stringify(totals) : null, cells.join("")];
    for (const cell of cells) values.push(cell?.length ?? null);
    page.values(values);
  },
  read(page) {
    const [scope, line, inner, totals, text, ...lengths] = page.values() as Stored;
    let end = 0;
    const cells = lengths.map((length) => {
      if (length === null) return undefined;
      end += length;
      return text.slice(end - length, end);
    });
    return [scope, line, inner, cells, totals ? JSON.parse(totals) : []];
  },
};

type Stored = [scope: number, line: number, inner: number, totals: string | null, text: string, ...(number | null)[]];

export class RecordStore {
  private readonly levels: Spool<ScopeRecord>[];
  /** For each depth, the cells that replace those of a stored record, by its index. */
  private readonly amendments: Map<number, Cells>[];

  constructor(scopes: readonly RowScope[], workspace: Workspace) {
    const length = Math.max(...scopes.map(({ depth }) => depth)) + 1;
    this.levels = Array.from({ length }, () => new Spool(workspace, CODEC, workspace.budget / 8 / length));
    this.amendments = this.levels.map(() => new Map());
  }

  /** Gives its index. */
  add(depth: number, record: ScopeRecord): number {
    this.levels[depth].add(record);
    return this.levels[depth].count - 1;
  }

  /** A node of a tree is stored before its children, and a few have more values behind those. */
  amend(depth: number, index: number, cells: Cells): void {
    this.amendments[depth].set(index, cells);
  }

  /** One for each depth. */
  cursors(): Cursor<ScopeRecord>[] {
    return this.levels.map((spool, depth) => {
      const [cursor, amendments] = [spool.cursor(0, spool.count, true), this.amendments[depth]];
      let index = 0;
      const amended = (record: ScopeRecord): ScopeRecord =>
        record.with(3, amendments.get(index++) ?? record[3]) as ScopeRecord;
      return amendments.size > 0 ? mapCursor(cursor, amended) : cursor;
    });
  }
}
