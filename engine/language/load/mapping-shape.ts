// Every setting of a mapping, with its shape. The loader checks against this, and the JSON Schema is made from it.
// Those of `input` are in input-shape.ts, and the `$` keys inside `document` in directive-table.ts.
import * as z from "zod/mini";
import { FORMATS } from "../../base/formats.ts";
import { IDENTIFIER_KINDS } from "../../values/identifiers.ts";
import { FIELD_TYPES } from "../../values/types.ts";
import { RECIPE } from "../recipes/shape.ts";
import { ERRORS } from "./errors.ts";
import { INPUT } from "./input-shape.ts";
import { SCHEMA } from "./schema-shape.ts";
import { described, flag, key, listOf, oneOrMore, text, whole, word } from "./shapes.ts";
import { SPLIT } from "./split.ts";

const fieldType = z.enum(FIELD_TYPES);

const column = z.union([whole(1), word, listOf(word)]);

const FIELD = z.strictObject({
  column: key(column, "A name, names to try in turn, or a position from 1."),
  expr: key(word, "Compute the value from other fields of the row."),
  optional: key(flag, "The column may be absent."),
  fill: key(z.enum(["down"]), "An empty cell takes the value above it."),
  default: key(text, "The text that an empty cell takes."),
  required: key(flag, "An empty value is a bad value."),
  split: key(word, "A separator: the value is a list."),
  adapter: key(word, "The name of a function that the application registered."),
  enum: key(z.union([listOf(text), z.record(text, text)]), "The allowed values, or a map from cell text to value."),
  loose: key(flag, "enum ignores case, accents, spaces and points."),
  type: key(fieldType, "The value's type; string by default."),
  locale: key(word, "How numbers and dates are spelled: a BCP 47 tag such as de-DE."),
  accounting: key(flag, "Read amounts with a currency sign or code, brackets, a trailing minus, or CR and DR."),
  currency: key(word, "With accounting: the one currency that cells may name, such as EUR or $."),
  negative: key(z.enum(["DR", "CR"]), "With accounting: which mark is a minus sign; DR by default."),
  percent: key(flag, "Read 19% as 19."),
  format: key(oneOrMore(word), "A Unicode date pattern such as dd.MM.yyyy, or excel, epoch or epochMillis."),
  zone: key(word, "The IANA zone of times without an offset."),
  scale: key(whole(0, 1000), "Digits after the point."),
  round: key(flag, "Round to the scale, half away from zero."),
  identifier: key(
    z.enum(IDENTIFIER_KINDS),
    "A standard number: drop spaces and punctuation, write capitals, and check its digits.",
  ),
  latin: key(flag, "Transliterate to ASCII."),
  truncate: key(whole(1), "Cut to this many code points, with a warning."),
  pattern: key(word, "An RE2 pattern that the whole value must match."),
  minLength: key(whole(0), "The fewest code points."),
  maxLength: key(whole(0), "The most code points."),
  min: key(word, "The least value."),
  max: key(word, "The greatest value."),
  hint: key(word, "What a message says to do about a value that enum, identifier, pattern or a limit refuses."),
  unique: key(flag, "The value is an ID that may not repeat."),
  ref: key(word, "The unique field in which the value must occur."),
});

const FIELDS = z.record(text, z.union([fieldType, FIELD]));

export const LOOKUP = z.strictObject({
  file: key(word, "A CSV file or a workbook, relative to this mapping."),
  sheet: key(z.union([whole(1), word]), "A sheet of that workbook or, without file, of the input."),
  member: key(word, "A file in that zip archive or, without file, in the input."),
  key: described(word, "The column whose values pick a row."),
  many: key(flag, "A key may have several rows, which $each: { lookup, key } walks."),
  fields: key(FIELDS, "With many: what the table's values are."),
  delimiter: INPUT.shape.delimiter,
  encoding: INPUT.shape.encoding,
  skip: key(whole(0), "Lines above the header."),
  skipLast: INPUT.shape.skipLast,
});

const output = z.strictObject({
  formats: key(oneOrMore(z.enum(FORMATS)), "What to write; xml by default."),
  indent: key(whole(0, 16), "Spaces per level; 2 by default. 0 writes no white space."),
  encoding: key(word, "The XML's encoding; UTF-8 by default."),
  declaration: key(flag, "Write the XML declaration. True by default."),
  standalone: key(
    z.union([flag, z.enum(["yes", "no", "true", "false"])]),
    'Add standalone="yes" or "no" to the declaration.',
  ),
  bom: key(flag, "Start the XML with a byte-order mark."),
  lineEnd: key(z.enum(["lf", "crlf"]), "What ends a line; lf by default."),
  emptyElements: key(z.enum(["self-closing", "pair"]), "Write an empty element as <a/>, the default, or as <a></a>."),
  prolog: key(text, "A DOCTYPE, comments or processing instructions to put before the root."),
  gzip: key(flag, "Compress the output."),
  split: key(SPLIT, "Write several complete documents."),
  json: key(
    z.strictObject({
      root: key(flag, "Keep the root element's name as the outer key."),
      wrappers: key(flag, "Keep an element whose only content is one repeated child."),
      attributePrefix: key(text, "What stands before an attribute's name."),
      textKey: key(word, "The key of an element's text, beside attributes or children."),
      names: key(z.enum(["xml", "original"]), "Whether the keys that * writes are XML names, or the header's own."),
      prefixes: key(flag, "Keep namespace prefixes and declarations."),
    }),
    "How JSON mirrors the XML.",
  ),
});

const RULES_FILE = z.strictObject({
  file: described(word, "A Schematron file."),
  phase: key(word, "The phase to run, in place of the file's default one."),
});

export const MAPPING = z.strictObject({
  $schema: key(text, "Where an editor finds this JSON Schema."),
  version: described(z.literal(1, { error: "1" }), "The version of the mapping language."),
  extends: key(word, "A mapping that this one is laid over: a file, or a recipe such as rowtree:sitemap@1."),
  columns: key(z.record(text, column), "For a recipe: the column that each of its inputs reads."),
  constants: key(z.record(text, text), "For a recipe: the value of each input that is the same in every row."),
  recipe: key(RECIPE, "Makes this mapping a recipe: what those that extend it must give."),
  input: key(INPUT, "How the file is written."),
  fields: key(FIELDS, "What the values are."),
  lookups: key(z.record(text, LOOKUP), "Tables for lookup(), $each and $from."),
  where: key(word, "Keep only the rows for which this expression is true."),
  namespaces: key(z.record(text, word), "URIs by prefix; default is the default namespace."),
  document: key(z.unknown(), "Where the values go."),
  schema: key(SCHEMA, "An XML Schema that the output must satisfy."),
  rules: key(
    z.union([word, RULES_FILE, z.array(z.union([word, RULES_FILE]))]),
    "Schematron files whose rules each document must satisfy.",
  ),
  output: key(output, "What is written."),
  errors: key(ERRORS, "What becomes of bad rows."),
});
