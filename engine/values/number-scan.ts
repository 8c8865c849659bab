import { Decimal } from "./decimal.ts";
import type { Scan } from "./spelling.ts";

/** The byte for a mark that the column does not have. */
export const NO_MARK = -1;

export interface ScanMarks {
  /** Always a decimal mark. */
  decimal: number;
  group: number;
  /** A point or a comma is a decimal mark unless three digits follow it. */
  open: boolean;
}

/** So many digits always make a safe integer. */
const SAFE_DIGITS = 15;

export const scanInteger: Scan<Decimal> = (bytes, start, end) => {
  const negative = bytes[start] === 0x2d;
  const first = negative ? start + 1 : start;
  if (first === end || end - first > SAFE_DIGITS) return undefined;
  let units = 0;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - 0x30;
    if (digit < 0 || digit > 9) return undefined;
    units = units * 10 + digit;
  }
  const isCanonical = (bytes[first] !== 0x30 || first + 1 === end) && !(negative && units === 0);
  return new Decimal(negative ? 0 - units : units, 0, isCanonical);
};

export function decimalScanner({ decimal, group, open }: ScanMarks): Scan<Decimal> {
  return (bytes, start, end) => {
    const negative = bytes[start] === 0x2d;
    const first = negative ? start + 1 : start;
    if (end - first > SAFE_DIGITS) return undefined;
    let units = 0;
    let lastGroup = -1;
    let at = first;
    for (; at < end; at++) {
      const byte = bytes[at];
      if (byte >= 0x30 && byte <= 0x39) units = units * 10 + (byte - 0x30);
      else if (byte !== group) break;
      else if (lastGroup < 0 ? at === first || at - first > 3 || bytes[first] === 0x30 : at - lastGroup !== 4)
        return undefined;
      else lastGroup = at;
    }
    if (at === first || (lastGroup >= 0 && at - lastGroup !== 4)) return undefined;
    let scale = 0;
    let isCanonical = lastGroup < 0 && (bytes[first] !== 0x30 || first + 1 === at);
    if (at < end) {
      const mark = bytes[at];
      scale = end - at - 1;
      if (scale === 0) return undefined;
      if (mark !== decimal && !(open && scale !== 3 && (mark === 0x2e || mark === 0x2c))) return undefined;
      isCanonical &&= mark === 0x2e;
      for (at++; at < end; at++) {
        const digit = bytes[at] - 0x30;
        if (digit < 0 || digit > 9) return undefined;
        units = units * 10 + digit;
      }
    }
    return new Decimal(negative ? 0 - units : units, scale, isCanonical && !(negative && units === 0));
  };
}
