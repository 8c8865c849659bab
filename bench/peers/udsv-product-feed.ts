// examples/product-feed, by hand. Nothing waits for a total, so it streams, and keeps only the SKUs.
import { DECLARATION, flush, readRows, useByteStrings, write } from "./streaming.ts";
import {
  bad,
  cdata,
  centsReader,
  decodeUtf8,
  encodeUtf8,
  money,
  required,
  truncate,
  uniqueIds,
  xmlText,
} from "./values.ts";

const BOOLEANS = new Map([
  ...["true", "yes", "y", "1"].map((text) => [text, true] as const),
  ...["false", "no", "n", "0", ""].map((text) => [text, false] as const),
]);
const MAX_IMAGES = 11;

const checkSku = uniqueIds(50);
const readCents = centsReader(",", ".");

function readBoolean(cell: string): boolean {
  return BOOLEANS.get(cell) ?? BOOLEANS.get(cell.toLowerCase()) ?? bad(cell);
}

const PERCENT_ENCODED = Array.from(
  { length: 256 },
  (_, byte) => `%${byte.toString(16).toUpperCase().padStart(2, "0")}`,
);
const percentEncode = (byte: string): string => PERCENT_ENCODED[byte.charCodeAt(0)];

/** Leaves only the unreserved characters of RFC 3986. */
function urlEncode(text: string): string {
  return /[^\w.~-]/.test(text) ? text.replace(/[^\w.~-]/g, percentEncode) : text;
}

/** Only a decoded text can be trimmed, because the last byte of "à" would pass for a no-break space. */
function trim(text: string): string {
  const isVisibleAscii = (code: number): boolean => code > 0x20 && code < 0x80;
  if (isVisibleAscii(text.charCodeAt(0)) && isVisibleAscii(text.charCodeAt(text.length - 1))) return text;
  return encodeUtf8(decodeUtf8(text).trim());
}

function imageLinks(cell: string): string {
  let xml = "";
  let count = 0;
  // Searching for each separator is faster than split(), which builds an array.
  for (let start = 0; start < cell.length && count < MAX_IMAGES; ) {
    const separator = cell.indexOf("|", start);
    const end = separator < 0 ? cell.length : separator;
    const name = urlEncode(trim(cell.slice(start, end)));
    start = end + 1;
    if (name === "") continue;
    xml +=
      count++ === 0
        ? `      <g:image_link>https://img.example.com/${name}</g:image_link>\n`
        : `      <g:additional_image_link>https://img.example.com/${name}</g:additional_image_link>\n`;
  }
  return required(xml);
}

function writeProduct([sku, name, description, brand, price, sale, stock, images, published]: string[]): void {
  if (!readBoolean(published)) return;
  if (!/^(?:-?\d+)?$/.test(stock)) bad(stock);
  const saleXml = sale && `      <g:sale_price>${money(readCents(sale))} EUR</g:sale_price>\n`;
  const brandXml = brand && `      <g:brand>${xmlText(brand)}</g:brand>\n`;
  write(`    <item>
      <g:id>${xmlText(checkSku(sku))}</g:id>
      <g:title>${xmlText(truncate(required(name), 150))}</g:title>
      <g:description>${cdata(truncate(required(description), 5000))}</g:description>
      <g:link>https://shop.example.com/p/${urlEncode(sku)}</g:link>
${imageLinks(images)}      <g:availability>${Number(stock) > 0 ? "in_stock" : "out_of_stock"}</g:availability>
      <g:price>${money(readCents(price))} EUR</g:price>
${saleXml}${brandXml}      <g:condition>new</g:condition>
    </item>\n`);
}

useByteStrings();
write(`${DECLARATION}<rss xmlns:g="http://base.google.com/ns/1.0" version="2.0">
  <channel>
    <title>Example Shop</title>
    <link>https://shop.example.com</link>
    <description>Things for the desk</description>\n`);
readRows(() => writeProduct);
write("  </channel>\n</rss>\n");
flush();
