// Turns the binary number of a cell into the decimal that its user typed or sees.
import { format as applyFormat } from "numfmt";
import { Decimal } from "../../values/decimal.ts";
import type { StoredNumber } from "../../values/stored-cell.ts";
import type { NumberFormat } from "./formats.ts";
import { NumberCell } from "./stored.ts";

/** A spreadsheet shows no more. Further digits in the file come from the binary form. */
const SIGNIFICANT_DIGITS = 15;
/** A number is taken for a shorter one if it differs only after this many zeros or nines. */
const NOISE_GAP_DIGITS = 5;
/** Noise is looked for after these numbers of decimals. A test with fewer would catch more true values. */
const NOISE_AFTER_DECIMALS = [4, 5, 6, 7, 8];
const PLAIN = /^(?:0|-?[1-9]\d*|-?(?:0|[1-9]\d*)\.\d*[1-9])$/;
const HUNDRED = new Decimal(100, 0);

/** `written` is the number as the file has it, which must be finite. */
export function numberCell(written: string, format: NumberFormat, isFormula: boolean, from1904: boolean): StoredNumber {
  const exact = withoutNoise(written, format, isFormula);
  const { wholeDigits, fractionDigits, isPercent, mask } = format;
  if (isPercent) {
    const percentage = Decimal.parse(exact)?.multiply(HUNDRED).normalized().toString() ?? exact;
    return new NumberCell(`${padded(percentage, wholeDigits, fractionDigits)}%`, exact, from1904);
  }
  // A mask would round a fraction away.
  const isMasked = mask !== undefined && /^\d{1,15}$/.test(exact);
  const text = isMasked ? applyFormat(mask, Number(exact)).trim() : padded(exact, wholeDigits, fractionDigits);
  return new NumberCell(text, padded(exact, 1, fractionDigits), from1904);
}

function withoutNoise(written: string, format: NumberFormat, isFormula: boolean): string {
  // A whole number keeps all its digits: a program may have written an ID that a double cannot hold.
  if (PLAIN.test(written) && (written.length < SIGNIFICANT_DIGITS || !written.includes("."))) return written;
  const number = Number(written);
  if (Number.isSafeInteger(number)) return String(number);
  let shown = Number(number.toPrecision(SIGNIFICANT_DIGITS));
  // A subtraction moves the noise up into those 15 digits: 100.1 - 100 is 0.0999999999999943. Nobody typed such a
  // number, so it comes from a formula, or has more than 15 digits.
  if ((isFormula || shown !== number) && Number(number.toPrecision(SIGNIFICANT_DIGITS - 2)) !== number) {
    shown = nearbyRoundNumber(number, format) ?? shown;
  }
  const text = String(shown);
  return /e[+-]\d\d?$/.test(text) ? (Decimal.parse(text)?.toString() ?? text) : text;
}

function nearbyRoundNumber(number: number, { fractionDigits }: NumberFormat): number | undefined {
  // Large amounts leave more noise. It may go where the format shows the round number anyway.
  const shownDecimals = fractionDigits >= 2 && fractionDigits <= 8 ? [fractionDigits] : [];
  for (const decimals of [...shownDecimals, ...NOISE_AFTER_DECIMALS]) {
    const round = Number(number.toFixed(decimals));
    // Near zero, a true value cannot be told from noise, so only a format that shows 0.00 settles it.
    if (round === 0 && decimals !== fractionDigits) continue;
    if (Math.abs(number - round) < 0.5 * 10 ** -(decimals + NOISE_GAP_DIGITS)) return round;
  }
  return undefined;
}

/** Adds zeros, but never rounds: the digits that a format hides are still the cell's value. */
function padded(number: string, wholeDigits: number, fractionDigits: number): string {
  if ((wholeDigits === 1 && fractionDigits === 0) || number.includes("e")) return number;
  const sign = number.startsWith("-") ? "-" : "";
  const [whole, fraction = ""] = number.slice(sign.length).split(".");
  const digits = fraction.padEnd(fractionDigits, "0");
  return `${sign}${whole.padStart(wholeDigits, "0")}${digits && "."}${digits}`;
}
