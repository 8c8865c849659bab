// The types that XML Schema itself defines.
import { XSD } from "../base/namespaces.ts";
import type { ComplexType, Facets, Primitive, SimpleType, Wildcard } from "./model.ts";
import { VALUE_SPACES } from "./values/value-spaces.ts";

const PRIMITIVES = (Object.keys(VALUE_SPACES) as Primitive[]).filter((name) => name !== "anySimpleType");

const signed = (bits: bigint): Partial<Facets> => ({
  minInclusive: String(-(2n ** (bits - 1n))),
  maxInclusive: String(2n ** (bits - 1n) - 1n),
});
const unsigned = (bits: bigint): Partial<Facets> => ({ maxInclusive: String(2n ** bits - 1n) });

const DERIVED: [name: string, base: string, facets?: Partial<Facets>][] = [
  ["normalizedString", "string", { whiteSpace: "replace" }],
  ["token", "normalizedString", { whiteSpace: "collapse" }],
  ["language", "token"],
  ["NMTOKEN", "token"],
  ["Name", "token"],
  ["NCName", "Name"],
  ["ID", "NCName"],
  ["IDREF", "NCName"],
  ["ENTITY", "NCName"],
  ["integer", "decimal"],
  ["nonPositiveInteger", "integer", { maxInclusive: "0" }],
  ["negativeInteger", "nonPositiveInteger", { maxInclusive: "-1" }],
  ["long", "integer", signed(64n)],
  ["int", "long", signed(32n)],
  ["short", "int", signed(16n)],
  ["byte", "short", signed(8n)],
  ["nonNegativeInteger", "integer", { minInclusive: "0" }],
  ["positiveInteger", "nonNegativeInteger", { minInclusive: "1" }],
  ["unsignedLong", "nonNegativeInteger", unsigned(64n)],
  ["unsignedInt", "unsignedLong", unsigned(32n)],
  ["unsignedShort", "unsignedInt", unsigned(16n)],
  ["unsignedByte", "unsignedShort", unsigned(8n)],
  ["dateTimeStamp", "dateTime", { patterns: [[String.raw`.*(Z|[+\-]\d\d:\d\d)`]] }],
  ["yearMonthDuration", "duration", { patterns: [["[^DT]*"]] }],
  ["dayTimeDuration", "duration", { patterns: [["[^YM]*(T.*)?"]] }],
];

export const ANY_SIMPLE_TYPE: SimpleType = {
  kind: "simple",
  name: { namespace: XSD, local: "anySimpleType" },
  variety: "atomic",
  primitive: "anySimpleType",
  builtIn: "anySimpleType",
  integer: false,
  facets: { whiteSpace: "preserve", patterns: [] },
};

const ANYTHING: Wildcard = { kind: "any", namespaces: [], except: true, process: "lax" };

export const ANY_TYPE: ComplexType = {
  kind: "complex",
  name: { namespace: XSD, local: "anyType" },
  derivation: "restriction",
  derived: [],
  abstract: false,
  block: [],
  attributes: [],
  anyAttribute: ANYTHING,
  particle: { min: 0, max: Infinity, term: ANYTHING },
  mixed: true,
};

/** An anonymous type that restricts `base` by these facets. */
export function restricted(base: SimpleType, facets: Partial<Facets> = {}): SimpleType {
  const patterns = [...base.facets.patterns, ...(facets.patterns ?? [])];
  return { ...base, name: undefined, documentation: undefined, base, facets: { ...base.facets, ...facets, patterns } };
}

export function listOf(item: SimpleType): SimpleType {
  return { ...restricted(ANY_SIMPLE_TYPE, { whiteSpace: "collapse" }), variety: "list", item };
}

function simpleTypes(): Map<string, SimpleType> {
  const types = new Map([["anySimpleType", ANY_SIMPLE_TYPE]]);
  const get = (local: string): SimpleType => types.get(local) as SimpleType;
  const add = (local: string, type: SimpleType): void => {
    const integer = type.integer || local === "integer";
    types.set(local, { ...type, name: { namespace: XSD, local }, builtIn: local, integer });
  };
  for (const primitive of PRIMITIVES) {
    const whiteSpace = primitive === "string" ? "preserve" : "collapse";
    add(primitive, { ...restricted(ANY_SIMPLE_TYPE, { whiteSpace }), primitive });
  }
  for (const [name, base, facets] of DERIVED) add(name, restricted(get(base), facets));
  for (const [name, item] of Object.entries({ NMTOKENS: "NMTOKEN", IDREFS: "IDREF", ENTITIES: "ENTITY" })) {
    add(name, { ...restricted(listOf(get(item)), { minLength: 1 }), base: ANY_SIMPLE_TYPE });
  }
  return types;
}

/** By local name. */
export const SIMPLE_TYPES: ReadonlyMap<string, SimpleType> = simpleTypes();
