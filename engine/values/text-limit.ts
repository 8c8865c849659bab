import { BadValue } from "../base/errors.ts";

/** Twice the default limit of a cell. Without it, `replace(x, "a", x)` would square the length of its cell. */
export const MAX_TEXT_LENGTH = 32 * 1024 * 1024;

/** Call it before a text is built, with the length that it would have in UTF-16 units. */
export function checkTextLength(length: number): void {
  if (length <= MAX_TEXT_LENGTH) return;
  const message = `a computed text would be longer than the limit of ${MAX_TEXT_LENGTH} characters`;
  const fault = new BadValue(message, "Shorten the cell, or the expression that repeats it.", "TEXT_TOO_LONG");
  // Like the limits of the input, it fails the file: setting such rows aside one by one could take hours.
  fault.fatal = true;
  throw fault;
}

export function joinTexts(texts: readonly string[], separator: string): string {
  checkTextLength(texts.reduce((length, text) => length + separator.length + text.length, -separator.length));
  return texts.join(separator);
}
