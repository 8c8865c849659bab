// XML Schema's dates, times and durations. Their order is partial: some pairs are neither equal, earlier nor later.
// values/moment.ts cannot serve here, since XML Schema also has negative years and years past 9999.
import { SECONDS_PER_DAY } from "../../values/calendar.ts";
import type { ValueSpace } from "./value-spaces.ts";

export interface Instant {
  seconds: number;
  fraction: number;
  zoned: boolean;
}

export interface Duration {
  months: number;
  seconds: number;
}

const WIDEST_ZONE = 14 * 3600;
const PARTS = new Map([
  ["Y", String.raw`(?<year>-?(?:[1-9]\d{4,17}|(?!0000)\d{4}))`],
  ["M", "(?<month>0[1-9]|1[0-2])"],
  ["D", String.raw`(?<day>0[1-9]|[12]\d|3[01])`],
  ["t", String.raw`(?<hour>[01]\d|2[0-4]):(?<minute>[0-5]\d):(?<second>[0-5]\d)(?<fraction>\.\d+)?`],
]);
const ZONE = String.raw`(?<zone>Z|[+-](?:(?:0\d|1[0-3]):[0-5]\d|14:00))?`;
const DURATION =
  /^(-?)P(?!$)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?!$)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+\.?\d*|\.\d+)S)?)?$/;

/** The number of a month's first day, for any year. `month` counts from 0, and may be negative or above 11. */
function startOf(year: number, month: number): number {
  const cycles = Math.floor((year + month / 12) / 400);
  const inCycle = (year - cycles * 400) * 12 + month;
  return cycles * 146_097 + Date.UTC(2000, inCycle) / 1000 / SECONDS_PER_DAY;
}

/** `layout` has Y, M and D for the parts of a date, and t for a time of day. */
export function instants(layout: string): ValueSpace<Instant> {
  const spelling = new RegExp(`^${layout.replace(/[YMDt]/g, (part) => PARTS.get(part) ?? "")}${ZONE}$`);
  return {
    ordered: true,
    parse(text) {
      const parts = spelling.exec(text)?.groups;
      if (!parts) return undefined;
      const [year, month, day] = [Number(parts.year ?? 1972), Number(parts.month ?? 1) - 1, Number(parts.day ?? 1)];
      const time = Number(parts.hour ?? 0) * 3600 + Number(parts.minute ?? 0) * 60 + Number(parts.second ?? 0);
      const fraction = Number(parts.fraction ?? 0);
      if (time + fraction > SECONDS_PER_DAY || day > startOf(year % 400, month + 1) - startOf(year % 400, month))
        return undefined;
      const { zone = "" } = parts;
      const offset = (Number(zone.slice(1, 3)) * 3600 + Number(zone.slice(4)) * 60) * (zone[0] === "-" ? -1 : 1);
      const seconds =
        (startOf(year, month) + day - 1) * SECONDS_PER_DAY + (parts.day ? time : time % SECONDS_PER_DAY) - offset;
      return { seconds, fraction, zoned: zone !== "" };
    },
    compare(a, b) {
      const difference = a.seconds - b.seconds + (a.fraction - b.fraction);
      return a.zoned === b.zoned || Math.abs(difference) > WIDEST_ZONE ? difference : Number.NaN;
    },
  };
}

/** XML Schema orders two durations only if adding them to each of these four months gives the same order. */
const REFERENCE_MONTHS = [
  [1696, 8],
  [1697, 1],
  [1903, 2],
  [1903, 6],
];

export const DURATIONS: ValueSpace<Duration> = {
  ordered: true,
  parse(text) {
    const match = DURATION.exec(text);
    if (!match) return undefined;
    const [years, months, days, hours, minutes, seconds] = match.slice(2).map((part) => Number(part ?? 0));
    const sign = match[1] ? -1 : 1;
    return {
      months: sign * (years * 12 + months),
      seconds: sign * (days * SECONDS_PER_DAY + hours * 3600 + minutes * 60 + seconds),
    };
  },
  compare(a, b) {
    const signs = REFERENCE_MONTHS.map(([year, month]) => {
      const days = startOf(year, month + a.months) - startOf(year, month + b.months);
      return Math.sign(days * SECONDS_PER_DAY + (a.seconds - b.seconds));
    });
    return signs.every((sign) => sign === signs[0]) ? signs[0] : Number.NaN;
  },
};
