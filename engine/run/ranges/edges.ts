// The first and the last group of a range. They show whether a cut fell inside a group.
import type { Plan } from "../../plan/plan.ts";
import type { RecordBatch } from "../../sources/records.ts";
import { keyText } from "../../store/groups.ts";
import type { Row, Slot } from "../../store/row.ts";
import { Rows } from "../../store/rows.ts";
import { Admission, uncounted } from "../admit.ts";
import { rowTest } from "../repeat.ts";
import type { Session } from "../session.ts";
import { documentFrame } from "../units.ts";
import type { RangeResult } from "./range.ts";

export class Edges {
  private readonly keys: readonly Slot[];
  private readonly startsGroup: ((row: Row) => boolean) | undefined;
  private readonly admission: Admission;
  private seen: RangeResult["edges"];

  constructor(plan: Plan, session: Session) {
    const [{ keys, starts }] = plan.outermost;
    this.keys = keys;
    this.startsGroup = starts && rowTest(starts, documentFrame(plan, new Rows([])), () => {});
    this.admission = new Admission(plan, session, uncounted());
  }

  /** The first row of a range's first group, and after that any row of its last. */
  note(row: Row | undefined): void {
    if (!row) return;
    const key = keyText(this.keys, row);
    this.seen ??= { firstKey: this.startsGroup?.(row) ? null : key, lastKey: key };
    this.seen.lastKey = key;
  }

  /** For groups that the kernel wrote, of which no rows were made. */
  noteWritten(batch: RecordBatch, from: number, to: number): void {
    if (!this.seen) this.note(this.admission.one(batch, from));
    if (to === batch.count) this.note(this.admission.one(batch, to - 1));
  }

  /** It is then ready for the next range. */
  take(): RangeResult["edges"] {
    const { seen } = this;
    this.seen = undefined;
    return seen;
  }
}
