// Between a node's template and the value that the page shows for it.
import type { Syntax, Template } from "../../engine/language/definition.ts";
import { BUILT_IN_PLACE } from "../../engine/language/load/defaults.ts";
import { STRING_LITERAL } from "../../engine/language/load/expressions.ts";
import { FaultCollector } from "../../engine/language/load/faults.ts";
import { parseTemplate } from "../../engine/language/load/templates.ts";
import { scalarAt } from "../../engine/language/load/tree.ts";
import { namesIn } from "../../engine/language/syntax-walk.ts";
import type { Value } from "../protocol.ts";
import { inExpression, type Names } from "./names.ts";

const STRING = STRING_LITERAL.source;
/** A text in quotes is matched too, so that nothing inside it is taken for a name. */
const NAME_OR_STRING = new RegExp(
  `col\\(\\s*(${STRING})\\s*\\)|${STRING}|(?<![\\w.])([A-Za-z_]\\w*)(?!\\w|\\s*\\()`,
  "gs",
);
/** In a column's name, `]]` is one bracket. */
const COLUMN_OR_STRING = new RegExp(`${STRING}|\\[((?:[^\\]]|\\]\\])*)\\]`, "gs");

function parsed(template: string): Template | undefined {
  return parseTemplate(scalarAt(template, BUILT_IN_PLACE), new FaultCollector());
}

export function namesInTemplate(template: string): string[] {
  return parsed(template)?.parts.flatMap((part) => (typeof part === "string" ? [] : namesIn(part.syntax))) ?? [];
}

/** The syntax of an expression on its own, such as a `$if`. */
export function syntaxOf(expression: string): Syntax | undefined {
  const [part] = parsed(`\${=${expression}}`)?.parts ?? [];
  return typeof part === "object" ? part.syntax : undefined;
}

export function constantTemplate(text: string): string {
  return text.replaceAll("${", () => "$${");
}

/** `name` is the field or column that a column's value is read through. */
export function valueOfTemplate(template: string, names: Names): { value: Value; name?: string } {
  const parts = parsed(template)?.parts;
  if (!parts || parts.length > 1) return { value: { kind: "template", text: template } };
  const [part = ""] = parts;
  if (typeof part === "string") return { value: { kind: "constant", text: part } };
  const { syntax } = part;
  const [first, second] = syntax.kind === "call" && syntax.name === "format" ? syntax.args : [syntax];
  const column = first?.kind === "name" ? names.columnOf(first.name) : undefined;
  if (first?.kind === "name" && column !== undefined && (!second || second.kind === "text"))
    return { value: { kind: "column", column, datePattern: second?.text }, name: first.name };
  return { value: formulaOf(syntax.kind === "name" ? inExpression(syntax.name) : part.source, names) };
}

export function formulaOf(expression: string, names: Names): Value {
  const syntax = syntaxOf(expression);
  const isRounded = syntax?.kind === "call" && syntax.name === "round" && syntax.args.length === 2;
  const [, inner, places] = (isRounded && /^\s*round\((.*),\s*(\d+)\s*\)\s*$/s.exec(expression)) || [];
  const formula = (inner ?? expression).trim().replace(NAME_OR_STRING, (whole, literal?: string, word?: string) => {
    const named = literal === undefined ? undefined : syntaxOf(literal);
    const name = named?.kind === "text" ? named.text : word;
    const column = name === undefined ? undefined : names.columnOf(name);
    // Another field of that column stays by its name, or the formula would mean something else when it is written back.
    const isUsual = column !== undefined && names.formulaField(column)?.name === name;
    return isUsual ? `[${column.replaceAll("]", "]]")}]` : whole;
  });
  return { kind: "formula", formula, places: places === undefined ? undefined : Number(places) };
}

/** `nameFor` gives the field for a column. It hears whether the formula calculates with that column. */
export function expressionOf(
  { formula, places }: Value & { kind: "formula" },
  nameFor: (column: string, isNumber: boolean) => string,
): string {
  const expression = formula
    .trim()
    .replace(COLUMN_OR_STRING, (whole, column: string | undefined, at: number, all: string) => {
      if (column === undefined) return whole;
      const isNumber =
        /([-+*/%]|\b(sum|round|abs|running)\()\s*$/.test(all.slice(0, at)) ||
        /^\s*[-+*/%]/.test(all.slice(at + whole.length)) ||
        (places !== undefined && whole === all);
      return inExpression(nameFor(column.replaceAll("]]", "]"), isNumber));
    });
  return places === undefined ? expression : `round(${expression}, ${places})`;
}
