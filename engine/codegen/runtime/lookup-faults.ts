// A bad value in a lookup's row is charged to the row of the input that joined it. Its message says where it stands.

import { asBadValue, BadValue, InputError, quoted } from "../../base/errors.ts";
import type { Row } from "../../store/row.ts";
import { rowError } from "../../store/row-errors.ts";
import type { Runtime } from "./runtime.ts";

/** Its message names the lookup's row already. */
class LookupFault extends BadValue {}

/** A LookupFault that a total or a running sum keeps until it is read. */
class KeptLookupFault extends InputError {
  readonly fault: LookupFault;

  constructor(fault: LookupFault) {
    super(fault.code, fault.message, { hint: fault.hint });
    this.fault = fault;
  }
}

export function placeInLookup(lookup: string, line: number | undefined, column?: string): string {
  return `in the lookup ${quoted(lookup)}${line ? `, line ${line}` : ""}${column ? `, column ${quoted(column)}` : ""}`;
}

/** What to throw on, in place of what was thrown while this row of a lookup was read or written. */
export function lookupFault(lookup: string, { line }: Pick<Row, "line">, thrown: unknown): BadValue | InputError {
  if (thrown instanceof KeptLookupFault) return thrown.fault;
  if (thrown instanceof LookupFault || thrown instanceof InputError) return thrown;
  const { message, hint, code, column, fatal } = asBadValue(thrown);
  return Object.assign(new LookupFault(`${placeInLookup(lookup, line, column)}: ${message}`, hint, code), { fatal });
}

/** For a bad value that is kept until something reads it. */
export function keptError({ lookup }: Runtime, row: Row, fault: BadValue): InputError {
  return lookup === undefined
    ? rowError(row, fault)
    : new KeptLookupFault(lookupFault(lookup, row, fault) as LookupFault);
}
