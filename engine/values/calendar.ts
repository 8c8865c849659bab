// The proleptic Gregorian calendar, for the years 1 to 9999. A day is a count from 1970-01-01.

export const SECONDS_PER_DAY = 86_400;

/** From 0000-03-01 to 1970-01-01. Counting from March puts the leap day at the end of a year. */
const EPOCH_SHIFT = 719_468;
const DAYS_PER_400_YEARS = 146_097;
const MONTH_LENGTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

export const MONTH_NAMES =
  "January February March April May June July August September October November December".split(" ");
export const WEEKDAY_NAMES = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");

export interface CalendarDate {
  year: number;
  month: number;
  dayOfMonth: number;
}

export function isDate(year: number, month: number, dayOfMonth: number): boolean {
  if (!(year >= 1 && year <= 9999 && month >= 1 && month <= 12 && dayOfMonth >= 1)) return false;
  if (dayOfMonth <= MONTH_LENGTHS[month - 1]) return true;
  return month === 2 && dayOfMonth === 29 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

export function dayOf(year: number, month: number, dayOfMonth: number): number {
  const years = month <= 2 ? year - 1 : year;
  const months = month <= 2 ? month + 9 : month - 3;
  const leapDays = (years >> 2) - ((years / 100) | 0) + ((years / 400) | 0);
  return years * 365 + leapDays + (((153 * months + 2) / 5) | 0) + dayOfMonth - 1 - EPOCH_SHIFT;
}

export function dateOf(day: number): CalendarDate {
  const days = day + EPOCH_SHIFT;
  const era = (days / DAYS_PER_400_YEARS) | 0;
  const inEra = days - era * DAYS_PER_400_YEARS;
  const years = ((inEra - ((inEra / 1460) | 0) + ((inEra / 36_524) | 0) - ((inEra / 146_096) | 0)) / 365) | 0;
  const inYear = inEra - (365 * years + (years >> 2) - ((years / 100) | 0));
  const months = ((5 * inYear + 2) / 153) | 0;
  return {
    year: era * 400 + years + (months >= 10 ? 1 : 0),
    month: months < 10 ? months + 3 : months - 9,
    dayOfMonth: inYear - (((153 * months + 2) / 5) | 0) + 1,
  };
}

/** The same day of the month so many months on, or that month's last. Undefined outside the years 1 to 9999. */
export function monthsLater(day: number, months: number): number | undefined {
  const from = dateOf(day);
  const count = from.year * 12 + from.month - 1 + months;
  const [year, month] = [Math.floor(count / 12), (count % 12) + 1];
  if (!isDate(year, month, 1)) return undefined;
  let { dayOfMonth } = from;
  while (!isDate(year, month, dayOfMonth)) dayOfMonth--;
  return dayOf(year, month, dayOfMonth);
}

const FIRST_DAY = dayOf(1, 1, 1);
const LAST_DAY = dayOf(9999, 12, 31);

export function isDayInRange(day: number): boolean {
  return day >= FIRST_DAY && day <= LAST_DAY;
}

/** 0 is Monday. */
export function weekdayOf(day: number): number {
  return (((day + 3) % 7) + 7) % 7;
}

/** Two digits stand for 1970 to 2069. */
export function fullYear(twoDigits: number): number {
  return twoDigits + (twoDigits < 70 ? 2000 : 1900);
}
