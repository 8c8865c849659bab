// The shape of the key `schema`, which a mapping and the index of a split output both have.
import * as z from "zod/mini";
import { described, key, oneOrMore, word } from "./shapes.ts";

export const SCHEMA = z.union([
  word,
  z.strictObject({
    file: described(word, "An XML Schema file."),
    at: key(word, "The path from the root to the element that the schema describes, as in Envelope/Body/Invoice."),
    later: key(oneOrMore(word), "Required elements that are added after the conversion, such as Signature."),
  }),
]);
