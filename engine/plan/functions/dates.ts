// The functions of dates and times.

import { BadValue, quoted } from "../../base/errors.ts";
import { monthsLater } from "../../values/calendar.ts";
import { compileDateFormatter } from "../../values/date-format.ts";
import { hasLetter, OFFSET_LETTERS, parseDatePattern, TIME_LETTERS } from "../../values/date-pattern.ts";
import { Decimal } from "../../values/decimal.ts";
import { Moment, type MomentKind } from "../../values/moment.ts";
import type { Value } from "../../values/value.ts";
import { Zone } from "../../values/zone.ts";
import type { Expr } from "../expr.ts";
import { constant, INTEGER, isMoment, isNumber, scalar, TEXT } from "../expr.ts";
import type { CallSite, FunctionEntry } from "./entry.ts";
import { CountArgument, constantText, describe, Mistake, typeHint, unlessEmpty } from "./entry.ts";

const DAYS_TO_ADD = new CountArgument("the days to add", -4_000_000, 4_000_000);
const MONTHS_TO_ADD = new CountArgument("the months to add", -120_000, 120_000);
const MINUTES_TO_ADD = new CountArgument("the minutes to add", -6_000_000_000, 6_000_000_000);

export const DATE_FUNCTIONS: Record<string, FunctionEntry> = {
  format: {
    usage: 'format(date, "pattern")',
    // Only the letters of an offset can ask for what a date lacks.
    canFail: ({ args }) => hasLetter(parseDatePattern(constantText(args[1], "a date pattern")), OFFSET_LETTERS),
    check([date, pattern], site) {
      const isNumberPattern = pattern.kind === "constant" && /^[^a-z]*[0#]/i.test(pattern.text);
      if (isNumber(date) || (!isMoment(date) && isNumberPattern)) {
        const hint = "For a number's places, write round(x, 2), or give its field a scale.";
        throw new Mistake(`format() needs a date, not ${describe(date)}`, hint);
      }
      formatterOf(date, pattern);
      lintLiteralZ(date, constantText(pattern, "a date pattern"), site);
      return { type: TEXT };
    },
    code({ args: [date, pattern] }, writer) {
      const spell = formatterOf(date, pattern);
      const run = (moment: Moment): Value => spell(moment) || null;
      return unlessEmpty(date, writer, writer.fallible(run, "format"));
    },
  },

  addDays: moving("addDays(date, days)", DAYS_TO_ADD, "date", addDays),
  addMonths: { ...moving("addMonths(date, months)", MONTHS_TO_ADD, "date", addMonths), empty: "ifAnyIs" },
  addMinutes: { ...moving("addMinutes(time, minutes)", MINUTES_TO_ADD, "time", addMinutes), empty: "ifAnyIs" },

  daysBetween: {
    usage: "daysBetween(from, to)",
    empty: "ifAnyIs",
    check(given) {
      const args = given.map(asDate);
      for (const arg of args) requirePart("date", arg, "daysBetween()");
      return { type: INTEGER, args };
    },
    code: ({ args: [from, to] }, writer) =>
      unlessEmpty(from, writer, writer.constant(daysBetween, "daysBetween"), writer.value(to)),
  },

  inZone: {
    usage: 'inZone(time, "zone")',
    empty: "ifFirstIs",
    canFail: () => true,
    check([time, name]) {
      requirePart("time", time, "inZone()");
      converterOf(time, name);
      return { type: time.type, zone: constantText(name, "a zone") };
    },
    code: ({ args: [time, name] }, writer) =>
      unlessEmpty(time, writer, writer.fallible(converterOf(time, name), "inZone")),
  },
};

type Move = (moment: Moment, count: number, zone: Zone | undefined) => Moment;

/** A function that moves the date or the time of its first argument by a count, and keeps its type and zone. */
function moving(usage: string, amount: CountArgument, part: "date" | "time", move: Move): FunctionEntry {
  const name = usage.slice(0, usage.indexOf("("));
  return {
    usage,
    canFail: () => true,
    check([start, count]) {
      requirePart(part, start, `${name}()`);
      amount.check(count);
      return { type: start.type, zone: start.zone };
    },
    code({ args: [start, count] }, writer) {
      const zone = start.zone === undefined ? undefined : new Zone(start.zone);
      const run = (moment: Moment, value: Value): Value =>
        value === null ? null : move(moment, amount.read(value), zone);
      return unlessEmpty(start, writer, writer.fallible(run, name), writer.value(count));
    },
  };
}

function addDays(moment: Moment, days: number, zone: Zone | undefined): Moment {
  return zone ? zone.addDays(moment, days) : moment.addDays(days);
}

function addMonths(moment: Moment, months: number, zone: Zone | undefined): Moment {
  const day = monthsLater(moment.day, months);
  if (day === undefined) throw new BadValue(`${moment} plus ${months} months is outside the years 1 to 9999`);
  return addDays(moment, day - moment.day, zone);
}

function addMinutes(moment: Moment, minutes: number, zone: Zone | undefined): Moment {
  return zone ? zone.addMinutes(moment, minutes) : moment.addMinutes(minutes);
}

function daysBetween(from: Moment, to: Moment | null): Value {
  return to === null ? null : new Decimal(to.day - from.day, 0);
}

/** A date has no literal of its own, so a constant text stands for one. */
function asDate(arg: Expr): Expr {
  if (arg.kind !== "constant" || arg.type.scalar !== "string") return arg;
  const moment = Moment.parse("date", arg.text) ?? Moment.parse("dateTime", arg.text);
  if (moment) return constant(moment.toString(), scalar(moment.kind));
  throw new Mistake(`${quoted(arg.text)} is not a date`, 'Spell it as XML Schema does: "2026-03-14".');
}

/** What `inZone` does to a value. Throws if there is no such zone, or if it cannot take values of this type. */
function converterOf(time: Expr, name: Expr): (moment: Moment) => Moment {
  const zone = new Zone(constantText(name, "a zone"));
  const steady = time.type.scalar === "time" ? zone.steadyOffset() : undefined;
  if (time.type.scalar === "time" && steady === undefined) {
    const hint = 'Convert a dateTime, or give a fixed offset, such as "+01:00".';
    throw new Mistake(`the offset of ${zone.name} depends on the date, and a time has none`, hint);
  }
  return (moment) => {
    if (moment.offset !== null) return steady === undefined ? zone.convert(moment) : moment.atOffset(steady);
    const hint = "Say where its clock stood with the field's zone, as in zone: Europe/Berlin.";
    throw new BadValue(`${moment} has no offset, so inZone() cannot tell which instant it is`, hint);
  };
}

/** A 'Z' in quotes says that the time is in UTC, but only writes the letter. */
function lintLiteralZ(date: Expr, pattern: string, site: CallSite): void {
  const tokens = parseDatePattern(pattern);
  if (date.zone === undefined || tokens.at(-1) !== "Z" || !hasLetter(tokens, TIME_LETTERS)) return;
  if (new Zone(date.zone).steadyOffset() === 0) return;
  const message = `the pattern ends in the letter Z, which means UTC, but the time is written as it is in ${date.zone}`;
  site.lint("DOUBTFUL_ZONE", message, 'Format inZone(time, "UTC"), or write the offset with XXX.');
}

/** A dateTime has both parts. */
function requirePart(part: "date" | "time", arg: Expr, user: string): void {
  const kind = momentKind(arg, user, part === "time" ? "dateTime" : "date");
  if (kind === part || kind === "dateTime") return;
  const hint = part === "time" ? "A computed field with type: dateTime makes a date its midnight." : undefined;
  throw new Mistake(`${user} needs a ${part === "time" ? "dateTime or a time" : "date"}, not a ${kind}`, hint);
}

function formatterOf(date: Expr, pattern: Expr): (moment: Moment) => string {
  return compileDateFormatter(constantText(pattern, "a date pattern"), momentKind(date, "format()"));
}

function momentKind(arg: Expr, user: string, wanted = "date"): MomentKind {
  if (isMoment(arg)) return arg.type.scalar as MomentKind;
  const hint =
    typeHint(arg, wanted) ?? `Read it in a field of the type ${wanted === "date" ? "date or dateTime" : wanted}.`;
  throw new Mistake(`${user} needs a ${wanted}, not ${describe(arg)}`, hint);
}
