// Finds the change to the mapping that would make a refused value valid. Each change is tried on the value, and
// named only if the schema then accepts it. Where none helps, the cell is at fault.

import { BadValue, quoted } from "../../base/errors.ts";
import { type Expr, slotOf, verbatimText } from "../../plan/expr.ts";
import { compileDateFormatter } from "../../values/date-format.ts";
import { Decimal } from "../../values/decimal.ts";
import { Moment, type MomentKind } from "../../values/moment.ts";
import { attempt, type Spelling } from "../../values/spelling.ts";
import { type FieldType, spellingOf } from "../../values/types.ts";
import { textOf, type Value } from "../../values/value.ts";
import type { SimpleType } from "../model.ts";

/** A change to the mapping. It has `keys`, a `rewrite`, or both. */
interface Change {
  /** Keys for the value's field, as in `scale: 2`. */
  keys?: string[];
  /** The template to write in place of an expression. */
  rewrite?: (expression: string) => string;
  /** For a value that has no field: the template that does what `keys` do. */
  rewriteWithoutField?: (expression: string) => string;
  /** What must hold for the change to be right, as in "it may be rounded". */
  proviso?: string;
}

type Accepts = (text: string) => boolean;

interface ReadingSettings {
  type: FieldType;
  accounting?: boolean;
}

const NUMBER_LOCALES = ["en-US", "de-DE", "fr-FR"];
const MAX_SCALE = 10;
const MAX_PADDED_WIDTH = 20;

const DATE_PATTERNS = [
  ...["yyyy-MM-dd", "yyyyMMdd", "dd.MM.yyyy", "dd/MM/yyyy", "dd-MM-yyyy", "ddMMyyyy", "yyyy/MM/dd", "yyyy.MM.dd"],
  ...["MM/dd/yyyy", "MM-dd-yyyy", "MMddyyyy", "dd.MM.yy", "dd/MM/yy", "dd-MM-yy", "dd-MMM-yyyy", "dd MMM yyyy"],
  ...["yyyy-MM", "MM/yyyy", "MM-yyyy", "yyyy", "yyMMdd", "yyyyMM", "--MM-dd"],
];
const TIME_PATTERNS = ["HH:mm:ss", "HH:mm", "HHmmss", "HHmm", "HH:mm:ss.SSS"];
/** The usual spellings, with those that keep more of the value first. */
const PATTERNS: Record<MomentKind, string[]> = {
  date: DATE_PATTERNS,
  time: TIME_PATTERNS,
  dateTime: [
    ...["yyyy-MM-dd'T'HH:mm:ssXXX", "yyyy-MM-dd'T'HH:mm:ss.SSSXXX", "yyyy-MM-dd'T'HH:mm:ssxxx"],
    ...["yyyy-MM-dd'T'HH:mm:ss", "yyyy-MM-dd'T'HH:mm:ss.SSS", "yyyy-MM-dd HH:mm:ss", "yyyy-MM-dd'T'HH:mm"],
    ...["yyyyMMddHHmmss", "yyyyMMddHHmm", "dd.MM.yyyy HH:mm:ss", "dd/MM/yyyy HH:mm:ss", "dd-MM-yyyy HH:mm:ss"],
    ...DATE_PATTERNS,
    ...TIME_PATTERNS,
  ],
};

const BOOLEAN_WORDS = ["1 0", "Y N", "J N", "S N", "O N", "T F", "yes no", "ja nein", "si no", "oui non", "true false"]
  .flatMap((pair) => [
    pair,
    pair.toUpperCase(),
    pair.toLowerCase(),
    pair.replace(/\b\w/g, (first) => first.toUpperCase()),
  ])
  .map((pair) => pair.split(" "));

/** The field keys that a text is tried with, each with locales that cover the usual spellings. */
const READINGS: { settings: ReadingSettings; locales: (string | undefined)[] }[] = [
  { settings: { type: "decimal" }, locales: NUMBER_LOCALES },
  { settings: { type: "date" }, locales: ["en-GB", "en-US"] },
  { settings: { type: "dateTime" }, locales: ["en-GB", "en-US"] },
  { settings: { type: "time" }, locales: [undefined] },
  { settings: { type: "boolean" }, locales: [undefined] },
  { settings: { type: "decimal", accounting: true }, locales: NUMBER_LOCALES },
];

// A file can have very many bad rows, so these are made once.
const formatters = new Map<string, (moment: Moment) => string>();
const spellings = new Map<string, Spelling>();

/** The hint for a `value` of `expr` that the type refuses. Undefined if no change to the mapping would help. */
export function adviceFor(expr: Expr, value: Value, type: SimpleType, accepts: Accepts): string | undefined {
  const change = typeof value === "string" ? changeOfText(value, type, accepts) : changeOfTyped(value, type, accepts);
  if (!change) return undefined;
  const { keys, rewrite, rewriteWithoutField, proviso } = change;
  const field = slotOf(expr.kind === "item" ? expr.list : expr)?.name;
  const expression = expressionOf(expr);
  const setKeys =
    keys &&
    `set { ${keys.join(", ")} } on ${field === undefined ? "a field that computes it" : `the field ${quoted(field)}`}`;
  const steps =
    field === undefined && rewriteWithoutField
      ? [`write ${rewriteWithoutField(expression)}`]
      : [setKeys, rewrite && `write ${rewrite(expression)}`];
  return `${proviso ? `If ${proviso}, change` : "Change"} the mapping: ${steps.filter(Boolean).join(", and ")}.`;
}

/** The value as an expression spells it. */
export function expressionOf(expr: Expr): string {
  const name = slotOf(expr)?.name;
  if (name !== undefined) return /^[A-Za-z_]\w*$/.test(name) ? name : `col(${JSON.stringify(name)})`;
  if (expr.kind === "template") return `concat(${expr.parts.map(expressionOf).join(", ")})`;
  if (expr.kind === "item") return 'col(".")';
  const text = verbatimText(expr);
  return text === undefined ? (expr.origin?.source ?? "…") : JSON.stringify(text);
}

function changeOfTyped(value: Value, type: SimpleType, accepts: Accepts): Change | undefined {
  if (value instanceof Moment) return changeOfMoment(value, type, accepts);
  if (value instanceof Decimal) return changeOfScale(value, accepts) ?? paddingOf(value, type, accepts);
  if (typeof value === "number") return Number.isFinite(value) ? changeOfDouble(value, accepts) : undefined;
  return typeof value === "boolean" ? changeOfBoolean(type, accepts) : undefined;
}

function changeOfBoolean({ facets: { enumeration } }: SimpleType, accepts: Accepts): Change | undefined {
  // A flag with one allowed value says no by being left out.
  const fromList =
    enumeration?.length === 1 ? [enumeration[0], ""] : enumeration && ["<code for yes>", "<code for no>"];
  const words = BOOLEAN_WORDS.find((pair) => pair.every(accepts)) ?? fromList;
  if (!words) return undefined;
  const [yes, no] = words.map((word) => JSON.stringify(word));
  return { rewrite: (expression) => `\${=${expression} ? ${yes} : ${no}}${words[1] ? "" : " with $empty: omit"}` };
}

/** The fewest places that keep the number, or else the most that the schema takes. */
function changeOfScale(number: Decimal, accepts: Accepts): Change | undefined {
  const fitting = Array.from({ length: MAX_SCALE + 1 }, (_, scale) => scale).filter((scale) =>
    accepts(number.round(scale).toString()),
  );
  const exact = fitting.find((scale) => number.round(scale).compare(number) === 0);
  const scale = exact ?? fitting.at(-1);
  if (scale === undefined) return undefined;
  const rewriteWithoutField = (expression: string): string => `\${=round(${expression}, ${scale})}`;
  const keys = ["type: decimal", `scale: ${scale}`];
  if (exact !== undefined) return { keys, rewriteWithoutField };
  return { keys: [...keys, "round: true"], rewriteWithoutField, proviso: "the number may be rounded" };
}

/** A code such as the postcode 04109 loses its zeros when it is read as a number. */
function paddingOf(number: Decimal, { primitive }: SimpleType, accepts: Accepts): Change | undefined {
  const digits = number.toString();
  if (primitive !== "string" || !/^\d+$/.test(digits)) return undefined;
  for (let width = digits.length + 1; width <= MAX_PADDED_WIDTH; width++) {
    if (!accepts(digits.padStart(width, "0"))) continue;
    const rewrite = (expression: string): string => `\${=pad(concat(${expression}, ""), ${width}, "0")}`;
    return { rewrite, proviso: "it is a code with zeros in front" };
  }
  return undefined;
}

/** A double may be written with an exponent, which a decimal never is. */
function changeOfDouble(number: number, accepts: Accepts): Change | undefined {
  const decimal = Decimal.parse(number.toLocaleString("en-US", { useGrouping: false, maximumFractionDigits: 20 }));
  if (decimal && accepts(decimal.toString())) return { keys: ["type: decimal"] };
  const change = decimal && changeOfScale(decimal, accepts);
  return change && { ...change, rewriteWithoutField: undefined };
}

function changeOfMoment(moment: Moment, type: SimpleType, accepts: Accepts): Change | undefined {
  const { kind, offset } = moment;
  const inUtc = moment.withOffset(0).toString();
  if (kind === "dateTime" && accepts(inUtc)) {
    if (offset !== null) return { rewrite: (expression) => `\${=inZone(${expression}, "UTC")}` };
    return { keys: ["zone: UTC"], proviso: "the times are in UTC" };
  }
  const day = moment.withOffset(null).toString();
  const midnight = ["T00:00:00", "T00:00:00Z"].find((time) => kind === "date" && accepts(day + time));
  if (midnight) return { rewrite: (expression) => `\${=format(${expression}, "yyyy-MM-dd")}${midnight}` };
  // Another spelling cures no bound. It might seem to, where the type also takes a shorter form such as a year.
  if (type.members?.some(({ primitive }) => primitive === kind)) return undefined;
  // xs:gYear would take 20260314 for a year.
  const spelled = type.primitive === "gYear" && kind !== "time" ? ["yyyy"] : PATTERNS[kind];
  const patterns = spelled.filter((pattern) => offset !== null || !/x$/i.test(pattern));
  const pattern = patterns.find((each) => accepts(formatted(moment, each)));
  if (pattern === undefined) return undefined;
  const rewrite = (expression: string): string => `\${=format(${expression}, "${pattern}")}`;
  const monthFirst = pattern.replace(/^dd(\W?)MM(?!M)/, "MM$1dd");
  const isOrderOpen = monthFirst !== pattern && accepts(formatted(moment, monthFirst));
  return { rewrite, proviso: isOrderOpen ? "the receiver wants the day first" : undefined };
}

function formatted(moment: Moment, pattern: string): string {
  const key = `${moment.kind} ${pattern}`;
  const formatter = formatters.get(key) ?? compileDateFormatter(pattern, moment.kind);
  formatters.set(key, formatter);
  return formatter(moment);
}

function changeOfText(text: string, type: SimpleType, accepts: Accepts): Change | undefined {
  const isCodeList = hasEnumeration(type) && type.primitive !== "decimal";
  return (
    cleaningOf(text, accepts) ??
    prefixOfName(text, type, accepts) ??
    (isCodeList ? undefined : changeOfType(text, type, accepts)) ??
    truncationOf(text, type, accepts) ??
    translationOf(text, type, accepts)
  );
}

function cleaningOf(text: string, accepts: Accepts): Change | undefined {
  const calling = (name: string, more = ""): Change => ({
    rewrite: (expression) => `\${=${name}(${expression}${more})}`,
  });
  const compact = text.replaceAll(" ", "");
  if (/^[A-Z]{2}\d\d[A-Z\d]{11,30}$/i.test(compact) && accepts(compact.toUpperCase()))
    return { keys: ["identifier: iban"] };
  if (text.endsWith("%") && accepts(text.slice(0, -1).trim())) return calling("replace", ', "%", ""');
  if (accepts(text.trim())) return calling("trim");
  // The spaces in a number or a sentence are not to be dropped like those in a code.
  if (/^(?=.*\d)[A-Z\d ]+$/.test(text) && accepts(compact)) return calling("replace", ', " ", ""');
  // This stands in for the transliteration, whose table is loaded only for a mapping that uses it.
  const ascii = text.replace(/\P{ASCII}/gu, (character) => (/\p{L}/u.test(character) ? "a" : "-"));
  if (accepts(ascii)) return { keys: ["latin: true"], rewriteWithoutField: calling("latin").rewrite };
  if (accepts(text.toUpperCase())) return calling("upper");
  return accepts(text.toLowerCase()) ? calling("lower") : undefined;
}

/** An xs:ID, like any XML name, may not start with a digit. */
function prefixOfName(text: string, { builtIn }: SimpleType, accepts: Accepts): Change | undefined {
  if (!["ID", "IDREF", "NCName", "Name"].includes(builtIn) || !accepts(`id-${text}`)) return undefined;
  return { rewrite: (expression) => `id-\${=${expression}}` };
}

/** For a cell that is passed on as text, though it spells a number, a date or a boolean. */
function changeOfType(text: string, type: SimpleType, accepts: Accepts): Change | undefined {
  for (const { settings, locales } of READINGS) {
    const value = locales.map((locale) => parsed(text, settings, locale)).find((each) => each !== undefined);
    if (value === undefined) continue;
    const keys = Object.entries(settings).map(([key, setting]) => `${key}: ${setting}`);
    if (accepts(textOf(value))) return { keys };
    const change = value instanceof Decimal ? changeOfScale(value, accepts) : changeOfTyped(value, type, accepts);
    if (change)
      return { ...change, keys: [...new Set([...keys, ...(change.keys ?? [])])], rewriteWithoutField: undefined };
  }
  return undefined;
}

function parsed(text: string, { type, accounting }: ReadingSettings, locale: string | undefined): Value | undefined {
  if (accounting && !/\p{Sc}|^\(.*\)$|-$/u.test(text)) return undefined;
  // A spelling of amounts keeps to the first currency that it reads, so each sign has its own.
  const key = `${type} ${locale} ${accounting && text.match(/\p{Sc}/u)}`;
  const spelling =
    spellings.get(key) ??
    spellingOf(type, { locale, accounting, samples: () => (accounting ? [text] : []), delimiter: "," });
  spellings.set(key, spelling);
  const value = attempt(() => spelling.parse(text.trim()));
  return value instanceof BadValue ? undefined : value;
}

function truncationOf(text: string, { facets, item }: SimpleType, accepts: Accepts): Change | undefined {
  // Some schemas limit a length in a pattern, as in \p{IsBasicLatin}{1,60}.
  const inPattern = facets.patterns.flat().map((pattern) => /\{[01],(\d+)\}\)?$/.exec(pattern)?.[1]);
  const length = facets.maxLength ?? Number(inPattern.findLast(Boolean));
  if (item || facets.enumeration || !(length > 0) || !accepts([...text].slice(0, length).join(""))) return undefined;
  const rewriteWithoutField = (expression: string): string => `\${=substring(${expression}, 1, ${length})}`;
  return { keys: [`truncate: ${length}`], rewriteWithoutField, proviso: "the text may be cut" };
}

/** For a word where the schema wants a code: one from a list, a boolean, or a few capitals as for a country. */
function translationOf(text: string, type: SimpleType, accepts: Accepts): Change | undefined {
  const takesShortCodes = type.facets.patterns.length > 0 && !/\d/.test(text) && (accepts("AA") || accepts("AAA"));
  const isCode = hasEnumeration(type) || type.primitive === "boolean" || (takesShortCodes && !accepts("AAAAAA"));
  if (!isCode) return undefined;
  const code = type.primitive === "boolean" ? "true or false" : "the code";
  return { keys: [`enum: { ${quoted(text)}: <${code}>, … }`], proviso: "the file has its own words for these values" };
}

function hasEnumeration({ facets, members = [] }: SimpleType): boolean {
  return facets.enumeration !== undefined || members.some(hasEnumeration);
}
