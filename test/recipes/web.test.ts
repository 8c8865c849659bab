import { expect, test } from "vitest";
import { convertRows, textsOf } from "./using.ts";

const SITE = { site: "https://www.example.com/shop" };
const SHOP = { currency: "€", shopName: "Shop", shopUrl: "https://shop.example.com" };
const PRODUCT = { id: "1", title: "Pen", description: "A pen", link: "p/1", image: "1.jpg", price: "2.5", stock: "1" };

test("a sitemap has at most 50,000 pages to a part, and its index names each part in the site's folder", async () => {
  const { texts } = await convertRows(
    "sitemap@1",
    Array.from({ length: 50_001 }, (_, n) => ({ url: `p${n}` })),
    SITE,
  );
  const [first, second, index] = Object.values(texts).map((xml) => textsOf(xml, "loc"));
  expect([first.length, second]).toEqual([50_000, ["https://www.example.com/shop/p50000"]]);
  expect(index).toEqual([1, 2].map((n) => `https://www.example.com/shop/sitemap-${n}.xml`));
});

test.each([
  [[{ url: "/blog" }], "", "is not under https://www.example.com/shop/"],
  [[{ url: "a" }, { url: "/shop/a" }], "", "/shop/a"],
  [[{ url: "a".repeat(2048) }], "", "maxLength is 2047"],
  [[{ url: "a", modifiedAt: "2026-03-14 09:30" }], "", "does not match"],
  [[{ url: "a" }], 'where: url == "b"', "no page"],
])("a sitemap refuses case %#", async (rows, more, message) => {
  expect((await convertRows("sitemap@1", rows, SITE, more)).error?.message).toContain(message);
});

test("a feed has one main picture and at most ten more, and no sale price that is none", async () => {
  const image = Array.from({ length: 13 }, (_, n) => `https://img.example.com/${n},a.jpg`).join(",");
  const { xml } = await convertRows("google-product-feed@1", [{ ...PRODUCT, image, salePrice: "2.50" }], SHOP);
  expect(textsOf(xml, "image_link")).toEqual(["https://img.example.com/0,a.jpg"]);
  expect(textsOf(xml, "additional_image_link")).toHaveLength(10);
  expect([textsOf(xml, "price"), textsOf(xml, "sale_price")]).toEqual([["2.50 EUR"], []]);
});

test.each([
  [{ availability: "Pre-order" }, "the day from which it is sent"],
  [{ stock: "" }, "neither an availability nor a stock"],
  [{ salePrice: "3" }, "above the price"],
  [{ gtin: "2000000000016" }, "check digit"],
  [{ image: "javascript:alert(1)" }, "not a web address"],
])("a feed refuses %j", async (row, message) => {
  const { error } = await convertRows("google-product-feed@1", [{ ...PRODUCT, ...row }], SHOP);
  expect(error?.message).toContain(message);
});
