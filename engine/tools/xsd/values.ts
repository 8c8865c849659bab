// The simple type of what one text or attribute can hold.

import { BadValue } from "../../base/errors.ts";
import type { FieldDefinition } from "../../language/definition.ts";
import { type Expr, slotOf, verbatimText } from "../../plan/expr.ts";
import { entryOf } from "../../plan/functions/table.ts";
import { TOTALS } from "../../plan/functions/totals.ts";
import type { Attribute, Text } from "../../plan/nodes.ts";
import { type Plan, plannedFieldOf } from "../../plan/plan.ts";
import { compileField, NO_INPUT } from "../../values/field.ts";
import { Moment } from "../../values/moment.ts";
import { attempt } from "../../values/spelling.ts";
import { TYPES } from "../../values/types.ts";
import { itemsOf, textOf } from "../../values/value.ts";
import { toSchemaPattern } from "./pattern.ts";

/** A built-in type with facets. */
export interface Restriction {
  base: string;
  facets: [name: string, value: string][];
  enumeration?: string[];
  /** Limits of the mapping that no facet can express. They are written as comments. */
  notes: string[];
  /** The value is a list of these. */
  list: boolean;
}

/** A value fits one of the members or, where `empty` says so, is "". */
export interface AllowedValues {
  members: Restriction[];
  empty: boolean;
}

export const ONLY_EMPTY: AllowedValues = { members: [], empty: true };
/** What stands around a comment that has a line of its own. */
export const WHITE_SPACE: AllowedValues = {
  members: [{ ...unrestricted("string"), facets: [["pattern", "\\s+"]] }],
  empty: true,
};
export const ANY_TEXT: AllowedValues = { members: [unrestricted("string")], empty: true };

/**
 * By XML Schema type, the spellings of `min` and `max` that can be copied into a facet. A time needs an offset,
 * because XML Schema does not always order one without an offset against one with.
 */
const BOUND_SPELLINGS = new Map([
  ["integer", /^-?\d+$/],
  ["decimal", /^-?\d+(\.\d+)?$/],
  ["double", /^-?\d+(\.\d+)?(e-?\d+)?$/i],
  ["date", /^\d{4}-\d\d-\d\d$/],
  ["dateTime", /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(Z|[+-]\d\d:\d\d)$/],
]);

/** A quotient has up to 20 places, and libxml2 takes no decimal of more than 24 digits. */
const LONG_QUOTIENT: Restriction = {
  ...unrestricted("string"),
  facets: [
    ["minLength", "25"],
    ["pattern", "-?[0-9]+\\.[0-9]+"],
  ],
  notes: ["A quotient can have more digits than some validators allow in an xs:decimal."],
};

function unrestricted(base: string): Restriction {
  return { base, facets: [], notes: [], list: false };
}

export function allowedValuesOf(
  { value, isEmptyText }: Pick<Text | Attribute, "value" | "isEmptyText">,
  mayLackValue: boolean,
  plan: Plan,
): AllowedValues {
  const empty = mayLackValue || isEmptyText !== undefined;
  const text = verbatimText(value);
  if (text === "") return ONLY_EMPTY;
  if (text !== undefined) return { members: [{ ...unrestricted("string"), enumeration: [text] }], empty };
  const { scalar, list } = value.type;
  const base = TYPES[scalar === "mixed" ? "string" : scalar].xsd;
  const field = fieldOf(value, plan);
  const member = field ? restrictionOfField(field, base, plan) : restrictionOfExpression(value, base);
  const isLong = base === "decimal" && !list && mayBeQuotient(value, plan);
  return { members: [{ ...member, list }, ...(isLong ? [LONG_QUOTIENT] : [])], empty };
}

/** The field that a value, or its list, reads. Undefined for a field that neither changes nor checks its cell. */
export function fieldOf(value: Expr, plan: Plan): FieldDefinition | undefined {
  const { unique, references, definition } = plan;
  const slot = slotOf(value.kind === "item" ? value.list : value);
  if (!slot || slot.index >= 0) return slot && plannedFieldOf(slot, plan)?.definition;
  // The name alone does not identify the field, since a column may have the name of a field that reads another column.
  const isId = unique.includes(slot) || references.some((reference) => reference.slot === slot);
  return isId ? definition.fields.find(({ name }) => name === slot.name) : undefined;
}

/** Whether a division can reach the value without being rounded. */
function mayBeQuotient(expr: Expr | undefined, plan: Plan): boolean {
  if (expr?.kind === "total") return mayBeQuotient(expr.total.argument, plan);
  if (expr?.kind === "item") return mayBeQuotient(expr.list, plan);
  if (expr?.kind === "slot") {
    const field = plannedFieldOf(expr.slot, plan);
    return field?.definition.scale === undefined && mayBeQuotient(field?.expr, plan);
  }
  if (expr?.kind !== "call" || expr.name === "round") return false;
  return expr.name === "/" || expr.args.slice(expr.name === "?:" ? 1 : 0).some((arg) => mayBeQuotient(arg, plan));
}

/** What any of them allows. */
export function unionOf(all: readonly AllowedValues[]): AllowedValues {
  const members = new Map<string, Restriction>();
  for (const member of all.flatMap((values) => values.members)) {
    const key = JSON.stringify({ ...member, enumeration: member.enumeration && [] });
    const earlier = members.get(key)?.enumeration ?? [];
    members.set(key, {
      ...member,
      enumeration: member.enumeration && [...new Set([...earlier, ...member.enumeration])],
    });
  }
  const text = [...members.values()].find(isAnyText);
  return { members: text ? [text] : [...members.values()], empty: all.some((values) => values.empty) };
}

function isAnyText({ base, facets, enumeration, list }: Restriction): boolean {
  return base === "string" && facets.length === 0 && !enumeration && !list;
}

/** The one text that it allows, if there is only one. */
export function fixedOf({ members, empty }: AllowedValues): string | undefined {
  const [{ base, enumeration, list } = unrestricted("")] = members;
  const isOne = members.length === 1 && !empty && base === "string" && !list && enumeration?.length === 1;
  return isOne ? enumeration[0] : undefined;
}

function restrictionOfExpression(expr: Expr, base: string): Restriction {
  if (expr.kind === "total") return unrestricted(TOTALS[expr.total.name].xsd ?? base);
  if (expr.kind === "call" && expr.name !== "?:") return unrestricted(entryOf(expr).xsd ?? base);
  const texts = (inner: Expr): (string | undefined)[] => {
    if (inner.kind === "call" && inner.name === "?:") return inner.args.slice(1).flatMap(texts);
    return [inner.kind === "constant" && inner.type.scalar === "string" ? inner.text : undefined];
  };
  const choices = texts(expr);
  const enumeration = [...new Set(choices.flatMap((text) => text || []))];
  return choices.includes(undefined) || enumeration.length === 0
    ? unrestricted(base)
    : { ...unrestricted(base), enumeration };
}

function restrictionOfField(field: FieldDefinition, base: string, plan: Plan): Restriction {
  const result = unrestricted(base);
  if (field.enum && base !== "boolean") {
    const planned = [plan, ...plan.lookups.values()].flatMap(({ fields }) => fields);
    const computed = planned.find(({ definition }) => definition === field)?.expr?.type;
    const reader = compileField(field, { ...NO_INPUT, computed, namespaces: plan.definition.namespaces });
    const values = [...field.enum.keys()].map((text) => attempt(() => reader.convert(text)));
    const texts = values.flatMap((value) => (value instanceof BadValue ? [] : itemsOf(value).map(textOf)));
    if (texts.length > 0) return { ...result, enumeration: [...new Set(texts)] };
  }
  // A limit that cannot be a facet becomes a note.
  const addFacet = (key: keyof FieldDefinition, facet: string, value: string | number | undefined | false): void => {
    if (value !== undefined && value !== false) result.facets.push([facet, String(value)]);
    else if (field[key] !== undefined) result.notes.push(`The mapping also has ${key}: ${field[key]}`);
  };
  const longest = Math.min(field.maxLength ?? Infinity, field.truncate ?? Infinity);
  const isText = base === "string";
  addFacet("minLength", "minLength", isText && Number(field.minLength) <= longest && field.minLength);
  addFacet("maxLength", "maxLength", isText && longest < Infinity && longest);
  if (base === "decimal") addFacet("scale", "fractionDigits", field.scale);
  const bound = (text: string | undefined): string | false => {
    const isOrdered = base !== "dateTime" || field.zone !== undefined;
    return text !== undefined && isOrdered && (BOUND_SPELLINGS.get(base)?.test(text) ?? false) && text;
  };
  if (base === "date") {
    addFacet("min", "minExclusive", dayBeside(bound(field.min), -1));
    addFacet("max", "maxExclusive", dayBeside(bound(field.max), 1));
  } else {
    addFacet("min", "minInclusive", bound(field.min));
    addFacet("max", "maxInclusive", bound(field.max));
  }
  addFacet("pattern", "pattern", field.pattern && toSchemaPattern(field.pattern));
  return result;
}

/**
 * The day before or after a bound, in UTC. A field compares a date as it is shown, whatever its offset, but XML Schema
 * puts 2026-01-01+01:00 before 2026-01-01. No offset moves a date as far as the day beside it.
 */
function dayBeside(bound: string | false, days: number): string | false {
  const day = bound && attempt(() => Moment.parse("date", bound)?.addDays(days));
  return day instanceof Moment && day.withOffset(0).toString();
}
