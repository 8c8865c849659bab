// Walks over the expressions of a definition.
import type { AttributeNode, ContentNode, Expression, MappingDefinition, Syntax } from "./definition.ts";
import { syntaxInSplit } from "./split-settings.ts";

/** An expression and all its subexpressions, parents first. */
export function subexpressionsOf(syntax: Syntax): Syntax[] {
  switch (syntax.kind) {
    case "unary":
      return [syntax, ...subexpressionsOf(syntax.operand)];
    case "binary":
      return [syntax, ...[syntax.left, syntax.right].flatMap(subexpressionsOf)];
    case "conditional":
      return [syntax, ...[syntax.test, syntax.whenTrue, syntax.whenFalse].flatMap(subexpressionsOf)];
    case "call":
      return [syntax, ...syntax.args.flatMap(subexpressionsOf)];
    default:
      return [syntax];
  }
}

export function namesIn(syntax: Syntax): string[] {
  return subexpressionsOf(syntax).flatMap((piece) => (piece.kind === "name" ? [piece.name] : []));
}

/** The expressions of a node and of all below it. The keys of groups and sorts count as names. */
export function syntaxIn(node: ContentNode | AttributeNode): Syntax[] {
  const { repeat } = node;
  const expressions: (Expression | string)[] = [...node.conditions, ...node.checks];
  if (repeat?.kind === "list") expressions.push(repeat.list);
  if (repeat?.kind === "starting") expressions.push(repeat.test);
  if ("template" in node) expressions.push(...node.template.parts);
  const keys = [...node.sort, ...(repeat && "keys" in repeat ? repeat.keys : [])];
  const below = [...("attributes" in node ? node.attributes : []), ...("children" in node ? node.children : [])];
  return [
    ...expressions.flatMap((each) => (typeof each === "string" ? [] : [each.syntax])),
    ...keys.map(({ name }): Syntax => ({ kind: "name", name })),
    ...below.flatMap(syntaxIn),
  ];
}

export function functionsCalled({ root, where, fields, output }: MappingDefinition): Set<string> {
  const outside = [where, ...fields.map((field) => field.expr)].flatMap((each) => (each ? [each.syntax] : []));
  const pieces = [...syntaxIn(root), ...outside, ...syntaxInSplit(output.split)].flatMap(subexpressionsOf);
  return new Set(pieces.flatMap((piece) => (piece.kind === "call" ? [piece.name] : [])));
}
