// Writes rows as they are read, holding at most one group.

import { breathe, pump } from "../base/event-loop.ts";
import { type Feed, Machine } from "../codegen/machine.ts";
import { discardingOutlet, type Outlet } from "../codegen/outlet.ts";
import type { Plan } from "../plan/plan.ts";
import type { RecordBatch } from "../sources/records.ts";
import type { RunCutter } from "../store/groups.ts";
import { copyRows } from "../store/page.ts";
import type { Row } from "../store/row.ts";
import { Rows } from "../store/rows.ts";
import { arrayCursor, type Cursor } from "../store/spool.ts";
import { Admission, blankRow } from "./admit.ts";
import { failFile } from "./faults.ts";
import type { Ledger } from "./ledger.ts";
import type { Edges } from "./ranges/edges.ts";
import { cutterFor, GroupWalk, type RowLoop, RowWalk, rowTest } from "./repeat.ts";
import { Frame, Scope } from "./scope.ts";
import type { Session } from "./session.ts";
import { Sieve, trialPrograms } from "./sieve.ts";
import { mainSpan } from "./strategy.ts";
import { RunningTotals } from "./totals.ts";

/** A cursor that can be given more once it has run dry. */
class Tray<T> implements Cursor<T> {
  private items: readonly T[] = [];
  private index = 0;

  fill(items: readonly T[]): void {
    this.items = items;
    this.index = 0;
  }

  next(): T | undefined {
    return this.index < this.items.length ? this.items[this.index++] : undefined;
  }
}

interface Lane {
  machine: Machine;
  feed: Feed;
  outlet: Outlet;
  rows: Tray<Row>;
  groups: Tray<Scope>;
}

export class Stream {
  readonly totals: RunningTotals;
  private readonly document: Frame;
  private readonly lanes: Lane[];
  /** Undefined where each row stands alone. */
  private readonly cutter: RunCutter | undefined;
  private readonly admission: Admission;
  private readonly sieve: Sieve | undefined;
  private readonly loop: RowLoop;
  private readonly session: Session;
  private readonly signal: AbortSignal | undefined;
  /** Only for a range of a file. */
  private readonly edges: Edges | undefined;
  private readonly pick: ((row: Row) => boolean) | undefined;

  /** With `edges` it converts a range, and writes nothing around the main repeat. */
  constructor(
    plan: Plan,
    session: Session,
    ledger: Ledger,
    outlets: Outlet[],
    signal: AbortSignal | undefined,
    edges?: Edges,
  ) {
    const [loop] = plan.outermost;
    const document = new Frame(undefined, new Scope(new Rows([]), plan.totals), blankRow(plan));
    this.totals = new RunningTotals(plan.totals);
    document.scope.adopt(this.totals);
    this.document = document;
    this.admission = new Admission(plan, session, ledger);
    this.sieve = trialPrograms(plan).length > 0 ? new Sieve(plan, session, ledger) : undefined;
    this.loop = loop;
    this.session = session;
    this.signal = signal;
    this.edges = edges;
    this.pick = loop.pick && rowTest(loop.pick, document, failFile);
    this.cutter = loop.kind === "row" ? undefined : cutterFor(loop, document, session.workspace, failFile);
    this.lanes = plan.programs.map((program, index) => {
      const [rows, groups] = [new Tray<Row>(), new Tray<Scope>()];
      const walk = this.cutter ? new GroupWalk(document, groups) : new RowWalk(document, rows);
      const feed = { loop, walk, ended: false };
      const span = edges ? mainSpan(program) : undefined;
      const machine = new Machine(program, document, session.workspace, { feed, span });
      return { machine, feed, outlet: program.discarded ? discardingOutlet() : outlets[index], rows, groups };
    });
  }

  /** Unknown where the kernel may have written it. */
  get firstRow(): Row | undefined {
    return this.document.row.line === 0 ? undefined : this.document.row;
  }

  async consume(batches: AsyncIterable<RecordBatch>): Promise<void> {
    const { admission, sieve } = this;
    for await (const batch of batches) {
      for (const rows of admission.admit(batch)) await this.push(sieve ? sieve.sift(new Rows(rows)).toArray() : rows);
      this.cutter?.detach();
      await breathe(this.signal);
    }
  }

  private async push(rows: readonly Row[]): Promise<void> {
    const { document, session, cutter } = this;
    if (rows.length === 0) return;
    if (document.row.line === 0) [document.row] = copyRows([rows[0]], session.workspace.width);
    this.totals.addRows(arrayCursor(rows), document.scope);
    const picked = this.pick ? rows.filter(this.pick) : rows;
    if (!cutter) await this.write(picked, []);
    else {
      const runs: Rows[] = [];
      this.edges?.note(picked[0]);
      for (const row of picked) {
        const run = cutter.add(row);
        if (run) runs.push(run);
      }
      await this.write([], runs);
    }
    document.scope.feed(rows, document.row, session.warnings);
  }

  async end(): Promise<void> {
    this.edges?.note(this.cutter?.first);
    const run = this.cutter?.finish();
    for (const { feed } of this.lanes) feed.ended = true;
    await this.write([], run ? [run] : []);
    for (const { machine } of this.lanes) machine.output.retire();
  }

  private async write(rows: readonly Row[], runs: readonly Rows[]): Promise<void> {
    const scopes = runs.map((run) => new Scope(run, this.loop.totals));
    for (const lane of this.lanes) {
      lane.rows.fill(rows);
      lane.groups.fill(scopes);
      await pump(lane.machine, lane.outlet, this.signal);
    }
    for (const run of runs) run.dispose();
  }
}
