// A commented mapping from a surveyed file to the document that a schema, or a sample, describes.

import type { Element, Schema } from "../../schema/model.ts";
import type { InputSettings } from "../../sources/settings.ts";
import { errorLines, fieldLine, inputLines, OPENING_LINES } from "../starter/starter.ts";
import type { Survey } from "../starter/survey.ts";
import { comment, listed, shortened, yaml } from "../starter/yaml-text.ts";
import { DocumentWriter, indented, isNillable } from "./document.ts";
import { fieldKeysOf } from "./field-keys.ts";
import { adoptColumns, fieldNames, namespacesInValues, Prefixes, shareUnits } from "./names.ts";
import { type Entry, entriesIn, outlineOf } from "./outline.ts";
import { type Placement, placeColumns } from "./placement.ts";
import { likelyRoots, rootNamed } from "./root.ts";
import { builtInType, Part } from "./tree.ts";

/** The document to be written. */
export interface Target {
  root: Element;
  /** The prefix that each namespace should have. */
  prefixes: ReadonlyMap<string, string>;
  /** The namespaces whose prefixes stand in fixed values. */
  inValues: string[];
  /** Absent for a sample, which proves neither a limit nor that a value is required. */
  schema?: Schema;
  otherRoots: string[];
}

export interface Starter {
  text: string;
  /** The columns that it reads and the input lacks. */
  missing: string[];
  /** The input's columns that fit no node. */
  unused: string[];
}

export function schemaTarget(schema: Schema, rootName: string | undefined, { columns }: Survey): Target {
  const [root, ...others] = rootName === undefined ? likelyRoots(schema, columns) : [rootNamed(schema, rootName)];
  return { root, schema, prefixes: schema.prefixes, inValues: [], otherRoots: others.map(({ name }) => name.local) };
}

export function starterFor(target: Target, survey: Survey, settings: InputSettings): Starter {
  const { schema, otherRoots } = target;
  // Another element in the root's place is for --root to ask for.
  const term = { ...target.root, substitutes: [] };
  const root = new Part({ min: 1, max: 1, term }, undefined, [...(schema?.elements.values() ?? [])]);
  const placement = placeColumns(root.declaration ? root : (root.parts[0] ?? root), survey.columns);
  const outline = outlineOf(root, placement);
  const entries = entriesIn(outline);
  const values = entries.filter(({ hasValue }) => hasValue);
  shareUnits(values);
  adoptColumns(values, survey.columns);
  const fields = fieldNames(values, survey.columns);
  const prefixes = new Prefixes(entries, target.prefixes, [
    ...target.inValues,
    ...namespacesInValues(entries, target.prefixes),
  ]);
  const missing = values.flatMap((entry) => (entry.column ? [] : (fields.get(entry) ?? [])));
  const used = new Set(values.map(({ column }) => column));
  const unused = survey.columns.filter((column) => !used.has(column)).map(({ name }) => name);
  const required = new Set(schema ? requiredIn(outline) : []);
  const line = (entry: Entry): string =>
    fieldOf(entry, fields.get(entry) ?? "", required.has(entry), placement, target);
  const section = (heading: string, lines: string[]): string[] => (lines.length > 0 ? [heading, ...lines] : []);
  const namespaces = [...prefixes.declared].map(([prefix, uri]) => `  ${yaml(prefix)}: ${yaml(uri)}`);
  const blocks = [
    OPENING_LINES,
    schema
      ? ["# Every value is checked against it. The path starts from this file's folder.", `schema: ${yaml(schema.uri)}`]
      : [],
    inputLines(survey, settings),
    [
      "# What the values are.",
      values.length > 0 ? "fields:" : "fields: {}",
      ...values
        .filter((entry) => entry.column && entry === values.find(({ column }) => column === entry.column))
        .map(line),
      ...section(
        "  # No column fits these required nodes. Add the column, name another with column:, or write a constant below.",
        values.filter(({ column }) => !column).map(line),
      ),
      ...section(
        "  # These columns fit no node by name, and are not written:",
        unused.map((name) => ` ${comment(`  ${name}`)}`),
      ),
    ],
    section("namespaces:", namespaces),
    [
      "# Where they go, in the order that is required.",
      ...(placement.row || entries.some(({ inRows }) => inRows)
        ? []
        : ["# Nothing in it repeats, so it holds the values of the first row."]),
      ...(otherRoots.length > 0 ? [`# Other roots, for --root: ${listed(otherRoots, ", ")}`] : []),
      "document:",
      ...indented(new DocumentWriter(placement, prefixes, fields).lines(outline)),
    ],
    errorLines(survey),
  ];
  const text = blocks.flatMap((lines) => (lines.length > 0 ? [`${lines.join("\n")}\n`] : [])).join("\n");
  return { text, missing, unused };
}

function requiredIn(entry: Entry): Entry[] {
  return entry.optional ? [] : [entry, ...entry.children.flatMap(requiredIn)];
}

function fieldOf(
  { part, column }: Entry,
  name: string,
  isRequired: boolean,
  placement: Placement,
  target: Target,
): string {
  // What a sample only suggests gives way to what the file holds.
  const isText = !target.schema && column?.example !== undefined && column.suggestion.type === "string";
  const type = (isText ? undefined : part.text) ?? builtInType("string");
  const { keys, notes } = fieldKeysOf(type, column);
  const isPerRow = placement.row !== undefined && part.path.includes(placement.row);
  // A value outside the repeats is read from the first row alone; the schema checks that one.
  const repeats = part.path.some((step) => placement.spine.includes(step) && step.repeats > 1);
  if (isRequired && repeats && !isNillable(part)) keys.set("required", true);
  if (type.builtIn === "ID" && isPerRow) keys.set("unique", true);
  if (part.declaration?.default !== undefined) notes.push(`by default ${part.declaration.default}`);
  const sentence = part.documentation?.replace(/(?<=\w\w\.) .*/, "");
  const remarks = [...notes, ...(sentence ? [shortened(sentence, 80)] : [])];
  const source = column && column.name !== name ? column.name : undefined;
  return fieldLine(name, { column: source, ...Object.fromEntries(keys) }, remarks.join("; "));
}
