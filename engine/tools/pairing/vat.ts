// A column that is just called "VAT" may hold rates, amounts or an accounting program's tax keys. Only its numbers can tell.
import { agrees, holdsInMost, type Numbers, nonZeroRows } from "./numbers.ts";

/** The standard rates in Europe, and the reduced rates that many sales have. */
const USUAL_RATES = [5, 5.5, 6, 7, 8, 8.1, 9, 10, 12, 17, 18, 19, 20, 21, 22, 23, 24, 25, 25.5, 27];
const RATES = new Set([0, 2.1, 2.5, 2.6, 3, 3.7, 3.8, 4, 4.8, 7.7, 8.5, 9.5, 11, 13, 13.5, 14, 15, 16, ...USUAL_RATES]);
/** Tax keys are counted from 1, so whole numbers up to this prove nothing. */
const HIGHEST_LIKELY_KEY = 5;

export function isVatRate(number: number): boolean {
  return RATES.has(number);
}

/**
 * Why the numbers cannot be trusted to be VAT rates, or undefined if they can.
 * `sums` are whatever the VAT could be an amount of: the other columns, and quantity times price.
 */
export function whyNotVatRates(vat: Numbers, sums: readonly Numbers[]): string | undefined {
  const rows = nonZeroRows(vat);
  // On a net sum of 100 the amount is the rate, so it does not matter which of them is meant.
  const differsFromRate = (net: (row: number) => number): boolean => rows.some((row) => !agrees(net(row), 100));
  const isAmountOf = (sum: Numbers): boolean => {
    const addsUpTo = (gross: Numbers): boolean => holdsInMost(rows, (row) => agrees(sum[row] + vat[row], gross[row]));
    const isNet = isVatOnNet(vat, sum) || (rows.some((row) => sum[row] !== 0) && sums.some(addsUpTo));
    return (
      (isNet && differsFromRate((row) => sum[row])) ||
      (isVatInGross(vat, sum) && differsFromRate((row) => sum[row] - vat[row]))
    );
  };
  if (sums.some(isAmountOf)) return "its numbers fit the other columns as amounts of VAT";
  if (rows.length > 0 && rows.every((row) => Number.isInteger(vat[row]) && vat[row] <= HIGHEST_LIKELY_KEY))
    return "its numbers may be tax keys";
  const odd = rows.find((row) => !isVatRate(vat[row]));
  return odd === undefined ? undefined : `${vat[odd]} is not a VAT rate in Europe`;
}

/** Whether `vat` is the tax that is added to `net`, at usual rates. */
export function isVatOnNet(vat: Numbers, net: Numbers): boolean {
  return isTax(vat, (row, rate) => (net[row] * rate) / 100);
}

/** Whether `vat` is the tax that `gross` includes, at usual rates. */
export function isVatInGross(vat: Numbers, gross: Numbers): boolean {
  return isTax(vat, (row, rate) => (gross[row] * rate) / (100 + rate));
}

function isTax(vat: Numbers, taxAt: (row: number, rate: number) => number): boolean {
  return holdsInMost(nonZeroRows(vat), (row) => USUAL_RATES.some((rate) => agrees(taxAt(row, rate), vat[row])));
}
