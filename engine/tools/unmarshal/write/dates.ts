// Dates and times in a field's `format`, `locale` and `zone`.
import { BadValue, quoted } from "../../../base/errors.ts";
import type { FieldDefinition } from "../../../language/definition.ts";
import { SECONDS_PER_DAY } from "../../../values/calendar.ts";
import { compileDateFormatter } from "../../../values/date-format.ts";
import { EXCEL_DAY_ZERO, isEpochFormat } from "../../../values/date-serial.ts";
import { Decimal } from "../../../values/decimal.ts";
import { Moment } from "../../../values/moment.ts";
import { attempt } from "../../../values/spelling.ts";
import type { Value } from "../../../values/value.ts";
import { Zone } from "../../../values/zone.ts";

type WriteDate = (moment: Moment) => string;

/** Enough decimal places of a day to hold a millisecond. */
const EXCEL_PLACES = 10;

/** Picks the first format that the field reads back unchanged, or else one that it reads as the same instant. */
export function dateSpeller(
  field: FieldDefinition,
  read: (cell: string) => Value,
  warnOfChange: () => void,
): WriteDate {
  const zone = field.zone === undefined ? undefined : new Zone(field.zone);
  const writers = field.format?.flatMap((format) => writersOf(format, field.locale, zone)) ?? [String];
  return (given) => {
    const moment = zone && given.kind === "dateTime" ? zone.place(given) : given;
    let sameInstant: { cell: string; offset: number | null } | undefined;
    let readError: BadValue | undefined;
    for (const variant of [moment, ...inZone(moment, zone)]) {
      for (const write of writers) {
        const cell = attempt(() => write(variant));
        if (cell instanceof BadValue) continue;
        const back = attempt(() => read(cell));
        if (back instanceof BadValue) readError ??= back;
        if (!(back instanceof Moment) || back.compare(moment) !== 0) continue;
        if (back.offset === moment.offset && back.fraction === moment.fraction) return cell;
        if (back.offset !== null || moment.offset === null) sameInstant ??= { cell, offset: back.offset };
      }
    }
    if (sameInstant && sameInstant.offset !== moment.offset) warnOfChange();
    if (sameInstant) return sameInstant.cell;
    if (!field.format && zone && given.offset === null) return String(given);
    const message = `${quoted(String(given))} cannot be written in the format ${field.format?.join(" or ")}`;
    throw (
      readError ?? new BadValue(message, "Add a pattern that holds all of it to the field's format, or set its zone.")
    );
  };
}

/** The same instant in the zone's local time, if the zone's offset is a different one. */
function inZone({ kind, day, second, fraction, offset }: Moment, zone: Zone | undefined): Moment[] {
  if (!zone || kind !== "dateTime" || offset === null) return [];
  const instant = day * SECONDS_PER_DAY + second - offset * 60;
  const own = zone.offsetAt(instant);
  const local = instant + own * 60;
  const ownDay = Math.floor(local / SECONDS_PER_DAY);
  return own === offset ? [] : [new Moment(kind, ownDay, local - ownDay * SECONDS_PER_DAY, fraction, own)];
}

function writersOf(format: string, locale: string | undefined, zone: Zone | undefined): WriteDate[] {
  if (format === "excel") return [excelDays];
  if (isEpochFormat(format)) return [(moment) => epochCount(moment, format === "epochMillis", zone)];
  const formatters = new Map<string, WriteDate>();
  const inPattern = (pattern: string, moment: Moment): string => {
    const formatter = formatters.get(pattern) ?? compileDateFormatter(pattern, "dateTime");
    formatters.set(pattern, formatter);
    return formatter(moment);
  };
  const replacing = (symbol: RegExp, by: (found: string, moment: Moment) => string): WriteDate => {
    const outsideQuotes = new RegExp(`'[^']*'|(${symbol.source})`, "g");
    return (moment) =>
      inPattern(
        format.replace(outsideQuotes, (all, found) => (found ? by(found, moment) : all)),
        moment,
      );
  };
  const writers: WriteDate[] = [(moment) => inPattern(format, moment)];
  if (format.includes("S")) writers.push(replacing(/S+/, (_, { fraction }) => "S".repeat(fraction.length || 1)));
  if (locale !== undefined && /MMM|E/.test(format)) writers.unshift(replacing(/M{3,4}|E+/, localNames(locale)));
  return writers;
}

/** A month's or a weekday's name, as a pattern's quoted text. */
function localNames(locale: string): (symbol: string, moment: Moment) => string {
  const [short, long] = (["short", "long"] as const).map((width) => {
    const parts = { weekday: width, day: "numeric", month: width, year: "numeric" } as const;
    return new Intl.DateTimeFormat(locale, { ...parts, timeZone: "UTC", calendar: "gregory" });
  });
  return (symbol, { day }) => {
    const parts = (symbol.length === 4 ? long : short).formatToParts(day * SECONDS_PER_DAY * 1000);
    const name = parts.find(({ type }) => type === (symbol[0] === "M" ? "month" : "weekday"))?.value ?? "";
    return `'${name.replaceAll("'", "''")}'`;
  };
}

function withFraction(seconds: number, fraction: string): Decimal {
  return new Decimal(seconds, 0).add(Decimal.parse(fraction ? `0.${fraction}` : "0") as Decimal);
}

function excelDays({ kind, day, second, fraction }: Moment): string {
  const seconds = withFraction((kind === "time" ? 0 : day - EXCEL_DAY_ZERO) * SECONDS_PER_DAY + second, fraction);
  return seconds.divide(new Decimal(SECONDS_PER_DAY, 0)).round(EXCEL_PLACES).normalized().toString();
}

function epochCount({ day, second, fraction, offset }: Moment, millis: boolean, zone: Zone | undefined): string {
  const local = day * SECONDS_PER_DAY + second;
  const seconds = withFraction(local - (offset ?? zone?.offsetAt(local) ?? 0) * 60, fraction);
  return (millis ? seconds.multiply(new Decimal(1000, 0)).round(Math.max(0, fraction.length - 3)) : seconds).toString();
}
