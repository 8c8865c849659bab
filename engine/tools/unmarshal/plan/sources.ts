// Reads templates and conditions backwards.

import type { Expression, MappingDefinition, Syntax, Template, TextNode } from "../../../language/definition.ts";
import { namesIn, piecesOf } from "../../../language/syntax-walk.ts";
import { FUNCTIONS } from "../../../plan/functions/table.ts";
import type { ColumnTable } from "./columns.ts";
import type { Affixes, Column, ImpliedCell, ListTarget, ValueSource } from "./pattern.ts";

export function expressionsOf({ parts }: Template): Expression[] {
  return parts.filter((part) => typeof part !== "string");
}

export function listOf(syntax: Syntax, columns: ColumnTable): ListTarget | undefined {
  if (syntax.kind !== "name" || syntax.name === ".") return undefined;
  if (syntax.name === "*") return "*";
  const target = columns.target(syntax.name);
  return target?.field?.split === undefined ? undefined : target;
}

/** What some templates in a row hold. Only one `${}` among constants can be undone. */
export function sourceOf(templates: readonly Template[], columns: ColumnTable): ValueSource {
  const parts = templates.flatMap((template) => template.parts);
  const [only, ...more] = templates.flatMap(expressionsOf);
  if (!only) return { kind: "constant", text: parts.join("") };
  if (more.length > 0) return { kind: "computed" };
  const affixes: Affixes = {
    prefix: parts.slice(0, parts.indexOf(only)).join(""),
    suffix: parts.slice(parts.indexOf(only) + 1).join(""),
    blank: templates.flatMap((template) => (template.parts.includes(only) ? [] : template.parts)).join(""),
  };
  const { syntax } = only;
  const inverse = syntax.kind === "call" ? FUNCTIONS.get(syntax.name)?.inverse : undefined;
  if (inverse === "itemName") return { ...affixes, kind: "name" };
  if (syntax.kind === "call" && inverse === "items") {
    const [list, between] = [listOf(syntax.args[0], columns), syntax.args[1]];
    if (list && between?.kind === "text" && between.text)
      return { ...affixes, kind: "joined", list, separator: between.text };
  }
  if (syntax.kind !== "name") return { kind: "computed" };
  if (syntax.name === ".") return { ...affixes, kind: "item" };
  const list = listOf(syntax, columns);
  if (list) return { ...affixes, kind: "joined", list };
  const target = columns.target(syntax.name);
  return target ? { ...affixes, kind: "value", target } : { kind: "computed" };
}

/** A `text()` that repeats can be taken apart only if it is a list's bare items with a separator between them. */
export function repeatedText({ repeat, template, separator }: TextNode, columns: ColumnTable): ValueSource {
  const list = repeat?.kind === "list" && separator !== "" && listOf(repeat.list.syntax, columns);
  const item = sourceOf([template], columns);
  if (!list || item.kind !== "item") return { kind: "computed" };
  return { ...item, kind: "joined", list, separator: item.suffix + separator + item.prefix };
}

/** The cells that follow from conditions being true: `a == "x"`, a boolean field, and such joined by `&&`. */
export function impliedBy(conditions: readonly Expression[], columns: ColumnTable): ImpliedCell[] {
  const equal = (name: Syntax, value: Syntax): ImpliedCell[] => {
    if (name.kind !== "name" || name.name === "*" || name.name === ".") return [];
    const target = columns.target(name.name);
    if (!target || target.field?.split !== undefined) return [];
    if (value.kind === "boolean") return target.field?.type === "boolean" ? [{ target, text: `${value.value}` }] : [];
    if (value.kind === "number") return [{ target, text: value.digits }];
    return value.kind === "text" ? [{ target, text: value.text }] : [];
  };
  const from = (syntax: Syntax): ImpliedCell[] => {
    if (syntax.kind === "unary")
      return syntax.operator === "!" ? equal(syntax.operand, { kind: "boolean", value: false }) : [];
    if (syntax.kind !== "binary") return equal(syntax, { kind: "boolean", value: true });
    const { operator, left, right } = syntax;
    if (operator === "&&") return [...from(left), ...from(right)];
    return operator === "==" ? [...equal(left, right), ...equal(right, left)] : [];
  };
  return conditions.flatMap(({ syntax }) => from(syntax));
}

export function contradict(some: readonly ImpliedCell[], others: readonly ImpliedCell[]): boolean {
  return some.some((one) => others.some(({ target, text }) => target === one.target && text !== one.text));
}

/** The columns that expressions read and the functions that they call, also through computed fields. */
export function reachOf(
  expressions: readonly Syntax[],
  { fields }: MappingDefinition,
  columns: ColumnTable,
): { columns: Set<Column>; calls: Set<string> } {
  const reach = { columns: new Set<Column>(), calls: new Set<string>() };
  const visit = (syntax: Syntax, within?: string): void => {
    for (const piece of piecesOf(syntax)) if (piece.kind === "call") reach.calls.add(piece.name);
    for (const name of namesIn(syntax).filter((each) => each !== "*" && each !== ".")) {
      const expr = name === within ? undefined : fields.find((field) => field.name === name)?.expr;
      const column = name === within ? columns.plain(name) : columns.target(name)?.column;
      if (expr) visit(expr.syntax, name);
      else if (column) reach.columns.add(column);
    }
  };
  for (const syntax of expressions) visit(syntax);
  return reach;
}
