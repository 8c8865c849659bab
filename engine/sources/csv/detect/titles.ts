import { linesOf } from "../../table/line.ts";
import { titleCount } from "../../table/titles-above-header.ts";
import type { SampleRow } from "../sample.ts";

const known = new WeakMap<readonly SampleRow[], number>();

/** How many rows stand above the header, while the dialect is only being tried. */
export function titlesIn(rows: readonly SampleRow[]): number {
  const count = known.get(rows) ?? titleCount(linesOf(rows, []), false);
  known.set(rows, count);
  return count;
}
