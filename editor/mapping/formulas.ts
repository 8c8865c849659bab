// Between an expression, which names fields, and the formula that the page shows, which has columns in brackets.
// A column can have several fields, and its use in the formula picks one: `[Code] * 2` reads a number, and
// `concat("A-", [Code])` the cell's text, with the zeros that it starts with.

import type { Syntax } from "../../engine/language/definition.ts";
import { BUILT_IN_PLACE } from "../../engine/language/load/defaults.ts";
import { parseExpression, STRING_LITERAL } from "../../engine/language/load/expressions.ts";
import { FaultCollector } from "../../engine/language/load/faults.ts";
import type { Value } from "../protocol.ts";
import { refusal } from "../refusal.ts";
import { type ColumnUse, inExpression, type Names } from "./names.ts";

const STRING = STRING_LITERAL.source;
/** In a column's name, `]]` is one bracket. */
const COLUMN = String.raw`\[((?:[^\]]|\]\])*)\]`;
// A text in quotes is matched too, so that nothing inside it is taken for a name.
const NAME_OR_STRING = new RegExp(
  String.raw`col\(\s*(${STRING})\s*\)|${STRING}|(?<![\w.])([A-Za-z_]\w*)(?!\w|\s*\()`,
  "gs",
);
const COLUMN_OR_STRING = new RegExp(`${STRING}|${COLUMN}`, "gs");

const NUMBER_FUNCTIONS = ["sum", "round", "abs", "running"];
/** These take nothing but texts. Of the others, such as `substring`, only the first argument is one. */
const JOINING_FUNCTIONS = ["concat", "replace"];
const TEXT_FUNCTIONS =
  "upper lower trim latin urlEncode urlDecode url sha256 length substring replacePattern matches pad".split(" ");

export function syntaxOf(expression: string): Syntax | undefined {
  return parseExpression(expression, BUILT_IN_PLACE, new FaultCollector())?.syntax;
}

/** How the formula uses the name that stands between these two parts of it. */
function useBetween(before: string, after: string): ColumnUse {
  if (/[-+*/%]\s*$/.test(before) || /^\s*[-+*/%]/.test(after)) return "number";
  if (!/(^|[(,])\s*$/.test(before) || !/^\s*([),]|$)/.test(after)) return "any";
  let open = before.replace(COLUMN_OR_STRING, "_");
  while (/\([^()]*\)/.test(open)) open = open.replace(/\([^()]*\)/g, "_");
  const [, name = "", earlier = ""] = /(\w*)\s*\(([^(]*)$/.exec(open) ?? [];
  if (JOINING_FUNCTIONS.includes(name)) return "text";
  if (earlier.includes(",")) return "any";
  return NUMBER_FUNCTIONS.includes(name) ? "number" : TEXT_FUNCTIONS.includes(name) ? "text" : "any";
}

export function formulaOf(expression: string, names: Names): Value {
  const syntax = syntaxOf(expression);
  const whole = expression
    .trim()
    .replace(
      NAME_OR_STRING,
      (found: string, literal: string | undefined, word: string | undefined, at: number, all: string) => {
        const named = literal === undefined ? undefined : syntaxOf(literal);
        const name = named?.kind === "text" ? named.text : word;
        const column = name === undefined ? undefined : names.columnOf(name);
        if (name === undefined || column === undefined) return found;
        // Any other field stays by its name, or the formula would mean something else when it is written back.
        const isUsual = names.standsForColumn(name, useBetween(all.slice(0, at), all.slice(at + found.length)));
        return isUsual ? `[${column.replaceAll("]", "]]")}]` : found;
      },
    );
  const isRounded = syntax?.kind === "call" && syntax.name === "round" && syntax.args.length === 2;
  const [, inner, places] = (isRounded && /^round\((.*),\s*(\d+)\s*\)$/s.exec(whole)) || [];
  return {
    kind: "formula",
    formula: (inner ?? whole).trim(),
    places: places === undefined ? undefined : Number(places),
  };
}

/** Refuses a formula that cannot be read, which then stays in the form for the user to correct. */
export function expressionOf(
  { formula, places }: Value & { kind: "formula" },
  nameFor: (column: string, use: ColumnUse) => string,
): string {
  // In a spreadsheet, a formula starts with an equals sign.
  const own = formula.trim().replace(/^=\s*/, "");
  const bare = own.replace(COLUMN_OR_STRING, (found, column?: string) => (column === undefined ? found : "column"));
  if (!syntaxOf(bare)) {
    const hint = /\d,\d/.test(bare)
      ? "Write a number with a point, as in 1.22."
      : 'Check its brackets and quotes. It can have + - * /, columns as in [Price], and functions as in concat([A], " ", [B]).';
    throw refusal("this formula cannot be read, and has not been taken", hint);
  }
  const whole = places === undefined ? own : `round(${own}, ${places})`;
  return whole.replace(COLUMN_OR_STRING, (found: string, column: string | undefined, at: number) => {
    if (column === undefined) return found;
    return inExpression(
      nameFor(column.replaceAll("]]", "]"), useBetween(whole.slice(0, at), whole.slice(at + found.length))),
    );
  });
}
