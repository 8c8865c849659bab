// Keeps what a sheet stores behind the texts of the row that is being read.
import { BadValue } from "../base/errors.ts";
import type { PlannedField, TablePlan } from "../plan/plan.ts";
import type { StoredRow } from "../sources/records.ts";
import type { StoredCell } from "../values/stored-cell.ts";

export class StoredCells {
  private readonly plan: TablePlan;
  private readonly used: ReadonlySet<number>;
  /** For each column, what is behind its last cell that was not empty. That is also the cell that `fillDown` reads. */
  private readonly latest: (StoredCell | undefined)[];

  constructor(plan: TablePlan) {
    this.plan = plan;
    this.used = new Set(plan.used);
    this.latest = plan.columns.map(() => undefined);
  }

  /** Moves on to a row. Returns the fault of its first unreadable cell in a column that the mapping reads. */
  enter({ cells, stored }: StoredRow): BadValue | undefined {
    const { columns, layouts, definition } = this.plan;
    const { records, nulls } = definition.input;
    const layout = records && layouts?.get(cells[records.by - 1]);
    let fault: BadValue | undefined;
    for (let at = 0; at < Math.min(cells.length, (layout ?? columns).length); at++) {
      if (cells[at] === "" || nulls.includes(cells[at])) continue;
      const column = layout ? layout[at] : at;
      const cell = stored?.[at];
      if (!(cell instanceof BadValue)) this.latest[column] = cell;
      else if (!fault && this.used.has(column)) fault = Object.assign(cell, { column: columns[column] });
    }
    return fault;
  }

  /** What is behind a text that a field is to read. The text may have passed unchanged through an `expr` or an adapter. */
  behind({ column, sources }: PlannedField, text: string): StoredCell | undefined {
    const from = column >= 0 ? column : sources.find((source) => this.latest[source]?.text === text);
    const cell = from === undefined ? undefined : this.latest[from];
    return cell?.text === text ? cell : undefined;
  }
}
