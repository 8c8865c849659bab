// The cells from the start of a file that settle how a column spells its numbers or dates.
import type { CellTest } from "../base/bytes.ts";
import type { PlannedField, TablePlan } from "../plan/plan.ts";
import { digitsOf } from "../values/amount-reader.ts";
import { type FieldContext, NO_INPUT } from "../values/field.ts";
import { marksOfLocale } from "../values/number-marks.ts";
import { provedMarks } from "../values/number-spelling.ts";
import { isNumberType, TYPES } from "../values/types.ts";
import { isReason } from "./rejects-csv/reasons.ts";
import type { StoredCells } from "./stored-cells.ts";

export interface InputSample {
  /** The first records' cells. */
  sample(): Iterable<readonly string[]>;
  /** Takes the place of `sample`, if there is one. */
  textSample?(): Iterable<readonly string[]>;
  /** Whether a cell of this column passes the test, anywhere in the sample. */
  anyCell?(column: number, test: CellTest): boolean;
}

export class ColumnSamples {
  /** As much of the sample as was looked at. Each record is made once, however many fields look at it. */
  readonly records: (readonly string[])[] = [];
  private readonly plan: TablePlan;
  private readonly input: InputSample;
  private readonly source: Iterator<readonly string[]>;
  private decimalMarks: Set<string> | undefined;

  constructor(plan: TablePlan, input: InputSample) {
    this.plan = plan;
    this.input = input;
    this.source = (input.textSample?.() ?? input.sample())[Symbol.iterator]();
  }

  /** The field's cells that are not empty. If none of them could settle its spelling, the first will do. */
  *of({ column, definition }: PlannedField): Iterable<string> {
    const { layouts, columns } = this.plan;
    const { nulls, records, shortRows } = this.plan.definition.input;
    const { type, adapter, split, accounting, percent } = definition;
    const isBare = adapter === undefined && split === undefined && !accounting && !percent;
    const mayProve = type && isBare ? TYPES[type].mayProveSpelling : undefined;
    const mayHaveReasons = this.plan.definition.errors.rejectsFormat === "csv";
    const isSurplus = (cell: string): boolean => cell !== "" && !(mayHaveReasons && isReason(cell));
    let worthMore = false;
    for (const cells of column < 0 ? [] : this.allRecords()) {
      const layout = records && layouts?.get(cells[records.by - 1]);
      const width = layout?.length ?? columns.length;
      // The cells of a row with too few or too many may stand under the wrong names.
      if (cells.length < width ? shortRows === "reject" : cells.slice(width).some(isSurplus)) continue;
      const text = cells[records ? (layout?.indexOf(column) ?? -1) : column];
      if (!text || nulls.includes(text)) continue;
      yield text;
      worthMore ||= !mayProve || records !== undefined || (this.input.anyCell?.(column, mayProve) ?? true);
      if (!worthMore) return;
    }
  }

  /** The decimal mark of the number fields that state or prove one, unless they disagree. */
  decimalMark(): string | undefined {
    this.decimalMarks ??= new Set(this.plan.fields.flatMap((field) => this.decimalMarkOf(field) ?? []));
    return this.decimalMarks.size === 1 ? [...this.decimalMarks][0] : undefined;
  }

  close(): void {
    this.source.return?.();
  }

  private decimalMarkOf(field: PlannedField): string | undefined {
    const { definition, column, type } = field;
    const { locale, adapter } = definition;
    if (column < 0 || !isNumberType(type.scalar) || type.list || adapter !== undefined || definition.enum)
      return undefined;
    if (locale !== undefined) return marksOfLocale(locale).decimal;
    return provedMarks(digitsOf(definition, this.of(field)))?.marks.decimal;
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

/** What the readers of all fields share, whichever table they read. */
export type CommonFieldContext = Pick<FieldContext, "adapters" | "namespaces" | "warn">;

/** Gives what the reader of each of one table's fields is made with. */
export function fieldContexts(
  samples: ColumnSamples,
  { delimiter }: { delimiter: string },
  storedCells: StoredCells | undefined,
  common: CommonFieldContext,
): (field: PlannedField) => FieldContext {
  return (field) => ({
    ...NO_INPUT,
    ...common,
    samples: () => samples.of(field),
    delimiter,
    decimalMarkOfFile: () => samples.decimalMark(),
    storedCell: storedCells && ((text) => storedCells.behind(field, text)),
  });
}
