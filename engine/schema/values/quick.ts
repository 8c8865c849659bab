// Tests that pass most good values with no string made. What they do not pass goes to the whole check.

import { byteLookup } from "../../base/byte-keys.ts";
import type { CellTest } from "../../base/bytes.ts";
import { countCodePoints } from "../../base/bytes.ts";
import { Decimal } from "../../values/decimal.ts";
import type { MomentKind } from "../../values/moment.ts";
import { Moment } from "../../values/moment.ts";
import type { Value } from "../../values/value.ts";
import type { Primitive, SimpleType } from "../model.ts";
import { BOUNDS, spellingOf, whyInvalid } from "./check.ts";
import { Pattern } from "./pattern.ts";

const SPACE = 0x20;

export function hasFacets({ facets }: SimpleType): boolean {
  return facets.patterns.length > 0 || Object.keys(facets).some((key) => key !== "patterns" && key !== "whiteSpace");
}

function isText({ variety, primitive }: SimpleType): boolean {
  return variety === "atomic" && (primitive === "string" || primitive === "anySimpleType");
}

export function takesAnyText(type: SimpleType): boolean {
  if (hasFacets(type) || spellingOf(type) !== undefined) return false;
  return type.item ? takesAnyText(type.item) : (type.members?.some(takesAnyText) ?? isText(type));
}

/** For a cell that is not empty. */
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
  const spelling = spellingOf(type);
  const patterns = [...type.facets.patterns, ...(spelling ? [[spelling]] : [])].map((each) => new Pattern(each));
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

function isCollapsed(bytes: Uint8Array, start: number, end: number): boolean {
  let previous = SPACE;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte < SPACE || (byte === SPACE && previous === SPACE)) return false;
    previous = byte;
  }
  return previous !== SPACE;
}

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
  const bounds = BOUNDS.flatMap(({ facet, holds }) => {
    const written = facets[facet];
    return written === undefined ? [] : [{ bound: Moment.parse(kind, written), holds }];
  });
  return (value) =>
    value instanceof Moment &&
    value.kind === kind &&
    // Offsets can leave the order in doubt, which the whole check settles.
    bounds.every(({ bound, holds }) => bound?.offset === null && value.offset === null && holds(value.compare(bound)));
}

function textTest({ facets }: SimpleType): (value: Value) => boolean {
  const { length, minLength = 0, maxLength = Infinity } = facets;
  // A character takes one or two of a string's units.
  const shortest = length === undefined ? minLength * 2 - 1 : Infinity;
  const patterns = facets.patterns.map((alternatives) => new Pattern(alternatives));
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
  const bounds = BOUNDS.flatMap(({ facet, holds }) => {
    const bound = Decimal.parse(facets[facet] ?? "");
    return bound ? [{ bound, holds }] : [];
  });
  return (value) => {
    if (!(value instanceof Decimal) || typeof value.units !== "number") return false;
    if (value.scale > maxScale || Math.abs(value.units) >= limit) return false;
    for (let i = 0; i < bounds.length; i++) if (!bounds[i].holds(value.compare(bounds[i].bound))) return false;
    return true;
  };
}
