// Turns records into rows: each is skipped, set aside, or kept with its fields' values.

import { asBadValue, BadValue } from "../base/errors.ts";
import type { FieldCode, GeneralReader, ReadFields } from "../codegen/fields.ts";
import type { Plan, Slot } from "../plan/plan.ts";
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
import type { FieldValue } from "../store/row.ts";
import { Block, Row } from "../store/row.ts";
import { attempt } from "../values/spelling.ts";
import { isList, type Value } from "../values/value.ts";
import type { Executable } from "./executable.ts";
import type { Malformed } from "./fill-down.ts";
import { isSurelyEmpty, nothingToFillFrom } from "./fill-down.ts";
import { unescapeFormulas } from "./formulas.ts";
import type { RowLog } from "./row-log.ts";
import { RowShaper } from "./row-shaper.ts";
import type { Session } from "./session.ts";

/** Hears of a row that was set aside, with those of its values that could be read. True keeps it among the rows. */
export type Quarantine = (row: Row, unreadable: readonly FieldCode[]) => boolean;

type Log = Pick<RowLog, "counts" | "filter" | "reject">;

/** For a look at records that are counted elsewhere. */
export function uncounted(): Log {
  return { counts: { read: 0, converted: 0, rejected: 0, skipped: 0 }, filter() {}, reject() {} };
}

const SLICE_ROWS = 256;
/** With more values alive at once, many survive a collection, and V8 answers by growing its heap. */
const SLICE_VALUES = 8192;
const NO_BYTES = Buffer.alloc(0);

export class RowDecoder implements GeneralReader {
  private readonly plan: Plan;
  private readonly fields: FieldCode[];
  private readonly where: Executable["where"];
  private readonly readFields: ReadFields;
  private readonly session: Session;
  private readonly log: Log;
  private readonly quarantine: Quarantine | undefined;
  private readonly shaper: RowShaper;
  private readonly filling: FieldCode[];
  /** For each field that fills down, the last cell that was not empty. */
  private readonly above: Buffer[];
  /** The line of a malformed row since then that may have held another, or 0. */
  private readonly lostAt: number[];

  constructor(
    code: Pick<Executable, "plan" | "fields" | "where" | "readFields" | "session">,
    log: Log,
    quarantine?: Quarantine,
  ) {
    const { plan, fields } = code;
    this.plan = plan;
    this.fields = fields;
    this.where = code.where;
    this.readFields = code.readFields;
    this.session = code.session;
    this.log = log;
    this.quarantine = quarantine;
    this.shaper = new RowShaper(plan, code.session.layout);
    this.filling = fields.filter(({ definition, column }) => definition.fillDown && column >= 0);
    this.above = fields.map(() => NO_BYTES);
    this.lostAt = fields.map(() => 0);
  }

  /** A few rows at a time: they are then still in the processor's cache when written, and cost the collector nothing. */
  *decode(batch: RecordBatch): Iterable<Row[]> {
    const block = new Block(batch.bytes, batch.view, batch.cells, true);
    const sliceRows = Math.min(SLICE_ROWS, Math.ceil(SLICE_VALUES / Math.max(this.fields.length, 1)));
    for (let from = 0; from < batch.count; ) {
      const rows = new Array<Row>(sliceRows);
      from = this.decodeSlice(batch, block, from, Math.min(from + sliceRows, batch.count), rows);
      yield rows;
    }
  }

  /** One record's row, if it stays. */
  decodeOne(batch: RecordBatch, index: number): Row | undefined {
    const rows: Row[] = [];
    this.decodeSlice(batch, new Block(batch.bytes, batch.view, batch.cells, true), index, index + 1, rows);
    return rows[0];
  }

  /** Gives the first record that it left, which is before `to` if the event loop is due its turn. */
  private decodeSlice(batch: RecordBatch, block: Block, from: number, to: number, rows: Row[]): number {
    const { shaper, session } = this;
    const { counts } = this.log;
    const { records, firstLine } = batch;
    const asItStands = this.fields.length === 0 && !this.where;
    let index = from;
    let kept = 0;
    let mustPause = false;
    for (let at = from * RECORD_SIZE; index < to && !mustPause; index++, at += RECORD_SIZE) {
      const flags = records[at + RECORD_FLAGS];
      counts.read++;
      if (flags & RECORD_SKIPPED) {
        counts.skipped++;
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
      const suspect = (flags & CELL_SUSPECT) !== 0;
      if (suspect && session.layout?.guarded) this.unescapeFormulas(row, cellCount);
      const misshapen = shaper.applies(cellCount) ? shaper.shape(row, cellCount) : undefined;
      const unreadable = batch.storedRows && session.storedCells?.enter(batch.storedRows[index]);
      const fault = flags & RECORD_FAULTY ? batch.faults.get(index) : (misshapen ?? unreadable);
      if (fault) {
        if (this.setAside(row, fault)) rows[kept++] = row;
        this.loseTrack({ row, fault, shifted: misshapen !== undefined, present: shaper.present });
      } else if (asItStands && !suspect) {
        counts.converted++;
        rows[kept++] = row;
      } else {
        if (this.readValues(row, suspect)) rows[kept++] = row;
        mustPause = session.pacer.shouldPause(row.work());
      }
    }
    rows.length = kept;
    session.line = 0;
    return index;
  }

  private unescapeFormulas(row: Row, cellCount: number): void {
    try {
      unescapeFormulas(row, cellCount, this.plan.definition.input, this.session);
    } catch (thrown) {
      this.failOn(thrown);
    }
  }

  /** Counts the row as converted, skipped or rejected, and says whether it stays among the rows. */
  private readValues(row: Row, suspect: boolean): boolean {
    const { where, filling } = this;
    this.enter(row);
    try {
      const repairs = suspect && this.session.illegalCharacters !== "reject";
      if (repairs) this.checkCharacters(row);
      for (let i = 0; i < filling.length; i++) this.remember(filling[i], row);
      if (where) {
        where.readFields(row, this);
        if (!where.test(row)) {
          this.log.filter(row);
          return false;
        }
      }
      if (suspect && !repairs) this.checkCharacters(row);
      this.readFields(row, this);
      this.log.counts.converted++;
      return true;
    } catch (thrown) {
      if (!(thrown instanceof BadValue)) return this.failOn(thrown);
      if (this.plan.definition.input.quotedNulls === false) this.explainQuotedNull(row, thrown);
      return this.setAside(row, thrown);
    }
  }

  /** The usual advice, to list the text in `input.nulls`, does not help a cell that is listed there but quoted. */
  private explainQuotedNull(row: Row, fault: BadValue): void {
    const column = this.plan.columns.indexOf(fault.column ?? "");
    if (column < 0 || row.lengthOf(column) === 0) return;
    if (!this.plan.definition.input.nulls.includes(row.textOf(column))) return;
    const hint = "It is text because it is quoted. Take its quotes off, or take input.quotedNulls out of the mapping.";
    Object.assign(fault, { hint });
  }

  /** For a warning that the mapping calls fatal. Its row counts as rejected. */
  private failOn(thrown: unknown): never {
    this.log.counts.rejected++;
    throw thrown;
  }

  private enter(row: Row): FieldValue[] {
    this.session.line = row.line;
    row.values = new Array<FieldValue>(this.fields.length);
    return row.values;
  }

  private remember({ column, slot }: FieldCode, row: Row): void {
    const [start, length] = [row.startOf(column), row.lengthOf(column)];
    if (length === 0 && !this.isEmptyText(slot, row)) return;
    this.above[slot.index] = Buffer.from(row.block.bytes.subarray(start, start + length));
    this.lostAt[slot.index] = 0;
  }

  private isEmptyText({ emptyTextColumn }: Slot, row: Row): boolean {
    return emptyTextColumn !== undefined && row.hasEmptyText(emptyTextColumn);
  }

  private loseTrack(malformed: Malformed): void {
    for (const { column, slot } of this.filling) {
      if (!isSurelyEmpty(malformed, column, this.plan)) this.lostAt[slot.index] = malformed.row.line;
    }
  }

  read(field: FieldCode, row: Row): FieldValue {
    const { column, reader } = field;
    const hasCell = column >= 0 && row.lengthOf(column) > 0;
    const value = hasCell
      ? reader.read(row.block.bytes, row.startOf(column), row.endOf(column))
      : this.readWithoutCell(field, row);
    if (typeof value !== "string" && !isList(value)) return value;
    // An adapter's text comes from the user's code, so it may hold anything.
    return field.definition.adapter !== undefined ? this.legal(value) : value.length === 0 ? null : value;
  }

  private readWithoutCell({ compute, reader, slot, sources }: FieldCode, row: Row): Value {
    const { present } = this.shaper;
    if (this.isEmptyText(slot, row)) return reader.readEmptyText();
    if (this.lostAt[slot.index] > 0) throw nothingToFillFrom(this.lostAt[slot.index]);
    const computed = compute ? compute(row) : null;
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
    if (!texts) return;
    const repaired = Row.ofTexts(texts, row.original(), row.line);
    for (const column of used) if (row.hasEmptyText(column)) repaired.empty(column, true);
    Object.assign(row, repaired, { values: row.values });
  }

  /** Whether the row must stay among the rows until its group is known. */
  private setAside(row: Row, fault: BadValue): boolean {
    this.log.reject(row, fault);
    if (!this.quarantine) return false;
    const values = this.enter(row).fill(null);
    const isUnreadable = (field: FieldCode, index: number): boolean => {
      const value = attempt(() => this.read(field, row));
      if (!(value instanceof BadValue)) values[index] = value;
      return value instanceof BadValue;
    };
    const unreadable = this.session.quietly(() => this.fields.filter(isUnreadable));
    return this.quarantine(row, unreadable);
  }
}
