// Tests an invoice's columns by arithmetic, since a header seldom says whether it means a rate or an amount, net or gross.
import { quoted } from "../../base/errors.ts";
import { determines } from "../pairing/columns.ts";
import { agrees, havePercentSigns, holdsInMost, type Numbers, nonZeroRows, numbersIn } from "../pairing/numbers.ts";
import { isVatInGross, isVatOnNet, isVatRate, whyNotVatRates } from "../pairing/vat.ts";
import { readingsOf } from "./header-meanings.ts";
import type { Review } from "./review.ts";
import type { SampledColumn } from "./sample.ts";

const DISCOUNTS = ["discountPercent", "discountAmount"] as const;
type Discount = (typeof DISCOUNTS)[number];

/** `openDiscounts` are the columns that may be a discount in percent as well as an amount. */
export function checkInvoice(review: Review, openDiscounts: readonly SampledColumn[]): void {
  if (!review.inputs.some(({ name }) => name === "vatRate")) return;
  checkPercentages(review);
  settleDiscount(review, openDiscounts);
  checkVatRate(review, openDiscounts);
  checkPriceIsNet(review, openDiscounts);
  checkPriceIsForOne(review);
  checkLineTotal(review);
  checkPrepaid(review);
  checkItemId(review);
}

function saysPercent({ name, filled }: SampledColumn): boolean {
  const readings = readingsOf(name);
  return havePercentSigns(filled) || readings.every((reading) => reading.has("rate") || reading.has("percent"));
}

function mayMean({ name }: SampledColumn, meaning: string): boolean {
  return readingsOf(name).some((reading) => reading.has(meaning));
}

/** Quantity times price, less the discount if one is given. Undefined without a price. */
function lineSums(review: Review, kind?: Discount, discounts?: Numbers): Numbers | undefined {
  const quantities = review.numbersOf("quantity");
  return review.numbersOf("price")?.map((price, row) => {
    const sum = price * (quantities?.[row] ?? 1);
    const discount = discounts?.[row] ?? 0;
    return sum - (kind === "discountPercent" ? (sum * discount) / 100 : discount);
  });
}

/** What each line comes to with the columns that are paired. A row has only one kind of discount. */
function pairedLineSums(review: Review): Numbers | undefined {
  const percents = review.numbersOf("discountPercent");
  const lessPercent = lineSums(review, "discountPercent", percents);
  const lessAmount = lineSums(review, "discountAmount", review.numbersOf("discountAmount"));
  return lessAmount?.map((sum, row) => (lessPercent && percents?.[row] ? lessPercent[row] : sum));
}

/** The same, and what it would be with each reading of a discount that is in doubt. */
function possibleLineSums(review: Review, openDiscounts: readonly SampledColumn[]): Numbers[] {
  const others = openDiscounts.flatMap(({ cells }) =>
    DISCOUNTS.map((kind) => lineSums(review, kind, numbersIn(cells))),
  );
  return [pairedLineSums(review), ...others].filter((sums) => sums !== undefined);
}

function checkPercentages(review: Review): void {
  for (const input of ["discountPercent", "invoiceDiscountPercent"]) {
    const column = review.pairs.get(input);
    if (column && !saysPercent(column))
      review.leaveOut(input, "may be a percentage, an amount or a code. Map it only if it is a percentage.");
  }
}

/** Pairs a bare "Discount" if the line's total comes out with just one of its two readings. */
function settleDiscount(review: Review, openDiscounts: readonly SampledColumn[]): void {
  const totals = review.numbersOf("lineTotal");
  if (!totals || openDiscounts.length !== 1 || !review.pairs.has("quantity")) return;
  const discounts = numbersIn(openDiscounts[0].cells);
  const rows = nonZeroRows(discounts);
  const fitting = DISCOUNTS.filter((kind) => {
    const sums = lineSums(review, kind, discounts);
    return sums && rows.length > 0 && rows.every((row) => agrees(sums[row], totals[row]));
  });
  if (fitting.length === 1) review.pairs.set(fitting[0], openDiscounts[0]);
}

function checkVatRate(review: Review, openDiscounts: readonly SampledColumn[]): void {
  const column = review.pairs.get("vatRate");
  if (!column || havePercentSigns(column.filled)) return;
  const vat = numbersIn(column.cells);
  const rows = nonZeroRows(vat);
  if (holdsInMost(rows, (row) => vat[row] < 1 && isVatRate(Math.round(vat[row] * 1000) / 10)) && saysPercent(column)) {
    review.leaveOut("vatRate", `has fractions such as ${vat[rows[0]]}, not percentages. Export it in percent.`);
  } else if (!saysPercent(column)) {
    const others = review.columns.filter((other) => other !== column).map(({ cells }) => numbersIn(cells));
    // Where the price has been left out, any column may be it.
    const quantities = review.pairs.has("price") ? undefined : review.numbersOf("quantity");
    const products = quantities ? others.map((prices) => prices.map((price, row) => price * quantities[row])) : [];
    const why = whyNotVatRates(vat, [...possibleLineSums(review, openDiscounts), ...others, ...products]);
    if (why) review.leaveOut("vatRate", `may not be the VAT rate: ${why}. Map it only if it is the rate in percent.`);
  }
}

/** The recipes add VAT to the price, so a price that includes it would be taxed twice. */
function checkPriceIsNet(review: Review, openDiscounts: readonly SampledColumn[]): void {
  const prices = review.numbersOf("price");
  if (!prices) return;
  const rates = review.numbersOf("vatRate");
  const rows = nonZeroRows(prices).filter((row) => rates?.[row] !== 0);
  const lines = possibleLineSums(review, openDiscounts);
  const sums = [prices, ...lines, ...lines.flatMap((each) => invoiceSums(review, each))];
  const showsGross = (column: SampledColumn): boolean => {
    const numbers = numbersIn(column.cells);
    const isShare = (shareAt: (rate: number) => number): boolean =>
      sums.some((sum) => holdsInMost(rows, (row) => agrees(sum[row] * shareAt(rates?.[row] ?? 0), numbers[row])));
    if (mayMean(column, "gross")) return isShare(() => 1);
    if (column === review.pairs.get("vatRate")) return false;
    if (!rates) {
      const isIncluded = lines.some((sum) => isVatInGross(numbers, sum));
      return mayMean(column, "vat") && isIncluded && !lines.some((sum) => isVatOnNet(numbers, sum));
    }
    if (mayMean(column, "net")) return isShare((rate) => 100 / (100 + rate));
    return mayMean(column, "vat") && isShare((rate) => rate / (100 + rate));
  };
  const proof = review.columns.find((column) => column !== review.pairs.get("price") && showsGross(column));
  if (!proof) return;
  const reason = `includes VAT, to judge by ${quoted(proof.name)}, and the recipe would add VAT again. Export it without VAT.`;
  if (lineTotalAgrees(review)) review.leaveOut("lineTotal", reason);
  review.leaveOut("price", reason);
}

/** Whether the column says how many units the price is for, as "Preiseinheit" does with 1 or 100. */
export function isPriceBase(column: SampledColumn): boolean {
  return mayMean(column, "pricebase") && column.filled.every((cell) => /^(1|10|100|1[.,]?000)$/.test(cell));
}

function checkPriceIsForOne(review: Review): void {
  const base = review.columns.find((column) => isPriceBase(column) && column.filled.some((cell) => cell !== "1"));
  if (base)
    review.leaveOut("price", `is for as many units as ${quoted(base.name)} says. Export the price of one unit.`);
}

/** For each row the sum over its invoice, which some exports repeat on every line. */
function invoiceSums({ pairs }: Review, lines: Numbers): Numbers[] {
  const numbers = pairs.get("number")?.cells;
  if (!numbers) return [];
  const sums = new Map<string, number>();
  for (const [row, number] of numbers.entries()) sums.set(number, (sums.get(number) ?? 0) + lines[row]);
  return [numbers.map((number) => sums.get(number) ?? 0)];
}

function lineTotalAgrees(review: Review): boolean {
  const [totals, sums] = [review.numbersOf("lineTotal"), pairedLineSums(review)];
  if (!totals || !sums || !review.pairs.has("quantity")) return true;
  const rows = nonZeroRows(totals).filter((row) => !Number.isNaN(sums[row]));
  return rows.length === 0 || holdsInMost(rows, (row) => agrees(sums[row], totals[row]));
}

/** A column called "Total" may be the line's or the invoice's, and with or without VAT. */
function checkLineTotal(review: Review): void {
  if (lineTotalAgrees(review)) return;
  review.leaveOut(
    "lineTotal",
    "is not quantity times price less discount. If it is the line's total without VAT, check that the price is without VAT too, and that the discount's column is mapped.",
  );
}

/** Some exports write a prepayment as a deduction. The recipe subtracts it, so that would raise the amount due. */
function checkPrepaid(review: Review): void {
  if (review.numbersOf("prepaid")?.some((amount) => amount < 0))
    review.leaveOut("prepaid", "has negative amounts, which would raise the amount due. Export them without the sign.");
}

/** A bare "Reference" or "Code" is an item's only if it differs between the lines of one invoice. */
function checkItemId(review: Review): void {
  const column = review.pairs.get("itemId");
  if (!column || mayMean(column, "item")) return;
  const numbers = review.pairs.get("number");
  if (!numbers || determines(numbers, column))
    review.leaveOut("itemId", "does not differ within an invoice, so it may be the invoice's and not the item's.");
}
