// Whether a number is a percentage or an amount, and net or gross. A node's name often says so where a column's does not.
import type { ColumnProfile } from "./columns.ts";
import type { Label } from "./labels.ts";
import { havePercentSigns, type Numbers, numbersIn } from "./numbers.ts";
import { isVatInGross, isVatOnNet, whyNotVatRates } from "./vat.ts";

/** Concepts that a node must not have if this column is to be placed in it without asking. */
export function unprovenConcepts(profile: ColumnProfile, all: readonly ColumnProfile[]): string[] {
  if (!isNumeric(profile)) return [];
  const others = all.filter((other) => other !== profile && isNumeric(other));
  if (!isTax(profile) && !has(profile, "discount")) return includesVat(profile, others) ? ["net"] : [];
  const { name, cells } = profile.column;
  if (has(profile, "percent") || havePercentSigns(cells)) return ["amount"];
  if (has(profile, "amount", "total") || [name, ...cells].some((text) => /\p{Sc}/u.test(text))) return ["percent"];
  if (!isTax(profile)) return ["percent", "amount"];
  const vat = numbersOf(profile);
  const sums = [...others.map(numbersOf), ...lineSums(others)];
  if (whyNotVatRates(vat, sums) === undefined) return ["amount"];
  const isAmount = sums.some((sum) => isVatOnNet(vat, sum) || isVatInGross(vat, sum));
  return isAmount ? ["percent"] : ["percent", "amount"];
}

/** A coded name, such as `P_12`, says what it is only in its documentation. */
export function mentionsAny({ name, documentation, isOpaque }: Label, concepts: readonly string[]): boolean {
  const isMeasure = ({ concept }: { concept: string }): boolean => concept === "percent" || concept === "amount";
  const terms = isOpaque && !name.some(isMeasure) ? [...name, ...documentation] : name;
  // Of "percentage of the amount", only the first word says what the value is.
  const measure = terms.find(isMeasure);
  return terms.some((term) => concepts.includes(term.concept) && (term === measure || !isMeasure(term)));
}

function includesVat(profile: ColumnProfile, others: readonly ColumnProfile[]): boolean {
  if (has(profile, "net")) return false;
  const sums = [numbersOf(profile), ...(has(profile, "price") ? lineSums([profile, ...others]) : [])];
  return (
    has(profile, "gross") ||
    others
      .filter((other) => isTax(other) && !has(other, "percent"))
      .map(numbersOf)
      .some((vat) => sums.some((sum) => isVatInGross(vat, sum)) && !sums.some((sum) => isVatOnNet(vat, sum)))
  );
}

function lineSums(profiles: readonly ColumnProfile[]): Numbers[] {
  const [quantities, prices] = ["quantity", "price"].map((concept) =>
    profiles.filter((profile) => has(profile, concept)).map(numbersOf),
  );
  return quantities.flatMap((counts) => prices.map((each) => each.map((price, row) => price * counts[row])));
}

function has({ terms }: ColumnProfile, ...concepts: string[]): boolean {
  return terms.some(({ concept }) => concepts.includes(concept));
}

/** "Amount incl. VAT" is not the tax itself. */
function isTax(profile: ColumnProfile): boolean {
  return has(profile, "vat", "tax") && !has(profile, "net", "gross");
}

function isNumeric({ cells }: ColumnProfile): boolean {
  return cells.kind === "integer" || cells.kind === "fraction";
}

function numbersOf({ column }: ColumnProfile): Numbers {
  return numbersIn(column.cells);
}
