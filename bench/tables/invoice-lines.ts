// The lines of one invoice, for examples/ubl-invoice. Only the first row has the invoice's own cells.
import { amount, pick, type Table } from "./generator.ts";

const INVOICE = ["2027-0042", "2027-01-15", "Hill & Sons BV", "Voorbeeldstraat 12", "Utrecht", "3500 AA", "NL"];
const NO_INVOICE = INVOICE.map(() => "");
const ITEMS = ["Desk lamp", "Green tea, loose", "Installation", "Lighting handbook", "Nuts & bolts", "Crêpe paper"];

export const INVOICE_LINES: Table = {
  header: "Invoice,Issued,Buyer,Street,City,Postcode,Country,SKU,Item,Qty,Unit,Price,VAT".split(","),
  rows: (random) => (index) => {
    const unit = pick(random, ["piece", "piece", "kg", "hour"]);
    return [
      ...(index === 0 ? INVOICE : NO_INVOICE),
      `SKU-${10_000 + random(90_000)}`,
      pick(random, ITEMS),
      unit === "piece" ? String(1 + random(20)) : `${random(20)}.${1 + random(9)}`,
      unit,
      amount(random, 500),
      pick(random, ["21", "21", "9"]),
    ];
  },
};
