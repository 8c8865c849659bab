// Order lines, for the mappings in bench/mappings and for examples/orders.
import { LATIN } from "./customers.ts";
import { amount, pick, seeded, type Table, twoDigits } from "./generator.ts";

/** Four lines to an order on average, either together or spread over the whole file. */
export function orders(shuffled: boolean): Table {
  return {
    header: ["order_id", "placed", "customer", "status", "sku", "description", "qty", "price"],
    rows(random, count) {
      let order = 0;
      return () => {
        if (shuffled) order = random(Math.ceil(count / 4));
        else if (random(4) === 0) order++;
        const ofOrder = seeded(order);
        return [
          `A${1_000_000 + order}`,
          `${twoDigits(1 + ofOrder(28))}.${twoDigits(1 + ofOrder(12))}.${2020 + ofOrder(7)}`,
          `${pick(ofOrder, LATIN.first)} ${pick(ofOrder, LATIN.last)}`,
          pick(ofOrder, ["N", "P", "S", "C"]),
          `SKU-${10_000 + random(90_000)}`,
          pick(random, ["Ballpoint pen", "Ink, blue", "Nuts & bolts", 'Ruler 12"', "Crêpe paper", "Desk lamp"]),
          String(1 + random(20)),
          amount(random, 500),
        ];
      };
    },
  };
}

/** The same rows under the column names that examples/orders reads. */
export const EXAMPLE_ORDERS: Table = {
  ...orders(false),
  header: ["order_id", "Order Date", "Customer Name", "status", "sku", "description", "qty", "price"],
};
