// Takes apart the dates and times that people write, where no pattern is given.
import { type DateNames, nameKey } from "./date-names.ts";
import { blankParts, type DateParts } from "./date-parts.ts";
import { parseOffset } from "./moment.ts";

/** A date's three numbers, in the order in which they were written. A month's name has become its number. */
export interface WrittenDate {
  numbers: [string, string, string];
  /** Which of them was a name. */
  namedMonth?: number;
  /** Between the numbers of a date without words; else "". */
  separator: string;
}

export interface WrittenMoment {
  date?: WrittenDate;
  hasTime: boolean;
  /** All but the year, the month and the day. */
  parts: DateParts;
}

/** Far longer than any date. It bounds the work that a cell can cause. */
const MAX_LENGTH = 100;
const TIME =
  /(?:^|(?<=\d)T|,?\s+(?:at\s+)?)(\d\d?)(?::(\d\d)(?::(\d\d)(?:[.,](\d+))?)?|(?=\s*[ap]\.?\s?m))\s*(?:([ap])\.?\s?m\.?)?\s*(Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?)?$/i;
/** No day-first or month-first date of these centuries looks like this, as there is no month 19 or 20. */
const PACKED = /^((?:19|20)\d\d)([01]\d)(\d\d)(?:T(\d\d)(\d\d)(\d\d)(.*))?$/;
const NUMERIC = /^(\d{1,4})([./-]) ?(\d\d?)\2 ?(\d{1,4})\.?$/;
const EAST_ASIAN = /^(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]$/;

export function takeApart(written: string, names: DateNames): WrittenMoment | undefined {
  if (written.length > MAX_LENGTH) return undefined;
  const text = withAsciiDigits(written).replace(PACKED, (_, year, month, day, hour, minute, second, rest) =>
    hour ? `${year}-${month}-${day}T${hour}:${minute}:${second}${rest}` : `${year}-${month}-${day}`,
  );
  const parts = blankParts();
  const time = TIME.exec(text);
  if (time) {
    const [, hour, minute = "0", second = "0", fraction = "", half, offsetText] = time;
    const offset = offsetText === undefined ? null : parseOffset(offsetText);
    if (offset === undefined) return undefined;
    Object.assign(parts, { hour: Number(hour), minute: Number(minute), second: Number(second), fraction, offset });
    if (half) parts.half = half.toLowerCase() === "p" ? 12 : 0;
    if (time.index === 0) return { hasTime: true, parts };
  }
  const dateText = time ? text.slice(0, time.index) : text;
  const date = numericDate(dateText) ?? wordyDate(dateText, names, parts);
  return date && { date, hasTime: time !== null, parts };
}

/** Also drops the invisible marks that keep a date's numbers in order in right-to-left text. */
export function withAsciiDigits(text: string): string {
  return text.replace(/[\u200e\u200f\u061c]/g, "").replace(/(?!\d)\p{Nd}/gu, (digit) => {
    // Unicode has each script's digits in a run from 0 to 9.
    const code = digit.codePointAt(0) as number;
    let zero = code;
    while (/\p{Nd}/u.test(String.fromCodePoint(zero - 1))) zero--;
    return String((code - zero) % 10);
  });
}

function numericDate(text: string): WrittenDate | undefined {
  const numeric = NUMERIC.exec(text);
  if (numeric) return { numbers: [numeric[1], numeric[3], numeric[4]], separator: numeric[2] };
  const eastAsian = EAST_ASIAN.exec(text);
  return eastAsian ? { numbers: [eastAsian[1], eastAsian[2], eastAsian[3]], separator: "" } : undefined;
}

function wordyDate(text: string, names: DateNames, parts: DateParts): WrittenDate | undefined {
  // A month's short name may have points inside it, as Thai ม.ค. does.
  const all = (text.match(/\d+|[\p{L}\p{M}][\p{L}\p{M}.]*|[^\s.,/'’-]/gu) ?? [])
    .flatMap((word) => (names.months.has(nameKey(word)) ? [word] : word.split(".").filter(Boolean)))
    .map(nameKey);
  const words = all.filter((word) => names.months.has(word) || !names.fillers.has(word));
  if (words.length === 4) {
    parts.weekday = names.weekdays.get(words[0]);
    if (parts.weekday !== undefined) words.shift();
  }
  const namedMonth = words.findIndex((word) => names.months.has(word));
  if (words.length !== 3 || namedMonth < 0 || namedMonth > 1) return undefined;
  words[namedMonth] = String(names.months.get(words[namedMonth]));
  if (!words.every((word) => /^\d{1,4}$/.test(word))) return undefined;
  return { numbers: [words[0], words[1], words[2]], namedMonth, separator: "" };
}
