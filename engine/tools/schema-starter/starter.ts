// A commented mapping from a surveyed file to the document that a schema, or a sample, describes.

import type { InputSettings } from "../../sources/settings.ts";
import { pathOf } from "../nodes/paths.ts";
import { treeOf } from "../nodes/root.ts";
import { pairColumns } from "../pairing/pairing.ts";
import { errorLines, fieldLine, inputLines, OPENING_LINES } from "../starter/starter.ts";
import type { Survey } from "../starter/survey.ts";
import { yaml } from "../starter/yaml-text.ts";
import { commentLine, listComment } from "./comments.ts";
import { DocumentYaml, indented } from "./document.ts";
import { doubtLines, doubtsOf, type LostValues, lostValuesOf, misfitsOf, outsideRepeats } from "./doubts.ts";
import { nodesInSample } from "./examples.ts";
import { fieldOf, requiredIn } from "./fields.ts";
import { fieldNames, matchGeneratedNames, namespacesInValues, Prefixes, unusedFieldName } from "./names.ts";
import { flattenOutline, markGaps, type OutlineNode, outlineOf } from "./outline.ts";
import { decisionsFor, type Steering } from "./steering.ts";
import type { Target } from "./target.ts";

export interface Starter {
  text: string;
  /** The columns that it reads and the input lacks. */
  missing: string[];
  /** The input's columns that fit no node. */
  unused: string[];
  /** The input's columns that are left out because their node is in doubt. */
  doubtful: string[];
  /** How many values it keeps from the sample. */
  constants: number;
  lostValues: LostValues | undefined;
  /** What is wrong with the pairs that the user has made. */
  misfits: string[];
  /** The row element and its rivals, if they fit about equally. The first is the one in the mapping. */
  doubtfulRows: string[];
}

const LISTED_ROWS = 5;

export function starterFor(target: Target, survey: Survey, settings: InputSettings, steering: Steering = {}): Starter {
  const { schema, sample, otherRoots } = target;
  const { columns } = survey;
  const root = treeOf(target.root, schema);
  const decisions = decisionsFor(steering, root, target.prefixes, columns);
  const { documentKey } = decisions;
  const inSample = sample && nodesInSample(root, sample);
  const { placement, likelyRows, rivalRows } = pairColumns(root, columns, { ...decisions, inSample });
  const doubts = doubtsOf(placement);
  const outline = outlineOf(root, placement, sample, new Set([...doubts.values()].flat().map(({ node }) => node)));
  const allValues = flattenOutline(outline).filter(({ hasValue }) => hasValue);
  matchGeneratedNames(allValues, columns, (column) => doubts.has(column));
  if (steering.leavesGaps) markGaps(outline, placement.rowPath);
  const nodes = flattenOutline(outline).filter(({ isGap }) => !isGap);
  const values = allValues.filter(({ column }) => column || !steering.leavesGaps);
  const fields = fieldNames(values, columns);
  const prefixes = new Prefixes(nodes, target.prefixes, [
    ...target.inValues,
    ...namespacesInValues(nodes, target.prefixes),
  ]);
  const used = new Set(values.map(({ column }) => column));
  const leftOut = columns.filter((column) => !used.has(column));
  const doubtful = leftOut.filter((column) => doubts.has(column));
  const unused = leftOut.filter((column) => !doubts.has(column) && column !== documentKey).map(({ name }) => name);
  const lostValues = lostValuesOf(outsideRepeats(outline, placement.rowPath), columns, documentKey);
  const keyNode = documentKey && values.find(({ column }) => column === documentKey);
  const keyField = documentKey && (keyNode ? fields.get(keyNode) : unusedFieldName(documentKey, fields.values()));

  const required = new Set(schema ? requiredIn(outline) : []);
  const line = (node: OutlineNode): string =>
    fieldOf(node, fields.get(node) ?? "", required.has(node), placement, {
      hasSchema: schema !== undefined,
      omitsLimits: steering.omitsLimits,
    });
  const fieldLines = [
    ...(keyField && !keyNode ? [fieldLine(keyField, { column: documentKey.name, type: "string" }, "")] : []),
    ...values.filter((node) => node.column && node === values.find(({ column }) => column === node.column)).map(line),
    ...section(
      "  # No column fits these required nodes. Add the column, name another with column:, or write a constant below.",
      values.filter(({ column }) => !column).map(line),
    ),
  ];
  const doubtfulRows = placement.row && rivalRows.length > 0 ? [placement.row, ...rivalRows].map(pathOf) : [];
  const hasRows = placement.row !== undefined || nodes.some(({ inRows }) => inRows);
  const blocks = [
    OPENING_LINES,
    schema
      ? ["# Every value is checked against it. The path starts from this file's folder.", `schema: ${yaml(schema.uri)}`]
      : [],
    inputLines(survey, settings),
    [
      "# What the values are.",
      ...(fieldLines.length > 0 ? ["fields:", ...fieldLines] : ["fields: {}"]),
      ...section(
        '  # These columns are in doubt, and are not written. To place one, run init again with --map "COLUMN=PATH".',
        indented(doubtful.flatMap((column) => doubtLines(column, doubts.get(column) ?? []))),
      ),
      ...section(
        "  # These columns fit no node, and are not written:",
        indented(unused.map((name) => commentLine(`  ${name}`))),
      ),
    ],
    section(
      "namespaces:",
      [...prefixes.declared].map(([prefix, uri]) => `  ${yaml(prefix)}: ${yaml(uri)}`),
    ),
    [
      "# Where they go, in the order that is required.",
      ...(hasRows || documentKey ? [] : rowlessLines(likelyRows.slice(0, LISTED_ROWS).map(pathOf))),
      ...section(
        "# The element for each row is in doubt. The first of these is used; for another, run init again with --rows PATH:",
        doubtfulRows.map((path) => commentLine(`  ${path}`)),
      ),
      ...(lostValues
        ? listComment("A document has room for one value of each of these, which differ:", lostValues.columns)
        : []),
      ...(lostValues ? [commentLine(lostValues.advice)] : []),
      ...(otherRoots.length > 0 ? listComment("Other roots, for --root:", otherRoots) : []),
      "document:",
      ...indented(new DocumentYaml(placement, prefixes, fields).lines(outline)),
    ],
    keyField ? splitLines(keyField) : [],
    errorLines(survey),
  ];
  return {
    text: blocks.flatMap((lines) => (lines.length > 0 ? [`${lines.join("\n")}\n`] : [])).join("\n"),
    missing: values.flatMap((node) => (node.column ? [] : (fields.get(node) ?? []))),
    unused,
    doubtful: doubtful.map(({ name }) => name),
    constants: nodes.filter(({ constant }) => constant !== undefined).length,
    lostValues,
    misfits: misfitsOf(decisions.pairs ?? new Map()),
    doubtfulRows,
  };
}

function section(heading: string, lines: string[]): string[] {
  return lines.length > 0 ? [heading, ...lines] : [];
}

function rowlessLines(paths: readonly string[]): string[] {
  return [
    "# Nothing in it repeats for each row, so it holds the values of the first row.",
    ...section(
      "# If one of these should, run init again with --rows PATH:",
      paths.map((path) => commentLine(`  ${path}`)),
    ),
  ];
}

function splitLines(field: string): string[] {
  return [
    "# A document for each value, in a file that is named after it. Convert into a folder, with -o.",
    "output:",
    `  split: { by: ${yaml(field)}, name: ${yaml(`\${${field}}`)} }`,
  ];
}
