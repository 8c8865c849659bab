// Cuts the rows of one partition into parts, by `output.split.rows` and `output.split.bytes`.
// A unit is the rows of one outermost repeated element, which is never divided.

import { InputError } from "../../base/errors.ts";
import type { Pacer } from "../../base/event-loop.ts";
import type { Frame } from "../../codegen/runtime/frame.ts";
import { type LoopCode, pickerOf } from "../../codegen/runtime/loop.ts";
import { sortGroups } from "../../store/groups.ts";
import { KeyWriter } from "../../store/key-writer.ts";
import { failFile } from "../../store/row-errors.ts";
import { RowCollector, type Rows, rowCodec } from "../../store/rows.ts";
import { Sorter } from "../../store/sorter.ts";
import type { Executable } from "../executable.ts";

/** The size of the largest format of a document of these rows. */
export type Measure = (rows: Rows) => Promise<number>;

export class PartCutter {
  private readonly executable: Executable;
  private readonly measure: Measure;
  /** The repeat whose elements are the units. */
  private readonly main: LoopCode | undefined;
  /** Another repeat walks the same rows, and must not get them in the order of the units. */
  private readonly needsFileOrder: boolean;
  /** Parts seldom differ much, so each search starts from the last one's answer. */
  private guess = 1;

  constructor(executable: Executable, measure: Measure) {
    const { outermost } = executable;
    const orders = outermost.map(({ loop }) => JSON.stringify([loop.grouping, loop.sort]));
    this.executable = executable;
    this.measure = measure;
    this.main = outermost.find(({ loop }) => loop.kind !== "row") ?? outermost[0];
    this.needsFileOrder = new Set(orders).size > 1;
  }

  /** Calls `write` for each part, and at least once. It sets `part()`. */
  async forEachPart(partition: Rows, write: (part: Rows) => Promise<void>): Promise<void> {
    const { executable } = this;
    const { plan, session } = executable;
    const { bytes, rows: maxRows } = plan.definition.output.split ?? {};
    session.part = 1;
    if (!bytes && !maxRows) return write(partition);

    const document = await executable.documentFrame(partition);
    const rows = await this.inOrderOfUnits(document);
    const measure: Measure = (part) => this.asDocument(part, this.measure);
    let from = 0;
    do {
      const rest = rows.slice(from);
      const units = new UnitEnds(executable, document, rest);
      this.guess = bytes ? await mostThatFit(units, bytes, this.guess, measure) : await units.upTo(Infinity);
      const part = this.guess > 0 ? units.rowsOf(this.guess) : rest;
      await this.asDocument(part, write);
      from += part.count;
      session.part++;
    } while (from < rows.count);
    rows.dispose();
  }

  /** Also marks each row with its unit. */
  private async inOrderOfUnits(document: Frame): Promise<Rows> {
    const { executable, main } = this;
    const { workspace, pacer } = executable.session;
    const units = sortGroups(await executable.unitsOf(main, document, failFile), main?.loop.sort ?? [], workspace);
    const collector = RowCollector.spooling(workspace);
    for (let unit = units.next(), number = 0; unit; unit = units.next(), number++) {
      const rows = unit.cursor();
      for (let row = rows.next(); row; row = rows.next()) {
        row.unit = number;
        collector.add(row);
        if (pacer.shouldPause(row.work())) await pacer.pause();
      }
      unit.dispose();
    }
    return collector.finish();
  }

  /** Gives `use` the rows of a part in the order in which its document takes them. */
  private async asDocument<T>(part: Rows, use: (rows: Rows) => Promise<T>): Promise<T> {
    if (!this.needsFileOrder) return use(part);
    const { workspace } = this.executable.session;
    const sorter = new Sorter(workspace, rowCodec(workspace.width));
    const key = new KeyWriter();
    const cursor = part.cursor();
    for (let row = cursor.next(); row; row = cursor.next()) sorter.add(key.clear().number(row.line), row);
    const rows = new RowCollector(workspace).addAll(sorter.sorted()).finish();
    return use(rows).finally(() => rows.dispose());
  }
}

/** Where the first units of some rows end, found as they are asked for, and never past `split.rows`. */
class UnitEnds {
  private readonly rows: Rows;
  private readonly ends: number[] = [0];
  private readonly pacer: Pacer;
  /** Goes on until so many ends are known, or all. */
  private readonly findEnds: (wanted: number) => Generator<undefined, void>;

  constructor({ plan, outermost, session: { pacer } }: Executable, document: Frame, rows: Rows) {
    const maxRows = plan.definition.output.split?.rows ?? Infinity;
    const picks = outermost.map((code) => pickerOf(code, document, failFile) ?? (() => true));
    const cursor = rows.cursor();
    const { ends } = this;
    let row = cursor.next();
    let [passed, picked, complete] = [0, 0, false];
    this.rows = rows;
    this.pacer = pacer;
    this.findEnds = function* (wanted) {
      while (ends.length <= wanted && !complete) {
        const pickedBefore = picked;
        const unit = row?.unit;
        for (; row && row.unit === unit; row = cursor.next(), passed++) {
          const current = row;
          if (picks.length === 0 || picks.some((test) => test(current))) picked++;
          if (pacer.shouldPause(row.work())) yield;
        }
        complete = unit === undefined || (picked > maxRows && picked > pickedBefore && pickedBefore > 0);
        if (!complete) ends.push(passed);
      }
    };
  }

  /** `wanted`, or as many as there are. */
  async upTo(wanted: number): Promise<number> {
    await this.pacer.finish(this.findEnds(wanted));
    return Math.min(wanted, this.ends.length - 1);
  }

  rowsOf(units: number): Rows {
    return this.rows.slice(0, this.ends[units]);
  }
}

/** After so many guesses from the sizes seen, halving makes sure of an end. */
const MAX_INTERPOLATIONS = 8;

/** Totals and numbering make a document's size no sum of its units', so whole documents are measured. */
async function mostThatFit(units: UnitEnds, limit: number, firstGuess: number, measure: Measure): Promise<number> {
  let fits = { count: 0, size: 0 };
  let over: typeof fits | undefined;
  for (let guess = Math.max(1, firstGuess), tries = 0; ; tries++) {
    const count = await units.upTo(guess);
    if (count === fits.count && tries > 0) return count;
    const size = await measure(units.rowsOf(count));
    if (size > limit && count <= 1) {
      const message = `one outermost element makes a document of ${size} bytes, but output.split.bytes is ${limit}`;
      const hint = "Raise output.split.bytes, or make smaller groups.";
      throw new InputError("PART_TOO_LARGE", message, { line: units.rowsOf(count).first()?.line, hint });
    }
    if (size > limit) over = { count, size };
    else fits = { count, size };
    if (over?.count === fits.count + 1) return fits.count;
    const perUnit = over ? (over.size - fits.size) / (over.count - fits.count) : Math.max(1, fits.size) / fits.count;
    const estimate = fits.count + Math.floor((limit - fits.size) / perUnit);
    const safe = over ? Math.floor((fits.count + over.count) / 2) : fits.count * 2;
    guess = Math.min(
      Math.max(tries < MAX_INTERPOLATIONS ? estimate : safe, fits.count + 1),
      (over?.count ?? Infinity) - 1,
    );
  }
}
