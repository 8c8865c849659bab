// Walks over the expressions of a definition.
import type {
  AttributeNode,
  ContentNode,
  Expression,
  FieldDefinition,
  MappingDefinition,
  NameReference,
  Syntax,
} from "./definition.ts";
import { syntaxInSplit } from "./split-settings.ts";

function operandsOf(syntax: Syntax): Syntax[] {
  switch (syntax.kind) {
    case "unary":
      return [syntax.operand];
    case "binary":
      return [syntax.left, syntax.right];
    case "conditional":
      return [syntax.test, syntax.whenTrue, syntax.whenFalse];
    case "call":
      return syntax.args;
    default:
      return [];
  }
}

/** An expression and all its subexpressions, parents first. */
export function subexpressionsOf(syntax: Syntax): Syntax[] {
  return [syntax, ...operandsOf(syntax).flatMap(subexpressionsOf)];
}

export function namesIn(syntax: Syntax): string[] {
  return subexpressionsOf(syntax).flatMap((piece) => (piece.kind === "name" ? [piece.name] : []));
}

type AnyNode = ContentNode | AttributeNode;

function nameSyntax({ name }: Pick<NameReference, "name">): Syntax {
  return { kind: "name", name };
}

/** A node's expressions, without those of its list and its join. The keys of groups and sorts count as names. */
function ownSyntax(node: AnyNode): Syntax[] {
  const { repeat } = node;
  const expressions: (Expression | string)[] = [...node.conditions, ...node.checks];
  if (repeat?.kind === "starting") expressions.push(repeat.test);
  if ("template" in node) expressions.push(...node.template.parts);
  if ("nameTemplate" in node) expressions.push(...(node.nameTemplate?.parts ?? []));
  const keys: NameReference[] = [...node.sort];
  if (repeat && "keys" in repeat) keys.push(...repeat.keys);
  if (repeat?.kind === "tree") keys.push(...Object.values(repeat.links));
  return [...expressions.flatMap((each) => (typeof each === "string" ? [] : [each.syntax])), ...keys.map(nameSyntax)];
}

/** An expression, with the table that is read at each level around it, innermost first. Undefined is the input. */
interface ScopedSyntax {
  syntax: Syntax;
  tables: (string | undefined)[];
}

function scopedSyntaxIn(
  node: AnyNode,
  around: ScopedSyntax["tables"],
  lookups: MappingDefinition["lookups"],
): ScopedSyntax[] {
  const { join, repeat } = node;
  const found: ScopedSyntax[] = [];
  const tables = join || repeat ? [join ? join.lookup.name : around[0], ...around] : around;
  const ownKey = join && lookups.get(join.lookup.name)?.key;
  if (ownKey) {
    found.push({ syntax: nameSyntax(join.key ?? { name: ownKey }), tables: around });
    found.push({ syntax: nameSyntax({ name: ownKey }), tables });
  }
  if (repeat?.kind === "list") found.push({ syntax: repeat.list.syntax, tables: join ? tables : around });
  const below = [...("attributes" in node ? node.attributes : []), ...("children" in node ? node.children : [])];
  return [
    ...found,
    ...ownSyntax(node).map((syntax) => ({ syntax, tables })),
    ...below.flatMap((each) => scopedSyntaxIn(each, tables, lookups)),
  ];
}

/** The names that the document reads from the input, or from one lookup. */
export function namesInDocument({ root, lookups }: MappingDefinition, lookup?: string): string[] {
  const namesAt = (syntax: Syntax, tables: ScopedSyntax["tables"]): string[] => {
    if (syntax.kind === "name") return tables[0] === lookup ? [syntax.name] : [];
    const isOuter = syntax.kind === "call" && syntax.name === "outer";
    return operandsOf(syntax).flatMap((operand) => namesAt(operand, isOuter ? tables.slice(1) : tables));
  };
  return scopedSyntaxIn(root, [undefined], lookups).flatMap(({ syntax, tables }) => namesAt(syntax, tables));
}

/** Those of the input, and those of its lookups. */
export function allFields({ fields, lookups }: MappingDefinition): FieldDefinition[] {
  return [...fields, ...[...lookups.values()].flatMap((lookup) => lookup.fields)];
}

export function functionsCalled(definition: MappingDefinition): Set<string> {
  const { root, where, lookups, output } = definition;
  const inDocument = scopedSyntaxIn(root, [undefined], lookups).map(({ syntax }) => syntax);
  const outside = [where, ...allFields(definition).map((field) => field.expr)].flatMap((each) =>
    each ? [each.syntax] : [],
  );
  const pieces = [...inDocument, ...outside, ...syntaxInSplit(output.split)].flatMap(subexpressionsOf);
  return new Set(pieces.flatMap((piece) => (piece.kind === "call" ? [piece.name] : [])));
}
