// The keys `accounting` and `percent`: from an amount as a report writes it, to a plain signed number.
import { BadValue, quoted } from "../base/errors.ts";
import { type AmountParts, amountParts, type BookSide } from "./amount-parts.ts";
import { currencyNamed, isCurrencyCode, standsFor } from "./currencies.ts";
import { ambiguous, type Evidence } from "./spelling.ts";

export interface AmountKeys {
  accounting?: boolean;
  /** The one currency that cells may name. By default it is the first that the samples name. */
  currency?: string;
  /** Which of CR and DR is a minus sign; DR by default. */
  negative?: BookSide;
  percent?: boolean;
}

/**
 * What the start of a column shows. Every cell is judged by this alone, and never by the cells before it, so that the
 * result is the same however the file is divided.
 */
interface ColumnStart {
  currency: string | undefined;
  hasDebit: boolean;
  /** An amount above zero with neither CR nor DR. */
  hasUnmarked: boolean;
  hasPercentSign: boolean;
}

const FRACTION_OF_ONE = /^0?[.,]\d*[1-9]/;

/** The parts of a cell, if these keys read all of them. */
function partsReadBy({ accounting, percent }: AmountKeys, text: string): AmountParts | undefined {
  const parts = amountParts(text);
  return parts && (accounting || !parts.needsAccounting) && (percent || !parts.hasPercentSign) ? parts : undefined;
}

/** The samples without what these keys read around them, so that they can prove a decimal mark. */
export function* digitsOf(keys: AmountKeys, samples: Iterable<string>): Iterable<string> {
  const hasKey = keys.accounting || keys.percent;
  for (const sample of samples) yield (hasKey && partsReadBy(keys, sample)?.digits) || sample;
}

export function surveyAmounts(keys: AmountKeys, samples: Iterable<string>): ColumnStart {
  const start: ColumnStart = { currency: undefined, hasDebit: false, hasUnmarked: false, hasPercentSign: false };
  for (const sample of samples) {
    const parts = partsReadBy(keys, sample);
    if (!parts) continue;
    const { currency, side } = parts;
    // A code says more than its sign: after $ and USD, CAD is another currency.
    if (currency && (!start.currency || standsFor(start.currency, currency))) start.currency = currency;
    start.hasDebit ||= side === "DR";
    start.hasUnmarked ||= !side && !parts.isNegative && /[1-9]/.test(parts.digits);
    start.hasPercentSign ||= parts.hasPercentSign;
  }
  return start;
}

/** The function gives a text that the keys do not read back unchanged. It throws a BadValue. */
export function amountReader(evidence: Evidence): (text: string) => string {
  const { negative, percent } = evidence;
  const start = surveyAmounts(evidence, evidence.samples());
  const expected = evidence.currency === undefined ? start.currency : currencyNamed(evidence.currency);
  // Some files mark only their credits, and mean them as the opposite of the unmarked amounts.
  const isCreditUnclear = negative === undefined && start.hasUnmarked && !start.hasDebit;
  return (text) => {
    const parts = partsReadBy(evidence, text);
    if (!parts) return text;
    const { digits, currency, side } = parts;
    if (currency && !(expected && standsFor(currency, expected)))
      throw otherCurrency(text, currency, expected, evidence.currency !== undefined);
    if (side === "CR" && isCreditUnclear) {
      throw ambiguous(
        `${quoted(text)} is ambiguous: the start of the column has amounts with no mark and none with DR, so CR may mean a minus sign`,
        "Set negative: CR on the field to read it as one, or negative: DR to read CR as a plus sign.",
      );
    }
    if (percent && start.hasPercentSign && !parts.hasPercentSign && FRACTION_OF_ONE.test(digits)) {
      throw new BadValue(
        `${quoted(text)} has no percent sign, where others in the column do, so it may be a share of 1 or of 100`,
        "Write the cell with a percent sign.",
      );
    }
    return parts.isNegative || side === (negative ?? "DR") ? `-${digits}` : digits;
  };
}

function otherCurrency(text: string, currency: string, expected: string | undefined, isStated: boolean): BadValue {
  const setting = `currency: ${isCurrencyCode(currency) ? currency : quoted(currency)}`;
  if (expected === undefined) {
    return ambiguous(
      `${quoted(text)} names a currency, and the start of the column names none to compare it with`,
      `Set ${setting} on the field.`,
    );
  }
  return new BadValue(
    `${quoted(text)} is in ${currency}, but the column's currency is ${expected}`,
    isStated
      ? `The field takes only ${expected}. Fix the cell, or leave the row out.`
      : `Fix the cell, since a column has one currency. If this is the right one, set ${setting} on the field.`,
  );
}
