// What the types `xml` and `json` have in common.
import type { BadValue } from "../base/errors.ts";
import { notA } from "./spelling.ts";
import { codePointLength } from "./text.ts";

/** Many parsers stop at 256 levels, and the document around the cell needs some of those. */
export const MAX_MARKUP_DEPTH = 200;

/** The complaint about a cell, with the place in it. `offset` is an index into `text`. */
export function badMarkup(type: "xml" | "json", text: string, offset: number, cause: string, hint: string): BadValue {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  const character = `character ${codePointLength(lines[lines.length - 1]) + 1}`;
  const place = lines.length > 1 ? `${character} of its line ${lines.length}` : character;
  return notA(type, text, offset < text.length ? `at ${place}, ${cause}` : cause, hint);
}
