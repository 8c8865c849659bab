// Takes apart a number that has more around it than a leading sign: a currency, brackets, CR or DR, a percent sign.
import { currencyNamed, standsFor } from "./currencies.ts";

export type BookSide = "CR" | "DR";

export interface AmountParts {
  /** The digits with their decimal and thousands marks, and no sign. */
  digits: string;
  /** It has a minus sign or brackets. */
  isNegative: boolean;
  side: BookSide | undefined;
  /** As `currencyNamed` spells it. */
  currency: string | undefined;
  hasPercentSign: boolean;
  /** It has something that only the key `accounting` reads. */
  needsAccounting: boolean;
}

/** Far longer than any currency with its signs and padding. It bounds the work that a cell can cause. */
const MAX_AFFIX_LENGTH = 60;
/** A point after a letter ends an abbreviation, as in Rs.500. After anything else it starts the number, as in $.50. */
const DIGITS = /(?:(?<!\p{L})[.,])?\p{Nd}(?:.*\p{Nd})?/su;
const DIRECTION_MARKS = /[\u200e\u200f\u061c]/g;
const MINUS_SIGNS = /[\u2212\u2013]/g;
/** 12,- and 12.-- are whole amounts, not negative ones. */
const NO_CENTS = /^([.,])[-—]{1,2}/;
const SIDE = /(?<!\p{L})([CD]R)\.?(?!\p{L})/giu;
const PERCENT_SIGN = /[%％٪]/g;
const BRACKETS = /^[^()]*\([^()]*0[^()]*\)[^()]*$/;

/** Undefined unless all that stands around the number is understood, and it is signed at most once. */
export function amountParts(written: string): AmountParts | undefined {
  const text = written.replace(DIRECTION_MARKS, "").replace(MINUS_SIGNS, "-");
  const match = DIGITS.exec(text);
  if (!match) return dashForZero(text);
  if (text.length - match[0].length > MAX_AFFIX_LENGTH) return undefined;
  const after = text.slice(match.index + match[0].length);
  const noCents = NO_CENTS.exec(after);
  // What stands around the number, with a 0 in its place. Each part is taken out as it is understood.
  let rest = `${text.slice(0, match.index)}0${after.slice(noCents?.[0].length)}`;
  const take = (pattern: RegExp): string[] => {
    const found = rest.match(pattern) ?? [];
    if (found.length > 0) rest = rest.replace(pattern, " ");
    return found;
  };
  const hasTrailingSign = /0.*[+-]/.test(rest);
  const brackets = BRACKETS.test(rest) ? take(/[()]/g).length / 2 : 0;
  const [signs, sides, percentSigns] = [take(/[+-]/g), take(SIDE), take(PERCENT_SIGN)];
  const names = rest.split("0").flatMap(currenciesIn);
  const currency = names.find((name) => name && names.every((other) => other && standsFor(other, name)));
  if (brackets + signs.length + sides.length > 1 || (names.length > 0 && !currency)) return undefined;
  if (percentSigns.length > (currency ? 0 : 1)) return undefined;
  return {
    digits: noCents ? `${match[0]}${noCents[1]}00` : match[0],
    isNegative: brackets > 0 || signs[0] === "-",
    side: sides[0]?.slice(0, 2).toUpperCase() as BookSide | undefined,
    currency,
    hasPercentSign: percentSigns.length > 0,
    needsAccounting: Boolean(currency || brackets || sides.length || hasTrailingSign || noCents),
  };
}

/** There may be both a code and a sign, as in `USD $12`. A word that is no currency gives undefined. */
function currenciesIn(affix: string): (string | undefined)[] {
  const text = affix.trim();
  if (text === "") return [];
  const whole = currencyNamed(text);
  return whole ? [whole] : text.split(/\s+|(?<=^[A-Z]{3})(?=\p{Sc})/u).map(currencyNamed);
}

/** A spreadsheet's accounting format shows zero as `$ -`. A dash with no currency may as well mean no value. */
function dashForZero(text: string): AmountParts | undefined {
  const parts = text.includes("-") ? amountParts(text.replace("-", "0")) : undefined;
  return parts?.currency ? parts : undefined;
}
