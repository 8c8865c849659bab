// Whether a text is a value of a simple type, and if not, which rule it breaks.
import { quoted, shortList } from "../../base/errors.ts";
import type { Decimal } from "../../values/decimal.ts";
import type { Facets, SimpleType } from "../model.ts";
import { XsdPattern } from "./pattern.ts";
import { VALUE_SPACES, type ValueSpace } from "./value-spaces.ts";

/** Returns the end of a sentence that starts with the value, such as "has 40 characters, more than 35 (maxLength)". */
type Checker = (text: string) => string | undefined;

type Rule = (value: unknown, text: string) => string | undefined;

const NC_NAME = String.raw`[\i-[:]][\c-[:]]*`;
const BUILT_IN_PATTERNS = new Map(
  Object.entries({
    language: "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
    NMTOKEN: String.raw`\c+`,
    Name: String.raw`\i\c*`,
    NCName: NC_NAME,
    ID: NC_NAME,
    IDREF: NC_NAME,
    ENTITY: NC_NAME,
  }),
);
const LISTED_VALUES = 12;
const checkers = new WeakMap<SimpleType, Checker>();

/** Describes the rule of `type` that the text breaks. Undefined if the text is valid. */
export function whyInvalid(type: SimpleType, text: string): string | undefined {
  return checkerOf(type)(text);
}

function checkerOf(type: SimpleType): Checker {
  const checker = checkers.get(type) ?? makeChecker(type);
  checkers.set(type, checker);
  return checker;
}

/** The pattern by which a built-in type, such as xs:integer or xs:NCName, restricts its primitive type. */
export function builtInPatternOf({ integer, builtIn }: SimpleType): string | undefined {
  if (integer) return builtIn.startsWith("unsigned") ? "[0-9]+" : String.raw`[+\-]?[0-9]+`;
  return BUILT_IN_PATTERNS.get(builtIn);
}

/** Whether two texts are the same value, as `1.0` and `1` do for a decimal. */
export function isSameValue(type: SimpleType, a: string, b: string): boolean {
  const space = spaceOf(type);
  const [first, second] = [a, b].map((text) => space.parse(normalized(text, type.facets.whiteSpace)));
  return first !== undefined && second !== undefined && isEqual(space, first, second);
}

function normalized(text: string, whiteSpace: Facets["whiteSpace"]): string {
  if (whiteSpace === "preserve" || !/[\t\n\r]|^ | $| {2}/.test(text)) return text;
  return whiteSpace === "replace"
    ? text.replace(/[\t\n\r]/g, " ")
    : text.replace(/[ \t\n\r]+/g, " ").replace(/^ | $/g, "");
}

function isEqual(space: ValueSpace, a: unknown, b: unknown): boolean {
  return space.compare ? space.compare(a, b) === 0 : a === b;
}

function spaceOf({ item, members, primitive }: SimpleType): ValueSpace {
  if (item) {
    const lists: ValueSpace<string[]> = {
      parse: (text) => (text === "" ? [] : text.split(" ")),
      compare: (a, b) =>
        a.length === b.length && a.every((each, at) => isSameValue(item, each, b[at])) ? 0 : Number.NaN,
      length: (items) => items.length,
    };
    return lists;
  }
  if (!members) return VALUE_SPACES[primitive];
  const unions: ValueSpace<{ member: SimpleType; text: string }> = {
    parse(text) {
      const member = members.find((each) => whyInvalid(each, text) === undefined);
      return member && { member, text };
    },
    compare: (a, b) =>
      a.member.primitive === b.member.primitive && isSameValue(a.member, a.text, b.text) ? 0 : Number.NaN,
  };
  return unions;
}

function makeChecker(type: SimpleType): Checker {
  const space = spaceOf(type);
  const builtIn = builtInPatternOf(type);
  const pattern = builtIn === undefined ? undefined : new XsdPattern([builtIn]);
  const malformed = `is not ${describe(type)}`;
  const rules = [
    ...itemRules(type),
    ...enumerationRules(type, space),
    ...lengthRules(type, space),
    ...boundRules(type.facets, space),
    ...(type.primitive === "decimal" ? digitRules(type.facets) : []),
    ...type.facets.patterns.map(patternRule),
  ];
  return (raw) => {
    const text = normalized(raw, type.facets.whiteSpace);
    const value = pattern && !pattern.matches(text) ? undefined : space.parse(text);
    if (value === undefined) return malformed;
    for (const rule of rules) {
      const broken = rule(value, text);
      if (broken) return broken;
    }
    return undefined;
  };
}

function describe({ members, builtIn, item, facets }: SimpleType): string {
  if (facets.enumeration && members === undefined) return `one of ${listed(facets.enumeration)}`;
  if (members) return members.map(describe).join(" or ");
  return item ? "a list" : `a valid xs:${builtIn}`;
}

/** Whether `whyInvalid` can cut the list of its values short. */
export function hasLongEnumeration({ facets: { enumeration = [] }, members = [], item }: SimpleType): boolean {
  return enumeration.length > LISTED_VALUES || (item ? [item] : members).some(hasLongEnumeration);
}

function listed(values: readonly string[]): string {
  return shortList(values.map(quoted), LISTED_VALUES);
}

function itemRules({ item }: SimpleType): Rule[] {
  if (!item) return [];
  const check = checkerOf(item);
  return [
    (items) => {
      const bad = (items as string[]).find(check);
      return bad && `has the item ${quoted(bad)}, which ${check(bad)}`;
    },
  ];
}

function enumerationRules({ facets: { enumeration, whiteSpace } }: SimpleType, space: ValueSpace): Rule[] {
  if (!enumeration) return [];
  const values = new Set(enumeration.map((text) => space.parse(normalized(text, whiteSpace))));
  values.delete(undefined);
  const allowed = [...values];
  const has = (value: unknown): boolean =>
    space.compare ? allowed.some((each) => isEqual(space, each, value)) : values.has(value);
  const broken = `is not one of ${listed(enumeration)} (enumeration)`;
  return [(value) => (has(value) ? undefined : broken)];
}

function lengthRules({ facets, item, primitive }: SimpleType, { length: measure }: ValueSpace): Rule[] {
  const { length, minLength = 0, maxLength = Infinity } = facets;
  if (!measure || (length === undefined && minLength === 0 && maxLength === Infinity)) return [];
  const unit = item ? "item" : primitive.endsWith("Binary") ? "byte" : "character";
  return [
    (value) => {
      const count = measure(value);
      const has = (rule: string): string => `has ${count} ${unit}${count === 1 ? "" : "s"}, ${rule}`;
      if (length !== undefined && count !== length) return has(`not ${length} (length)`);
      if (count < minLength) return has(`fewer than ${minLength} (minLength)`);
      return count > maxLength ? has(`more than ${maxLength} (maxLength)`) : undefined;
    },
  ];
}

export const BOUNDS = [
  { facet: "minInclusive", words: "at least", accepts: (order: number) => order >= 0 },
  { facet: "minExclusive", words: "more than", accepts: (order: number) => order > 0 },
  { facet: "maxInclusive", words: "at most", accepts: (order: number) => order <= 0 },
  { facet: "maxExclusive", words: "less than", accepts: (order: number) => order < 0 },
] as const;

function boundRules(facets: Facets, { parse, compare }: ValueSpace): Rule[] {
  return BOUNDS.flatMap(({ facet, words, accepts }): Rule[] => {
    const written = facets[facet];
    if (written === undefined || !compare) return [];
    const bound = parse(written);
    return [(value) => (accepts(compare(value, bound)) ? undefined : `is not ${words} ${written} (${facet})`)];
  });
}

function digitRules({ totalDigits = Infinity, fractionDigits = Infinity }: Facets): Rule[] {
  if (totalDigits === Infinity && fractionDigits === Infinity) return [];
  return [
    (value) => {
      const { units, scale } = (value as Decimal).normalized().abs();
      if (scale > fractionDigits) return `has more than ${fractionDigits} digits after the point (fractionDigits)`;
      const digits = Math.max(String(units).length, scale);
      return digits > totalDigits ? `has more than ${totalDigits} digits (totalDigits)` : undefined;
    },
  ];
}

function patternRule(alternatives: readonly string[]): Rule {
  const pattern = new XsdPattern(alternatives);
  const broken = `does not match ${alternatives.join(" or ")} (pattern)`;
  return (_, text) => (pattern.matches(text) ? undefined : broken);
}
