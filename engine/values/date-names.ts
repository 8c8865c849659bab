// The words in dates, and the order of their numbers, by locale.
import { MONTH_NAMES, WEEKDAY_NAMES } from "./calendar.ts";

export type DateOrder = "dmy" | "mdy" | "ymd";

/** Each map's keys are spelled as `nameKey` spells them. English is always understood too. */
export interface DateNames {
  /** January is 1. */
  months: Map<string, number>;
  /** Monday is 0. */
  weekdays: Map<string, number>;
  /** The hours that AM and PM add. */
  halves: Map<string, number>;
  /** Words that mean nothing, as in "14 de marzo de 2026". */
  fillers: Set<string>;
}

export function nameKey(name: string): string {
  return name.normalize("NFC").toLowerCase().replace(/[.\s]/g, "");
}

export function dateNames(locale: string | undefined): DateNames {
  const names: DateNames = {
    months: new Map([...englishNames(MONTH_NAMES, 1), ["sept", 9]]),
    weekdays: new Map(englishNames(WEEKDAY_NAMES, 0)),
    halves: new Map([
      ["am", 0],
      ["pm", 12],
    ]),
    fillers: new Set(["st", "nd", "rd", "th", "of"]),
  };
  if (locale !== undefined) addLocale(names, locale);
  return names;
}

export function orderOfLocale(locale: string): DateOrder {
  const parts = formatter(locale, { dateStyle: "short" }).formatToParts(0);
  const first = parts.find(({ type }) => type === "year" || type === "month" || type === "day")?.type;
  return first === "year" ? "ymd" : first === "month" ? "mdy" : "dmy";
}

function englishNames(names: string[], first: number): [string, number][] {
  return names.flatMap((name, index): [string, number][] => [
    [nameKey(name), first + index],
    [nameKey(name.slice(0, 3)), first + index],
  ]);
}

function addLocale(names: DateNames, locale: string): void {
  const learn = (
    into: Map<string, number>,
    type: string,
    format: Intl.DateTimeFormat,
    time: number,
    value: number,
  ): void => {
    const name = format.formatToParts(time).find((part) => part.type === type)?.value;
    if (name !== undefined && /\p{L}/u.test(name)) into.set(nameKey(name), value);
  };
  for (const width of ["short", "long"] as const) {
    // Many languages decline a month's name when it stands in a date.
    const alone = formatter(locale, { month: width });
    const inDate = formatter(locale, { weekday: width, day: "numeric", month: width, year: "numeric" });
    for (let month = 1; month <= 12; month++) {
      for (const format of [alone, inDate]) learn(names.months, "month", format, Date.UTC(2024, month - 1, 1), month);
    }
    // 2024 began on a Monday.
    for (let day = 0; day < 7; day++) learn(names.weekdays, "weekday", inDate, Date.UTC(2024, 0, 1 + day), day);
    for (const { type, value } of inDate.formatToParts(0)) {
      if (type === "literal") for (const word of value.match(/[\p{L}\p{M}]+/gu) ?? []) names.fillers.add(nameKey(word));
    }
  }
  const clock = formatter(locale, { hour: "numeric", hour12: true });
  for (const half of [0, 12]) learn(names.halves, "dayPeriod", clock, Date.UTC(2024, 0, 1, half + 3), half);
}

function formatter(locale: string, options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  return new Intl.DateTimeFormat(locale, { ...options, timeZone: "UTC", calendar: "gregory", numberingSystem: "latn" });
}
