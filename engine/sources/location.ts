import { InputError } from "../base/errors.ts";
import type { Origin } from "./records.ts";

/** Adds the member and the sheet to the message of an input error, since its line counts in them and not in the file. */
export function locatedError(error: unknown, { member, sheet }: Origin = {}): unknown {
  if (!(error instanceof InputError) || error.uri !== undefined) return error;
  const places = [
    ...(member === undefined ? [] : [`in ${JSON.stringify(member)}`]),
    ...(sheet === undefined ? [] : [`sheet ${JSON.stringify(sheet)}`]),
    ...(sheet === undefined || error.line === undefined ? [] : [`row ${error.line}`]),
  ];
  if (places.length === 0) return error;
  return new InputError(error.code, `${error.message} (${places.join(", ")})`, { ...error, cause: error.cause });
}
