// A simple type as the keys of a field, and in words where a field has no key for it.
import { RE2JS } from "re2js";
import { SIMPLE_TYPES } from "../../schema/built-in.ts";
import type { Facets, SimpleType } from "../../schema/model.ts";
import { whyInvalid } from "../../schema/values/check.ts";
import { FIELD_TYPES, type FieldType, isNumberType, TYPES } from "../../values/types.ts";
import { describeCells } from "../pairing/cells.ts";
import type { SurveyedColumn } from "../starter/survey.ts";

interface FieldKeys {
  keys: Map<string, unknown>;
  notes: string[];
}

const MAX_CHOICES = 40;
const PLAIN_STRINGS = ["string", "normalizedString", "token", "anySimpleType"];
const LENGTHS = ["length", "minLength", "maxLength"] as const;
const BOUNDS = ["minInclusive", "maxInclusive", "minExclusive", "maxExclusive"] as const;

export function fieldKeysOf(declared: SimpleType, column: SurveyedColumn | undefined): FieldKeys {
  const suggestion = column?.suggestion;
  const fits = (type: FieldType): boolean =>
    type === suggestion?.type || (isNumberType(type) && isNumberType(suggestion?.type ?? "string"));
  const member = declared.members?.find((each) => suggestion?.type !== "string" && fits(fieldTypeOf(each)));
  const { facets, builtIn, variety, members, item } = member ?? declared;
  const scale = column && scaleFor(member ?? declared, column);
  const type = scale === undefined ? fieldTypeOf(member ?? declared) : "decimal";
  const keys = new Map<string, unknown>([["type", type]]);
  const notes: string[] = [];
  if (fits(type)) for (const [key, value] of Object.entries(suggestion ?? {})) if (key !== "type") keys.set(key, value);
  if (scale !== undefined) return { keys: keys.set("scale", scale), notes };
  if (type === "string" && column && isSpacedIban(declared, column)) keys.set("identifier", "iban");
  if (members) notes.push([...new Set(members.map(describe))].join(" or "));
  else if (item) notes.push(`a list of ${describe(item)}, with spaces between`);
  else if (type === "string" && !PLAIN_STRINGS.includes(builtIn)) notes.push(`xs:${builtIn}`);

  const choices = facets.enumeration?.filter((text) => text !== "" && !whyInvalid(declared, text)) ?? [];
  if (choices.length > 0) {
    if (choices.length <= MAX_CHOICES && (type === "string" || type === "integer")) keys.set("enum", choices);
    else
      notes.push(`one of ${choices.length} values, such as ${choices.slice(0, 5).join(", ")}; rowtree nodes lists all`);
    return { keys, notes };
  }
  const inherited = SIMPLE_TYPES.get(builtIn)?.facets;
  const own = facets.patterns.slice(inherited?.patterns.length).map((patterns) => patterns.join("|"));
  const pattern = variety === "atomic" && own.length === 1 ? toRe2(own[0]) : undefined;
  if (pattern) keys.set("pattern", pattern);
  else notes.push(...own.map((source) => `pattern ${source}`));
  const isText = variety === "atomic" && ["string", "anyURI"].includes((member ?? declared).primitive);
  for (const facet of [...LENGTHS, ...BOUNDS, "totalDigits", "fractionDigits"] as const) {
    const value = facets[facet];
    // The bounds of built-in types such as xs:int would only be noise, unless they are 0, 1 or -1.
    if (value === undefined || (value === inherited?.[facet] && !/^-?[01]$/.test(String(value)))) continue;
    const names = keysFor(facet, String(value), isText, isNumberType(type));
    for (const name of names) keys.set(name, String(Number(value)) === String(value) ? Number(value) : value);
    if (names.length === 0 && !(facet === "fractionDigits" && value === 0)) notes.push(`${facet} ${value}`);
  }
  if (keys.get("minLength") === 1 || keys.get("minLength") === 0) keys.delete("minLength");
  return { keys, notes };
}

/** For a decimal whose pattern demands some places, the fewest that hold every cell. At least two, as for money. */
function scaleFor(type: SimpleType, { suggestion, cells }: SurveyedColumn): number | undefined {
  if (type.primitive !== "decimal" || type.integer || !isNumberType(suggestion.type)) return undefined;
  if (fieldTypeOf(type) !== "string" || !whyInvalid(type, "1")) return undefined;
  const places = suggestion.type === "integer" ? [] : cells.map((cell) => /[.,](\d+)\D*$/.exec(cell)?.[1].length ?? 0);
  const needed = Math.max(2, ...places);
  return whyInvalid(type, (1).toFixed(Math.min(needed, 100))) ? undefined : needed;
}

/** People write an IBAN in groups of four, which a schema's pattern refuses. */
function isSpacedIban(type: SimpleType, { cells }: SurveyedColumn): boolean {
  const { shape, values } = describeCells(cells);
  return (
    shape === "iban" && values.some((text) => whyInvalid(type, text) && !whyInvalid(type, text.replaceAll(" ", "")))
  );
}

/** The field keys that say what a facet does. `fractionDigits` has none, because `scale` would pad every value. */
function keysFor(facet: keyof Facets, value: string, isText: boolean, isNumber: boolean): string[] {
  if (facet === "length") return isText ? ["minLength", "maxLength"] : [];
  if (facet === "minLength" || facet === "maxLength") return isText && value !== "0" ? [facet] : [];
  return facet.endsWith("Inclusive") && isNumber && /^-?\d+(\.\d+)?$/.test(value) ? [facet.slice(0, 3)] : [];
}

function fieldTypeOf({ primitive, integer, facets, builtIn }: SimpleType): FieldType {
  // A typed field would reformat the value, and could drop leading zeros that the pattern needs.
  if (facets.patterns.length > (SIMPLE_TYPES.get(builtIn)?.facets.patterns.length ?? 0)) return "string";
  const xsd = integer ? "integer" : primitive === "float" ? "double" : primitive;
  return FIELD_TYPES.find((type) => TYPES[type].xsd === xsd) ?? "string";
}

function describe({ builtIn, facets, members }: SimpleType): string {
  if (members) return members.map(describe).join(" or ");
  const count = facets.enumeration?.length ?? 0;
  if (count > MAX_CHOICES) return `one of ${count} values, which rowtree nodes lists`;
  return facets.enumeration?.map((text) => JSON.stringify(text)).join(" or ") ?? `xs:${builtIn}`;
}

/** The pattern, if it plainly means the same in RE2. Any other is left for the schema to check. */
function toRe2(source: string): string | undefined {
  const bare = source.replace(/\\[-\\|.?*+(){}[\]^nrtsSd]/g, "x");
  if (/\\|\$|(?<!\[)\^|\[[^\]]*\[/.test(bare)) return undefined;
  try {
    RE2JS.compile(source);
    return source;
  } catch {
    // Such as a repeat of more than 1000.
    return undefined;
  }
}
