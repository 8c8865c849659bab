// The functions of dates, on JavaScript's Date and Intl. A date is its ISO text.

const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
const formats = new Map();

/** In minutes ahead of UTC, found by reading the zone's clock. Swedish writes dates as ISO 8601 does. */
function offsetAt(instant, timeZone) {
  if (!formats.has(timeZone))
    formats.set(timeZone, new Intl.DateTimeFormat("sv", { timeZone, dateStyle: "short", timeStyle: "medium" }));
  return (Date.parse(`${formats.get(timeZone).format(instant).replace(" ", "T")}Z`) - instant) / MINUTE;
}

/** An instant in whole seconds, the offset that it is shown with, its fraction such as ".25", and its field's zone. */
export class DateTime {
  readonly instant;
  readonly offset;
  readonly fraction;
  readonly zone;

  constructor(instant, offset, fraction, zone) {
    this.instant = instant;
    this.offset = offset;
    this.fraction = fraction;
    this.zone = zone;
  }

  static parse(text, zone) {
    const [, clock, fraction = "", offset] = /^(.{19})(\.\d+)?(.*)$/.exec(text);
    const shown = Date.parse(`${clock}Z`);
    if (offset === "") return onClock(shown, fraction, zone);
    const instant = Date.parse(clock + offset);
    return new DateTime(instant, (shown - instant) / MINUTE, fraction, zone);
  }

  /** Whether its offset is its zone's, and so follows that zone. */
  isLocal() {
    return this.offset === offsetAt(this.instant, this.zone);
  }

  toString() {
    const clock = new Date(this.instant + this.offset * MINUTE).toISOString().slice(0, 19);
    const size = new Date(Math.abs(this.offset) * MINUTE).toISOString().slice(11, 16);
    return clock + this.fraction + (this.offset === 0 ? "Z" : (this.offset < 0 ? "-" : "+") + size);
  }
}

/** The first instant at which the zone's clock shows this. A time that it skips is read with the offset from before. */
function onClock(shown, fraction, zone) {
  const instants = [-DAY, DAY].map((away) => shown - offsetAt(shown + away, zone) * MINUTE);
  const instant = instants.find((each) => each + offsetAt(each, zone) * MINUTE === shown) ?? instants[0];
  return new DateTime(instant, offsetAt(instant, zone), fraction, zone);
}

export function inZone({ instant, fraction }, zone) {
  return new DateTime(instant, offsetAt(instant, zone), fraction, zone);
}

export function addMinutes(time, minutes) {
  const later = new DateTime(time.instant + minutes * MINUTE, time.offset, time.fraction, time.zone);
  return time.isLocal() ? inZone(later, time.zone) : later;
}

export function addMonths(value, months) {
  if (months === 0) return value;
  const text = String(value);
  const [year, month, day] = text.slice(0, 10).split("-").map(Number);
  const lastOfMonth = Date.UTC(year, month + months, 0);
  const date = new Date(Math.min(Date.UTC(year, month - 1 + months, day), lastOfMonth)).toISOString().slice(0, 10);
  if (typeof value === "string") return date;
  return DateTime.parse(date + (value.isLocal() ? text.slice(10, 19) + value.fraction : text.slice(10)), value.zone);
}

export function daysBetween(from, to) {
  const [first, second] = [from, to].map((value) => Date.parse(String(value).slice(0, 10)));
  return (second - first) / DAY;
}
