// `unique` and `ref`. IDs are kept in a table while it has room, and sorted beyond that, so any number of them fits.

import { ByteKeys, NOT_FOUND, PREFETCHED_KEYS } from "../base/byte-keys.ts";
import { BadValue, quoted } from "../base/errors.ts";
import type { Plan, Slot } from "../plan/plan.ts";
import { KeyWriter } from "../store/key-writer.ts";
import type { Row } from "../store/row.ts";
import type { Blame } from "../store/row-errors.ts";
import { failFile } from "../store/row-errors.ts";
import type { Rows } from "../store/rows.ts";
import { Sorter } from "../store/sorter.ts";
import type { Codec } from "../store/spool.ts";
import type { Workspace } from "../store/workspace.ts";
import { keyOf } from "../values/compare.ts";
import { itemsOf, textOf } from "../values/value.ts";

/** A fault that has been found in a row, or an ID that has yet to be compared. */
interface IdEntry {
  row: Row;
  /** The ID as it is compared, and as it is written: `1.5` and `1.50` are one. */
  key: string;
  text: string;
  /** The line of the first row that has this ID, where that is known; `REFERENCE` for a reference to it. */
  firstLine: number;
}

const [UNKNOWN, REFERENCE] = [0, -1];

function idEntries({ width }: Workspace): Codec<IdEntry> {
  return {
    write(page, { row, key, text, firstLine }) {
      page.values([key, text, firstLine]);
      page.row(row, width);
    },
    read(page) {
      const [key, text, firstLine] = page.values() as [string, string, number];
      return { key, text, firstLine, row: page.row(width) };
    },
  };
}

/** The IDs of one field, and the references to them. */
class IdTable {
  readonly slot: Slot;
  private readonly known: ByteKeys;
  private firstLines = new Float64Array(64);
  /** The IDs that found the table full, and the references that are not in it yet. */
  private readonly rest: Sorter<IdEntry>;
  private readonly key = new KeyWriter();

  constructor(slot: Slot, workspace: Workspace, memory: number) {
    this.slot = slot;
    this.known = new ByteKeys(memory);
    this.rest = new Sorter(workspace, idEntries(workspace));
  }

  /** Calls `add` for each row, after preparing the table for the next few. */
  forEach(all: Rows, add: (row: Row) => void): void {
    const { slot, known } = this;
    all.inChunks(PREFETCHED_KEYS, (rows) => {
      if (known.isLarge()) {
        for (const row of rows)
          if (row.isInCell(slot)) known.expect(row.block.bytes, row.startOf(slot.column), row.endOf(slot.column));
        known.prefetch();
      }
      for (const row of rows) add(row);
    });
  }

  /** Gives `onRepeat` each of the row's IDs that the table already has. */
  addIds(row: Row, onRepeat?: (entry: IdEntry) => void): void {
    const { slot, known } = this;
    const before = known.size;
    // The usual case, a new ID that is a cell's text, needs no string.
    if (row.isInCell(slot) && known.add(row.block.bytes, row.startOf(slot.column), row.endOf(slot.column)) === before) {
      this.noteFirstLine(row);
      return;
    }
    for (const id of itemsOf(row.valueAt(slot))) {
      const [key, { size }] = [keyOf(id), known];
      const { bytes, length } = this.key.clear().raw(key);
      const number = known.add(bytes, 0, length);
      if (number === size) this.noteFirstLine(row);
      else if (number === NOT_FOUND) this.putOff({ row, key, text: textOf(id), firstLine: UNKNOWN });
      else onRepeat?.({ row, key, text: textOf(id), firstLine: this.firstLines[number] });
    }
  }

  addReferences(row: Row, slot: Slot): void {
    for (const id of itemsOf(row.valueAt(slot))) {
      const entry = { row, key: keyOf(id), text: textOf(id), firstLine: REFERENCE };
      if (!this.has(entry.key)) this.putOff(entry);
    }
  }

  /** Call it once, after the last row: gives each remaining ID that repeats, and each reference to no ID. */
  finish(onFault: (entry: IdEntry) => void): void {
    const sorted = this.rest.sorted();
    let first: IdEntry | undefined;
    for (let entry = sorted.next(); entry; entry = sorted.next()) {
      if (entry.firstLine === REFERENCE) {
        if (first?.key !== entry.key && !this.has(entry.key)) onFault(entry);
      } else if (first?.key === entry.key) onFault({ ...entry, firstLine: first.row.line });
      else first = entry;
    }
  }

  private has(key: string): boolean {
    const { bytes, length } = this.key.clear().raw(key);
    return this.known.find(bytes, 0, length) !== NOT_FOUND;
  }

  /** An ID is sorted before the references to it. */
  private putOff(entry: IdEntry): void {
    this.rest.add(
      this.key
        .clear()
        .text(entry.key)
        .number(entry.firstLine === REFERENCE ? 1 : 0),
      entry,
    );
  }

  private noteFirstLine({ line }: Row): void {
    const old = this.firstLines;
    if (this.known.size > old.length) {
      this.firstLines = new Float64Array(old.length * 2);
      this.firstLines.set(old);
    }
    this.firstLines[this.known.size - 1] = line;
  }
}

/** Takes every row, and then names those that are at fault. */
export interface IdCheck {
  add(rows: Rows): void;
  /** In the order of the file. */
  finish(blame: Blame): void;
}

/** `count` is how many checks share the memory. */
export function uniqueCheck(slot: Slot, workspace: Workspace, count: number): IdCheck {
  const table = new IdTable(slot, workspace, workspace.budget / 3 / count);
  const repeats = new Sorter(workspace, idEntries(workspace));
  const key = new KeyWriter();
  const onRepeat = (entry: IdEntry): void => repeats.add(key.clear().number(entry.row.line), entry);
  return {
    add: (rows) => table.forEach(rows, (row) => table.addIds(row, onRepeat)),
    finish(blame) {
      table.finish(onRepeat);
      const sorted = repeats.sorted();
      for (let entry = sorted.next(); entry; entry = sorted.next()) {
        const message = `the ID ${quoted(entry.text)} is already on line ${entry.firstLine}`;
        const fault = new BadValue(message, "Give each row an ID of its own.", "DUPLICATE_ID");
        blame(entry.row, Object.assign(fault, { column: slot.label, namesLine: true }));
      }
    },
  };
}

/** It fails the file at the first row that refers to no kept row, since setting that one aside could orphan others. */
export function referenceCheck(
  { slot, target }: Plan["references"][number],
  workspace: Workspace,
  count: number,
): IdCheck {
  const table = new IdTable(target, workspace, workspace.budget / 3 / count);
  return {
    add: (rows) =>
      table.forEach(rows, (row) => {
        table.addIds(row);
        table.addReferences(row, slot);
      }),
    finish() {
      let dangling: IdEntry | undefined;
      table.finish((entry) => {
        if (entry.firstLine === REFERENCE && entry.row.line < (dangling?.row.line ?? Infinity)) dangling = entry;
      });
      if (!dangling) return;
      const message = `${quoted(dangling.text)} is not the ${quoted(target.name)} of any row that is kept`;
      const fault = new BadValue(message, "Correct the reference, or add the row that it names.", "UNKNOWN_REFERENCE");
      failFile(dangling.row, Object.assign(fault, { column: slot.label, fatal: true }));
    },
  };
}
