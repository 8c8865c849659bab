// Loops over subroutines: the functions that hold, one statement each, what did not fit into a generated function.

import type { Output } from "../../store/output.ts";
import type { Row } from "../../store/row.ts";
import type { Value } from "../../values/value.ts";
import type { Frame } from "./frame.ts";
import type { Group, GroupCode } from "./group.ts";
import { inSequence, type Pause, type Pending } from "./runtime.ts";

/** Writes from `at` on, and gives the position behind what it wrote. One that may pause is a generator. */
export type WriteSubroutine = (frame: Frame, out: Output, at: number) => number | Generator<Pause, number>;

/** For subroutines of which none is a generator. */
export function writeAll(subroutines: readonly WriteSubroutine[], frame: Frame, out: Output, position: number): number {
  let at = position;
  for (let i = 0; i < subroutines.length; i++) at = subroutines[i](frame, out, at) as number;
  return at;
}

export function* writeAllWithPauses(
  subroutines: readonly WriteSubroutine[],
  frame: Frame,
  out: Output,
  position: number,
): Generator<Pause, number> {
  let at = position;
  for (let i = 0; i < subroutines.length; i++) {
    const result = subroutines[i](frame, out, at);
    at = typeof result === "number" ? result : yield* result;
  }
  return at;
}

export function addToAll(subroutines: readonly GroupCode["addRow"][], group: Group, row: Row): Pending {
  let pending: Pending;
  for (let i = 0; i < subroutines.length; i++) pending = inSequence(pending, subroutines[i](group, row));
  return pending;
}

export type ValueSubroutine = (from: Frame | Row) => Value;

export function evaluateAll(subroutines: readonly ValueSubroutine[], from: Frame | Row): Value[] {
  return subroutines.map((subroutine) => subroutine(from));
}
