// Divides the rows by `output.split.by`. A partition is all the rows of one key, in the order of the file.

import { quoted } from "../../base/errors.ts";
import type { LoopCode } from "../../codegen/runtime/loop.ts";
import type { Slot } from "../../plan/plan.ts";
import { readsDocumentOrder } from "../../plan/split.ts";
import { type Cursor, filterCursor, mapCursor } from "../../store/cursor.ts";
import { KeyGrouper } from "../../store/groups.ts";
import { KeyWriter } from "../../store/key-writer.ts";
import type { Row } from "../../store/row.ts";
import { ignoreFault } from "../../store/row-errors.ts";
import { type Rows, rowCodec } from "../../store/rows.ts";
import { RunCutter } from "../../store/runs.ts";
import { Sorter } from "../../store/sorter.ts";
import type { Codec } from "../../store/spool.ts";
import type { Workspace } from "../../store/workspace.ts";
import { textOf } from "../../values/value.ts";
import type { Executable } from "../executable.ts";
import type { Session } from "../session.ts";

export interface PartitionOptions {
  /** Nobody else needs the rows, so their memory may be freed once they are divided. */
  disposesRows?: boolean;
  /** Hears of a row without a key that could also have gone to another document. */
  onDoubt?(row: Row, message: string): void;
  /** Whether a row's key is not to be believed, so that it stays with its group as if it had none. */
  isKeyLost?(row: Row): boolean;
}

interface KeyedRow {
  /** Equal for the rows of one partition. */
  key: string;
  row: Row;
}

/** Without `by`, all the rows are one partition. Each can be read until the next is asked for. */
export async function* partitionsOf(
  executable: Executable,
  all: Rows,
  options: PartitionOptions = {},
): AsyncIterable<Rows> {
  const { plan, session } = executable;
  if (!plan.split?.by.length) return yield all;
  const partitions = await divide(executable, plan.split.by, all, options);
  if (options.disposesRows) all.dispose();
  for (let partition = partitions.next(); partition; partition = partitions.next()) {
    yield partition;
    partition.dispose();
    if (session.pacer.shouldPause(partition.count)) await session.pacer.pause();
  }
}

/** The row that shows the key of a partition or a group: the first of those that lack the fewest of its values. */
export function keyRowOf(by: readonly Slot[], rows: Cursor<Row>): Row | undefined {
  let best: Row | undefined;
  let fewest = Infinity;
  for (let row = rows.next(); row; row = rows.next()) {
    const lacking = emptyValues(by, row);
    if (lacking === 0) return row;
    if (lacking < fewest) [best, fewest] = [row, lacking];
  }
  return best;
}

function emptyValues(by: readonly Slot[], row: Row): number {
  let count = 0;
  for (const slot of by) if (row.isEmptyAt(slot)) count++;
  return count;
}

/** The repeat whose groups keep their rows without a key. Neighbours are better evidence than a shared value. */
export function owningRepeat({ outermost }: Executable): LoopCode | undefined {
  return (
    outermost.find(({ loop }) => loop.kind === "starting" || loop.kind === "adjacent") ??
    outermost.find(({ loop }) => loop.kind === "group")
  );
}

async function divide(
  executable: Executable,
  by: readonly Slot[],
  all: Rows,
  options: PartitionOptions,
): Promise<Cursor<Rows>> {
  const { plan, session } = executable;
  const { workspace } = session;
  const lacksKey = (row: Row): boolean => emptyValues(by, row) > 0 || options.isKeyLost?.(row) === true;
  const repeat = owningRepeat(executable);
  const owner = repeat && filterCursor(all.cursor(), lacksKey).next() ? repeat : undefined;
  const isInFileOrder = readsDocumentOrder(plan);
  if (!owner && isInFileOrder) {
    // Where every row has its own key, this takes one sort and not two.
    const grouper = new KeyGrouper(by, workspace);
    await forEachRow(all.cursor(), session, (row) => grouper.add(row));
    return grouper.groups();
  }

  const sorter = new Sorter(workspace, keyedRows(workspace));
  const writer = new KeyWriter();
  const add: AddRow = (row, keyRow) => {
    const key = writer.clear().groupKey(keyRow, by).bytes.toString("latin1", 0, writer.length);
    sorter.add(writer.number(row.line), { key, row });
  };
  if (owner) await addByGroup(executable, owner, all, options, add);
  else await forEachRow(all.cursor(), session, (row) => add(row, row));
  const byKey = numbered(sorter.sorted());
  const rows = isInFileOrder ? await inOrderOfAppearance(byKey, session) : byKey;
  return new RunCutter((row, first) => row.unit !== first.unit, workspace).runsOf(rows);
}

/** Puts a row into the partition that has the key of `keyRow`. */
type AddRow = (row: Row, keyRow: Row) => void;

/** A row that lacks some of its key goes with the last row above it in its group that agrees with what it has. */
async function addByGroup(
  executable: Executable,
  owner: LoopCode,
  all: Rows,
  { onDoubt, isKeyLost = () => false }: PartitionOptions,
  add: AddRow,
): Promise<void> {
  const by = executable.plan.split?.by ?? [];
  // Beside another repeat of the same rows, a `$group` by key may be a mere summary, such as one of tax rates.
  const mayBeSummary =
    owner.loop.kind === "group" && executable.outermost.some(({ loop }) => loop.grouping !== owner.loop.grouping);
  const groups = await executable.unitsOf(owner, await executable.documentFrame(all), ignoreFault);
  for (let group = groups.next(); group; group = groups.next()) {
    const believed = filterCursor(group.cursor(), (row) => !isKeyLost(row));
    const first = keyRowOf(by, believed) ?? (group.first() as Row);
    let keyRow = first;
    await forEachRow(group.cursor(), executable.session, (row) => {
      if (!isKeyLost(row) && contradicts(by, row, keyRow)) keyRow = row;
      else if (!row.hasSameKeys(by, keyRow) && (mayBeSummary || !keyRow.hasSameKeys(by, first))) {
        onDoubt?.(row, doubtMessage(by, row, keyRow));
      }
      add(row, keyRow);
    });
    group.dispose();
  }
}

function contradicts(by: readonly Slot[], row: Row, keyRow: Row): boolean {
  return by.some((slot) => !row.isEmptyAt(slot) && !row.isSameAt(slot, keyRow));
}

function doubtMessage(by: readonly Slot[], row: Row, keyRow: Row): string {
  const slot = by.find((each) => !row.isSameAt(each, keyRow)) as Slot;
  const value = quoted(textOf(keyRow.valueAt(slot)));
  return `${quoted(slot.name)} is empty here, so the row went with line ${keyRow.line} of its group to the document of ${value}. Fill in the cell, or give the field fill: down.`;
}

function keyedRows({ width }: Workspace): Codec<KeyedRow> {
  return {
    write(page, { key, row }) {
      page.values([key]);
      page.row(row, width);
    },
    read: (page) => ({ key: page.values()[0] as string, row: page.row(width) }),
  };
}

/** Gives each row the first line of its partition as its `unit`. */
function numbered(sorted: Cursor<KeyedRow>): Cursor<Row> {
  let first: KeyedRow | undefined;
  return mapCursor(sorted, (entry) => {
    if (entry.key !== first?.key) first = entry;
    entry.row.unit = first.row.line;
    return entry.row;
  });
}

async function inOrderOfAppearance(rows: Cursor<Row>, session: Session): Promise<Cursor<Row>> {
  const { workspace } = session;
  const sorter = new Sorter(workspace, rowCodec(workspace.width));
  const key = new KeyWriter();
  await forEachRow(rows, session, (row) => sorter.add(key.clear().number(row.unit), row));
  return sorter.sorted();
}

async function forEachRow(rows: Cursor<Row>, { pacer }: Session, use: (row: Row) => void): Promise<void> {
  for (let row = rows.next(); row; row = rows.next()) {
    use(row);
    if (pacer.shouldPause(row.work())) await pacer.pause();
  }
}
