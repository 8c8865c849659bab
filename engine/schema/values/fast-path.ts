// Fast tests for the common simple types, which run for every row and make no string.
// True means that the value is valid. False only means that `whyInvalid` in check.ts has to decide.

import { byteLookup } from "../../base/byte-keys.ts";
import { type CellTest, countCodePoints } from "../../base/bytes.ts";
import { Decimal } from "../../values/decimal.ts";
import { Moment, type MomentKind } from "../../values/moment.ts";
import type { Value } from "../../values/value.ts";
import type { Primitive, SimpleType } from "../model.ts";
import { BOUNDS, builtInPatternOf, whyInvalid } from "./check.ts";
import { XsdPattern } from "./pattern.ts";

const SPACE = 0x20;

export function hasFacets({ facets }: SimpleType): boolean {
  return facets.patterns.length > 0 || Object.keys(facets).some((key) => key !== "patterns" && key !== "whiteSpace");
}

function isText({ variety, primitive }: SimpleType): boolean {
  return variety === "atomic" && (primitive === "string" || primitive === "anySimpleType");
}

export function takesAnyText(type: SimpleType): boolean {
  if (hasFacets(type) || builtInPatternOf(type) !== undefined) return false;
  return type.item ? takesAnyText(type.item) : (type.members?.some(takesAnyText) ?? isText(type));
}

/** A test of the bytes of a cell that is not empty. Undefined if the type has none. */
export function cellTest(type: SimpleType): CellTest | undefined {
  const { enumeration, whiteSpace, length, minLength = length ?? 0, maxLength = length ?? Infinity } = type.facets;
  if (enumeration) {
    const find = byteLookup(enumeration.map((text): [string, boolean] => [text, whyInvalid(type, text) === undefined]));
    // A name's prefix must also be one that the mapping declares.
    return type.primitive === "QName" ? undefined : (bytes, start, end) => find(bytes, start, end) === true;
  }
  if (!isText(type) || (length !== undefined && (minLength !== length || maxLength !== length))) {
    return undefined;
  }
  const builtIn = builtInPatternOf(type);
  const patterns = [...type.facets.patterns, ...(builtIn ? [[builtIn]] : [])].map((each) => new XsdPattern(each));
  const preserves = whiteSpace === "preserve";
  return (bytes, start, end) => {
    if (!preserves && !isCollapsed(bytes, start, end)) return false;
    if (minLength > 1 || end - start > maxLength) {
      const count = countCodePoints(bytes, start, end);
      if (count < minLength || count > maxLength) return false;
    }
    for (let i = 0; i < patterns.length; i++) if (!patterns[i].matchesBytes(bytes, start, end)) return false;
    return true;
  };
}

/** Whether collapsing white space would leave the text as it is. */
function isCollapsed(bytes: Uint8Array, start: number, end: number): boolean {
  let previous = SPACE;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte < SPACE || (byte === SPACE && previous === SPACE)) return false;
    previous = byte;
  }
  return previous !== SPACE;
}

/** A test of a value that a field has parsed, or an expression has computed. */
export function valueTest(type: SimpleType): (value: Value) => boolean {
  const { primitive, facets, variety } = type;
  if (variety !== "atomic" || facets.enumeration) return () => false;
  if (isText(type) && facets.whiteSpace === "preserve") return textTest(type);
  if (primitive === "decimal" && facets.patterns.length === 0) return decimalTest(type);
  if (isMomentKind(primitive) && facets.patterns.length === 0) return momentTest(type, primitive);
  if (hasFacets(type)) return () => false;
  if (primitive === "boolean") return (value) => typeof value === "boolean";
  if (primitive === "double" || primitive === "float") {
    return (value) => typeof value === "number" || value instanceof Decimal;
  }
  return () => false;
}

function isMomentKind(primitive: Primitive): primitive is MomentKind {
  return primitive === "date" || primitive === "time" || primitive === "dateTime";
}

function momentTest({ facets }: SimpleType, kind: MomentKind): (value: Value) => boolean {
  const bounds = BOUNDS.flatMap(({ facet, accepts }) => {
    const written = facets[facet];
    return written === undefined ? [] : [{ bound: Moment.parse(kind, written), accepts }];
  });
  return (value) =>
    value instanceof Moment &&
    value.kind === kind &&
    // With a time zone offset on either side the order can be undefined, so that case is left to the full check.
    bounds.every(
      ({ bound, accepts }) => bound?.offset === null && value.offset === null && accepts(value.compare(bound)),
    );
}

function textTest({ facets }: SimpleType): (value: Value) => boolean {
  const { length, minLength = 0, maxLength = Infinity } = facets;
  // A character is one or two UTF-16 units, so this many units are sure to hold `minLength` characters.
  const shortest = length === undefined ? minLength * 2 - 1 : Infinity;
  const patterns = facets.patterns.map((alternatives) => new XsdPattern(alternatives));
  return (value) => {
    if (typeof value !== "string" || value.length < shortest || value.length > maxLength) return false;
    for (let i = 0; i < patterns.length; i++) if (!patterns[i].matches(value)) return false;
    return true;
  };
}

function decimalTest({ facets, integer }: SimpleType): (value: Value) => boolean {
  const { totalDigits = Infinity, fractionDigits = Infinity } = facets;
  const maxScale = integer ? 0 : Math.min(totalDigits, fractionDigits);
  const limit = 10 ** totalDigits;
  const bounds = BOUNDS.flatMap(({ facet, accepts }) => {
    const bound = Decimal.parse(facets[facet] ?? "");
    return bound ? [{ bound, accepts }] : [];
  });
  return (value) => {
    if (!(value instanceof Decimal) || typeof value.units !== "number") return false;
    if (value.scale > maxScale || Math.abs(value.units) >= limit) return false;
    for (let i = 0; i < bounds.length; i++) if (!bounds[i].accepts(value.compare(bounds[i].bound))) return false;
    return true;
  };
}
