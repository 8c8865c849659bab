import { BadValue, InputError } from "../base/errors.ts";
import type { Row } from "../store/row.ts";

/** What to do about a bad value in a row. Unless it throws, the work goes on without that row. */
export type Blame = (row: Row, fault: BadValue) => void;

export const EXCERPT_BYTES = 1000;

export function rowError(row: Row, fault: BadValue, hint: string | undefined = fault.hint): InputError {
  // The stand-in first row of a file with no rows has no line.
  const where = row.line > 0 ? { line: row.line, excerpt: row.original(EXCERPT_BYTES) } : {};
  return new InputError(fault.code, fault.message, { ...where, column: fault.column, hint });
}

export function failFile(row: Row, fault: BadValue): never {
  if (fault.fatal) throw rowError(row, fault);
  const setAside = "set errors.maxRejects to put such rows aside.";
  throw rowError(row, fault, fault.hint ? `${fault.hint} Or ${setAside}` : `Fix the cell, or ${setAside}`);
}

/** For a catch that handles bad values only. */
export function asBadValue(thrown: unknown): BadValue {
  if (thrown instanceof BadValue) return thrown;
  throw thrown;
}
