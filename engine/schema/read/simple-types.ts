// Reads xs:simpleType, and the facets of any restriction.
import { quoted } from "../../base/errors.ts";
import { ANY_SIMPLE_TYPE, listOf, restricted } from "../built-in.ts";
import type { Facets, SimpleType } from "../model.ts";
import { XsdPattern } from "../values/pattern.ts";
import { BadPattern } from "../values/pattern-syntax.ts";
import { VALUE_SPACES, type ValueSpace } from "../values/value-spaces.ts";
import type { Components } from "./components.ts";
import { attribute, documentationOf, refuse, type SchemaNode, words } from "./schema-node.ts";
import type { SchemaSet } from "./schema-set.ts";

const COUNTS = ["length", "minLength", "maxLength", "totalDigits", "fractionDigits"] as const;
const BOUNDS = ["minInclusive", "maxInclusive", "minExclusive", "maxExclusive"] as const;
export const FACETS = [...COUNTS, ...BOUNDS, "enumeration", "pattern", "whiteSpace"];

export function readSimpleType(source: SchemaNode, components: Components): SimpleType {
  const { schemaSet } = components;
  const [body] = schemaSet.children(source, ["restriction", "list", "union"]);
  if (!body) refuse(source, "this xs:simpleType has no restriction, list or union");
  const { local } = body.node;
  const children = schemaSet.children(body, local === "restriction" ? ["simpleType", ...FACETS] : ["simpleType"]);
  const named = attribute(body, "base") ?? attribute(body, "itemType") ?? attribute(body, "memberTypes");
  const types = [
    ...words(named).map((name) => components.simpleType(body, name)),
    ...children.filter(({ node }) => node.local === "simpleType").map((child) => readSimpleType(child, components)),
  ];
  if (types.length === 0) refuse(body, `this xs:${local} names no type`);
  if (local === "union") return { ...restricted(ANY_SIMPLE_TYPE), variety: "union", members: types };
  return local === "list" ? listOf(types[0]) : withFacets(types[0], children, schemaSet);
}

export function withFacets(base: SimpleType, children: readonly SchemaNode[], schemaSet: SchemaSet): SimpleType {
  const facets: Partial<Facets> = {};
  const patterns: string[] = [];
  let understood = true;
  for (const child of children.filter(({ node }) => FACETS.includes(node.local))) {
    const { local } = child.node;
    const value = child.node.attributes.get("value") ?? refuse(child, `this xs:${local} has no value`);
    const trimmed = value.trim();
    const count = COUNTS.find((name) => name === local);
    const bound = BOUNDS.find((name) => name === local);
    const space: ValueSpace = VALUE_SPACES[base.primitive];
    if (local === "enumeration") {
      facets.enumeration ??= [];
      facets.enumeration.push(value);
      const meaning = documentationOf(child);
      if (meaning) facets.meanings = (facets.meanings ?? new Map()).set(value, meaning);
    } else if (local === "pattern") {
      patterns.push(value);
      understood &&= isUnderstood(value, child, schemaSet);
    } else if (count && /^\+?\d+$/.test(trimmed)) facets[count] = Number(trimmed);
    else if (bound && space.ordered && space.parse(trimmed) !== undefined) facets[bound] = trimmed;
    else if (local === "whiteSpace" && (trimmed === "preserve" || trimmed === "replace" || trimmed === "collapse")) {
      facets.whiteSpace = trimmed;
    } else
      schemaSet.warn(child, `xs:${local} with the value ${quoted(value)} is not understood for xs:${base.builtIn}`);
  }
  // The patterns of one restriction are alternatives. If one is not understood, the rest would refuse valid values.
  return restricted(base, understood && patterns.length > 0 ? { ...facets, patterns: [patterns] } : facets);
}

function isUnderstood(pattern: string, source: SchemaNode, schemaSet: SchemaSet): boolean {
  try {
    XsdPattern.check(pattern);
    return true;
  } catch (error) {
    if (!(error instanceof BadPattern)) throw error;
    schemaSet.warn(source, `the pattern ${quoted(pattern)} is not understood: ${error.message}`);
    return false;
  }
}
