// Seeded, made-up input files. The same name and row count always give the same bytes.
import { createHash } from "node:crypto";
import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { CATEGORIES } from "./tables/categories.ts";
import { customers, LATIN, NON_LATIN } from "./tables/customers.ts";
import { amount, pick, seeded, type Table } from "./tables/generator.ts";
import { INVOICE_LINES } from "./tables/invoice-lines.ts";
import { EXAMPLE_ORDERS, orders } from "./tables/orders.ts";
import { PAGES } from "./tables/pages.ts";
import { PAYMENTS } from "./tables/payments.ts";
import { PRODUCTS } from "./tables/products.ts";
import { TRACK_POINTS } from "./tables/track-points.ts";

export const DATA_FOLDER = join(import.meta.dirname, "data");

const WIDE_HEADER = Array.from({ length: 200 }, (_, index) => `field${index + 1}`);

const TABLES = {
  flat: customers(LATIN),
  quoted: { ...customers(LATIN), quoteAll: true },
  "non-latin": customers(NON_LATIN),
  orders: orders(false),
  shuffled: orders(true),
  "example-orders": EXAMPLE_ORDERS,
  payments: PAYMENTS,
  products: PRODUCTS,
  "track-points": TRACK_POINTS,
  "invoice-lines": INVOICE_LINES,
  pages: PAGES,
  categories: CATEGORIES,
  wide: {
    header: WIDE_HEADER,
    rows: (random) => () =>
      WIDE_HEADER.map((_, column) => (column % 2 === 0 ? amount(random, 1_000_000) : pick(random, LATIN.companies))),
  },
} satisfies Record<string, Table>;

export type InputName = keyof typeof TABLES;

/** A change to this file or to a table makes new inputs, so that stale ones are never measured. */
function sourceVersion(): string {
  const hash = createHash("sha256").update(readFileSync(import.meta.filename));
  const folder = join(import.meta.dirname, "tables");
  for (const name of readdirSync(folder).sort()) hash.update(readFileSync(join(folder, name)));
  return hash.digest("hex").slice(0, 8);
}

const VERSION = sourceVersion();

/** The path of the file, which is made if it is not there yet. */
export function inputFile(name: InputName, count: number): string {
  const path = join(DATA_FOLDER, `${name}-${count}-${VERSION}.csv`);
  if (existsSync(path)) return path;
  const table: Table = TABLES[name];
  const { delimiter = "," } = table;
  const needsQuotes = new RegExp(`["\\n${delimiter}]`);
  const spell = (cell: string): string =>
    table.quoteAll || needsQuotes.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
  const nextRow = table.rows(seeded(1), count);
  mkdirSync(DATA_FOLDER, { recursive: true });
  const file = openSync(`${path}.part`, "w");
  let text = `${table.header.map(spell).join(delimiter)}\n`;
  for (let index = 0; index < count; index++) {
    text += `${nextRow(index).map(spell).join(delimiter)}\n`;
    if (text.length > 1 << 16) {
      writeFileSync(file, text);
      text = "";
    }
  }
  writeFileSync(file, text);
  closeSync(file);
  renameSync(`${path}.part`, path);
  return path;
}
