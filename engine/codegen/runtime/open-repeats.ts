// The repeats that take their rows as they are read. Each row is written once, at that moment: into a segment, or
// straight into the document where all that stands before the repeat has been written.

import type { InputError } from "../../base/errors.ts";
import { type Output, Segment } from "../../store/output.ts";
import { copyRow } from "../../store/page.ts";
import type { Row } from "../../store/row.ts";
import type { Blame } from "../../store/row-errors.ts";
import { fileError } from "../../store/row-errors.ts";
import { Rows } from "../../store/rows.ts";
import { Frame } from "./frame.ts";
import type { OpenRepeat } from "./group.ts";
import { Group } from "./group.ts";
import { endAndWrite, writeGroupOf } from "./held-repeat.ts";
import { KeyedGroups } from "./keyed-groups.ts";
import type { RepeatCode } from "./loop.ts";
import { pickerOf, startsGroup } from "./loop.ts";
import type { Pending } from "./runtime.ts";
import { TurnQueue } from "./turns.ts";

/** With a `target`, a repeat of rows or of adjacent groups writes there and needs no segment. */
export function openRepeat(code: RepeatCode, parent: Group, sideBySide: boolean, target?: Output): OpenRepeat {
  if (code.loop.kind === "group") return new KeyedRepeat(code, parent, sideBySide);
  const out = target ?? new Segment(code.runtime.segments);
  if (code.neighbours) return new LinkedRowRepeat(code, parent, out, new TurnQueue(code.neighbours));
  return code.loop.kind === "row" ? new RowRepeat(code, parent, out) : new AdjacentRepeat(code, parent, out);
}

function blameOn(out: Output): Blame {
  return (row, fault) => out.fail(fileError(row, fault));
}

class RowRepeat extends Frame implements OpenRepeat {
  readonly out: Output;
  protected readonly code: RepeatCode;
  private readonly picks: ((row: Row) => boolean) | undefined;

  constructor(code: RepeatCode, parent: Group, out: Output) {
    super(parent, parent.row);
    this.code = code;
    this.out = out;
    this.picks = code.pick && pickerOf(code, parent, blameOn(out));
  }

  /** Whether the row is to be written. */
  moveTo(row: Row): boolean {
    if (this.out.failure !== undefined || this.picks?.(row) === false) return false;
    this.row = row;
    this.position++;
    return true;
  }

  detach(): void {}

  finish(out: Output): Pending {
    if (out !== this.out) out.append(this.out as Segment, this.code.startsWithComma);
    return undefined;
  }
}

/** For rows that read their neighbours: each has a frame of its own, and is written once the next ones have come. */
class LinkedRowRepeat extends RowRepeat {
  private readonly queue: TurnQueue<Frame>;

  constructor(code: RepeatCode, parent: Group, out: Output, queue: TurnQueue<Frame>) {
    super(code, parent, out);
    this.queue = queue;
  }

  /** Takes the row that `moveTo` has accepted. */
  enqueue(): Pending {
    const frame = new Frame(this.parent, this.row);
    frame.position = this.position;
    const ready = this.queue.push(frame);
    return ready && this.code.write(ready, this.out);
  }

  override detach(): void {
    for (const frame of this.queue.frames)
      if (frame.row.block.borrowed) frame.row = copyRow(frame.row, this.code.runtime.workspace.width);
  }

  override *finish(out: Output): NonNullable<Pending> {
    for (let frame = this.queue.shift(); frame; frame = this.queue.shift())
      yield* this.code.write(frame, this.out) ?? [];
    super.finish(out);
  }
}

/** For `adjacent`, `starting` and `size`: one group is open at a time, and is written when the next one starts. */
class AdjacentRepeat implements OpenRepeat {
  group: Group | undefined = undefined;
  /** How many rows it has taken. */
  private taken = 0;
  private readonly code: RepeatCode;
  private readonly parent: Group;
  private readonly out: Output;
  private readonly blame: Blame;
  private readonly picks: ((row: Row) => boolean) | undefined;

  constructor(code: RepeatCode, parent: Group, out: Output) {
    this.code = code;
    this.parent = parent;
    this.out = out;
    this.blame = blameOn(out);
    this.picks = pickerOf(code, parent, this.blame);
  }

  takes(row: Row): boolean {
    if (this.out.failure !== undefined || this.picks?.(row) === false) return false;
    this.taken++;
    return true;
  }

  /** Whether the row that it has just taken is the first of a batch. */
  startsBatch(size: number): boolean {
    return (this.taken - 1) % size === 0;
  }

  isStartedBy(row: Row): boolean {
    return startsGroup(this.code, row, this.blame);
  }

  /** Writes the group before. The row must still be added to the new one. */
  startGroup(row: Row): Pending {
    const position = (this.group?.position ?? 0) + 1;
    const writing = this.writeGroup();
    this.group = new Group(this.code.group, this.parent, row);
    this.group.position = position;
    return writing;
  }

  detach(): void {
    this.group?.detach();
  }

  finish(out: Output): Pending {
    const writing = this.writeGroup();
    if (out === this.out) return writing;
    if (writing) return this.appendAfter(writing, out);
    out.append(this.out as Segment, this.code.startsWithComma);
    return undefined;
  }

  private writeGroup(): Pending {
    return this.group && endAndWrite(this.group, this.code, this.out);
  }

  private *appendAfter(writing: NonNullable<Pending>, out: Output): NonNullable<Pending> {
    yield* writing;
    out.append(this.out as Segment, this.code.startsWithComma);
  }
}

/** For `$group` by key: the repeats inside each group fill their segments, and the groups are written at the end. */
class KeyedRepeat implements OpenRepeat {
  private readonly code: RepeatCode;
  private readonly parent: Group;
  private readonly groups: KeyedGroups;
  private readonly picks: ((row: Row) => boolean) | undefined;
  private failure: InputError | undefined = undefined;

  constructor(code: RepeatCode, parent: Group, sideBySide: boolean) {
    this.code = code;
    this.parent = parent;
    this.groups = new KeyedGroups(code.group, code.loop.keys, parent, sideBySide);
    this.picks = pickerOf(code, parent, (row, fault) => {
      this.failure = fileError(row, fault);
    });
  }

  groupFor(row: Row): Group | undefined {
    return this.failure || this.picks?.(row) === false ? undefined : this.groups.groupFor(row);
  }

  detach(): void {
    this.groups.detach();
  }

  *finish(out: Output): NonNullable<Pending> {
    if (this.failure) throw this.failure;
    const { code } = this;
    const groups = this.groups.inOrder(code.loop.sort);
    for (let group = groups.next(), position = 1; group; group = groups.next(), position++) {
      if (group instanceof Rows) yield* writeGroupOf(group, position, code, this.parent, out);
      else {
        group.position = position;
        const pending = endAndWrite(group, code, out);
        if (pending) yield* pending;
      }
      if (code.runtime.pacer.shouldPause(group instanceof Rows ? 1 : group.row.work())) yield;
    }
  }
}
