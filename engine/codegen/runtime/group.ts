// A group, or the document, while its rows arrive. Each row is given to it once.

import { quoted } from "../../base/errors.ts";
import type { Warning } from "../../base/warnings.ts";
import type { Slot } from "../../plan/plan.ts";
import type { Cursor } from "../../store/cursor.ts";
import type { Output } from "../../store/output.ts";
import { copyRow } from "../../store/page.ts";
import type { Row } from "../../store/row.ts";
import { RowCollector, type Rows } from "../../store/rows.ts";
import { textOf } from "../../values/value.ts";
import { Frame } from "./frame.ts";
import type { RepeatCode } from "./loop.ts";
import type { RowUsage } from "./row-usage.ts";
import type { Pending } from "./runtime.ts";
import type { TotalsCode } from "./totals.ts";
import { Totals } from "./totals.ts";

/** A repeat that takes its rows as they are read. Generated code gives it each row, in a way that depends on its kind. */
export interface OpenRepeat {
  /** Copies the rows that it has borrowed from the reader. */
  detach(): void;
  /** Puts all that it has to write into `out`. */
  finish(out: Output): Pending;
}

/** What stands inside a group, and needs its rows. */
export interface GroupContents {
  /** What may be written from the first row, so that the other rows must be compared with it. */
  compared: Set<Slot>;
  /** Those that are written as the rows arrive. */
  repeats: RepeatCode[];
  /** Some other repeat walks the rows only when the group is written. */
  holdsRows: boolean;
  /** Hears of the rows that feed a total, where some row may go unused. */
  usage?: RowUsage;
}

export function noContents(): GroupContents {
  return { compared: new Set(), repeats: [], holdsRows: false };
}

/** What all the groups of one repeat have in common. */
export interface GroupCode extends GroupContents, TotalsCode {
  addRow(group: Group, row: Row): Pending;
}

export class Group extends Frame {
  totals: Totals;
  readonly repeats: OpenRepeat[];
  private readonly code: GroupCode;
  readonly collector: RowCollector | undefined;
  private held: Rows | undefined;
  private ended = false;
  /** For each value in which later rows differ from the first, the warning to give if that value is written. */
  private differences: Map<Slot, Warning> | undefined = undefined;
  /** Those that were written before the last row had come. */
  private writtenEarly: Set<readonly Slot[]> | undefined = undefined;

  /** `rows` are all of its rows, where they are kept anyway. They must still be added one by one. */
  constructor(code: GroupCode, parent: Frame | undefined, first: Row, rows?: Rows) {
    super(parent, first);
    this.code = code;
    this.totals = new Totals(code);
    this.held = rows;
    this.collector = code.holdsRows && !rows ? new RowCollector(code.runtime.workspace) : undefined;
    this.repeats = new Array<OpenRepeat>(code.repeats.length);
    for (let i = 0; i < code.repeats.length; i++) this.repeats[i] = code.repeats[i].open(this);
  }

  add(row: Row): Pending {
    return this.code.addRow(this, row);
  }

  *addAll(rows: Cursor<Row>): NonNullable<Pending> {
    for (let pause = this.addUntilPause(rows); pause !== undefined; pause = this.addUntilPause(rows)) {
      if (pause !== "pacer") yield* pause;
      if (pause === "pacer" || this.code.runtime.pacer.shouldPause(1)) yield;
    }
  }

  /** Gives undefined after the last row. It is no generator, because loops run faster in a plain function. */
  private addUntilPause(rows: Cursor<Row>): Pending | "pacer" {
    const {
      addRow,
      runtime: { pacer },
    } = this.code;
    for (let row = rows.next(); row !== undefined; row = rows.next()) {
      const pending = addRow(this, row);
      if (pending !== undefined) return pending;
      if (pacer.shouldPause(row.work())) return "pacer";
    }
    return undefined;
  }

  /** Copies the rows that it has borrowed, before the reader overwrites them. */
  detach(): void {
    if (this.row.block.borrowed) this.row = copyRow(this.row, this.code.runtime.workspace.width);
    this.collector?.detach();
    for (const accumulator of this.totals.accumulators ?? []) accumulator?.detach?.();
    for (const repeat of this.repeats) repeat.detach();
  }

  /** Its last row has come. Its totals can be read once the work that this gives is done. */
  end(): Pending {
    this.ended = true;
    this.held ??= this.collector?.finish();
    if (this.writtenEarly) this.warnOfDifferences([...this.writtenEarly].flat());
    return this.totals.accumulators && this.totals.finish();
  }

  override rows(): Rows {
    return this.held as Rows;
  }

  /** It has been written. */
  close(): void {
    if (this.collector) this.held?.dispose();
  }

  /** The first row's values are written for all the rows, so warn of those that hold others. */
  noteWritten(slots: readonly Slot[]): void {
    if (!this.ended) {
      this.writtenEarly ??= new Set();
      this.writtenEarly.add(slots);
    } else if (this.differences) this.warnOfDifferences(slots);
  }

  /** For the search for bad rows, which goes on without a first row that it has set aside. False if it is the only one. */
  dropFirstRow(): boolean {
    if (this.rows().count <= 1) return false;
    this.held = this.rows().slice(1);
    this.row = this.held.first() as Row;
    return true;
  }

  /** Each is given once, however often its value is written. The earliest comes first, in case the warning is fatal. */
  private warnOfDifferences(slots: readonly Slot[]): void {
    const warnings = slots.flatMap((slot) => {
      const warning = this.differences?.get(slot);
      this.differences?.delete(slot);
      return warning ?? [];
    });
    warnings.sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
    for (const warning of warnings) this.code.runtime.warnings.merge(warning);
  }

  noteDifferences(row: Row): void {
    for (const slot of this.code.compared) {
      if (row.isSameAt(slot, this.row) || row.isEmptyAt(slot)) continue;
      this.differences ??= new Map();
      const known = this.differences.get(slot);
      // Sorted rows do not come in the order of their lines, and the warning names the earliest.
      if (known && (known.line ?? 0) < row.line) known.count++;
      else this.differences.set(slot, { ...valueDiffers(slot, row, this.row), count: (known?.count ?? 0) + 1 });
    }
  }
}

export function valueDiffers(slot: Slot, row: Row, first: Row): Warning {
  const [here, written] = [row, first].map((each) => quoted(textOf(each.valueAt(slot))));
  const message = `${quoted(slot.name)} is ${here} here, but the first row's ${written} was written`;
  return { code: "VALUE_DIFFERS", count: 1, line: row.line, message };
}
