// The first and the last group of a range. They show whether a cut fell inside a group.

import type { LoopCode } from "../../codegen/runtime/loop.ts";
import { pickerOf, startsGroup } from "../../codegen/runtime/loop.ts";
import { takeFrom } from "../../store/cursor.ts";
import type { Row } from "../../store/row.ts";
import { ignoreFault } from "../../store/row-errors.ts";
import type { Rows } from "../../store/rows.ts";
import { keyOf } from "../../values/compare.ts";
import type { Executable } from "../executable.ts";
import type { RangeResult } from "./range.ts";

export class Edges {
  private readonly code: LoopCode;
  private readonly picks: (row: Row) => boolean;
  private seen: RangeResult["edges"];

  constructor(executable: Executable) {
    [this.code] = executable.outermost;
    // A row on which the `$if` fails is left out here, and fails the range when it is written.
    this.picks = pickerOf(this.code, executable.blankFrame(), ignoreFault) ?? (() => true);
  }

  note(rows: Rows): void {
    const { loop } = this.code;
    if (loop.kind === "row") return;
    const picked = takeFrom(rows.cursor(), rows.count);
    const [first, last] = [picked.find(this.picks), picked.findLast(this.picks)];
    if (!first || !last) return;
    const keyText = (row: Row): string => JSON.stringify(loop.keys.map((slot) => keyOf(row.valueAt(slot))));
    const isStart = startsGroup(this.code, first, ignoreFault);
    this.seen ??= { firstKey: isStart ? null : keyText(first), lastKey: "" };
    this.seen.lastKey = keyText(last);
  }

  get(): RangeResult["edges"] {
    return this.seen;
  }
}
