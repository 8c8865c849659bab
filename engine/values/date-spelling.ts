import { type BadValue, quoted } from "../base/errors.ts";
import { fullYear, isDate } from "./calendar.ts";
import { calendarOf, type ToGregorian } from "./date-calendars.ts";
import { takeApart, type WrittenDate } from "./date-everyday.ts";
import { type DateOrder, dateNames, orderOfLocale } from "./date-names.ts";
import { compileDateParser } from "./date-parser.ts";
import { momentOf } from "./date-parts.ts";
import { dateScanner } from "./date-scan.ts";
import { isSerialFormat, serialParser } from "./date-serial.ts";
import { Moment, type MomentKind, significant } from "./moment.ts";
import { ambiguous, type Evidence, notA, type Spelling } from "./spelling.ts";
import type { Zone } from "./zone.ts";

/** What is known about the order of a column's days and months. */
interface Orders {
  /** The locale's. */
  stated?: DateOrder;
  /** Of dates that end in their year, with why. */
  settled?: { order: DateOrder; reason: string };
  /** The column starts with years of four digits, so one of two is a stray. */
  fullYears?: boolean;
}

const YEAR_LAST = /^(\d\d?)([/-]) ?(\d\d?)\2 ?(\d{4})(?!\d)/;
const SET_FORMAT = "Fix the cell, or set the field's format to a date pattern, such as dd/MM/yyyy.";
const EXAMPLES: Record<MomentKind, string> = { date: "dd/MM/yyyy", time: "HH.mm", dateTime: '"dd/MM/yyyy HH:mm"' };

/** `zone` only tells the local time of an epoch count. Throws a BadValue for a bad format. */
export function dateSpelling(kind: MomentKind, evidence: Evidence, zone?: Zone): Spelling {
  const { format, locale } = evidence;
  const toGregorian = kind === "time" ? undefined : calendarOf(evidence);
  const spelling = format
    ? statedSpelling(kind, format, locale, zone, toGregorian)
    : everydaySpelling(kind, evidence, toGregorian);
  // The scanner knows only Gregorian dates.
  return toGregorian ? { parse: spelling.parse, warns: true } : spelling;
}

function statedSpelling(
  kind: MomentKind,
  formats: readonly string[],
  locale?: string,
  zone?: Zone,
  toGregorian?: ToGregorian,
): Spelling {
  const names = dateNames(locale);
  const parsers = formats.map((format) =>
    isSerialFormat(format) ? serialParser(format, kind, zone) : compileDateParser(format, kind, names, toGregorian),
  );
  return {
    parse(text) {
      let cause: string | undefined;
      for (const parser of parsers) {
        const result = parser(text);
        if (result instanceof Moment) return result;
        cause ??= result;
      }
      const inFormat = `the format ${formats.join(" or ")}`;
      if (cause) throw notA(kind, text, `read in ${inFormat}, ${cause}`);
      throw (
        serialComplaint(kind, text) ??
        notA(kind, text, `it is not in ${inFormat}`, "Fix the cell, or list its pattern in the field's format too.")
      );
    },
    // A later format counts only where the first fails, which its bytes alone do not show.
    scan: dateScanner(
      kind,
      formats.slice(0, 1).filter((format) => !isSerialFormat(format)),
    ),
  };
}

function everydaySpelling(kind: MomentKind, evidence: Evidence, toGregorian?: ToGregorian): Spelling {
  const names = dateNames(evidence.locale);
  const orders = kind === "time" ? {} : ordersOf(evidence);
  return {
    parse(text) {
      const standard = Moment.parse(kind, text);
      if (standard && !toGregorian) return standard;
      const written = takeApart(text, names);
      // Such as a date with an offset, which only XML Schema's spelling has.
      if (standard && !written) return standard;
      if (!written || (written.date === undefined) !== (kind === "time")) throw unreadable(kind, text);
      const { date, parts, hasTime } = written;
      if (kind === "dateTime" && !hasTime) {
        throw notA(
          kind,
          text,
          "it has no time of day",
          "Set type: date, or list a pattern without a time in the field's format to mean midnight.",
        );
      }
      if (date) {
        [parts.year, parts.month, parts.dayOfMonth] = arrange(kind, text, date, orders);
        parts.hasShortYear = date.numbers.every((digits) => digits.length <= 2);
      }
      const moment = toGregorian?.(parts, text) ?? momentOf(kind === "date" ? "dateTime" : kind, parts);
      if (typeof moment === "string") throw notA(kind, text, moment);
      if (kind !== "date") return moment;
      if (moment.second === 0 && significant(moment.fraction) === "")
        return new Moment(kind, moment.day, 0, "", moment.offset);
      throw notA(
        kind,
        text,
        "it has a time of day",
        "Set type: dateTime to keep the time, or give a format that includes it to drop it.",
      );
    },
    scan: dateScanner(kind, commonPatterns(kind, orders)),
  };
}

/** The order that the first telling sample proves, and that sample. */
export function provedOrder(samples: Iterable<string>): { order: DateOrder; proof: string } | undefined {
  for (const proof of samples) {
    const match = YEAR_LAST.exec(proof);
    if (!match) continue;
    const [first, second, year] = [Number(match[1]), Number(match[3]), Number(match[4])];
    const dayFirst = isDate(year, second, first);
    if (dayFirst !== isDate(year, first, second)) return { order: dayFirst ? "dmy" : "mdy", proof };
  }
  return undefined;
}

function ordersOf({ locale, samples }: Evidence): Orders {
  const stated = locale === undefined ? undefined : orderOfLocale(locale);
  const firstPart = (order: DateOrder): string => `the ${order === "dmy" ? "day" : "month"} first`;
  if (stated === "dmy" || stated === "mdy") {
    return { stated, settled: { order: stated, reason: `the locale ${locale} puts ${firstPart(stated)}` } };
  }
  const proved = provedOrder(samples());
  const [firstSample = ""] = samples();
  const fullYears = /\d{4}/.test(firstSample);
  if (!proved) return { stated, fullYears };
  const reason = `${quoted(proved.proof)} settled that this column puts ${firstPart(proved.order)}`;
  return { stated, fullYears, settled: { order: proved.order, reason } };
}

/** The year, the month and the day. */
function arrange(
  kind: MomentKind,
  text: string,
  date: WrittenDate,
  { stated, settled, fullYears }: Orders,
): [number, number, number] {
  const { numbers, namedMonth, separator } = date;
  const [first, second, third] = numbers.map(Number);
  const shape = numbers.map((digits) => (digits.length <= 2 ? "n" : digits.length)).join("");
  if (shape === "4nn") return [first, second, third];
  const yearFirst = stated === "ymd" && namedMonth !== 0;
  const shortYear = shape === "nnn" && numbers[yearFirst ? 0 : 2].length === 2;
  if (shape !== "nn4" && !shortYear) throw unreadable(kind, text);
  if (shortYear && stated === undefined) {
    if (fullYears) throw notA(kind, text, "its year has two digits, where the column's have four", SET_FORMAT);
    throw ambiguous(
      `${quoted(text)} is ambiguous: its year has two digits`,
      `Set the field's format, such as ${shortYearPattern(date)}, in which yy is 1970 to 2069.`,
    );
  }
  if (shortYear && yearFirst) return [fullYear(first), second, third];
  const year = shortYear ? fullYear(third) : third;
  if (namedMonth !== undefined) return namedMonth === 0 ? [year, first, second] : [year, second, first];

  const rule =
    separator === "." && stated !== "mdy" ? { order: "dmy", reason: "dates with points put the day first" } : settled;
  const dayFirst = isDate(year, second, first);
  const monthFirst = isDate(year, first, second);
  if (rule && dayFirst !== monthFirst && dayFirst !== (rule.order === "dmy"))
    throw notA(kind, text, rule.reason, SET_FORMAT);
  if (!rule && dayFirst && monthFirst && first !== second) {
    const pattern = (a: string, b: string): string =>
      [a, b, "yyyy"].join(separator) + (kind === "date" ? "" : " HH:mm");
    throw ambiguous(
      `${quoted(text)} is ambiguous: the day or the month may come first, and the start of the column does not prove which`,
      `Set the field's format, such as ${pattern("dd", "MM")} or ${pattern("MM", "dd")}, or its locale, such as en-GB or en-US.`,
    );
  }
  return (rule ? rule.order === "dmy" : dayFirst) ? [year, second, first] : [year, first, second];
}

function shortYearPattern({ numbers, namedMonth, separator }: WrittenDate): string {
  if (namedMonth !== undefined) return namedMonth === 0 ? '"MMM d, yy"' : "dd-MMM-yy";
  return (Number(numbers[1]) > 12 ? ["MM", "dd", "yy"] : ["dd", "MM", "yy"]).join(separator);
}

function commonPatterns(kind: MomentKind, { stated, settled }: Orders): string[] {
  const times = ["HH:mm", "HH:mm:ss", "HH:mm:ss.SSS", "HH:mm:ss.SSSSSS"].flatMap((time) => [time, `${time}XXX`]);
  if (kind === "time") return times;
  const dates = ["yyyy-MM-dd", stated === "mdy" ? "MM.dd.yyyy" : "dd.MM.yyyy", "yyyy/MM/dd"];
  if (settled) dates.push(...(settled.order === "dmy" ? ["dd/MM/yyyy", "dd-MM-yyyy"] : ["MM/dd/yyyy", "MM-dd-yyyy"]));
  if (kind === "date") return dates;
  return times.flatMap((time) => [`yyyy-MM-dd'T'${time}`, ...dates.map((date) => `${date} ${time}`)]);
}

function unreadable(kind: MomentKind, text: string): BadValue {
  const hint = `Fix the cell, or set the field's format to a date pattern, such as ${EXAMPLES[kind]}.`;
  return serialComplaint(kind, text) ?? notA(kind, text, undefined, hint);
}

function serialComplaint(kind: MomentKind, text: string): BadValue | undefined {
  const looksLike = (what: string, format: string): BadValue =>
    notA(
      kind,
      text,
      `it looks like ${what}`,
      `Set format: ${format} on the field, or add ${format} to its list of formats.`,
    );
  if ((kind === "time" ? /^0[.,]\d+$/ : /^[1-9]\d{4}(?:[.,]\d+)?$/).test(text))
    return looksLike("a spreadsheet's serial date", "excel");
  if (/^[1-9]\d{8,9}(?:\.\d+)?$/.test(text)) return looksLike("seconds since 1970", "epoch");
  return /^[1-9]\d{11,12}$/.test(text) ? looksLike("milliseconds since 1970", "epochMillis") : undefined;
}
