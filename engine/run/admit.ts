// Turns records into rows: each is skipped, set aside, or kept with its fields' values.
import type { BadValue } from "../base/errors.ts";
import type { FieldStep } from "../plan/names.ts";
import type { Plan } from "../plan/plan.ts";
import {
  CELL_SIZE,
  CELL_SUSPECT,
  RECORD_CELL_COUNT,
  RECORD_CELLS_AT,
  RECORD_END,
  RECORD_FAULTY,
  RECORD_FLAGS,
  RECORD_LINE,
  RECORD_SIZE,
  RECORD_SKIPPED,
  RECORD_START,
  type RecordBatch,
} from "../sources/records.ts";
import { Block, Row } from "../store/row.ts";
import { Rows } from "../store/rows.ts";
import { isTrue } from "../values/compare.ts";
import { isList, type Value } from "../values/value.ts";
import { asBadValue } from "./faults.ts";
import { isSurelyEmpty, type Malformed, nothingToFillFrom } from "./fill.ts";
import { unescapeFormulas } from "./formulas.ts";
import type { Ledger } from "./ledger.ts";
import { Frame, Scope } from "./scope.ts";
import type { Session } from "./session.ts";
import { RowShaper } from "./shape.ts";

/** Hears of a row that was set aside, with those of its values that could be read. True keeps it among the rows. */
export type Quarantine = (row: Row, unreadable: readonly FieldStep[]) => boolean;

type Tally = Pick<Ledger, "read" | "skipped" | "reject">;

/** For a look at records that are counted elsewhere. */
export function uncounted(): Tally {
  return { read: 0, skipped: 0, reject() {} };
}

const SLICE_ROWS = 256;
const NO_BYTES = Buffer.alloc(0);

export class Admission {
  private readonly plan: Plan;
  private readonly session: Session;
  private readonly ledger: Tally;
  private readonly quarantine: Quarantine | undefined;
  private readonly shaper: RowShaper;
  private readonly frame: Frame;
  private readonly filling: FieldStep[];
  /** For each field that fills down, the last cell that was not empty. */
  private readonly above: Buffer[];
  /** The line of a malformed row since then that may have held another, or 0. */
  private readonly lostAt: number[];

  constructor(plan: Plan, session: Session, ledger: Tally, quarantine?: Quarantine) {
    this.plan = plan;
    this.session = session;
    this.ledger = ledger;
    this.quarantine = quarantine;
    this.shaper = new RowShaper(plan);
    this.frame = new Frame(undefined, new Scope(new Rows([]), []), blankRow(plan));
    this.filling = plan.fields.filter((field) => field.fillDown && field.column >= 0);
    this.above = plan.fields.map(() => NO_BYTES);
    this.lostAt = plan.fields.map(() => 0);
  }

  /** A few rows at a time: they are then still in the processor's cache when written, and cost the collector nothing. */
  *admit(batch: RecordBatch, start = 0, end: number = batch.count): Iterable<Row[]> {
    const block = new Block(batch.bytes, batch.view, batch.cells, true);
    for (let from = start; from < end; from += SLICE_ROWS)
      yield this.admitSlice(batch, block, from, Math.min(from + SLICE_ROWS, end));
  }

  /** One record's row, if it stays. */
  one(batch: RecordBatch, index: number): Row | undefined {
    return this.admitSlice(batch, new Block(batch.bytes, batch.view, batch.cells, true), index, index + 1)[0];
  }

  private admitSlice(batch: RecordBatch, block: Block, from: number, to: number): Row[] {
    const { ledger, shaper } = this;
    const { records, firstLine } = batch;
    const asItStands = this.plan.fields.length === 0 && !this.plan.where;
    const rows: Row[] = [];
    for (let index = from, at = from * RECORD_SIZE; index < to; index++, at += RECORD_SIZE) {
      const flags = records[at + RECORD_FLAGS];
      ledger.read++;
      if (flags & RECORD_SKIPPED) {
        ledger.skipped++;
        continue;
      }
      const line = firstLine + records[at + RECORD_LINE];
      const row = new Row(
        block,
        records[at + RECORD_CELLS_AT],
        records[at + RECORD_START],
        records[at + RECORD_END],
        line,
      );
      const cellCount = records[at + RECORD_CELL_COUNT];
      if (flags & CELL_SUSPECT && this.session.guarded)
        unescapeFormulas(row, cellCount, this.plan.definition.input, this.session);
      const misshapen = shaper.applies(cellCount) ? shaper.shape(row, cellCount) : undefined;
      const fault = flags & RECORD_FAULTY ? batch.faults.get(index) : misshapen;
      const suspect = (flags & CELL_SUSPECT) !== 0;
      if (fault ? this.setAside(row, fault) : (asItStands && !suspect) || this.examine(row, suspect)) rows.push(row);
      if (fault) this.loseTrack({ row, fault, shifted: misshapen !== undefined, present: shaper.present });
    }
    this.session.line = 0;
    return rows;
  }

  /** Whether the row stays. */
  private examine(row: Row, suspect: boolean): boolean {
    const { fields, where } = this.plan;
    this.enter(row);
    try {
      const repairs = suspect && this.session.illegalCharacters !== "reject";
      if (repairs) this.checkCharacters(row);
      for (const field of this.filling) this.remember(field, row);
      if (where) {
        for (let i = 0; i < where.fields; i++) row.values[i] = this.read(fields[i], row);
        if (!isTrue(where.test(this.frame))) {
          this.ledger.skipped++;
          return false;
        }
      }
      if (suspect && !repairs) this.checkCharacters(row);
      for (let i = where?.fields ?? 0; i < fields.length; i++) row.values[i] = this.read(fields[i], row);
      return true;
    } catch (thrown) {
      return this.setAside(row, asBadValue(thrown));
    }
  }

  private enter(row: Row): void {
    this.session.line = row.line;
    this.frame.row = row;
    if (this.plan.fields.length > 0) row.values = new Array<Value>(this.plan.fields.length);
  }

  private remember({ column, slot }: FieldStep, row: Row): void {
    const [start, length] = [row.startOf(column), row.lengthOf(column)];
    if (length === 0) return;
    this.above[slot.index] = Buffer.from(row.block.bytes.subarray(start, start + length));
    this.lostAt[slot.index] = 0;
  }

  private loseTrack(malformed: Malformed): void {
    for (const { column, slot } of this.filling) {
      if (!isSurelyEmpty(malformed, column, this.plan)) this.lostAt[slot.index] = malformed.row.line;
    }
  }

  private read(field: FieldStep, row: Row): Value {
    try {
      const value = this.convert(field, row);
      if (typeof value !== "string" && !isList(value)) return value;
      return field.adapted ? this.legal(value) : value.length === 0 ? null : value;
    } catch (thrown) {
      const fault = asBadValue(thrown);
      fault.column ??= field.slot.label;
      throw fault;
    }
  }

  private convert({ column, compute, reader, slot, sources }: FieldStep, row: Row): Value {
    const { present } = this.shaper;
    const length = column < 0 ? 0 : row.lengthOf(column);
    if (length > 0) return reader.read(row.block.bytes, row.startOf(column), row.startOf(column) + length);
    if (this.lostAt[slot.index] > 0) throw nothingToFillFrom(this.lostAt[slot.index]);
    const computed = compute ? compute(this.frame) : null;
    const above = this.above[slot.index];
    const lacking = present !== undefined && sources.length > 0 && !sources.some((source) => present[source]);
    if (lacking && computed === null && above.length === 0) return null;
    return compute ? reader.convert(computed) : reader.read(above, 0, above.length);
  }

  private legal(value: Value): Value {
    if (typeof value === "string") return this.session.legal(value) || null;
    if (!isList(value)) return value;
    const items = value.map((item) => this.legal(item)).filter((item) => item !== null);
    return items.length === 0 ? null : items;
  }

  /** Refuses, replaces or removes the characters that XML cannot hold, in the columns that are read. */
  private checkCharacters(row: Row): void {
    const { columns, used } = this.plan;
    let texts: string[] | undefined;
    for (const column of used) {
      if (!(row.block.cells[row.at + column * CELL_SIZE + 1] & CELL_SUSPECT)) continue;
      try {
        const text = row.textOf(column);
        const legal = this.session.legal(text);
        if (legal === text) continue;
        texts ??= columns.map((_, each) => row.textOf(each));
        texts[column] = legal;
      } catch (thrown) {
        throw Object.assign(asBadValue(thrown), { column: columns[column] });
      }
    }
    if (texts) Object.assign(row, Row.ofTexts(texts, row.original(), row.line), { values: row.values });
  }

  private setAside(row: Row, fault: BadValue): boolean {
    this.ledger.reject(row, fault);
    if (!this.quarantine) return false;
    this.enter(row);
    const unreadable = this.session.quietly(() =>
      this.plan.fields.filter((field, index) => {
        row.values[index] = null;
        try {
          row.values[index] = this.read(field, row);
          return false;
        } catch (thrown) {
          return Boolean(asBadValue(thrown));
        }
      }),
    );
    return this.quarantine(row, unreadable);
  }
}

/** Stands for the first row of a document that has none, or whose rows were converted elsewhere. */
export function blankRow({ columns, fields }: Plan, original = "", line = 0): Row {
  const row = Row.ofTexts(
    columns.map(() => ""),
    original,
    line,
  );
  row.values = fields.map(() => null);
  return row;
}
