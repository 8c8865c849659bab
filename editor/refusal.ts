import { RowtreeError } from "../engine/base/errors.ts";

/** The error for an edit that the page cannot make. The mapping's text stays as it is. */
export function refusal(message: string, hint = "Make this change in the mapping's text."): RowtreeError {
  return new RowtreeError("mapping", "CANNOT_EDIT", message, { hint });
}
