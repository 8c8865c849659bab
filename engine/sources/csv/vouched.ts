import type { Dialect } from "./grammar.ts";

/**
 * A record whose only quotes are needless ones around its last cell is data, whatever it looks like.
 * No export writes its totals or units that way, and unmarshalling writes so the rows that could be taken for them.
 */
export function isVouchedFor(record: string, { delimiter, quote }: Pick<Dialect, "delimiter" | "quote">): boolean {
  const [before, last, after, ...more] = quote === "" ? [] : record.split(quote);
  return (
    after === "" && more.length === 0 && before.endsWith(delimiter) && !last.includes(delimiter) && !/\s/.test(last)
  );
}
