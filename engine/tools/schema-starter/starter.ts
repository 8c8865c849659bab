// A commented mapping from a surveyed file to the document that a schema, or a sample, describes.

import type { Element, Schema } from "../../schema/model.ts";
import type { InputSettings } from "../../sources/settings.ts";
import { errorLines, fieldLine, inputLines, OPENING_LINES } from "../starter/starter.ts";
import type { Survey } from "../starter/survey.ts";
import { comment, listed, shortened, yaml } from "../starter/yaml-text.ts";
import { DocumentYaml, indented, isDeclaredNillable } from "./document.ts";
import { fieldKeysOf } from "./field-keys.ts";
import { fieldNames, matchGeneratedNames, namespacesInValues, Prefixes, shareAttributeColumns } from "./names.ts";
import { flattenOutline, type OutlineNode, outlineOf } from "./outline.ts";
import { type Placement, placeColumns } from "./placement.ts";
import { likelyRoots, rootNamed } from "./root.ts";
import { builtInType, SchemaNode } from "./schema-node.ts";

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

interface Starter {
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
  // The root's substitutes are left out, since --root can name one of them.
  const term = { ...target.root, substitutes: [] };
  const root = new SchemaNode({ min: 1, max: 1, term }, undefined, [...(schema?.elements.values() ?? [])]);
  const placement = placeColumns(root.declaration ? root : (root.content[0] ?? root), survey.columns);
  const outline = outlineOf(root, placement);
  const nodes = flattenOutline(outline);
  const values = nodes.filter(({ hasValue }) => hasValue);
  shareAttributeColumns(values);
  matchGeneratedNames(values, survey.columns);
  const fields = fieldNames(values, survey.columns);
  const prefixes = new Prefixes(nodes, target.prefixes, [
    ...target.inValues,
    ...namespacesInValues(nodes, target.prefixes),
  ]);
  const missing = values.flatMap((node) => (node.column ? [] : (fields.get(node) ?? [])));
  const used = new Set(values.map(({ column }) => column));
  const unused = survey.columns.filter((column) => !used.has(column)).map(({ name }) => name);
  const required = new Set(schema ? requiredIn(outline) : []);
  const line = (node: OutlineNode): string =>
    fieldOf(node, fields.get(node) ?? "", required.has(node), placement, target);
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
      ...values.filter((node) => node.column && node === values.find(({ column }) => column === node.column)).map(line),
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
      ...(placement.row || nodes.some(({ inRows }) => inRows)
        ? []
        : ["# Nothing in it repeats, so it holds the values of the first row."]),
      ...(otherRoots.length > 0 ? [`# Other roots, for --root: ${listed(otherRoots, ", ")}`] : []),
      "document:",
      ...indented(new DocumentYaml(placement, prefixes, fields).lines(outline)),
    ],
    errorLines(survey),
  ];
  const text = blocks.flatMap((lines) => (lines.length > 0 ? [`${lines.join("\n")}\n`] : [])).join("\n");
  return { text, missing, unused };
}

function requiredIn(node: OutlineNode): OutlineNode[] {
  return node.optional ? [] : [node, ...node.children.flatMap(requiredIn)];
}

function fieldOf(
  { schemaNode, column }: OutlineNode,
  name: string,
  isRequired: boolean,
  placement: Placement,
  target: Target,
): string {
  // A sample only suggests a type, so a column of text stays text.
  const isText = !target.schema && column?.example !== undefined && column.suggestion.type === "string";
  const type = (isText ? undefined : schemaNode.text) ?? builtInType("string");
  const { keys, notes } = fieldKeysOf(type, column);
  const isPerRow = placement.row !== undefined && schemaNode.path.includes(placement.row);
  // A value outside the repeats is read from the first row alone; the schema checks that one.
  const repeats = schemaNode.path.some((step) => placement.rowPath.includes(step) && step.repeats > 1);
  if (isRequired && repeats && !isDeclaredNillable(schemaNode)) keys.set("required", true);
  if (type.builtIn === "ID" && isPerRow) keys.set("unique", true);
  if (schemaNode.declaration?.default !== undefined) notes.push(`by default ${schemaNode.declaration.default}`);
  const sentence = schemaNode.documentation?.replace(/(?<=\w\w\.) .*/, "");
  const remarks = [...notes, ...(sentence ? [shortened(sentence, 80)] : [])];
  const source = column && column.name !== name ? column.name : undefined;
  return fieldLine(name, { column: source, ...Object.fromEntries(keys) }, remarks.join("; "));
}
