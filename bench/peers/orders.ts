// The orders of mappings/nested.yaml, by hand. Amounts are whole cents, so that sums are exact.
import { escapeAttribute, escapeText, write } from "./streaming.ts";
import { bad, money } from "./values.ts";

export interface Order {
  id: string;
  placed: string;
  status: string;
  customer: string;
  cents: number;
  lines: { sku: string; description: string; qty: number; cents: number }[];
}

const STATUSES = new Map(Object.entries({ N: "new", P: "paid", S: "shipped", C: "cancelled" }));

/** The order's own cells are checked and converted once, from its first row. */
export function startOrder(row: string[]): Order {
  const day = /^\d\d\.\d\d\.\d{4}$/.test(row[1]) ? row[1] : bad(row[1]);
  const placed = `${day.slice(6)}-${day.slice(3, 5)}-${day.slice(0, 2)}`;
  return { id: row[0], placed, status: STATUSES.get(row[3]) ?? bad(row[3]), customer: row[2], cents: 0, lines: [] };
}

export function addLine(order: Order, row: string[]): void {
  const qty = Number(row[6]);
  const cents = Math.round(Number(row[7]) * 100);
  if (!Number.isInteger(qty)) bad(row[6]);
  if (!(cents >= 0)) bad(row[7]);
  order.cents += qty * cents;
  order.lines.push({ sku: row[4], description: row[5], qty, cents });
}

export function writeOrder(order: Order): void {
  let xml = `  <order id="${escapeAttribute(order.id)}" total="${money(order.cents)}">
    <placed>${order.placed}</placed>
    <status>${order.status}</status>
    <customer>
      <name>${escapeText(order.customer)}</name>
    </customer>
    <lines>\n`;
  for (const line of order.lines) {
    xml += `      <line sku="${escapeAttribute(line.sku)}">
        <description>${escapeText(line.description)}</description>
        <qty>${line.qty}</qty>
        <price>${money(line.cents)}</price>
      </line>\n`;
  }
  write(`${xml}    </lines>\n  </order>\n`);
}
