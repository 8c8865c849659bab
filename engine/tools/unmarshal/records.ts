// Stores the values that were read, as one record for each group and row. They are kept until the document ends,
// because a group's values may follow its rows, and the last row may bring a new column.

import type { Cursor } from "../../store/cursor.ts";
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

/** One document, group or row. The records inside it are the next `inner` of those one level deeper. */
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

  constructor(scopes: readonly RowScope[], workspace: Workspace) {
    const length = Math.max(...scopes.map(({ depth }) => depth)) + 1;
    this.levels = Array.from({ length }, () => new Spool(workspace, CODEC, workspace.budget / 8 / length));
  }

  add(depth: number, record: ScopeRecord): void {
    this.levels[depth].add(record);
  }

  /** One for each depth. */
  cursors(): Cursor<ScopeRecord>[] {
    return this.levels.map((spool) => spool.cursor(0, spool.count, true));
  }
}
