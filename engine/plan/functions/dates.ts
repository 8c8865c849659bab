// The functions of dates and times.

import { compileDateFormatter } from "../../values/date-format.ts";
import { hasLetter, OFFSET_LETTERS, parseDatePattern } from "../../values/date-pattern.ts";
import type { Moment, MomentKind } from "../../values/moment.ts";
import type { Value } from "../../values/value.ts";
import { Zone } from "../../values/zone.ts";
import type { Expr } from "../expr.ts";
import { isMoment, isNumber, TEXT } from "../expr.ts";
import type { FunctionEntry } from "./entry.ts";
import { CountArgument, constantText, describe, Mistake, typeHint, unlessEmpty } from "./entry.ts";

const DAYS_TO_ADD = new CountArgument("the days to add", -4_000_000, 4_000_000);

export const DATE_FUNCTIONS: Record<string, FunctionEntry> = {
  format: {
    usage: 'format(date, "pattern")',
    // Only the letters of an offset can ask for what a date lacks.
    canFail: ({ args }) => hasLetter(parseDatePattern(constantText(args[1], "a date pattern")), OFFSET_LETTERS),
    check([date, pattern]) {
      const isNumberPattern = pattern.kind === "constant" && /^[^a-z]*[0#]/i.test(pattern.text);
      if (isNumber(date) || (!isMoment(date) && isNumberPattern)) {
        const hint = "For a number's places, write round(x, 2), or give its field a scale.";
        throw new Mistake(`format() needs a date, not ${describe(date)}`, hint);
      }
      formatterOf(date, pattern);
      return { type: TEXT };
    },
    code({ args: [date, pattern] }, writer) {
      const spell = formatterOf(date, pattern);
      const run = (moment: Moment): Value => spell(moment) || null;
      return unlessEmpty(date, writer, writer.fallible(run, "format"));
    },
  },

  addDays: {
    usage: "addDays(date, days)",
    canFail: () => true,
    check([date, days]) {
      if (momentKind(date, "addDays()") === "time") throw new Mistake("addDays() needs a date, not a time");
      DAYS_TO_ADD.check(days);
      return { type: date.type, zone: date.zone };
    },
    code({ args: [date, days] }, writer) {
      const zone = date.zone === undefined ? undefined : new Zone(date.zone);
      const run = (moment: Moment, value: Value): Value => {
        if (value === null) return null;
        const count = DAYS_TO_ADD.read(value);
        return zone ? zone.addDays(moment, count) : moment.addDays(count);
      };
      return unlessEmpty(date, writer, writer.fallible(run, "addDays"), writer.value(days));
    },
  },
};

function formatterOf(date: Expr, pattern: Expr): (moment: Moment) => string {
  return compileDateFormatter(constantText(pattern, "a date pattern"), momentKind(date, "format()"));
}

function momentKind(arg: Expr, user: string): MomentKind {
  if (isMoment(arg)) return arg.type.scalar as MomentKind;
  const hint = typeHint(arg, "date") ?? "Read it in a field of the type date or dateTime.";
  throw new Mistake(`${user} needs a date, not ${describe(arg)}`, hint);
}
