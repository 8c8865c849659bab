// Finds the bad rows that reading alone does not show, before anything is written or counted in a total.
import { BadValue } from "../base/errors.ts";
import type { DocumentCode } from "../codegen/document.ts";
import { generateSearch } from "../codegen/document.ts";
import type { FieldCode } from "../codegen/fields.ts";
import { startsGroup } from "../codegen/runtime/loop.ts";
import { rowLoopsIn } from "../plan/nodes.ts";
import type { Slot } from "../plan/plan.ts";
import { filterCursor } from "../store/cursor.ts";
import { LineSet } from "../store/line-set.ts";
import type { Row } from "../store/row.ts";
import type { Blame } from "../store/row-errors.ts";
import { ignoreFault } from "../store/row-errors.ts";
import { RowCollector, type Rows } from "../store/rows.ts";
import { writeDocument } from "./document-writer.ts";
import type { Executable } from "./executable.ts";
import { uniqueCheck } from "./ids.ts";
import { programsToTry, rejectsGroups } from "./reject-policy.ts";
import type { RowLog } from "./row-log.ts";

export class BadRowSearch {
  private log: RowLog;
  private readonly executable: Executable;
  private readonly trials: DocumentCode[];
  /** Set aside, but still among the rows. */
  private bad = new LineSet();

  constructor(executable: Executable, log: RowLog) {
    const { generator, plan, checked } = executable;
    // A fault that is no one row's may mend as rows are set aside. If not, it fails the real run.
    const blame: Blame = (row, fault) => (fault.fatal ? undefined : this.blame(row, fault));
    this.executable = executable;
    this.log = log;
    this.trials = programsToTry(checked).map((program) => generateSearch(generator, plan, program, blame));
  }

  /** A worker keeps its generated code from one range to the next, but counts each range's rows on their own. */
  startRange(log: RowLog): void {
    this.log = log;
    this.bad = new LineSet();
  }

  /** A bad row stays among the rows until its group is known, unless its key is what is bad. */
  quarantine(row: Row, unreadable: readonly FieldCode[]): boolean {
    const keys = this.executable.outermost.flatMap(({ loop }) => loop.keys);
    if (unreadable.some(({ slot }) => keys.includes(slot))) return false;
    this.bad.add(row.line);
    return true;
  }

  /** The rows that are left. Setting one aside can show up another, so this goes on until nothing changes. */
  async goodRows(all: Rows, unique: readonly Slot[] = []): Promise<Rows> {
    const searches = [
      ...this.trials.map((code) => (rows: Rows) => this.tryOut(code, rows)),
      ...unique.map((slot) => (rows: Rows) => this.findRepeatedIds(slot, rows)),
    ];
    let rows = await this.withoutBad(all);
    for (let index = 0; index < searches.length; index++) {
      await searches[index](rows);
      if (this.bad.size === 0) continue;
      rows = await this.withoutBad(rows);
      if (this.trials.length > 0) index = -1;
    }
    return rows;
  }

  private blame(row: Row, fault: BadValue): void {
    if (this.bad.has(row.line)) return;
    this.bad.add(row.line);
    this.log.withdraw(row, fault);
  }

  private tryOut(code: DocumentCode, rows: Rows): Promise<void> {
    return this.executable.session.quietlyAwait(() => writeDocument(this.executable, code, [], rows));
  }

  private findRepeatedIds(slot: Slot, rows: Rows): void {
    const check = uniqueCheck(slot, this.executable.session.workspace, 1);
    check.add(rows);
    check.finish((row, fault) => this.blame(row, fault));
  }

  private async withoutBad(rows: Rows): Promise<Rows> {
    if (this.bad.size === 0) return rows;
    if (rejectsGroups(this.executable.plan)) await this.takeGroupsAlong(rows);
    const kept = filterCursor(rows.cursor(), (row) => !this.bad.has(row.line));
    const left = new RowCollector(this.executable.session.workspace).addAll(kept).finish();
    rows.dispose();
    this.bad = new LineSet();
    return left;
  }

  private async takeGroupsAlong(rows: Rows): Promise<void> {
    const { executable } = this;
    const { plan, generator, outermost } = executable;
    const { pacer } = executable.session;
    const document = await executable.documentFrame(rows);
    const starting = rowLoopsIn(plan.root).flatMap((loop) => (loop.kind === "starting" ? [generator.loop(loop)] : []));
    const isHeadRow = (row: Row): boolean => starting.some((code) => startsGroup(code, row, ignoreFault));
    const taken = new LineSet();
    for (const code of outermost.filter(({ loop }) => loop.kind !== "row")) {
      const units = await executable.unitsOf(code, document, ignoreFault);
      for (let unit = units.next(); unit; unit = units.next()) {
        const opening = code.loop.kind === "starting" ? unit.first()?.line : undefined;
        const culprit = filterCursor(unit.cursor(), (row) => {
          if (!this.bad.has(row.line) || taken.has(row.line)) return false;
          return plan.definition.errors.reject === "group" || row.line === opening || isHeadRow(row);
        }).next();
        if (culprit) this.rejectAll(unit, culprit, taken);
        unit.dispose();
        if (pacer.shouldPause(unit.count)) await pacer.pause();
      }
    }
  }

  private rejectAll(unit: Rows, culprit: Row, taken: LineSet): void {
    const fault = new BadValue(`its group has a bad row, on line ${culprit.line}`, undefined, "GROUP_REJECTED");
    fault.namesLine = true;
    const rows = filterCursor(unit.cursor(), (row) => !this.bad.has(row.line));
    for (let row = rows.next(); row; row = rows.next()) {
      taken.add(row.line);
      this.blame(row, fault);
    }
  }
}
