import type { Text } from "./nodes.ts";

/** Whether its value is written as XML markup, and not escaped. */
export function isMarkup({ value, cdata }: Text): boolean {
  return value.type.scalar === "xml" && !value.type.list && !cdata;
}
