// Reads dates by a Unicode pattern.
import { dateOf, dayOf, fullYear } from "./calendar.ts";
import type { ToGregorian } from "./date-calendars.ts";
import { type DateNames, nameKey } from "./date-names.ts";
import { blankParts, type DateParts, momentOf } from "./date-parts.ts";
import {
  badPattern,
  DATE_LETTERS,
  hasLetter,
  OFFSET_LETTERS,
  type PatternSymbol,
  type PatternToken,
  parseDatePattern,
  TIME_LETTERS,
} from "./date-pattern.ts";
import { type Moment, type MomentKind, parseOffset } from "./moment.ts";

/** Gives the moment; or why a text of the right shape is none; or undefined for a text of another shape. */
export type DateParser = (text: string) => Moment | string | undefined;

interface Piece {
  source: string;
  /** Stores what it matched. NaN stands for a text that means nothing. */
  take(text: string, parts: DateParts): number;
}

const HOUR_LETTERS = "HhKk";
const OFFSET = String.raw`Z|(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?|UTC|GMT`;

/** Throws a BadValue for a pattern that cannot give a moment of this kind. */
export function compileDateParser(
  pattern: string,
  kind: MomentKind,
  names: DateNames,
  toGregorian?: ToGregorian,
): DateParser {
  const tokens = parseDatePattern(pattern);
  checkComplete(pattern, tokens, kind);
  const pieces: Piece[] = [];
  const sources = tokens.map((token, index) => {
    if (typeof token === "string") return escaped(token).replace(/\s+/g, String.raw`\s+`);
    const piece = pieceOf(token, isNumeric(tokens[index - 1]) || isNumeric(tokens[index + 1]), names);
    pieces.push(piece);
    return `(${piece.source})`;
  });
  const shape = new RegExp(`^${sources.join("")}$`, "iu");
  const byDayOfYear = hasLetter(tokens, "D");
  const year = tokens.find((token): token is PatternSymbol => hasLetter([token], "y"));
  return (text) => {
    const match = shape.exec(text.normalize("NFC"));
    if (!match) return undefined;
    const parts = blankParts();
    if (pieces.some((piece, index) => Number.isNaN(piece.take(match[index + 1], parts)))) return undefined;
    parts.hasShortYear = year?.width === 2;
    const problem = year && toGregorian?.(parts, text);
    if (problem) return problem;
    if (byDayOfYear) {
      const date = dateOf(dayOf(parts.year, 1, parts.dayOfMonth));
      if (date.year === parts.year) Object.assign(parts, date);
    }
    // A date's pattern that reads a time drops it, and the time's offset with it.
    if (kind === "date" && hasLetter(tokens, HOUR_LETTERS)) parts.offset = null;
    return momentOf(kind, parts);
  };
}

function checkComplete(pattern: string, tokens: PatternToken[], kind: MomentKind): void {
  const has = (letters: string): boolean => hasLetter(tokens, letters);
  const caseHint = "MM is the month and mm the minute; ss is the second and SSS its fraction.";
  if (has("QwY")) throw badPattern(pattern, "has a quarter or a week, which can be written but not read");
  for (const letters of ["y", "M", "dD", HOUR_LETTERS, "m", "s", "S", OFFSET_LETTERS]) {
    if (tokens.filter((token) => hasLetter([token], letters)).length > 1) {
      throw badPattern(pattern, `has ${[...letters].join(" or ")} twice`, caseHint);
    }
  }
  if (kind !== "time" || has(DATE_LETTERS)) {
    if (!has("MD")) throw badPattern(pattern, "has no month", caseHint);
    if (!has("y")) throw badPattern(pattern, "has no year", kind === "time" ? caseHint : "Write yyyy for the year.");
  }
  if ((kind === "time" || has(TIME_LETTERS)) && !has(HOUR_LETTERS)) throw badPattern(pattern, "has no hour", caseHint);
  if ((has("s") && !has("m")) || (has("S") && !has("s")))
    throw badPattern(pattern, "skips a part of the time", caseHint);
  if (has("hK") !== has("a")) {
    throw badPattern(
      pattern,
      "mixes the 12-hour and the 24-hour clock",
      "Write HH for 0 to 23, or hh with a for AM and PM.",
    );
  }
}

function isNumeric(token: PatternToken | undefined): boolean {
  if (token === undefined || typeof token === "string") return false;
  return token.letter === "M" ? token.width <= 2 : "ydDHhKkmsS".includes(token.letter);
}

type NumberPart = Exclude<keyof DateParts, "fraction" | "hasShortYear">;

/** Leading zeros may be missing, as spreadsheets drop them, unless the number is `packed` against another. */
function pieceOf({ letter, width }: PatternSymbol, packed: boolean, names: DateNames): Piece {
  const into = (part: NumberPart, source: string, read: (text: string) => number | undefined = Number): Piece => ({
    source,
    take(text, parts) {
      const value = read(text) ?? Number.NaN;
      parts[part] = value;
      return value;
    },
  });
  const named = (part: NumberPart, known: Map<string, number>): Piece =>
    into(
      part,
      [...known.keys()]
        .sort((a, b) => b.length - a.length)
        .map(nameSource)
        .join("|"),
      (text) => known.get(nameKey(text)),
    );
  const exact = `\\d{${width},2}`;
  const digits = packed ? exact : String.raw`\d\d?`;
  switch (letter) {
    case "y":
      return width === 2 ? into("year", exact, (text) => fullYear(Number(text))) : into("year", String.raw`\d{4}`);
    case "M":
      return width <= 2 ? into("month", digits) : named("month", names.months);
    case "d":
      return into("dayOfMonth", digits);
    case "D":
      return into("dayOfMonth", `\\d{${packed ? width : 1},3}`);
    case "E":
      return named("weekday", names.weekdays);
    case "a":
      return named("half", names.halves);
    case "H":
    case "h":
    case "K":
      return into("hour", digits);
    case "k":
      return into("hour", digits, (text) => (text === "24" ? 0 : Number(text)));
    case "m":
      return into("minute", exact);
    case "s":
      return into("second", exact);
    case "S":
      return {
        source: packed ? `\\d{${width}}` : String.raw`\d+`,
        take(text, parts) {
          parts.fraction = text;
          return 0;
        },
      };
    default:
      return into("offset", OFFSET, parseOffset);
  }
}

/** A name's key has lost its points and spaces, which may stand after any letter. */
function nameSource(key: string): string {
  return `${[...key].map(escaped).join(String.raw`\.?\s?`)}\\.?`;
}

function escaped(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
}
