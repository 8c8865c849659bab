// Finds the bad rows that reading alone does not show, before anything is written or counted in a total.
import { BadValue } from "../base/errors.ts";
import { Machine } from "../codegen/machine.ts";
import type { Program } from "../codegen/program.ts";
import { Uses } from "../plan/expr.ts";
import type { FieldStep } from "../plan/names.ts";
import type { Plan } from "../plan/plan.ts";
import type { Row } from "../store/row.ts";
import { RowCollector, type Rows } from "../store/rows.ts";
import { filterCursor } from "../store/spool.ts";
import { findRepeatedIds } from "./ids.ts";
import { allowsRejects, type Ledger } from "./ledger.ts";
import { rowTest } from "./repeat.ts";
import type { Session } from "./session.ts";
import { documentFrame, unitsOf } from "./units.ts";

/** The programs that must be tried on rows before those may be written. */
export function trialPrograms({ definition, programs }: Plan): Program[] {
  if (!allowsRejects(definition.errors)) return [];
  return programs.filter(({ steps }) => steps.some((step) => step.uses & Uses.fallible));
}

/** Whether a bad row can take other rows along. */
export function rejectsGroups({ definition: { errors }, outermost, starts }: Plan): boolean {
  const grouped = outermost.some((loop) => loop.kind !== "row");
  return grouped && allowsRejects(errors) && (errors.reject === "group" || starts.length > 0);
}

const LINES_PER_PAGE = 4096;

/** A set of lines, at one bit each. */
class LineSet {
  size = 0;
  private readonly pages = new Map<number, Uint8Array>();

  has(line: number): boolean {
    const page = this.pages.get(Math.floor(line / LINES_PER_PAGE));
    return page !== undefined && (page[(line % LINES_PER_PAGE) >> 3] & (1 << (line % 8))) !== 0;
  }

  add(line: number): void {
    const number = Math.floor(line / LINES_PER_PAGE);
    const page = this.pages.get(number) ?? new Uint8Array(LINES_PER_PAGE / 8);
    page[(line % LINES_PER_PAGE) >> 3] |= 1 << (line % 8);
    this.pages.set(number, page);
    this.size++;
  }
}

export class Sieve {
  private readonly plan: Plan;
  private readonly session: Session;
  private readonly ledger: Ledger;
  private readonly trials: Program[];
  /** Set aside, but still among the rows. */
  private bad = new LineSet();

  constructor(plan: Plan, session: Session, ledger: Ledger) {
    this.plan = plan;
    this.session = session;
    this.ledger = ledger;
    this.trials = trialPrograms(plan);
  }

  /** A bad row stays among the rows until its group is known, unless its key is what is bad. */
  quarantine(row: Row, unreadable: readonly FieldStep[]): boolean {
    const keys = this.plan.outermost.flatMap((loop) => loop.keys);
    if (unreadable.some(({ slot }) => keys.includes(slot))) return false;
    this.bad.add(row.line);
    return true;
  }

  /** The rows that are left. Setting one aside can show up another, so this goes on until nothing changes. */
  sift(all: Rows): Rows {
    const { workspace } = this.session;
    const searches = [
      ...this.trials.map((program) => (rows: Rows) => this.tryOut(program, rows)),
      ...this.plan.unique.map((slot) => (rows: Rows) => findRepeatedIds(rows, slot, workspace, this.blame)),
    ];
    let rows = this.withoutBad(all);
    for (let index = 0; index < searches.length; index++) {
      searches[index](rows);
      if (this.bad.size === 0) continue;
      rows = this.withoutBad(rows);
      if (this.trials.length > 0) index = -1;
    }
    return rows;
  }

  private readonly blame = (row: Row, fault: BadValue): void => {
    if (this.bad.has(row.line)) return;
    this.bad.add(row.line);
    this.ledger.reject(row, fault);
  };

  private tryOut(program: Program, rows: Rows): void {
    const blame = (row: Row, fault: BadValue): void => (fault.fatal ? undefined : this.blame(row, fault));
    const machine = new Machine(program, documentFrame(this.plan, rows), this.session.workspace, {
      trial: true,
      blame,
    });
    this.session.quietly(() => {
      while (machine.run() !== "done") machine.output.take();
    });
  }

  private withoutBad(rows: Rows): Rows {
    if (this.bad.size === 0) return rows;
    if (rejectsGroups(this.plan)) this.takeGroupsAlong(rows);
    const kept = filterCursor(rows.cursor(), (row) => !this.bad.has(row.line));
    const left = new RowCollector(this.session.workspace).addAll(kept).finish();
    rows.dispose();
    this.bad = new LineSet();
    return left;
  }

  private takeGroupsAlong(rows: Rows): void {
    const { definition, outermost, starts } = this.plan;
    const document = documentFrame(this.plan, rows);
    const ignore = (): void => {};
    const startTests = starts.map((test) => rowTest(test, document, ignore));
    const taken = new LineSet();
    for (const loop of outermost.filter(({ kind }) => kind !== "row")) {
      const units = unitsOf(loop, document, this.session.workspace, ignore);
      for (let unit = units.next(); unit; unit = units.next()) {
        const opening = loop.kind === "starting" ? unit.first()?.line : undefined;
        const culprit = filterCursor(unit.cursor(), (row) => {
          if (!this.bad.has(row.line) || taken.has(row.line)) return false;
          return definition.errors.reject === "group" || row.line === opening || startTests.some((test) => test(row));
        }).next();
        if (culprit) this.rejectAll(unit, culprit, taken);
        unit.dispose();
      }
    }
  }

  private rejectAll(unit: Rows, culprit: Row, taken: LineSet): void {
    const fault = new BadValue(`its group has a bad row, on line ${culprit.line}`, undefined, "GROUP_REJECTED");
    const rows = filterCursor(unit.cursor(), (row) => !this.bad.has(row.line));
    for (let row = rows.next(); row; row = rows.next()) {
      taken.add(row.line);
      this.blame(row, fault);
    }
  }
}
