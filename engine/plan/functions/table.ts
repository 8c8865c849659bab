// Every function and operator, by name. Totals have a table of their own, in totals.ts.

/** Those that a mapping can call. */
export const FUNCTIONS: ReadonlyMap<string, FunctionEntry> = new Map(
  Object.entries({
    ...TEXT_FUNCTIONS,
    coalesce: COALESCE,
    ...LIST_FUNCTIONS,
    ...NUMBER_FUNCTIONS,
    ...DATE_FUNCTIONS,
    lookup: LOOKUP,
    ...CONTEXT_FUNCTIONS,
  }),
);

export const OPERATORS: Readonly<Record<string, OperatorEntry>> = { ...ARITHMETIC, ...LOGIC };

const INTERNAL: Record<string, InternalEntry> = { spaced: SPACED, asText: AS_TEXT, itemIsText: ITEM_IS_TEXT };

export function entryOf({ name }: Call): InternalEntry {
  return FUNCTIONS.get(name) ?? OPERATORS[name] ?? INTERNAL[name];
}
