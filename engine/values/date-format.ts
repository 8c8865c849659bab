import { BadValue } from "../base/errors.ts";
import { type CalendarDate, dateOf, dayOf, MONTH_NAMES, WEEKDAY_NAMES, weekdayOf } from "./calendar.ts";
import {
  badPattern,
  DATE_LETTERS,
  hasLetter,
  type PatternSymbol,
  parseDatePattern,
  TIME_LETTERS,
} from "./date-pattern.ts";
import type { Moment, MomentKind } from "./moment.ts";

type Piece = (moment: Moment, date: CalendarDate) => string;

/** Writes moments of one kind in a Unicode date pattern, with English names. Throws a BadValue for a bad pattern. */
export function compileDateFormatter(pattern: string, kind: MomentKind): (moment: Moment) => string {
  const tokens = parseDatePattern(pattern);
  if (kind === "date" && hasLetter(tokens, TIME_LETTERS)) {
    throw badPattern(pattern, "needs a time, and a date has none", "MM is the month; mm is the minute.");
  }
  if (kind === "time" && hasLetter(tokens, DATE_LETTERS)) {
    throw badPattern(pattern, "needs a date, and a time has none", "mm is the minute; MM is the month.");
  }
  const pieces = tokens.map((token): Piece => (typeof token === "string" ? () => token : pieceOf(token)));
  return (moment) => {
    const date = dateOf(moment.day);
    let text = "";
    for (const piece of pieces) text += piece(moment, date);
    return text;
  };
}

function pieceOf(symbol: PatternSymbol): Piece {
  const { letter, width } = symbol;
  const padded = (value: number): string => String(value).padStart(width, "0");
  const yearText = (year: number): string => padded(width === 2 ? year % 100 : year);
  const named = (name: string): string => (width === 4 ? name : name.slice(0, 3));
  switch (letter) {
    case "y":
      return (_, { year }) => yearText(year);
    case "Y":
      return ({ day }) => yearText(isoWeekOf(day).year);
    case "w":
      return ({ day }) => padded(isoWeekOf(day).week);
    case "Q":
      return (_, { month }) => (width === 3 ? `Q${Math.ceil(month / 3)}` : padded(Math.ceil(month / 3)));
    case "M":
      return (_, { month }) => (width <= 2 ? padded(month) : named(MONTH_NAMES[month - 1]));
    case "d":
      return (_, { dayOfMonth }) => padded(dayOfMonth);
    case "D":
      return ({ day }, { year }) => padded(day - dayOf(year, 1, 1) + 1);
    case "E":
      return ({ day }) => named(WEEKDAY_NAMES[weekdayOf(day)]);
    case "a":
      return (moment) => (hourOf(moment) < 12 ? "AM" : "PM");
    case "H":
      return (moment) => padded(hourOf(moment));
    case "k":
      return (moment) => padded(hourOf(moment) || 24);
    case "K":
      return (moment) => padded(hourOf(moment) % 12);
    case "h":
      return (moment) => padded(hourOf(moment) % 12 || 12);
    case "m":
      return ({ second }) => padded(Math.floor(second / 60) % 60);
    case "s":
      return ({ second }) => padded(second % 60);
    case "S":
      return ({ fraction }) => fraction.slice(0, width).padEnd(width, "0");
    default:
      return (moment) => offsetText(moment, symbol);
  }
}

function hourOf(moment: Moment): number {
  return Math.floor(moment.second / 3600);
}

/** A week belongs to the year of its Thursday. */
function isoWeekOf(day: number): { year: number; week: number } {
  const thursday = day - weekdayOf(day) + 3;
  const { year } = dateOf(thursday);
  return { year, week: Math.floor((thursday - dayOf(year, 1, 1)) / 7) + 1 };
}

function offsetText(moment: Moment, { letter, width }: PatternSymbol): string {
  const { offset } = moment;
  if (offset === null) {
    throw new BadValue(`${moment} has no offset for the pattern's ${letter}`, "Set the field's zone.");
  }
  if (offset === 0 && (letter === "X" || (letter === "Z" && width === 5))) return "Z";
  const hours = (offset < 0 ? "-" : "+") + String(Math.floor(Math.abs(offset) / 60)).padStart(2, "0");
  const minutes = String(Math.abs(offset) % 60).padStart(2, "0");
  if (letter === "Z") {
    if (width === 4) return offset === 0 ? "GMT" : `GMT${hours}:${minutes}`;
    return width === 5 ? `${hours}:${minutes}` : hours + minutes;
  }
  if (width === 1 && minutes === "00") return hours;
  return width === 3 || width === 5 ? `${hours}:${minutes}` : hours + minutes;
}
