import type { Dialect } from "./grammar.ts";

/**
 * A record is marked as data if its only quotes are needless ones around its last cell, as in `Total,"12"`.
 * Unmarshalling writes a row this way if it could be mistaken for totals or units. Exports do not.
 */
export function isMarkedAsData(record: string, { delimiter, quote }: Pick<Dialect, "delimiter" | "quote">): boolean {
  const [before, last, after, ...more] = quote === "" ? [] : record.split(quote);
  return (
    after === "" && more.length === 0 && before.endsWith(delimiter) && !last.includes(delimiter) && !/\s/.test(last)
  );
}
