// Between a node's template and the value that the page shows for it.
import type { Syntax, Template } from "../../engine/language/definition.ts";
import { BUILT_IN_PLACE } from "../../engine/language/load/defaults.ts";
import { FaultCollector } from "../../engine/language/load/faults.ts";
import { parseTemplate } from "../../engine/language/load/templates.ts";
import { scalarAt } from "../../engine/language/load/tree.ts";
import { namesIn } from "../../engine/language/syntax-walk.ts";
import type { Value } from "../protocol.ts";
import { formulaOf } from "./formulas.ts";
import { inExpression, type Names } from "./names.ts";

function parsed(template: string): Template | undefined {
  return parseTemplate(scalarAt(template, BUILT_IN_PLACE), new FaultCollector());
}

export function expressionsInTemplate(template: string): Syntax[] {
  return parsed(template)?.parts.flatMap((part) => (typeof part === "string" ? [] : part.syntax)) ?? [];
}

export function namesInTemplate(template: string): string[] {
  return expressionsInTemplate(template).flatMap(namesIn);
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
