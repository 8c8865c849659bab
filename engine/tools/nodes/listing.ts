// Describes a schema's nodes in words.

import { SIMPLE_TYPES } from "../../schema/built-in.ts";
import type { SimpleType } from "../../schema/model.ts";
import { pathOf, stepOf } from "./paths.ts";
import type { SchemaNode } from "./schema-node.ts";

interface NodeDescription {
  name: string;
  /** As in `1`, `0..1` or `1..n`. */
  occurs: string;
  /** The type of its value with its limits, or "" if it has only elements and attributes. */
  type: string;
  allowedValues: readonly string[];
  documentation: string | undefined;
}

/** A longer list of values is shown whole only for the node that was asked for. */
const MAX_VALUES = 12;
const LENGTHS = ["length", "minLength", "maxLength", "totalDigits", "fractionDigits"] as const;
const FACETS = [...LENGTHS, "minInclusive", "maxInclusive", "minExclusive", "maxExclusive"] as const;

export function describeNode(node: SchemaNode): NodeDescription {
  const { min, max, text, type, declaration, isWildcard, kind } = node;
  const variant = type !== declaration?.type && type?.name ? ` with xsi:type ${type.name.local}` : "";
  const group = isWildcard ? "(any element)" : kind === "choice" ? "(one of)" : "(together)";
  const notes = [
    ...(text ? [describeType(text)] : []),
    ...(declaration?.fixed === undefined ? [] : [`always ${JSON.stringify(declaration.fixed)}`]),
    ...(declaration?.default === undefined ? [] : [`by default ${JSON.stringify(declaration.default)}`]),
    ...(declaration && "nillable" in declaration && declaration.nillable ? ["nillable"] : []),
  ];
  return {
    name: declaration && !isWildcard ? stepOf(node) + variant : group,
    occurs: min === max ? `${min}` : `${min}..${max === Infinity ? "n" : max}`,
    type: notes.join(", "),
    allowedValues: text ? valuesOf(text) : [],
    documentation: node.documentation ?? type?.documentation,
  };
}

/** The node, and what it holds in the schema's order. A name that ends in `/` holds more. */
export function branchLines(node: SchemaNode): string[] {
  return [...nodeLines(node, pathOf(node), Infinity), ...contentLines(node)];
}

export function nodeLines(node: SchemaNode, name: string | undefined, maxValues = MAX_VALUES): string[] {
  const description = describeNode(node);
  const { occurs, type, allowedValues, documentation } = description;
  const holdsMore = node.kind === "element" && node.members.length > 0;
  const hidden = allowedValues.length - maxValues;
  const rest = hidden > 0 ? ` and ${hidden} more, which the path ${pathOf(node)} lists` : "";
  return [
    [(name ?? description.name) + (holdsMore ? "/" : ""), occurs, type].filter(Boolean).join("  "),
    ...(allowedValues.length > 0 ? [`    = ${allowedValues.slice(0, maxValues).join(" | ")}${rest}`] : []),
    ...(documentation ? [`    # ${documentation}`] : []),
  ];
}

function contentLines(node: SchemaNode): string[] {
  // A wrapper around one element tells the reader nothing, so that element is opened too.
  const [only, ...others] = node.members;
  const isWrapper = only && others.length === 0 && node.path.every((step) => step.declaration !== only.declaration);
  const linesOf = (inner: SchemaNode): string[] => {
    const { declaration, kind, min, max, outer, content, isWildcard } = inner;
    if (isWildcard) return nodeLines(inner, undefined);
    if (declaration) return [...nodeLines(inner, undefined), ...(isWrapper ? contentLines(inner) : [])];
    if (content.length === 0) return [];
    const isPlain = kind === "sequence" && min === 1 && max === 1 && outer?.kind !== "choice";
    return isPlain ? content.flatMap(linesOf) : [...nodeLines(inner, undefined), ...indented(content.flatMap(linesOf))];
  };
  return indented(node.content.flatMap(linesOf));
}

function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

function valuesOf({ facets, members, item }: SimpleType): string[] {
  return facets.enumeration ?? (members ?? (item ? [item] : [])).flatMap(valuesOf);
}

function describeType({ builtIn, facets, members, item }: SimpleType): string {
  if (members) return [...new Set(members.map(describeType))].join(" or ");
  if (item) return `list of ${describeType(item)}`;
  const inherited = SIMPLE_TYPES.get(builtIn)?.facets;
  const limits = FACETS.filter((facet) => facets[facet] !== undefined && facets[facet] !== inherited?.[facet]);
  const patterns = facets.patterns.slice(inherited?.patterns.length).map((each) => `pattern ${each.join("|")}`);
  return [builtIn, ...limits.map((facet) => `${facet} ${facets[facet]}`), ...patterns].join(", ");
}
