import { BadValue } from "../base/errors.ts";
import { dateOf, dayOf, isDate, isDayInRange, SECONDS_PER_DAY } from "./calendar.ts";

export type MomentKind = "date" | "time" | "dateTime";

const DATE = String.raw`(?<year>\d{4})-(?<month>\d\d)-(?<day>\d\d)`;
const TIME = String.raw`(?<hour>\d\d):(?<minute>[0-5]\d):(?<second>[0-5]\d)(?:\.(?<fraction>\d+))?`;
const OFFSET = String.raw`(?<offset>Z|[+-]\d\d:\d\d)?`;
const SPELLINGS: Record<MomentKind, RegExp> = {
  date: new RegExp(`^${DATE}${OFFSET}$`),
  time: new RegExp(`^${TIME}${OFFSET}$`),
  dateTime: new RegExp(`^${DATE}T${TIME}${OFFSET}$`),
};

/** XML Schema allows no more, in minutes. */
export const MAX_OFFSET = 14 * 60;

const scratch = Buffer.alloc(64);
const scratchView = new DataView(scratch.buffer, scratch.byteOffset, scratch.length);

/** The two ASCII digits of each number below 100, as a little-endian word. */
const DIGIT_PAIRS = Uint16Array.from({ length: 100 }, (_, pair) => 0x3030 + Math.floor(pair / 10) + ((pair % 10) << 8));

/** A date, a time of day or both, as a clock on the wall shows them. */
export class Moment {
  declare readonly kind: MomentKind;
  /** Since 1970-01-01; 0 for a time. */
  declare readonly day: number;
  /** Of the local day; 0 for a date. */
  declare readonly second: number;
  /** The digits after the seconds' point, or "". */
  declare readonly fraction: string;
  /** Minutes ahead of UTC. */
  declare readonly offset: number | null;

  constructor(kind: MomentKind, day: number, second: number, fraction: string, offset: number | null) {
    this.kind = kind;
    this.day = day;
    this.second = second;
    this.fraction = fraction;
    this.offset = offset;
  }

  /** Reads XML Schema's spelling, for the years 1 to 9999. */
  static parse(kind: MomentKind, text: string): Moment | undefined {
    const parts = SPELLINGS[kind].exec(text)?.groups;
    if (!parts) return undefined;
    const offset = parts.offset === undefined ? null : parseOffset(parts.offset);
    if (offset === undefined) return undefined;
    let day = 0;
    if (kind !== "time") {
      if (!isDate(Number(parts.year), Number(parts.month), Number(parts.day))) return undefined;
      day = dayOf(Number(parts.year), Number(parts.month), Number(parts.day));
    }
    if (kind === "date") return new Moment(kind, day, 0, "", offset);
    const second = Number(parts.hour) * 3600 + Number(parts.minute) * 60 + Number(parts.second);
    const fraction = parts.fraction ?? "";
    if (second < SECONDS_PER_DAY) return new Moment(kind, day, second, fraction, offset);
    // 24:00:00 is the start of the next day.
    if (second > SECONDS_PER_DAY || significant(fraction) !== "" || !isDayInRange(day + 1)) return undefined;
    return new Moment(kind, kind === "time" ? 0 : day + 1, 0, fraction, offset);
  }

  /** A dateTime in UTC, in whole seconds. */
  static fromDate(date: Date): Moment {
    const seconds = Math.floor(date.getTime() / 1000);
    const day = Math.floor(seconds / SECONDS_PER_DAY);
    return new Moment("dateTime", day, seconds - day * SECONDS_PER_DAY, "", 0);
  }

  /** -1, 0 or 1, by instant. No offset counts as UTC, and a date as its midnight. */
  compare(other: Moment): number {
    const difference = this.instant() - other.instant();
    if (difference !== 0) return difference < 0 ? -1 : 1;
    if (this.fraction === other.fraction) return 0;
    const a = significant(this.fraction);
    const b = significant(other.fraction);
    return a < b ? -1 : a > b ? 1 : 0;
  }

  /** As `compare`, but where only one has an offset, as the calendar and the clock show them. That is no order to sort by. */
  compareAsShown(other: Moment): number {
    if ((this.offset === null) === (other.offset === null)) return this.compare(other);
    return this.withOffset(null).compare(other.withOffset(null));
  }

  /** The same day and time on the wall. */
  withOffset(offset: number | null): Moment {
    return new Moment(this.kind, this.day, this.second, this.fraction, offset);
  }

  /** Equal exactly where `compare` gives 0. */
  key(): string {
    return `${this.instant()}.${significant(this.fraction)}`;
  }

  addDays(days: number): Moment {
    if (this.kind === "time") throw new BadValue(`days cannot be added to the time ${this}`);
    if (!Number.isInteger(days)) throw new BadValue(`${days} is not a whole number of days`);
    if (!isDayInRange(this.day + days)) throw new BadValue(`${this} plus ${days} days is outside the years 1 to 9999`);
    return new Moment(this.kind, this.day + days, this.second, this.fraction, this.offset);
  }

  /** Keeps the offset. A time goes round at midnight. Not for a date. */
  addMinutes(minutes: number): Moment {
    const later = this.withClockMoved(minutes, this.offset);
    if (later) return later;
    throw new BadValue(`${this} plus ${minutes} minutes is outside the years 1 to 9999`);
  }

  /** The same instant, as a clock with that offset shows it. Not for a date, nor for a moment without an offset. */
  atOffset(offset: number): Moment {
    const shown = this.withClockMoved(offset - (this.offset ?? 0), offset);
    if (shown) return shown;
    throw new BadValue(`in the other zone, ${this} is outside the years 1 to 9999`);
  }

  private withClockMoved(minutes: number, offset: number | null): Moment | undefined {
    const seconds = this.second + minutes * 60;
    const days = Math.floor(seconds / SECONDS_PER_DAY);
    const day = this.kind === "time" ? 0 : this.day + days;
    if (!isDayInRange(day)) return undefined;
    return new Moment(this.kind, day, seconds - days * SECONDS_PER_DAY, this.fraction, offset);
  }

  toString(): string {
    if (this.isShort()) return scratch.toString("latin1", 0, this.writeTo(scratchView, 0));
    return new Moment(this.kind, this.day, this.second, "0", this.offset).toString().replace(".0", `.${this.fraction}`);
  }

  /** Whether `writeTo` can write it, which then takes at most SHORT_SPELLING_BYTES. */
  isShort(): boolean {
    return this.fraction.length <= 32;
  }

  /** Writes `toString()` and returns its end. */
  writeTo(view: DataView, at: number): number {
    const { kind, second, fraction, offset } = this;
    let end = at;
    if (kind !== "time") {
      writeDate(view, end, this.day);
      end += 10;
      if (kind === "dateTime") view.setUint8(end++, 0x54);
    }
    if (kind !== "date") {
      writeTime(view, end, second);
      end += 8;
      if (fraction.length > 0) view.setUint8(end++, 0x2e);
      for (let i = 0; i < fraction.length; i++) view.setUint8(end++, fraction.charCodeAt(i));
    }
    if (offset === null) return end;
    view.setUint8(end, offset === 0 ? 0x5a : offset < 0 ? 0x2d : 0x2b);
    if (offset === 0) return end + 1;
    const minutes = Math.abs(offset);
    view.setInt32(end + 1, DIGIT_PAIRS[(minutes / 60) | 0] | (0x3a << 16), true);
    view.setUint16(end + 4, DIGIT_PAIRS[minutes % 60], true);
    return end + 6;
  }

  /** In seconds since 1970. */
  instant(): number {
    return this.day * SECONDS_PER_DAY + this.second - (this.offset ?? 0) * 60;
  }
}

/** Minutes ahead of UTC, from `Z`, `UTC`, `+01`, `+0100`, `+01:00` or `GMT+1`. */
export function parseOffset(text: string): number | undefined {
  if (/^(?:Z|UTC|GMT)$/i.test(text)) return 0;
  const match = /^(?:UTC|GMT)?([+-])(\d\d?)(?::?([0-5]\d))?$/i.exec(text);
  if (!match) return undefined;
  const minutes = Number(match[2]) * 60 + Number(match[3] ?? 0);
  if (minutes > MAX_OFFSET) return undefined;
  return match[1] === "-" ? 0 - minutes : minutes;
}

/** A fraction's digits without trailing zeros. */
export function significant(fraction: string): string {
  let end = fraction.length;
  while (end > 0 && fraction.charCodeAt(end - 1) === 0x30) end--;
  return fraction.slice(0, end);
}

/** Spelling a day takes many divisions, and a file has few days. Each entry is a day, then its ten bytes. */
const SPELLED_DAYS = 8192;
const spelledDays = new Int32Array(SPELLED_DAYS * 4).fill(2 ** 30);

function writeDate(view: DataView, at: number, day: number): void {
  const entry = (day & (SPELLED_DAYS - 1)) * 4;
  if (spelledDays[entry] !== day) spellDay(day, entry);
  view.setInt32(at, spelledDays[entry + 1], true);
  view.setInt32(at + 4, spelledDays[entry + 2], true);
  view.setUint16(at + 8, spelledDays[entry + 3], true);
}

function spellDay(day: number, entry: number): void {
  const { year, month, dayOfMonth } = dateOf(day);
  spelledDays[entry] = day;
  spelledDays[entry + 1] = DIGIT_PAIRS[(year / 100) | 0] | (DIGIT_PAIRS[year % 100] << 16);
  spelledDays[entry + 2] = 0x2d00002d | (DIGIT_PAIRS[month] << 8);
  spelledDays[entry + 3] = DIGIT_PAIRS[dayOfMonth];
}

function writeTime(view: DataView, at: number, second: number): void {
  const minute = (second / 60) | 0;
  const hour = (minute / 60) | 0;
  const minutes = DIGIT_PAIRS[minute - hour * 60];
  view.setInt32(at, DIGIT_PAIRS[hour] | (0x3a << 16) | (minutes << 24), true);
  view.setInt32(at + 4, (minutes >> 8) | (0x3a << 8) | (DIGIT_PAIRS[second - minute * 60] << 16), true);
}
