// The simple type of what one text or attribute can hold.

import { BadValue } from "../../base/errors.ts";
import type { FieldDefinition } from "../../language/definition.ts";
import type { Expr } from "../../plan/expr.ts";
import { slotOf, verbatimText } from "../../plan/expr.ts";
import { entryOf } from "../../plan/functions/table.ts";
import { TOTALS } from "../../plan/functions/totals.ts";
import type { Attribute, Text } from "../../plan/nodes.ts";
import type { Plan, PlannedField } from "../../plan/plan.ts";
import { compileField, NO_INPUT } from "../../values/field.ts";
import { attempt } from "../../values/spelling.ts";
import { TYPES } from "../../values/types.ts";
import { itemsOf, textOf } from "../../values/value.ts";
import { toSchemaPattern } from "./pattern.ts";

/** A built-in type, narrowed. */
export interface Restriction {
  base: string;
  facets: [name: string, value: string][];
  enumeration?: string[];
  /** Limits of the mapping that the type does not state. */
  notes: string[];
  /** The value is a list of these. */
  list: boolean;
}

/** A value fits one of the members or, where `empty` says so, is "". */
export interface Values {
  members: Restriction[];
  empty: boolean;
}

export const ONLY_EMPTY: Values = { members: [], empty: true };
export const ANY_TEXT: Values = { members: [builtIn("string")], empty: true };

/** Bounds that are spelled as XML Schema spells them. A time without an offset has no sure order against one with. */
const BOUNDS = new Map([
  ["integer", /^-?\d+$/],
  ["decimal", /^-?\d+(\.\d+)?$/],
  ["double", /^-?\d+(\.\d+)?(e-?\d+)?$/i],
  ["date", /^\d{4}-\d\d-\d\d$/],
  ["dateTime", /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(Z|[+-]\d\d:\d\d)$/],
]);

/** A quotient has up to 20 places, and libxml2 takes no decimal of more than 24 digits. */
const LONG_QUOTIENT: Restriction = {
  ...builtIn("string"),
  facets: [
    ["minLength", "25"],
    ["pattern", "-?[0-9]+\\.[0-9]+"],
  ],
  notes: ["A quotient can have more digits than some validators allow in an xs:decimal."],
};

function builtIn(base: string): Restriction {
  return { base, facets: [], notes: [], list: false };
}

export function valuesOf({ value }: Text | Attribute, empty: boolean, plan: Plan): Values {
  const text = verbatimText(value);
  if (text === "") return ONLY_EMPTY;
  if (text !== undefined) return { members: [{ ...builtIn("string"), enumeration: [text] }], empty };
  const { scalar, list } = value.type;
  const base = TYPES[scalar === "mixed" ? "string" : scalar].xsd;
  const field = fieldOf(value, plan);
  const member = field ? ofField(field, base, plan) : ofExpression(value, base);
  const isLong = base === "decimal" && !list && mayBeQuotient(value, plan);
  return { members: [{ ...member, list }, ...(isLong ? [LONG_QUOTIENT] : [])], empty };
}

/** The field that a value is, or is an item of, unless that passes on its cell's text unchecked. */
export function fieldOf(value: Expr, { fields, unique, references, definition }: Plan): FieldDefinition | undefined {
  const slot = slotOf(value.kind === "item" ? value.list : value);
  if (!slot || slot.index >= 0) return slot && fields[slot.index].definition;
  // A bare column can have the name of a field that reads another.
  const isId = unique.includes(slot) || references.some((reference) => reference.slot === slot);
  return isId ? definition.fields.find(({ name }) => name === slot.name) : undefined;
}

/** Whether a division can reach the value without being rounded. */
function mayBeQuotient(expr: Expr | undefined, plan: Plan): boolean {
  if (expr?.kind === "total") return mayBeQuotient(expr.total.argument, plan);
  if (expr?.kind === "item") return mayBeQuotient(expr.list, plan);
  if (expr?.kind === "slot") {
    const field: PlannedField | undefined = plan.fields[expr.slot.index];
    return field?.definition.scale === undefined && mayBeQuotient(field?.expr, plan);
  }
  if (expr?.kind !== "call" || expr.name === "round") return false;
  return expr.name === "/" || expr.args.slice(expr.name === "?:" ? 1 : 0).some((arg) => mayBeQuotient(arg, plan));
}

/** What any of them allows. */
export function unionOf(all: readonly Values[]): Values {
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
export function fixedOf({ members, empty }: Values): string | undefined {
  const [{ base, enumeration, list } = builtIn("")] = members;
  const isOne = members.length === 1 && !empty && base === "string" && !list && enumeration?.length === 1;
  return isOne ? enumeration[0] : undefined;
}

function ofExpression(expr: Expr, base: string): Restriction {
  if (expr.kind === "total") return builtIn(TOTALS[expr.total.name].xsd ?? base);
  if (expr.kind === "call" && expr.name !== "?:") return builtIn(entryOf(expr).xsd ?? base);
  const texts = (inner: Expr): (string | undefined)[] => {
    if (inner.kind === "call" && inner.name === "?:") return inner.args.slice(1).flatMap(texts);
    return [inner.kind === "constant" && inner.type.scalar === "string" ? inner.text : undefined];
  };
  const choices = texts(expr);
  const enumeration = [...new Set(choices.flatMap((text) => text || []))];
  return choices.includes(undefined) || enumeration.length === 0 ? builtIn(base) : { ...builtIn(base), enumeration };
}

function ofField(field: FieldDefinition, base: string, plan: Plan): Restriction {
  const result = builtIn(base);
  if (field.enum && base !== "boolean") {
    const computed = plan.fields.find(({ definition }) => definition === field)?.expr?.type;
    const reader = compileField(field, { ...NO_INPUT, computed });
    const values = [...field.enum.keys()].map((text) => attempt(() => reader.convert(text)));
    const texts = values.flatMap((value) => (value instanceof BadValue ? [] : itemsOf(value).map(textOf)));
    if (texts.length > 0) return { ...result, enumeration: [...new Set(texts)] };
  }
  const state = (key: keyof FieldDefinition, facet: string, value: string | number | undefined | false): void => {
    if (value !== undefined && value !== false) result.facets.push([facet, String(value)]);
    else if (field[key] !== undefined) result.notes.push(`The mapping also has ${key}: ${field[key]}`);
  };
  const longest = Math.min(field.maxLength ?? Infinity, field.truncate ?? Infinity);
  const isText = base === "string";
  state("minLength", "minLength", isText && Number(field.minLength) <= longest && field.minLength);
  state("maxLength", "maxLength", isText && longest < Infinity && longest);
  if (base === "decimal") state("scale", "fractionDigits", field.scale);
  const bound = (text: string | undefined): string | false => {
    const isOrdered = base !== "dateTime" || field.zone !== undefined;
    return text !== undefined && isOrdered && (BOUNDS.get(base)?.test(text) ?? false) && text;
  };
  state("min", "minInclusive", bound(field.min));
  state("max", "maxInclusive", bound(field.max));
  state("pattern", "pattern", field.pattern && toSchemaPattern(field.pattern));
  return result;
}
