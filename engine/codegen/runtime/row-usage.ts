// Finds the rows that one document was given and did not use. plan/row-usage.ts says when there can be none.

import type { Warning } from "../../base/warnings.ts";
import { LineSet } from "../../store/line-set.ts";
import type { Rows } from "../../store/rows.ts";

export class RowUsage {
  /** Generated code adds the line of each row that it writes, adds to a total, or opens a group with. */
  used = new LineSet();
  private given = new LineSet();

  startDocument(): void {
    this.used = new LineSet();
    this.given = new LineSet();
  }

  give(rows: Rows): void {
    const cursor = rows.cursor();
    for (let row = cursor.next(); row; row = cursor.next()) this.given.add(row.line);
  }

  /** After the document has been written. */
  warning(): Warning | undefined {
    const { count, first: line } = this.given.without(this.used);
    const message =
      "nothing in the document writes this row, or counts it in a total. Check the repeats and their $if, or leave such rows out with where.";
    return count > 0 ? { code: "ROWS_UNWRITTEN", count, line, message } : undefined;
  }
}
