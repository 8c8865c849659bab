// The pages of a web site, for examples/sitemap.
import { pick, type Table, twoDigits } from "./generator.ts";

export const PAGES: Table = {
  header: ["path", "modified", "changes", "priority"],
  rows: (random) => (index) => [
    random(10) === 0
      ? `/shop?sort=price&page=${index}`
      : `/${pick(random, ["shop", "blog", "help"])}/${pick(random, ["desk-lamp", "ruler", "fountain-pen"])}-${index}`,
    random(10) === 0 ? "" : `${2020 + random(7)}-${twoDigits(1 + random(12))}-${twoDigits(1 + random(28))}`,
    pick(random, ["", "daily", "weekly", "weekly", "monthly", "yearly"]),
    pick(random, ["", "0.3", "0.5", "0.6", "0.8", "1.0"]),
  ],
};
