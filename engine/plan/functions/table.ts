// Every function and operator, by name. Totals have a table of their own, in totals.ts.

import type { Call } from "../expr.ts";
import { ASSERT } from "./assert.ts";
import { CELL_FUNCTIONS } from "./cells.ts";
import { CONTEXT_FUNCTIONS, ITEM_HAS_TYPE } from "./context.ts";
import { DATE_FUNCTIONS } from "./dates.ts";
import { IS_EMPTY_TEXT } from "./empty-text.ts";
import type { FunctionEntry, InternalEntry, OperatorEntry } from "./entry.ts";
import { LIST_FUNCTIONS, SPACED } from "./lists.ts";
import { AS_TEXT, COALESCE, LOGIC } from "./logic.ts";
import { LOOKUP } from "./lookup.ts";
import { MARKUP_CALLS } from "./markup.ts";
import { NEIGHBOUR_FUNCTIONS } from "./neighbours.ts";
import { ARITHMETIC, NUMBER_FUNCTIONS } from "./numbers.ts";
import { TEXT_FUNCTIONS } from "./text.ts";
import { URL_DECODE, URL_FUNCTION } from "./url.ts";

/** Those that a mapping can call. */
export const FUNCTIONS: ReadonlyMap<string, FunctionEntry> = new Map(
  Object.entries({
    ...TEXT_FUNCTIONS,
    url: URL_FUNCTION,
    urlDecode: URL_DECODE,
    coalesce: COALESCE,
    assert: ASSERT,
    ...CELL_FUNCTIONS,
    ...LIST_FUNCTIONS,
    ...NUMBER_FUNCTIONS,
    ...DATE_FUNCTIONS,
    lookup: LOOKUP,
    ...CONTEXT_FUNCTIONS,
    ...NEIGHBOUR_FUNCTIONS,
  }),
);

export const OPERATORS: Readonly<Record<string, OperatorEntry>> = { ...ARITHMETIC, ...LOGIC };

const INTERNAL: Record<string, InternalEntry> = {
  ...MARKUP_CALLS,
  spaced: SPACED,
  asText: AS_TEXT,
  itemHasType: ITEM_HAS_TYPE,
  isEmptyText: IS_EMPTY_TEXT,
};

export function entryOf({ name }: Call): InternalEntry {
  return FUNCTIONS.get(name) ?? OPERATORS[name] ?? INTERNAL[name];
}
