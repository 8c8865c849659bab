// The cells from the start of a file that settle how a column spells its numbers or dates.
import type { CellTest } from "../base/bytes.ts";
import type { Plan, PlannedField } from "../plan/plan.ts";
import { TYPES } from "../values/types.ts";

export interface InputSample {
  /** The first records' cells. */
  sample(): Iterable<readonly string[]>;
  /** Whether a cell of this column passes the test, anywhere in the sample. */
  anyCell?(column: number, test: CellTest): boolean;
}

export class ColumnSamples {
  /** As much of the sample as was looked at. Each record is made once, however many fields look at it. */
  readonly records: (readonly string[])[] = [];
  private readonly plan: Plan;
  private readonly input: InputSample;
  private readonly source: Iterator<readonly string[]>;

  constructor(plan: Plan, input: InputSample) {
    this.plan = plan;
    this.input = input;
    this.source = input.sample()[Symbol.iterator]();
  }

  /** The field's cells that are not empty. If none of them could settle its spelling, the first will do. */
  *of({ column, definition }: PlannedField): Iterable<string> {
    const { layouts, columns } = this.plan;
    const { nulls, records, shortRows } = this.plan.definition.input;
    const { type, adapter, split } = definition;
    const mayProve = type && adapter === undefined && split === undefined ? TYPES[type].mayProveSpelling : undefined;
    let worthMore = false;
    for (const cells of column < 0 ? [] : this.allRecords()) {
      const layout = records && layouts?.get(cells[records.by - 1]);
      const width = layout?.length ?? columns.length;
      // The cells of a row with too few or too many may stand under the wrong names.
      if (cells.length < width ? shortRows === "reject" : cells.slice(width).some(Boolean)) continue;
      const text = cells[records ? (layout?.indexOf(column) ?? -1) : column];
      if (!text || nulls.includes(text)) continue;
      yield text;
      worthMore ||= !mayProve || records !== undefined || (this.input.anyCell?.(column, mayProve) ?? true);
      if (!worthMore) return;
    }
  }

  close(): void {
    this.source.return?.();
  }

  private *allRecords(): Iterable<readonly string[]> {
    const { records } = this;
    for (let index = 0; ; index++) {
      const next = index < records.length ? undefined : this.source.next();
      if (next?.done) return;
      if (next) records.push(next.value);
      yield records[index];
    }
  }
}
