// Divides the rows among several complete documents.

import { InputError } from "../base/errors.ts";
import type { Pacer } from "../base/event-loop.ts";
import type { Frame } from "../codegen/runtime/frame.ts";
import { valueDiffers } from "../codegen/runtime/group.ts";
import { pickerOf } from "../codegen/runtime/loop.ts";
import type { SortKey } from "../plan/nodes.ts";
import { sortGroups } from "../store/groups.ts";
import type { Row } from "../store/row.ts";
import { failFile } from "../store/row-errors.ts";
import { RowCollector, type Rows } from "../store/rows.ts";
import { percentEncode } from "../values/text.ts";
import { textOf } from "../values/value.ts";
import type { Executable } from "./executable.ts";

export interface SplitTarget {
  /** The size of the largest format of a document of these rows. */
  measure(rows: Rows): Promise<number>;
  /** `name` has no extension. */
  write(rows: Rows, name: string): Promise<void>;
}

export async function writeSplit(executable: Executable, all: Rows, target: SplitTarget): Promise<void> {
  const { plan, session } = executable;
  const document = await executable.documentFrame(all);
  // Parts seldom differ much, so each search starts from the last one's answer.
  let guess = 1;
  for await (const { folder, rows } of partitions(executable, document)) {
    let from = 0;
    session.part = 0;
    do {
      session.part++;
      const rest = rows.slice(from);
      const units = new UnitEnds(executable, document, rest);
      const { bytes, rows: maxRows } = plan.definition.output.split ?? {};
      guess = bytes ? await mostThatFit(units, bytes, guess, target) : maxRows ? await units.upTo(Infinity) : 0;
      const part = guess > 0 ? units.rowsOf(guess) : rest;
      await target.write(part, `${folder}part-${String(session.part).padStart(5, "0")}`);
      from += part.count;
    } while (from < rows.count);
    rows.dispose();
  }
}

/** The rows of each value of `by`, with units in their final order, and each row marked with its unit. */
async function* partitions(executable: Executable, document: Frame): AsyncIterable<{ folder: string; rows: Rows }> {
  const { outermost, session, plan } = executable;
  const { workspace, warnings, pacer } = session;
  const splitBy = plan.split?.by ?? [];
  const code = outermost.find(({ loop }) => loop.kind !== "row") ?? outermost[0];
  const order: SortKey[] = [...splitBy.map((slot) => ({ slot, descending: false })), ...(code?.loop.sort ?? [])];
  const units = sortGroups(await executable.unitsOf(code, document, failFile), order, workspace);
  let unit = units.next();
  if (!unit && splitBy.length > 0) return;
  let number = 0;
  do {
    const first = unit?.first() as Row;
    const collector = RowCollector.spooling(workspace);
    for (; unit && first.hasSameKeys(splitBy, unit.first() as Row); unit = units.next(), number++) {
      const rows = unit.cursor();
      for (let row = rows.next(); row; row = rows.next()) {
        // A group is never divided, so its first row names the folder for all of them.
        for (const slot of splitBy) {
          if (!row.isSameAt(slot, first) && !row.isEmptyAt(slot)) warnings.merge(valueDiffers(slot, row, first));
        }
        row.unit = number;
        collector.add(row);
        if (pacer.shouldPause(row.work())) await pacer.pause();
      }
      unit.dispose();
    }
    const folders = splitBy.map((slot) => `${percentEncode(slot.name)}=${percentEncode(textOf(first.valueAt(slot)))}/`);
    yield { folder: folders.join(""), rows: collector.finish() };
  } while (unit);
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
async function mostThatFit(units: UnitEnds, limit: number, firstGuess: number, target: SplitTarget): Promise<number> {
  let fits = { count: 0, size: 0 };
  let over: typeof fits | undefined;
  for (let guess = Math.max(1, firstGuess), tries = 0; ; tries++) {
    const count = await units.upTo(guess);
    if (count === fits.count && tries > 0) return count;
    const size = await target.measure(units.rowsOf(count));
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
