// cell() and isInCurrency(): what a cell says besides the value that its field reads from it.

import { js } from "../../base/code.ts";
import { amountParts } from "../../values/amount-parts.ts";
import { currencyNamed, standsFor } from "../../values/currencies.ts";
import { textOf, type Value } from "../../values/value.ts";
import { BOOLEAN } from "../expr.ts";
import { type FunctionEntry, Mistake, requireSingle } from "./entry.ts";

function isInCurrency(amount: Value, currency: Value): boolean {
  const named = amountParts(textOf(amount).trim())?.currency;
  return !named || standsFor(named, currencyNamed(textOf(currency)) ?? "");
}

export const CELL_FUNCTIONS: Record<string, FunctionEntry> = {
  cell: {
    usage: "cell(field)",
    check([field], site) {
      const cell = field.kind === "slot" ? site.cellOf(field) : undefined;
      if (!cell) throw new Mistake("cell() takes the name of a field", "Write it without quotes, as in cell(price).");
      return cell;
    },
    code() {
      throw new Error("a call of cell() is always replaced by the read of its column");
    },
  },
  isInCurrency: {
    usage: "isInCurrency(text, currency)",
    empty: "never",
    check(args) {
      requireSingle(...args);
      return { type: BOOLEAN };
    },
    code: ({ args: [text, currency] }, writer) =>
      js`${writer.constant(isInCurrency, "isInCurrency")}(${writer.value(text)}, ${writer.value(currency)})`,
  },
};
