// The lines of a starter's `fields`.
import { builtInType } from "../nodes/schema-node.ts";
import type { Placement } from "../pairing/placement.ts";
import { fieldLine } from "../starter/starter.ts";
import { shortened } from "../starter/yaml-text.ts";
import { isDeclaredNillable } from "./document.ts";
import { fieldKeysOf } from "./field-keys.ts";
import type { OutlineNode } from "./outline.ts";

const LIMIT_KEYS = ["required", "enum", "pattern", "min", "max", "minLength", "maxLength"];

export function requiredIn(node: OutlineNode): OutlineNode[] {
  return node.optional ? [] : [node, ...node.children.flatMap(requiredIn)];
}

export function fieldOf(
  { schemaNode, column, isList }: OutlineNode,
  name: string,
  isRequired: boolean,
  placement: Placement,
  { hasSchema, omitsLimits }: { hasSchema: boolean; omitsLimits?: boolean },
): string {
  // A sample only suggests a type, so a column of text stays text.
  const isText = !hasSchema && column?.example !== undefined && column.suggestion.type === "string";
  const type = (isText ? undefined : schemaNode.text) ?? builtInType("string");
  const { keys, notes } = fieldKeysOf(type, column);
  if (isList) keys.set("split", column?.cells.some((cell) => cell.includes(";")) ? ";" : "|");
  const isPerRow = placement.row !== undefined && schemaNode.path.includes(placement.row);
  // A value outside the repeats is read from the first row alone; the schema checks that one.
  const repeats = schemaNode.path.some((step) => placement.rowPath.includes(step) && step.repeats > 1);
  if (isRequired && repeats && !isDeclaredNillable(schemaNode)) keys.set("required", true);
  if (type.builtIn === "ID" && isPerRow) keys.set("unique", true);
  if (schemaNode.declaration?.default !== undefined) notes.push(`by default ${schemaNode.declaration.default}`);
  if (omitsLimits) for (const key of LIMIT_KEYS) keys.delete(key);
  const sentence = schemaNode.documentation?.replace(/(?<=\w\w\.) .*/, "");
  const remarks = [...notes, ...(sentence ? [shortened(sentence, 80)] : [])];
  const source = column && column.name !== name ? column.name : undefined;
  return fieldLine(name, { column: source, ...Object.fromEntries(keys) }, remarks.join("; "));
}
