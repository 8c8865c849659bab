// A shop's catalogue for examples/product-feed. A tenth of it is not published.
import { pick, type Random, type Table, twoDigits } from "./generator.ts";

const KINDS = ["lamp", "ruler", "pen", "notebook", "stapler", "tray", "chair", "shelf", "clock", "easel"];
const STYLES = ["Compact", "Classic", "Folding", "Steel & oak", "Recycled", "Studio", "Café", "Heavy-duty"];
const VARIANTS = ["", "", ", black", ", white", ', 12"', " (set of 3)", ", A4", " XL"];
const SENTENCES = [
  "Made of solid beech with a brass edge.",
  "Steel & oak, finished by hand.",
  "Takes an <b>E14</b> bulb, which is not included.",
  "Fits on any desk, at home or in the office.",
  "Wipe it clean with a damp cloth.",
  "It comes with a <em>five-year</em> guarantee.",
  'See the <a href="https://shop.example.com/care">care guide</a>.',
  "Packed flat, and put together in ten minutes.",
  "Designed in Malmö.",
  "The base is weighted, so it stays where you put it.",
  "All of the packaging can be recycled.",
  "Measures 30 × 20 cm – small enough for a shelf.",
];
const POINTS = ["Light and strong", "No tools needed", "Spare parts available", "Ships in 2 days", "Non-slip feet"];

const repeat = (times: number, make: () => string): string[] => Array.from({ length: times }, make);

/** Most have a few hundred characters. One in 1,000 is longer than the 5,000 that the feed allows. */
function description(random: Random): string {
  if (random(10) === 0) return pick(random, SENTENCES);
  const paragraph = (): string => `<p>${repeat(1 + random(4), () => pick(random, SENTENCES)).join(" ")}</p>`;
  const blocks = repeat(random(1000) === 0 ? 60 : 1 + random(3), paragraph);
  if (random(3) === 0)
    blocks.push(`<ul>${repeat(2 + random(3), () => `<li>${pick(random, POINTS)}</li>`).join("")}</ul>`);
  return blocks.join(random(4) === 0 ? "\n" : "");
}

/** One name in seven needs URL encoding. */
function images(random: Random, stem: string): string {
  const view = (): string =>
    pick(random, random(7) === 0 ? [" side", " (2)", "-détail"] : ["-front", "-back", "-top", "_lit", "-box"]);
  return repeat(1 + random(5), () => `${stem}${view()}.jpg`).join("|");
}

/** As a spreadsheet exports it, without zeros at the end. */
const price = (cents: number): string => `${Math.floor(cents / 100)}.${twoDigits(cents % 100)}`.replace(/\.00$|0$/, "");

export const PRODUCTS: Table = {
  header: ["SKU", "Name", "Description", "Brand", "Price", "Sale price", "Stock", "Images", "Published"],
  rows: (random) => (index) => {
    const kind = pick(random, KINDS);
    const cents = 100 + 5 * random(10_000);
    return [
      `${kind.slice(0, 3).toUpperCase()}${random(20) === 0 ? "/" : "-"}${100_000 + index}`,
      `${pick(random, STYLES)} ${kind}${pick(random, VARIANTS)}`,
      description(random),
      pick(random, ["", "Lumo", "Nibb", "Hill & Sons", "Northwind", "Umbra", "Vega"]),
      price(cents),
      random(5) === 0 ? price(Math.round(cents * 0.8)) : "",
      random(5) === 0 ? pick(random, ["", "0"]) : String(1 + random(200)),
      images(random, `${kind}-${index}`),
      random(10) === 0 ? "no" : "yes",
    ];
  },
};
