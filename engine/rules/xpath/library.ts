// The functions that `rewrite.ts` puts in place of fontoxpath's own, where those are inexact, wrong or missing.
// A function in JavaScript cannot see the XPath type of a number, so functions in XQuery choose by type and call it.

import { randomUUID } from "node:crypto";
import fontoxpath from "fontoxpath";
import { elementsNamed } from "./element-index.ts";
import { formatNumber } from "./format-number.ts";
import * as numbers from "./numbers.ts";
import { matches, replace, tokenize } from "./regex.ts";

/** fontoxpath registers functions for the whole process, where another copy of rowtree may register its own. */
const COPY = randomUUID();
/** The namespace of the functions in XQuery. */
export const LIBRARY = `urn:rowtree:library:${COPY}`;
/** The namespace of the functions in JavaScript. */
export const NATIVE = `urn:rowtree:native:${COPY}`;

/** The most integers in `a to b`. More could exhaust the memory before the time limit is reached. */
const MAX_RANGE = 1_000_000;

/** By their names in XQueryX. */
export const ARITHMETIC = { addOp: "+", subtractOp: "-", multiplyOp: "*", divOp: "div", idivOp: "idiv", modOp: "mod" };
export const GENERAL_COMPARISONS = {
  equalOp: "=",
  notEqualOp: "!=",
  lessThanOp: "<",
  lessThanOrEqualOp: "<=",
  greaterThanOp: ">",
  greaterThanOrEqualOp: ">=",
};
export const VALUE_COMPARISONS = { eqOp: "eq", neOp: "ne", ltOp: "lt", leOp: "le", gtOp: "gt", geOp: "ge" };

export function normalizeSpace(text: string | null): string {
  return (text ?? "").replace(/[ \t\n\r]+/g, " ").replace(/^ | $/g, "");
}

const [ITEM, TEXT, OPTIONAL_TEXT, INTEGER] = ["item()", "xs:string", "xs:string?", "xs:integer"];

function define(localName: string, parameters: string[], result: string, run: (...args: never[]) => unknown): void {
  fontoxpath.registerCustomXPathFunction({ namespaceURI: NATIVE, localName }, parameters, result, (_, ...args) =>
    run(...(args as never[])),
  );
}

define("calculate", [TEXT, ITEM, ITEM], ITEM, numbers.calculate);
define("compare", [ITEM, ITEM], INTEGER, numbers.compare);
define("sum", ["item()*"], ITEM, numbers.sum);
define("extreme", ["item()*", INTEGER], ITEM, numbers.extreme);
define("abs", [ITEM], ITEM, numbers.abs);
define("round", [TEXT, ITEM, INTEGER], ITEM, numbers.round);
define("round-double", [TEXT, "xs:double", INTEGER], "xs:double", numbers.roundDouble);
define("of-double", ["xs:double"], ITEM, numbers.ofDouble);
define("parse", [TEXT, TEXT], ITEM, numbers.parse);
define("is-spelled-as", [TEXT, TEXT], "xs:boolean", numbers.isSpelledAs);
define("normalize-space", [OPTIONAL_TEXT], TEXT, normalizeSpace);
define("tokenize", [OPTIONAL_TEXT], "xs:string*", (text: string | null) => tokenize(normalizeSpace(text), " "));
for (const flags of [[], [TEXT]]) {
  define("matches", [OPTIONAL_TEXT, TEXT, ...flags], "xs:boolean", matches);
  define("replace", [OPTIONAL_TEXT, TEXT, TEXT, ...flags], TEXT, replace);
  define("tokenize", [OPTIONAL_TEXT, TEXT, ...flags], "xs:string*", tokenize);
  define("normalize-unicode", [OPTIONAL_TEXT, ...flags], TEXT, (text: string | null, form: string = "NFC") =>
    form.trim() ? (text ?? "").normalize(form.trim().toUpperCase()) : (text ?? ""),
  );
}
define("format-number", ["item()?", TEXT], TEXT, formatNumber);
define("string-to-codepoints", [OPTIONAL_TEXT], "xs:integer*", (text: string | null) =>
  [...(text ?? "")].map((character) => character.codePointAt(0)),
);
define("has-real-day", [TEXT], "xs:boolean", (text: string) => {
  const [, year, month, day] = (/^\s*-?(\d+)-(\d\d)-(\d\d)/.exec(text) ?? []).map(Number);
  // The calendar repeats every 400 years.
  return !(day > new Date(Date.UTC(2000 + (year % 400), month, 0)).getUTCDate());
});
define("fail", [TEXT], ITEM, (message: string) => {
  throw new Error(message);
});
fontoxpath.registerCustomXPathFunction(
  { namespaceURI: NATIVE, localName: "document" },
  [],
  "node()",
  ({ currentContext }) => currentContext,
);
fontoxpath.registerCustomXPathFunction(
  { namespaceURI: NATIVE, localName: "elements-named" },
  [TEXT],
  "node()*",
  ({ currentContext }, key) => elementsNamed(currentContext, key),
);

/** The type of a long decimal (see numbers.ts). It can hold digits, and no rule gets such a value otherwise. */
const LONG = "xs:NMTOKEN";
const ATOM = "xs:anyAtomicType?";
const ATOMS = "xs:anyAtomicType*";

const isExact = (value: string): string => `(${value} instance of xs:decimal or ${value} instance of ${LONG})`;
const isWhole = (value: string): string => `(${value} instance of xs:integer or ${value} instance of ${LONG})`;
const areExact = `${isExact("$a")} and ${isExact("$b")}`;
const each = (table: Record<string, string>, declare: (name: string, operator: string) => string): string =>
  Object.entries(table)
    .map(([name, operator]) => declare(name, operator))
    .join("\n");

const arithmetic = each(ARITHMETIC, (name, operator) => {
  const whole = { div: "false()", idiv: "true()" }[operator] ?? `${isWhole("$a")} and ${isWhole("$b")}`;
  return `declare function x:${name}($a as ${ATOM}, $b as ${ATOM}) {
    if (${areExact}) then x:typed(n:calculate("${operator}", $a, $b), ${whole})
    else x:plain($a) ${operator} x:plain($b) };`;
});

const valueComparisons = each(
  VALUE_COMPARISONS,
  (name, operator) => `declare function x:${name}($a as ${ATOM}, $b as ${ATOM}) {
    if (${areExact}) then n:compare($a, $b) ${operator} 0 else x:plain($a) ${operator} x:plain($b) };`,
);

const generalComparisons = each(GENERAL_COMPARISONS, (name, operator) => {
  const isEquality = operator === "=" || operator === "!=";
  const asTexts = isEquality ? `if (not(x:is-number($a) or x:is-number($b))) then $a ${operator} $b else` : "";
  return `declare function x:${name}($as as ${ATOMS}, $bs as ${ATOMS}) {
    if (some $item in ($as, $bs) satisfies $item instance of ${LONG})
    then some $a in $as, $b in $bs satisfies
      if (${areExact}) then n:compare($a, $b) ${operator} 0 else x:plain($a) ${operator} x:plain($b)
    else $as ${operator} $bs };
  declare function x:${name}-1.0($as, $bs) {
    if ($as instance of xs:boolean or $bs instance of xs:boolean) then boolean($as) ${operator} boolean($bs)
    else some $a in data($as), $b in data($bs) satisfies
      if (${areExact}) then n:compare($a, $b) ${operator} 0 else ${asTexts} number($a) ${operator} number($b) };`;
});

const roundings = ["round", "round-half-to-even", "floor", "ceiling"].map(
  (mode) => `declare function x:${mode}($a as ${ATOM}) { x:${mode}($a, 0) };
  declare function x:${mode}($a as ${ATOM}, $places as xs:integer) {
    if (empty($a)) then ()
    else if (${isExact("$a")}) then x:typed(n:round("${mode}", $a, $places), $a instance of xs:integer)
    else n:round-double("${mode}", $a, $places) };`,
);

const extremes = Object.entries({ min: -1, max: 1 }).map(
  ([name, sign]) => `declare function x:${name}($all as ${ATOMS}) {
    if (x:all-exact($all)) then x:typed(n:extreme($all, ${sign}), $all instance of xs:integer+)
    else ${name}($all ! x:plain(.)) };`,
);

const casts = ["decimal", "integer"].map((type) => {
  const exact = type === "integer" ? `n:round("truncate", $exact, 0)` : "$exact";
  return `declare function x:${type}($a as ${ATOM}) {
    if (empty($a)) then () else
    let $exact := if (${isExact("$a")}) then $a
      else if (x:is-text($a)) then n:parse("${type}", string($a)) else n:of-double(xs:double($a))
    return x:typed(${exact}, ${type === "integer"}()) };
  declare function x:castable-${type}($a as ${ATOMS}, $mayBeEmpty) {
    if (count($a) ne 1) then empty($a) and $mayBeEmpty
    else if (${isExact("$a")}) then true()
    else if (x:is-text($a)) then n:is-spelled-as("${type}", string($a)) else $a castable as xs:decimal };`;
});

fontoxpath.registerXQueryModule(`module namespace x = "${LIBRARY}";
  declare namespace n = "${NATIVE}";
  declare function x:typed($result, $isWhole) {
    if ($result instance of xs:string) then ${LONG}($result)
    else if ($isWhole and $result mod 1 eq 0) then xs:integer($result) else xs:decimal($result) };
  declare function x:plain($a) { if ($a instance of ${LONG}) then xs:double(string($a)) else $a };
  declare function x:is-text($a) { $a instance of xs:string or $a instance of xs:untypedAtomic };
  declare function x:is-number($a) { ${isExact("$a")} or $a instance of xs:double or $a instance of xs:float };
  declare function x:all-exact($all) { exists($all) and (every $a in $all satisfies ${isExact("$a")}) };
  (: For "instance of": a long decimal becomes a short one of the same type. :)
  declare function x:for-type-test($all) {
    $all ! (if (not(. instance of ${LONG})) then . else if (contains(., ".")) then 0.5 else 1) };
  declare function x:negate($a as ${ATOM}) { if ${isExact("$a")} then x:subtractOp(0, $a) else $a * -1e0 };
  declare function x:abs($a as ${ATOM}) {
    if ${isExact("$a")} then x:typed(n:abs($a), $a instance of xs:integer) else abs($a) };
  declare function x:sum($all as ${ATOMS}) { x:sum($all, 0) };
  declare function x:sum($all as ${ATOMS}, $zero as ${ATOM}) {
    if (empty($all)) then $zero
    else if (x:all-exact($all)) then x:typed(n:sum($all), $all instance of xs:integer+)
    else sum($all ! (if (x:is-number(.) or . instance of xs:untypedAtomic) then xs:double(.) else .)) };
  (: fontoxpath takes any day up to the 31st, in any month. :)
  declare function x:has-real-day($all) { every $a in data($all) satisfies not(x:is-text($a)) or n:has-real-day($a) };
  declare function x:with-real-day($a as ${ATOM}) {
    if (x:has-real-day($a)) then $a else n:fail(concat("FORG0001: there is no day ", $a)) };
  declare function x:format-number($a as ${ATOM}, $picture as xs:string) {
    n:format-number(if (empty($a) or ${isExact("$a")}) then $a else xs:double($a), $picture) };
  declare function x:avg($all as ${ATOMS}) { if (empty($all)) then () else x:divOp(x:sum($all), count($all)) };
  declare function x:range($from as xs:integer?, $to as xs:integer?) {
    if ($to - $from ge ${MAX_RANGE}) then n:fail("XPDY0130: a range has more than ${MAX_RANGE} numbers")
    else $from to $to };
  (: XPath 1.0 reads the first of several nodes, and makes NaN of what is no number. :)
  declare function x:number-1.0($all) {
    let $a := data(head($all)) return if ${isExact("$a")} then $a else number($a) };
  declare function x:divisor-1.0($all) {
    let $a := x:number-1.0($all) return if (x:plain($a) eq 0) then number($a) else $a };
  declare function x:sum-1.0($all) { x:sum($all ! x:number-1.0(.)) };
  ${[arithmetic, valueComparisons, generalComparisons, ...roundings, ...extremes, ...casts].join("\n")}`);
