// A tree of categories, in which a row often comes before its parent.
import { amount, pick, type Table } from "./generator.ts";

/** A prime, so that stepping by it visits every node once unless the count is a multiple of it. */
const STRIDE = 7919;

export const CATEGORIES: Table = {
  header: ["id", "parent", "name", "budget"],
  rows: (random, count) => (index) => {
    const node = (index * STRIDE) % count;
    const name = `${pick(random, ["Tools", "Paint", "Garden", "Lighting"])} ${node}`;
    return [`C${node}`, node === 0 ? "" : `C${random(node)}`, name, amount(random, 10_000)];
  },
};
