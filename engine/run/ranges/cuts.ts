// Where to cut. Each cut is a guess from a few records, which `verified` later holds to the truth.

import { InputError } from "../../base/errors.ts";
import type { LoopCode } from "../../codegen/runtime/loop.ts";
import { isBoundary, pickerOf, startsGroup } from "../../codegen/runtime/loop.ts";
import { ByteReader } from "../../sources/byte-reader.ts";
import { CR, LF } from "../../sources/csv/bytes.ts";
import { type Grammar, grammarOf } from "../../sources/csv/grammar.ts";
import { batchesIn } from "../../sources/csv/window.ts";
import { type InputLayout, RECORD_SIZE, RECORD_START, type RecordBatch } from "../../sources/records.ts";
import { copyRow } from "../../store/page.ts";
import type { Row } from "../../store/row.ts";
import { ignoreFault } from "../../store/row-errors.ts";
import type { Executable } from "../executable.ts";
import { RowDecoder, uncounted } from "../row-decoder.ts";
import type { Session } from "../session.ts";
import type { ReadFrom } from "./range.ts";

/** The first look; most cuts need no more. */
const GLANCE_BYTES = 2 * 1024;
/** A group that is longer than this from the offset is left whole. */
const MAX_LOOK_BYTES = 4 * 1024 * 1024;

export class CutFinder {
  private readonly session: Session;
  private readonly read: ReadFrom;
  private readonly layout: InputLayout;
  private readonly grammar: Grammar;
  private readonly decoder: RowDecoder;
  private readonly code: LoopCode;
  private readonly picks: ((row: Row) => boolean) | undefined;

  constructor(executable: Executable, layout: InputLayout, read: ReadFrom) {
    const { plan, session, outermost } = executable;
    const grouped = outermost[0].loop.kind !== "row";
    // A `where` or an `$if` that takes few rows would leave none to cut at, and rows that stand alone need neither.
    const judged = grouped ? executable : { plan, session, where: undefined, fields: [], readFields() {} };
    this.session = session;
    this.read = read;
    this.layout = layout;
    this.grammar = grammarOf(layout, plan.definition.input);
    this.decoder = new RowDecoder(judged, uncounted());
    this.code = outermost[0];
    this.picks = grouped ? pickerOf(this.code, executable.blankFrame(), ignoreFault) : undefined;
  }

  /** The start of a row or a group soon after `offset` and before `limit`, if one is to be seen. Calls may overlap. */
  async find(offset: number, limit: number): Promise<number | undefined> {
    const most = Math.min(MAX_LOOK_BYTES, limit - offset);
    for (let length = GLANCE_BYTES; ; length *= 8) {
      const reader = new ByteReader(this.read(offset));
      const cut = this.cutIn(await reader.take(Math.min(length, most)).finally(() => reader.close()));
      if (cut !== undefined) return offset + cut;
      if (length >= most) return undefined;
    }
  }

  /** The first line may be the tail of a quoted cell, so a cut is made only behind a sound row. */
  private cutIn(bytes: Buffer): number | undefined {
    const isLineEnd = (byte: number): boolean => byte === LF || byte === CR;
    const from = bytes.findIndex(isLineEnd) + 1;
    const lines = bytes.subarray(from, bytes.findLastIndex(isLineEnd) + 1);
    const seen: { first?: Row } = {};
    try {
      for (const batch of batchesIn(lines, true, this.grammar, this.layout, { offset: from, line: 1 })) {
        const index = this.session.quietly(() => this.startIn(batch, seen));
        if (index < batch.count) return batch.offset + batch.records[index * RECORD_SIZE + RECORD_START];
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
    return undefined;
  }

  /** The first record that starts a row or a group behind a sound row; the batch's count if there is none. */
  private startIn(batch: RecordBatch, seen: { first?: Row }): number {
    const { decoder, code, picks } = this;
    for (let index = 0; index < batch.count; index++) {
      const row = decoder.decodeOne(batch, index);
      if (!row || (picks && !picks(row))) continue;
      if (!seen.first) seen.first = copyRow(row, this.session.workspace.width);
      else if (
        code.loop.kind === "row" ||
        isBoundary(code.loop, row, seen.first, (each) => startsGroup(code, each, ignoreFault))
      )
        return index;
    }
    return batch.count;
  }
}
