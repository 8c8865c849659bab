// Shuffled rows cannot be grouped as they stream by, so this peer holds them all, as a hand-written program would.
import { addLine, type Order, startOrder, writeOrder } from "./orders.ts";
import { DECLARATION, flush, readRows, write } from "./streaming.ts";
import { money } from "./values.ts";

const orders = new Map<string, Order>();

readRows(() => (row) => {
  let order = orders.get(row[0]);
  if (!order) {
    order = startOrder(row);
    orders.set(order.id, order);
  }
  addLine(order, row);
});

let lines = 0;
let cents = 0;
for (const order of orders.values()) {
  lines += order.lines.length;
  cents += order.cents;
}
write(`${DECLARATION}<orders lines="${lines}" total="${money(cents)}">\n`);
for (const order of orders.values()) writeOrder(order);
write("</orders>\n");
flush();
