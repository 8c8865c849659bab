import { BadValue } from "../base/errors.ts";
import { dayOf, SECONDS_PER_DAY } from "./calendar.ts";
import { MAX_OFFSET, Moment, parseOffset } from "./moment.ts";

/** The offsets of one UTC day: `before` until the instant `change`, and `after` from then on. */
interface DayOffsets {
  before: number;
  change: number;
  after: number;
}

const MAX_CACHED_DAYS = 60_000;

/** Intl also takes abbreviations that are not IANA's, and by BST it means Bangladesh. */
const FOREIGN_ABBREVIATION = /^(?![CEMW]ET|[EHM]ST|PRC|RO[CK]|UCT)[A-Z]{3}$/i;

/** An IANA time zone, or a fixed offset. Instants are in seconds since 1970, and offsets in minutes. */
export class Zone {
  readonly name: string;
  private readonly lookUp: (instant: number) => number;
  /** Asking Intl takes microseconds, so it is asked about a day only once. */
  private readonly days = new Map<number, DayOffsets>();

  /** The last local day on which the offset did not change, and that offset. Rows mostly come in order of time. */
  private steadyDay = Number.NaN;
  private steadyDayOffset = 0;

  /** Throws a BadValue for an unknown name. */
  constructor(name: string) {
    const fixed = parseOffset(name);
    this.name = name;
    this.lookUp = fixed === undefined ? intlOffsets(name) : () => fixed;
  }

  offsetAt(instant: number): number {
    const day = Math.floor(instant / SECONDS_PER_DAY);
    const offsets = this.days.get(day) ?? this.learn(day);
    return instant < offsets.change ? offsets.before : offsets.after;
  }

  /** The offset of a zone that has had only one since 2020. */
  steadyOffset(): number | undefined {
    const offsets = new Set<number>();
    for (let year = 2020; year < 2038; year++) {
      for (const month of [1, 4, 7]) offsets.add(this.lookUp(dayOf(year, month, 15) * SECONDS_PER_DAY));
    }
    return offsets.size === 1 ? [...offsets][0] : undefined;
  }

  /** Gives a dateTime the offset that it lacks. Of a time that occurs twice, that is the earlier one's. */
  place(moment: Moment): Moment {
    if (moment.offset !== null) return moment;
    if (moment.day === this.steadyDay) return moment.withOffset(this.steadyDayOffset);
    const offset = this.offsetOfLocal(moment.instant());
    if (offset === undefined) {
      throw new BadValue(
        `${moment} does not exist in ${this.name}, where the clocks skipped it`,
        "Fix the cell, or check the field's zone.",
      );
    }
    this.checkOffset(offset, moment);
    if (this.hasOffsetAround(moment.day, offset)) [this.steadyDay, this.steadyDayOffset] = [moment.day, offset];
    return moment.withOffset(offset);
  }

  private checkOffset(offset: number, moment: Moment): void {
    if (Math.abs(offset) <= MAX_OFFSET) return;
    throw new BadValue(`at ${moment}, ${this.name} was more than 14 hours from UTC, which XML Schema cannot write`);
  }

  /** A local day lies within the UTC days before, on and after its date. */
  private hasOffsetAround(day: number, offset: number): boolean {
    for (let each = day - 1; each <= day + 1; each++) {
      const { before, after } = this.days.get(each) ?? this.learn(each);
      if (before !== offset || after !== offset) return false;
    }
    return true;
  }

  /** As `place`, for a moment that is no cell's. A date is its midnight, and a skipped time moves on as the clocks did. */
  settle(moment: Moment): Moment {
    if (moment.offset !== null) return moment;
    if (moment.kind === "time") return moment.withOffset(this.steadyOffset() ?? null);
    let local = moment.instant();
    if (this.offsetOfLocal(local) === undefined) {
      local += 60 * (this.offsetAt(local + SECONDS_PER_DAY) - this.offsetAt(local - SECONDS_PER_DAY));
    }
    const day = Math.floor(local / SECONDS_PER_DAY);
    return this.place(new Moment("dateTime", day, local - day * SECONDS_PER_DAY, moment.fraction, null));
  }

  /** The same time on the wall, so many days on. A dateTime whose offset is not this zone's keeps its own. */
  addDays(moment: Moment, days: number): Moment {
    const later = moment.addDays(days);
    return this.isLocal(moment) && days !== 0 ? this.settle(later.withOffset(null)) : later;
  }

  /** The instant so many minutes on. As in `addDays`, a dateTime whose offset is not this zone's keeps its own. */
  addMinutes(moment: Moment, minutes: number): Moment {
    const later = moment.addMinutes(minutes);
    return moment.kind === "dateTime" && this.isLocal(moment) ? this.convert(later) : later;
  }

  /** A dateTime that has an offset, as this zone's clocks show it. */
  convert(moment: Moment): Moment {
    const offset = this.offsetAt(moment.instant());
    this.checkOffset(offset, moment);
    return offset === moment.offset ? moment : moment.atOffset(offset);
  }

  private isLocal(moment: Moment): boolean {
    return moment.offset === this.offsetAt(moment.instant());
  }

  private offsetOfLocal(local: number): number | undefined {
    const before = this.offsetAt(local - SECONDS_PER_DAY);
    if (this.offsetAt(local - before * 60) === before) return before;
    const after = this.offsetAt(local + SECONDS_PER_DAY);
    return this.offsetAt(local - after * 60) === after ? after : undefined;
  }

  private learn(day: number): DayOffsets {
    let early = day * SECONDS_PER_DAY;
    let change = early + SECONDS_PER_DAY;
    const before = this.days.get(day - 1)?.after ?? this.lookUp(early);
    const after = this.days.get(day + 1)?.before ?? this.lookUp(change);
    while (before !== after && change - early > 1) {
      const middle = Math.floor((early + change) / 2);
      if (this.lookUp(middle) === before) early = middle;
      else change = middle;
    }
    if (this.days.size >= MAX_CACHED_DAYS) this.days.clear();
    const offsets = { before, change, after };
    this.days.set(day, offsets);
    return offsets;
  }
}

function intlOffsets(timeZone: string): (instant: number) => number {
  if (FOREIGN_ABBREVIATION.test(timeZone)) {
    throw new BadValue(
      `${JSON.stringify(timeZone)} is not an IANA time zone, and an abbreviation can stand for several`,
      'Name the place, such as Europe/London or America/Chicago, or give a fixed offset, such as "+01:00".',
    );
  }
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset", year: "numeric" });
  } catch {
    throw new BadValue(
      `there is no time zone ${JSON.stringify(timeZone)}`,
      "Give an IANA name, such as Europe/Berlin or UTC.",
    );
  }
  return (instant) => {
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /GMT([+\u2212-])(\d\d):(\d\d)(?::(\d\d))?/.exec(format.format(instant * 1000)) ?? [];
    // Offsets from before standard time have seconds, which XML Schema cannot write.
    const offset = Math.round(Number(hours) * 60 + Number(minutes) + Number(seconds) / 60);
    return sign === "+" ? offset : 0 - offset;
  };
}
