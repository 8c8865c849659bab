import { dayOf, isDate, weekdayOf } from "./calendar.ts";
import { Moment, type MomentKind } from "./moment.ts";

/** What a cell says about a moment, before it is checked. */
export interface DateParts {
  year: number;
  /** The cell has only its last two digits. */
  hasShortYear: boolean;
  month: number;
  dayOfMonth: number;
  weekday?: number;
  hour: number;
  /** The hours that AM or PM add to an `hour` from 0 to 12. */
  half?: number;
  minute: number;
  second: number;
  fraction: string;
  offset: number | null;
}

export function blankParts(): DateParts {
  return {
    year: 1970,
    hasShortYear: false,
    month: 1,
    dayOfMonth: 1,
    weekday: undefined,
    hour: 0,
    half: undefined,
    minute: 0,
    second: 0,
    fraction: "",
    offset: null,
  };
}

/** The moment, or why there is none. */
export function momentOf(kind: MomentKind, parts: DateParts): Moment | string {
  const { year, month, dayOfMonth, weekday, half, minute, second, fraction, offset } = parts;
  if (!isDate(year, month, dayOfMonth)) return "the calendar has no such day";
  const day = dayOf(year, month, dayOfMonth);
  if (weekday !== undefined && weekday !== weekdayOf(day)) return "that day is another day of the week";
  if (parts.hour > (half === undefined ? 23 : 12) || minute > 59 || second > 59) return "a clock shows no such time";
  if (kind === "date") return new Moment(kind, day, 0, "", offset);
  const hour = half === undefined ? parts.hour : (parts.hour % 12) + half;
  return new Moment(kind, kind === "time" ? 0 : day, hour * 3600 + minute * 60 + second, fraction, offset);
}
