// Errors that name a row.
import { type BadValue, InputError } from "../base/errors.ts";
import type { Row } from "./row.ts";

const EXCERPT_BYTES = 1000;

export function excerptOf(row: Row): string {
  return row.original(EXCERPT_BYTES);
}

/** What to do about a bad value in a row. Unless it throws, the work goes on without that row. */
export type Blame = (row: Row, fault: BadValue) => void;

/** For a look at rows whose faults are reported elsewhere. */
export function ignoreFault(): void {}

export function rowError(row: Row, fault: BadValue, hint: string | undefined = fault.hint): InputError {
  // The stand-in first row of a file with no rows has no line.
  const where = row.line > 0 ? { line: row.line, excerpt: excerptOf(row) } : {};
  return new InputError(fault.code, fault.message, { ...where, column: fault.column, hint });
}

/** The error with which a bad value fails the file. */
export function fileError(row: Row, fault: BadValue): InputError {
  if (fault.fatal) return rowError(row, fault);
  const setAside = "set errors.maxRejects to put such rows aside.";
  return rowError(row, fault, fault.hint ? `${fault.hint} Or ${setAside}` : `Fix the cell, or ${setAside}`);
}

export function failFile(row: Row, fault: BadValue): never {
  throw fileError(row, fault);
}
