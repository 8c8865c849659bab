// The functions of lists.

import { BadValue, quoted } from "../../base/errors.ts";
import { joinTexts } from "../../values/text-limit.ts";
import type { Value } from "../../values/value.ts";
import { isList, itemsOf, textOf } from "../../values/value.ts";
import type { Constant, Expr } from "../expr.ts";
import { BOOLEAN, call, columnList, columnsIn, constant, constantValue, slotOf, TEXT } from "../expr.ts";
import type { FunctionEntry, InternalEntry } from "./entry.ts";
import { CountArgument, describe, hasVaryingCount, Mistake, requireSingle, unlessEmpty } from "./entry.ts";

const TAKE_COUNT = new CountArgument("the number to take", 0, 2 ** 30);

export const LIST_FUNCTIONS: Record<string, FunctionEntry> = {
  join: {
    usage: "join(list, separator)",
    inverse: "items",
    check([, separator]) {
      requireSingle(separator);
      return { type: TEXT };
    },
    code: ({ args: [list, separator] }, writer) =>
      unlessEmpty(list, writer, writer.fallible(join, "join"), writer.value(separator)),
  },

  take: {
    usage: "take(list, count)",
    canFail: hasVaryingCount,
    check([list, count]) {
      if (!list.type.list) throw new Mistake(`take() needs a list, not ${describe(list)}`, "Give its field a split.");
      TAKE_COUNT.check(count);
      const columns = columnsIn(list);
      if (!columns || count.kind !== "constant") return { type: list.type };
      return columnList(columns.slice(0, TAKE_COUNT.read(constantValue(count))));
    },
    code: ({ args: [list, count] }, writer) =>
      unlessEmpty(list, writer, writer.constant(take, "take"), TAKE_COUNT.code(count, writer)),
    prefixCode: ({ args: [, count] }, writer) =>
      count.kind === "constant" ? TAKE_COUNT.code(count, writer) : undefined,
  },

  csv: {
    usage: "csv(list)",
    check: () => ({ type: TEXT }),
    code: ({ args }, writer) => unlessEmpty(args[0], writer, writer.fallible(csvLine, "csv")),
  },
};

function join(list: Value, separator: Value): Value {
  return joinTexts(itemsOf(list).map(textOf), textOf(separator)) || null;
}

function take(list: Value, count: number): Value {
  const items = itemsOf(list);
  return count === 0 ? null : items.length <= count ? items : items.slice(0, count);
}

function csvLine(list: Value): Value {
  const cells = itemsOf(list).map((item) => {
    const text = textOf(item);
    return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  });
  // A line that is one empty cell needs its quotes, or it would be a blank line.
  return `${joinTexts(cells, ",") || '""'}\n`;
}

/** A list as XML Schema writes one, with spaces between its items. Any other value stays as it is. */
export function spaced(value: Expr, dropsEmptyItems: boolean): Expr {
  if (!value.type.list) return value;
  return { ...call("spaced", TEXT, value, constant(String(dropsEmptyItems), BOOLEAN)), origin: value.origin };
}

/** An item that would not be read back as one is a bad value. */
export const SPACED: InternalEntry = {
  empty: "ifFirstIs",
  canFail: () => true,
  code({ args: [list, flag] }, writer) {
    const dropsEmptyItems = constantValue(flag as Constant) === true;
    const columns = columnsIn(list)?.map(({ value }) => slotOf(value)?.label);
    const refuse = (index: number, what: string, hint: string): never => {
      const fault = new BadValue(`${what} cannot stand in a list that is joined by spaces`, hint);
      throw Object.assign(fault, { column: columns?.[index] });
    };
    const spell = (item: Value, index: number): string[] => {
      if (isList(item)) return item.flatMap((inner) => spell(inner, index));
      if (item === null) {
        const hint = "Give its field a default, or set $empty: omit to leave such items out.";
        return dropsEmptyItems ? [] : refuse(index, "an empty item", hint);
      }
      const text = textOf(item);
      if (!/[ \t\r\n]/.test(text)) return [text];
      const hint = 'Write an element for each item, or choose the separator with join(list, ", ").';
      return refuse(index, `${quoted(text)} holds white space, so it`, hint);
    };
    const run = (items: Value): Value => joinTexts(itemsOf(items).flatMap(spell), " ") || null;
    return unlessEmpty(list, writer, writer.fallible(run, "spaced"));
  },
};
