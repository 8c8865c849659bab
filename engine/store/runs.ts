// Groups of rows that stand next to each other.
import type { Cursor } from "./cursor.ts";
import type { Row } from "./row.ts";
import { RowCollector, type Rows } from "./rows.ts";
import type { Workspace } from "./workspace.ts";

/** Whether `row` starts a new run, after the run that began with `first`. */
export type Boundary = (row: Row, first: Row) => boolean;

/** Cuts rows into runs, holding one run at a time. */
export class RunCutter {
  private readonly boundary: Boundary;
  private readonly run: RowCollector;
  /** Of the run that is open. */
  private first: Row | undefined;

  constructor(boundary: Boundary, workspace: Workspace) {
    this.boundary = boundary;
    this.run = new RowCollector(workspace);
  }

  /** Gives the run that this row ends, if it ends one. */
  private add(row: Row): Rows | undefined {
    const { first } = this;
    const ended = first && this.boundary(row, first) ? this.finish() : undefined;
    this.first ??= row;
    this.run.add(row);
    return ended;
  }

  /** Adds a row that has no say in where runs end. */
  private carry(row: Row): void {
    this.run.add(row);
  }

  private finish(): Rows | undefined {
    const rows = this.run.finish();
    this.first = undefined;
    return rows.count > 0 ? rows : undefined;
  }

  /** Rows for which `counts` is false are carried along with the run that they stand in. */
  runsOf(rows: Cursor<Row>, counts?: (row: Row) => boolean): Cursor<Rows> {
    return {
      next: () => {
        for (let row = rows.next(); row; row = rows.next()) {
          const ended = !counts || counts(row) ? this.add(row) : this.carry(row);
          if (ended) return ended;
        }
        return this.finish();
      },
    };
  }
}
