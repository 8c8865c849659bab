// Keeps a column of one currency from being written as another.
import { quoted } from "../../base/errors.ts";
import type { FieldDefinition } from "../../language/definition.ts";
import { currenciesOf } from "./header-meanings.ts";
import type { Review } from "./review.ts";
import { badValuesOf, type SampledColumn, valuesOf } from "./sample.ts";

/** A constant that a column's header gives. */
export interface HeaderCurrency {
  code: string;
  column: SampledColumn;
}

/** Returns the currency of the amounts, if only their headers name it. */
export function checkCurrencies(review: Review): HeaderCurrency | undefined {
  const { pairs, inputs } = review;
  const field = inputs.find(({ name }) => name === "currency");
  if (!field) return undefined;
  const amounts = inputs.filter(
    ({ name, type, accounting }) => type === "decimal" && accounting && name !== "quantity",
  );
  for (const { name } of amounts) {
    const column = pairs.get(name);
    const reason = column && whyOtherCurrency(column, field, review);
    if (reason) review.leaveOut(name, reason);
  }
  if (pairs.has("currency")) return undefined;
  const column = amounts
    .flatMap(({ name }) => pairs.get(name) ?? [])
    .find(({ name }) => currenciesOf(name).length === 1);
  return column && { code: currenciesOf(column.name)[0], column };
}

function whyOtherCurrency(column: SampledColumn, field: FieldDefinition, review: Review): string | undefined {
  const isTaken = (code: string): boolean =>
    badValuesOf({ ...column, cells: [code], filled: [code] }, field).length === 0;
  const isRefused = (codes: string[]): boolean => codes.length > 0 && !codes.some(isTaken);
  const own = currenciesOf(column.name);
  const isIn = `is in ${own.join(" or ")}`;
  if (isRefused(own)) return `${isIn}, which this recipe cannot write. Export the amounts in euros.`;

  const stated = review.pairs.get("currency");
  if (stated && stated.filled.length > 0) {
    const other = valuesOf(stated, field).find((code) => typeof code === "string" && !own.includes(code));
    if (own.length === 0 || other === undefined) return undefined;
    return `${isIn}, but ${quoted(stated.name)} has ${other}. Map it only if ${quoted(stated.name)} is its currency.`;
  }
  const rival = review.columns.find(({ name }) => {
    const codes = currenciesOf(name);
    if (own.length === 0) return isRefused(codes);
    // Beside a column in a currency that the recipe refuses, the one that it takes is plainly the one to use.
    return codes.length > 0 && !isRefused(codes) && !codes.some((code) => own.includes(code));
  });
  if (!rival) return undefined;
  const rivalIsIn = `${quoted(rival.name)} is in ${currenciesOf(rival.name).join(" or ")}`;
  return own.length === 0
    ? `names no currency, and ${rivalIsIn}, which this recipe cannot write. Map it only if it is in euros.`
    : `${isIn}, but ${rivalIsIn}. Map the columns of one currency, and give that as the constant currency.`;
}
