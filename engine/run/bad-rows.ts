// Finds the bad rows that reading alone does not show, before anything is written or counted in a total.
import { BadValue } from "../base/errors.ts";
import type { DocumentCode } from "../codegen/document.ts";
import { generateSearch } from "../codegen/document.ts";
import type { FieldCode } from "../codegen/fields.ts";
import { startsGroup } from "../codegen/runtime/loop.ts";
import { allowsRejects } from "../language/error-settings.ts";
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
import { programsToTry, rejectsDocuments, rejectsGroups } from "./reject-policy.ts";
import type { RowLog } from "./row-log.ts";
import { hasWrongLength, requireKnownKey, unconfirmedKeyError } from "./split/known-key.ts";
import type { PartNames } from "./split/names.ts";
import { partitionsOf } from "./split/partitions.ts";

export class BadRowSearch {
  private log: RowLog;
  private readonly executable: Executable;
  private readonly trials: DocumentCode[];
  /** Set aside, but still among the rows. */
  private bad = new LineSet();
  /** Those of them whose cells may stand under the wrong names. */
  private readonly shifted = new LineSet();
  /** Present if a document whose name cannot be written is to be set aside. */
  private readonly names: PartNames | undefined;

  constructor(executable: Executable, log: RowLog, names?: PartNames) {
    const { generator, plan, checked } = executable;
    // A fault that is no one row's may mend as rows are set aside. If not, it fails the real run.
    const blame: Blame = (row, fault) => (fault.fatal ? undefined : this.blame(row, fault));
    this.executable = executable;
    this.log = log;
    this.names = plan.split?.by.length && allowsRejects(plan.definition.errors) ? names : undefined;
    this.trials = programsToTry(checked).map((program) => generateSearch(generator, plan, program, blame));
  }

  /** A worker keeps its generated code from one range to the next, but counts each range's rows on their own. */
  startRange(log: RowLog): void {
    this.log = log;
    this.bad = new LineSet();
  }

  /** A bad row stays among the rows until its group or document is known, unless its group's key is what is bad. */
  quarantine(row: Row, unreadable: readonly FieldCode[]): boolean {
    const { executable } = this;
    const fault = this.log.latestFault as BadValue;
    const keys = executable.outermost.flatMap(({ loop }) => loop.keys);
    if (rejectsDocuments(executable.plan)) requireKnownKey(executable, row, fault, unreadable);
    else if (unreadable.some(({ slot }) => keys.includes(slot))) return false;
    if (hasWrongLength(fault)) this.shifted.add(row.line);
    this.bad.add(row.line);
    return true;
  }

  /** The rows that are left. Setting one aside can show up another, so this goes on until nothing changes. */
  async goodRows(all: Rows, unique: readonly Slot[] = []): Promise<Rows> {
    const trials = this.trials.map((code) => (rows: Rows) => this.tryOut(code, rows));
    const { names } = this;
    const writings = names ? [(rows: Rows) => this.tryEachDocument(names, rows)] : trials;
    const searches = [...writings, ...unique.map((slot) => (rows: Rows) => this.findRepeatedIds(slot, rows))];
    let rows = await this.withoutBad(all);
    for (let index = 0; index < searches.length; index++) {
      await searches[index](rows);
      if (this.bad.size === 0) continue;
      rows = await this.withoutBad(rows);
      if (writings.length > 0) index = -1;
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

  /** Each key's rows are tried on their own, as they will be written. */
  private async tryEachDocument(names: PartNames, all: Rows): Promise<void> {
    for await (const rows of partitionsOf(this.executable, all)) {
      const found = this.bad.size;
      for (const code of this.trials) if (this.bad.size === found) await this.tryOut(code, rows);
      const fault = this.bad.size === found ? await names.faultOf(rows) : undefined;
      if (fault?.code === "KEY_TOO_LONG") this.rejectAll(rows, fault);
      else if (fault) this.blame(rows.first() as Row, fault);
    }
  }

  private findRepeatedIds(slot: Slot, rows: Rows): void {
    const check = uniqueCheck(slot, this.executable.session.workspace, 1);
    check.add(rows);
    check.finish((row, fault) => this.blame(row, fault));
  }

  private async withoutBad(rows: Rows): Promise<Rows> {
    if (this.bad.size === 0) return rows;
    const { executable } = this;
    if (rejectsDocuments(executable.plan)) await this.takeDocumentsAlong(rows);
    else if (rejectsGroups(executable.plan)) {
      const isKeyLost = (row: Row): boolean => this.shifted.has(row.line);
      for await (const partition of partitionsOf(executable, rows, { isKeyLost }))
        await this.takeGroupsAlong(partition);
    }
    const kept = filterCursor(rows.cursor(), (row) => !this.bad.has(row.line));
    const left = new RowCollector(executable.session.workspace).addAll(kept).finish();
    rows.dispose();
    this.bad = new LineSet();
    return left;
  }

  private async takeDocumentsAlong(all: Rows): Promise<void> {
    for await (const rows of partitionsOf(this.executable, all)) {
      const culprit = this.firstBad(rows);
      if (!culprit) continue;
      if (!filterCursor(rows.cursor(), (row) => !this.shifted.has(row.line)).next()) throw unconfirmedKeyError(culprit);
      this.rejectAll(rows, takenAlong("document", culprit));
    }
  }

  private async takeGroupsAlong(rows: Rows): Promise<void> {
    if (!this.firstBad(rows)) return;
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
        if (culprit) this.rejectAll(unit, takenAlong("group", culprit), taken);
        unit.dispose();
        if (pacer.shouldPause(unit.count)) await pacer.pause();
      }
    }
  }

  private firstBad(rows: Rows): Row | undefined {
    return filterCursor(rows.cursor(), (row) => this.bad.has(row.line)).next();
  }

  private rejectAll(unit: Rows, fault: BadValue, taken?: LineSet): void {
    const rows = filterCursor(unit.cursor(), (row) => !this.bad.has(row.line));
    for (let row = rows.next(); row; row = rows.next()) {
      taken?.add(row.line);
      this.blame(row, fault);
    }
  }
}

function takenAlong(whole: "group" | "document", culprit: Row): BadValue {
  const code = whole === "group" ? "GROUP_REJECTED" : "DOCUMENT_REJECTED";
  const fault = new BadValue(`its ${whole} has a bad row, on line ${culprit.line}`, undefined, code);
  return Object.assign(fault, { namesLine: true });
}
