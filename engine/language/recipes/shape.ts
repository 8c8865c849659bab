// The top-level key `recipe`, with which a mapping says what those that extend it must give.
import * as z from "zod/mini";
import { described, key, listOf, text, word } from "../load/shapes.ts";

const NEED = z.strictObject({
  oneOf: key(listOf(word), "Inputs, of which at least one must be given."),
  allOf: key(listOf(word), "Inputs that must all be given."),
  if: key(z.record(text, word), "Only where these inputs have these constants; * is any column or constant."),
  why: key(word, "Who asks for it."),
});

export const RECIPE = z.strictObject({
  title: key(word, "What the recipe writes."),
  inputs: described(z.record(text, word), "The fields that take a column or a constant, each with what it holds."),
  needs: key(z.record(text, NEED), "Inputs that must be given, besides those whose field is required."),
  notCovered: key(z.record(text, word), "What the recipe does not do, by topic."),
});
