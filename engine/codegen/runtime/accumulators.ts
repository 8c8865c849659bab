// The totals that must remember their keys.

import { asBadValue } from "../../base/errors.ts";
import { add } from "../../plan/functions/numbers.ts";
import type { Slot } from "../../plan/plan.ts";
import { DistinctCounter } from "../../store/distinct.ts";
import type { Row } from "../../store/row.ts";
import { Rows } from "../../store/rows.ts";
import { Decimal } from "../../values/decimal.ts";
import type { Value } from "../../values/value.ts";
import type { Frame } from "./frame.ts";
import type { GroupCode } from "./group.ts";
import { Group } from "./group.ts";
import { KeyedGroups } from "./keyed-groups.ts";
import { keptError } from "./lookup-faults.ts";
import type { Runtime } from "./runtime.ts";
import type { Accumulator } from "./totals.ts";

export function distinctAccumulator(
  valueIn: (row: Row) => Value,
  { workspace, pacer }: Runtime,
  memory: number,
): Accumulator {
  const counter = new DistinctCounter(workspace, memory);
  return {
    add: (row) => counter.add(valueIn(row)),
    *result() {
      return new Decimal(yield* counter.count(pacer), 0);
    },
  };
}

/** `valueOfGroup` is worked out for each group of rows with one key, from that group's totals. */
export function sumByAccumulator(key: Slot, code: GroupCode, valueOfGroup: (group: Frame) => Value): Accumulator {
  const groups = new KeyedGroups(code, [key], undefined, code.openAccumulators === undefined);
  return {
    add: (row) => void groups.groupFor(row)?.add(row),
    detach: () => groups.detach(),
    *result() {
      const cursor = groups.inOrder([]);
      let sum: number | Decimal = new Decimal(0, 0);
      for (let each = cursor.next(); each; each = cursor.next()) {
        const group = each instanceof Rows ? new Group(code, undefined, each.first() as Row) : each;
        if (each instanceof Rows) {
          yield* group.addAll(each.cursor());
          each.dispose();
        }
        yield* group.end() ?? [];
        if (code.runtime.pacer.shouldPause(group.row.work())) yield;
        try {
          sum = add(sum, valueOfGroup(group) as number | Decimal | null) ?? sum;
        } catch (thrown) {
          throw keptError(code.runtime, group.row, asBadValue(thrown));
        }
      }
      return sum;
    },
  };
}
