// Dates in a calendar other than the Gregorian, which some locales use: 2553 is 2010 in Thailand, and 1388 is in Iran.
// Files from those countries hold Gregorian dates too, so the size of a year decides which it is.
import { quoted } from "../base/errors.ts";
import { dateOf, SECONDS_PER_DAY } from "./calendar.ts";
import { withAsciiDigits } from "./date-everyday.ts";
import type { DateParts } from "./date-parts.ts";
import { ambiguous, type Evidence } from "./spelling.ts";

/** Makes the year, month and day of `parts` Gregorian, or says why it cannot. Throws a BadValue if they are ambiguous. */
export type ToGregorian = (parts: DateParts, text: string) => string | undefined;

interface Calendar {
  /** Four-digit years in this range are the calendar's own. */
  years: [first: number, last: number];
  /** Its year on 1970-01-01. Two digits stand for the hundred years from then, as they do in the Gregorian calendar. */
  yearIn1970: number;
}

const BUDDHIST: Calendar = { years: [2300, 2999], yearIn1970: 2513 };
const ISLAMIC: Calendar = { years: [1200, 1699], yearIn1970: 1389 };
/** By their names in a locale's `-u-ca-` extension. */
const CALENDARS = new Map<string, Calendar>([
  ["buddhist", BUDDHIST],
  ["persian", { years: [1200, 1699], yearIn1970: 1348 }],
  ["islamic-umalqura", ISLAMIC],
  ["islamic-civil", ISLAMIC],
  ["islamic-tbla", ISLAMIC],
]);
const BUDDHIST_ERA = 543;
/** Read as Gregorian, two digits from here to 69 are far in the future. As Buddhist years they are 2000 to 2026. */
const FIRST_UNLIKELY_YEAR = 2043;
/** The present centuries of the Buddhist calendar, and of the Persian and Islamic ones, at either end of a date. */
const FOREIGN_YEAR = /^(?:25|1[34])\d\d[./-]\d\d?[./-]|^\d\d?[./-]\d\d?[./-](?:25|1[34])\d\d(?!\d)/;
const YEAR_GUESSED =
  "has years that may be Buddhist, Persian or Islamic, and were read as Gregorian, which is a guess. Set locale: th-TH, fa-IR or ar-SA on the field to convert them, or a locale such as en-GB to keep them.";

/** Undefined where every date is simply Gregorian. */
export function calendarOf(evidence: Evidence): ToGregorian | undefined {
  const { locale, warn } = evidence;
  if (locale === undefined) {
    const [first = ""] = warn ? evidence.samples() : [];
    if (!FOREIGN_YEAR.test(first)) return undefined;
    return (_, text) => void (FOREIGN_YEAR.test(text) && warn?.("CALENDAR_GUESSED", YEAR_GUESSED));
  }
  const { calendar: stated, region, baseName } = new Intl.Locale(locale);
  // Newer versions of Intl call Saudi Arabia's calendar Gregorian, but its files still hold Hijri dates.
  const name = stated ?? (region === "SA" ? "islamic-umalqura" : defaultCalendar(locale));
  if (name === "gregory" || name === "iso8601") return undefined;
  const calendar = CALENDARS.get(name);
  if (!calendar) {
    return ({ year, hasShortYear }) =>
      hasShortYear || year < 1700 || year > 2299 ? `dates in the ${name} calendar cannot be read` : undefined;
  }
  const isOwn = (year: number): boolean => year >= calendar.years[0] && year <= calendar.years[1];
  const convert = calendar === BUDDHIST ? fromBuddhist : converterOf(name, calendar);
  const sampledYear = stated ? undefined : firstFullYear(evidence.samples());
  const shortYearsAreOwn = stated ? true : sampledYear === undefined ? undefined : isOwn(sampledYear);
  const remedy = `Set locale: ${baseName}-u-ca-${name} on the field for ${name} years, or locale: ${baseName}-u-ca-gregory for Gregorian ones.`;
  return (parts, text) => {
    if (!parts.hasShortYear) return isOwn(parts.year) ? convert(parts) : undefined;
    if (shortYearsAreOwn === undefined) {
      if (parts.year >= FIRST_UNLIKELY_YEAR)
        throw ambiguous(`${quoted(text)} is ambiguous: its year has two digits, and may be of either calendar`, remedy);
      warn?.("CALENDAR_GUESSED", `has years of two digits, which were read as Gregorian. That is a guess. ${remedy}`);
    }
    if (!shortYearsAreOwn) return undefined;
    parts.year = calendar.yearIn1970 + ((parts.year - (calendar.yearIn1970 % 100)) % 100);
    return convert(parts);
  };
}

function defaultCalendar(locale: string): string {
  return new Intl.DateTimeFormat(locale).resolvedOptions().calendar;
}

function firstFullYear(samples: Iterable<string>): number | undefined {
  for (const sample of samples) {
    // Four digits after a sign or a time's point are an offset or a fraction of a second.
    const year = /(?<!\d)[12]\d{3}(?!\d)/.exec(withAsciiDigits(sample).split(/\d:\d/)[0]);
    if (year) return Number(year[0]);
  }
  return undefined;
}

function fromBuddhist(parts: DateParts): undefined {
  parts.year -= BUDDHIST_ERA;
}

/** Intl converts only from Gregorian, so this searches for the day that it converts to the wanted date. */
function converterOf(name: string, { yearIn1970 }: Calendar): (parts: DateParts) => string | undefined {
  const numeric = { year: "numeric", month: "numeric", day: "numeric" } as const;
  const format = new Intl.DateTimeFormat("en", { ...numeric, calendar: name, timeZone: "UTC" });
  const daysInYear = name === "persian" ? 365.24 : 354.37;
  return (parts) => {
    const { year, month, dayOfMonth } = parts;
    let day = Math.round((year - yearIn1970) * daysInYear);
    for (let tries = 0; tries < 6; tries++) {
      const found = format.formatToParts(day * SECONDS_PER_DAY * 1000);
      const part = (type: string): number => Number(found.find((each) => each.type === type)?.value);
      const [months, days] = [(year - part("year")) * 12 + month - part("month"), dayOfMonth - part("day")];
      if (months === 0 && days === 0 && month === part("month")) return void Object.assign(parts, dateOf(day));
      // A step of 0 would stand still at the end of a month that is longer than the average.
      day += Math.round((months * daysInYear) / 12 + days) || Math.sign(months);
    }
    return `the ${name} calendar has no such day`;
  };
}
