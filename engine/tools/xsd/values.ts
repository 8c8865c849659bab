// The simple type of what one text or attribute can hold.
import { BadValue } from "../../base/errors.ts";
import type { FieldDefinition, Syntax } from "../../language/definition.ts";
import { itemsOf } from "../../plan/lists.ts";
import type { Attribute, Text } from "../../plan/tree.ts";
import { attempt } from "../../values/spelling.ts";
import { textOf } from "../../values/value.ts";
import type { Knowledge, Subject } from "./knowledge.ts";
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

const COUNTS = new Map([
  ["count", "nonNegativeInteger"],
  ["distinct", "nonNegativeInteger"],
  ["length", "nonNegativeInteger"],
  ["position", "positiveInteger"],
]);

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

export function valuesOf(node: Text | Attribute, empty: boolean, knowledge: Knowledge): Values {
  const { constant, type } = node.value;
  if (constant === "") return ONLY_EMPTY;
  if (constant !== undefined) return { members: [{ ...builtIn("string"), enumeration: [constant] }], empty };
  const base = type.scalar === "mixed" ? "string" : type.scalar === "base64" ? "base64Binary" : type.scalar;
  const subject = knowledge.subjectOf(node);
  const syntax = subject ? subject.field.expr?.syntax : knowledge.syntaxOf(node);
  const member = subject ? ofField(subject, base) : ofExpression(syntax, base);
  const divides = (inner: Syntax | undefined, seen: FieldDefinition[]): boolean => {
    if (inner?.kind === "binary")
      return inner.operator === "/" || divides(inner.left, seen) || divides(inner.right, seen);
    if (inner?.kind === "unary") return divides(inner.operand, seen);
    if (inner?.kind === "conditional") return divides(inner.whenTrue, seen) || divides(inner.whenFalse, seen);
    if (inner?.kind === "call") return inner.name !== "round" && inner.args.some((arg) => divides(arg, seen));
    const field = inner?.kind === "name" && knowledge.plan.definition.fields.find(({ name }) => name === inner.name);
    return (
      !!field && field.scale === undefined && !seen.includes(field) && divides(field.expr?.syntax, [...seen, field])
    );
  };
  const isLong = base === "decimal" && !type.list && subject?.field.scale === undefined && divides(syntax, []);
  return { members: [{ ...member, list: type.list }, ...(isLong ? [LONG_QUOTIENT] : [])], empty };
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

function ofExpression(syntax: Syntax | undefined, base: string): Restriction {
  if (syntax?.kind === "call") return builtIn(COUNTS.get(syntax.name) ?? base);
  const texts = (inner: Syntax | undefined): (string | undefined)[] => {
    if (inner?.kind === "conditional") return [inner.whenTrue, inner.whenFalse].flatMap(texts);
    return [inner?.kind === "text" ? inner.text : undefined];
  };
  const choices = texts(syntax);
  const enumeration = [...new Set(choices.flatMap((text) => text || []))];
  return choices.includes(undefined) || enumeration.length === 0 ? builtIn(base) : { ...builtIn(base), enumeration };
}

function ofField({ field, reader }: Subject, base: string): Restriction {
  const result = builtIn(base);
  if (field.enum && reader && base !== "boolean") {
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
