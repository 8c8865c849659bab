// XML Schema 1.0 takes its names from XML's fourth edition, which allows fewer characters than the fifth.
import edition from "xmlchars/xml/1.0/ed4.js";

export const NAME_START = new RegExp(`[${edition.LETTER}_:]`, "u");
export const NAME_CHARACTER = edition.NAME_CHAR_RE;

/** Whether it is an NCName. */
export function isNameWithoutColon(text: string): boolean {
  return edition.NAME_RE.test(text) && !text.includes(":");
}
