// A workbook stores a date as a count of days, with the time of day as its fraction.
import { dayOf, isDayInRange, SECONDS_PER_DAY } from "../../values/calendar.ts";
import { Moment } from "../../values/moment.ts";
import type { StoredMoment } from "../../values/stored-cell.ts";
import type { DateFormat } from "./formats.ts";
import { MomentCell } from "./stored.ts";

export interface DateSystem {
  from1904: boolean;
  /** LibreOffice counts on below zero, and has no 29 February 1900. */
  isLibreOffice: boolean;
}

const DAY_ZERO_1900 = dayOf(1899, 12, 30);
const DAY_ZERO_1904 = dayOf(1904, 1, 1);
/** Excel takes 1900 for a leap year, and gives this number to a 29 February that never was. */
const FALSE_LEAP_DAY = 60;
const MILLIS_PER_DAY = SECONDS_PER_DAY * 1000;

/** A duration that is no time of day gives only its text. Undefined if the count stands for no date. */
export function dateCell(count: number, format: DateFormat, system: DateSystem): StoredMoment | string | undefined {
  const unit = format.showsMilliseconds ? 1 : 1000;
  const millis = Math.round((count * MILLIS_PER_DAY) / unit) * unit;
  const days = Math.floor(millis / MILLIS_PER_DAY);
  if (format.kind === "duration" && days !== 0) return durationText(millis);
  const time = timeOf(millis - days * MILLIS_PER_DAY);
  const day = calendarDay(days, system);
  const isTime = format.kind === "time" || format.kind === "duration";
  if (days === 0 && (isTime || (day === undefined && format.kind === "dateTime" && millis > 0))) {
    return new MomentCell("time", time.toString(), time);
  }
  if (day === undefined) return undefined;
  const value = new Moment("dateTime", day, time.second, time.fraction, null);
  if (isTime) return new MomentCell("time", time.toString(), value);
  if (format.kind === "dateTime") return new MomentCell("dateTime", value.toString(), value);
  return new MomentCell("date", new Moment("date", day, 0, "", null).toString(), value);
}

/** Strict workbooks may write a date as in ISO 8601. Without a date format, the cell shows all that it has. */
export function isoDateCell(written: string, format: DateFormat | undefined): StoredMoment | string | undefined {
  const text = written.replace(/^T|Z$/g, "").replace(/(?<=^\d\d:\d\d|T\d\d:\d\d)$/, ":00");
  const moment = Moment.parse("dateTime", text) ?? Moment.parse("date", text) ?? Moment.parse("time", text);
  if (!moment) return undefined;
  const days = moment.kind === "time" ? 0 : moment.day - DAY_ZERO_1900;
  const count = days + Number(`${moment.second}.${moment.fraction}`) / SECONDS_PER_DAY;
  const own = { kind: moment.kind, showsMilliseconds: true };
  return dateCell(count, moment.kind === "time" ? own : (format ?? own), { from1904: false, isLibreOffice: true });
}

function calendarDay(days: number, { from1904, isLibreOffice }: DateSystem): number | undefined {
  let day = (from1904 ? DAY_ZERO_1904 : DAY_ZERO_1900) + days;
  if (!isLibreOffice) {
    if (days < 0 || (!from1904 && (days === 0 || days === FALSE_LEAP_DAY))) return undefined;
    if (!from1904 && days < FALSE_LEAP_DAY) day++;
  }
  return isDayInRange(day) ? day : undefined;
}

function timeOf(millis: number): Moment {
  const fraction = millis % 1000 === 0 ? "" : String(millis % 1000).padStart(3, "0");
  return new Moment("time", 0, Math.floor(millis / 1000), fraction, null);
}

function durationText(millis: number): string | undefined {
  if (!Number.isSafeInteger(millis)) return undefined;
  const length = Math.abs(millis);
  const hours = String(Math.floor(length / 3_600_000)).padStart(2, "0");
  const belowHours = timeOf(length % 3_600_000)
    .toString()
    .slice("00".length);
  return `${millis < 0 ? "-" : ""}${hours}${belowHours}`;
}
