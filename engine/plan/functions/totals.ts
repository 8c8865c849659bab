// The functions that run over the rows of the nearest group, or of the document.

import { orderOfType } from "../../values/compare.ts";
import { Decimal } from "../../values/decimal.ts";
import type { Value, ValueType } from "../../values/value.ts";
import type { Expr, Total, TotalName, Typed } from "../expr.ts";
import { INTEGER, scalar } from "../expr.ts";
import { requireNumber } from "./entry.ts";
import { add } from "./numbers.ts";

type Combine = (soFar: Value, value: Value) => Value;

export interface TotalEntry {
  usage: string;
  /** For a wrong number of arguments, where the usage would not help. */
  arityHint?: string;
  /** Checks the argument, and gives the total's type. Throws a Mistake. */
  check(argument: Expr): Typed;
  /** Its value where no row has one. */
  ofNothing: Value;
  /**
   * For values of this type, what joins the total so far with a value, or with the total of later rows; neither is empty. A total without it must
   * remember its keys, so the totals of two byte ranges cannot be joined.
   */
  combine?(type: ValueType): Combine;
  /** Grouping and sorting the rows changes it. */
  dependsOnOrder?: boolean;
  xsd?: string;
}

const ZERO = new Decimal(0, 0);
const sum = (): Combine => add as Combine;

function ofItemType({ type, zone }: Expr): Typed {
  return { type: scalar(type.scalar), zone };
}

export const TOTALS: Record<TotalName, TotalEntry> = {
  count: {
    usage: "count([condition])",
    xsd: "nonNegativeInteger",
    check: () => ({ type: INTEGER }),
    ofNothing: ZERO,
    combine: sum,
  },
  sum: {
    usage: "sum(value, [condition])",
    check(argument) {
      requireNumber({ ...argument, ...ofItemType(argument) }, "sum()");
      return ofItemType(argument);
    },
    ofNothing: ZERO,
    combine: sum,
  },
  min: {
    usage: "min(value)",
    arityHint: "min(x) runs over rows. The lesser of two values is a < b ? a : b.",
    check: ofItemType,
    ofNothing: null,
    combine: (type) => {
      const order = orderOfType(type);
      return (soFar, value) => (order(value, soFar) < 0 ? value : soFar);
    },
  },
  max: {
    usage: "max(value)",
    arityHint: "max(x) runs over rows. The greater of two values is a > b ? a : b.",
    check: ofItemType,
    ofNothing: null,
    combine: (type) => {
      const order = orderOfType(type);
      return (soFar, value) => (order(value, soFar) > 0 ? value : soFar);
    },
  },
  last: {
    usage: "last(value)",
    arityHint: 'Write last(x), or last(test ? x : "") to pick the rows.',
    check: ofItemType,
    ofNothing: null,
    combine: () => (_, value) => value,
    dependsOnOrder: true,
  },
  distinct: {
    usage: "distinct(value, [condition])",
    xsd: "nonNegativeInteger",
    check: () => ({ type: INTEGER }),
    ofNothing: ZERO,
  },
  sumBy: {
    usage: "sumBy(key, value)",
    check(argument) {
      requireNumber(argument, "sumBy()");
      return { type: argument.type };
    },
    ofNothing: ZERO,
  },
};

export function isTotalName(name: string): name is TotalName {
  return Object.hasOwn(TOTALS, name);
}

export function remembersKeys({ name }: Total): boolean {
  return TOTALS[name].combine === undefined;
}
