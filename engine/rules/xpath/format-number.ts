// format-number() with the default symbols, which rules use in their texts.

import { abs, calculate, type Exact, round } from "./numbers.ts";

/** A prefix, the whole part, the fraction and a suffix. */
const PICTURE = /^([^#0-9.,;]*)([#,]*[0,]*)(?:\.(0*#*))?([^#0-9.,;]*)$/;

export function formatNumber(value: Exact | null, picture: string): string {
  const pictures = picture.split(";").map((part) => PICTURE.exec(part));
  if (pictures.length > 2 || pictures.some((found) => !found || !/[#0]/.test(found[0])))
    throw new Error(`FODF1310: rowtree cannot read the picture ${JSON.stringify(picture.slice(0, 80))}`);
  if (value === null || Number.isNaN(value)) return "NaN";
  const isNegative = String(value).startsWith("-");
  const [, prefix, whole, fraction = "", suffix] = pictures[isNegative ? pictures.length - 1 : 0] as RegExpExecArray;
  const sign = isNegative && pictures.length === 1 ? "-" : "";
  if (value === Infinity || value === -Infinity) return `${sign}${prefix}Infinity${suffix}`;

  const factor = (prefix + suffix).includes("%") ? 100 : (prefix + suffix).includes("‰") ? 1000 : 1;
  const rounded = String(round("round-half-to-even", calculate("*", abs(value), factor), fraction.length));
  const [before, after = ""] = rounded.split(".");
  const places = after.padEnd(fraction.replaceAll("#", "").length, "0");
  const digits = before.replace(/^0/, "").padStart(whole.replace(/[#,]/g, "").length || (places ? 0 : 1), "0");
  const size = whole.includes(",") ? whole.length - whole.lastIndexOf(",") - 1 : 0;
  const grouped = size > 0 ? digits.replace(new RegExp(`\\B(?=(?:\\d{${size}})+$)`, "g"), ",") : digits;
  return `${sign}${prefix}${grouped}${places && "."}${places}${suffix}`;
}
