// Checks a Tree against a zod schema key by key, so that each fault has its place and the valid settings are kept.
import type * as z from "zod/mini";
import { quoted } from "../../base/errors.ts";
import { nearest } from "../../base/nearest-name.ts";
import type { FaultCollector } from "./faults.ts";
import { type Dict, describe, type Scalar, type Tree } from "./tree.ts";

/** The type that a schema describes, with Maps for its records: users choose those keys, and their order matters. */
export type Settings<Schema> = WithMaps<z.infer<Schema>>;

type WithMaps<T> = T extends unknown[]
  ? T
  : T extends object
    ? string extends keyof T
      ? Map<string, WithMaps<T[keyof T]>>
      : { [Key in keyof T]: WithMaps<T[Key]> }
    : T;

/** The kinds of schema that a mapping uses. */
type SupportedSchema =
  | z.ZodMiniOptional<z.ZodMiniType>
  | z.ZodMiniUnion<z.ZodMiniType[]>
  | z.ZodMiniObject<Record<string, z.ZodMiniType>>
  | z.ZodMiniRecord<z.ZodMiniString, z.ZodMiniType>
  | z.ZodMiniArray<z.ZodMiniType>
  | z.ZodMiniEnum
  | z.ZodMiniLiteral
  | z.ZodMiniNumber
  | z.ZodMiniBoolean
  | z.ZodMiniString
  | z.ZodMiniUnknown;

const definitionOf = (schema: z.ZodMiniType): SupportedSchema["def"] => (schema as SupportedSchema).def;

/** Leaves out what is faulty. A map that then lacks a required key is left out too. */
export function readSettings<Schema extends z.ZodMiniType>(
  schema: Schema,
  tree: Tree,
  name: string,
  faults: FaultCollector,
): Settings<Schema> | undefined {
  return read(schema, tree, name, faults) as Settings<Schema> | undefined;
}

export function asList<T>(value: T | T[]): T[] {
  return Array.isArray(value) ? value : [value];
}

function read(schema: z.ZodMiniType, tree: Tree, name: string, faults: FaultCollector): unknown {
  if (tree.kind === "faulty") return undefined;
  const definition = definitionOf(schema);
  if (definition.type === "unknown") return tree;
  if (definition.type === "optional") return read(definition.innerType, tree, name, faults);
  if (definition.type === "union") {
    const fitting = definition.options.filter((option) => kindOf(option) === tree.kind);
    // Where a union has both, the number comes first and the text last. Only unquoted digits are the number.
    const isNumber = tree.kind === "scalar" && tree.plain && /^-?\d+$/.test(tree.text);
    const option = isNumber ? fitting[0] : fitting.at(-1);
    if (option) return read(option, tree, name, faults);
  } else if (tree.kind === "map" && definition.type === "object") {
    return readObject(definition.shape, tree, name, faults);
  } else if (tree.kind === "map" && definition.type === "record") {
    const values = new Map<string, unknown>();
    for (const [key, entry] of tree.entries) {
      const value = read(definition.valueType, entry.value, `${name}.${key}`, faults);
      if (value !== undefined) values.set(key, value);
    }
    return values;
  } else if (tree.kind === "list" && definition.type === "array") {
    if (tree.items.length === 0 && !schema.safeParse([]).success) {
      const hint = "Add an item, or take the key out.";
      return faults.add("BAD_SETTING", `${name} cannot be an empty list`, tree.place, hint);
    }
    const items = tree.items.map((item) => read(definition.element, item, `an item of ${name}`, faults));
    return items.includes(undefined) ? undefined : items;
  } else if (tree.kind === "scalar" && kindOf(schema) === "scalar") {
    return readScalar(schema, tree, name, faults);
  }
  const hint =
    tree.kind !== "scalar" && expectation(schema).includes("text")
      ? "If the brackets are part of the text, put quotes around it."
      : "A list is written [a, b], and a map { key: value }.";
  return faults.add("BAD_SETTING", `${name} must be ${expectation(schema)}, not ${describe(tree)}`, tree.place, hint);
}

function readObject(shape: Record<string, z.ZodMiniType>, tree: Dict, name: string, faults: FaultCollector): unknown {
  const known = Object.keys(shape);
  const where = name || "the mapping";
  for (const [key, entry] of [...tree.entries]) {
    if (known.includes(key)) continue;
    const meant = nearest(key, known);
    const hint = meant ? `Did you mean ${quoted(meant)}?` : `The keys here are ${known.join(", ")}.`;
    faults.add("UNKNOWN_KEY", `unknown key ${quoted(key)} in ${where}`, entry.place, hint);
    // Carry on as if it were spelled right, so that the key is not also reported as missing.
    if (meant && !tree.entries.has(meant)) tree.entries.set(meant, entry);
  }
  const values: Record<string, unknown> = {};
  let isComplete = true;
  for (const key of known) {
    const entry = tree.entries.get(key);
    const value = entry && read(shape[key], entry.value, name ? `${name}.${key}` : key, faults);
    if (value !== undefined) values[key] = value;
    else if (definitionOf(shape[key]).type !== "optional") {
      if (!entry)
        faults.add("MISSING_KEY", `${where} needs the key ${quoted(key)}`, tree.place, missingHint(key, shape[key]));
      isComplete = false;
    }
  }
  // The rest of a mapping can be checked without its version.
  return isComplete || name === "" ? values : undefined;
}

function missingHint(key: string, schema: z.ZodMiniType): string {
  return definitionOf(schema).type === "literal"
    ? `Add ${key}: ${expectation(schema)}`
    : `Add it, as ${expectation(schema)}.`;
}

function readScalar(schema: z.ZodMiniType, { text, place }: Scalar, name: string, faults: FaultCollector): unknown {
  const definition = definitionOf(schema);
  let value: unknown = text;
  if (definition.type === "boolean" && /^(true|false)$/i.test(text)) value = text.toLowerCase() === "true";
  if ((definition.type === "number" || definition.type === "literal") && /^\d+$/.test(text)) value = Number(text);
  const result = schema.safeParse(value);
  if (result.success) return value;

  const isChoice = definition.type === "enum" || definition.type === "boolean";
  const expected = isChoice ? expectation(schema) : result.error.issues[0].message;
  const meant = definition.type === "enum" ? nearestChoice(text, Object.keys(definition.entries)) : undefined;
  const hint = meant ? `Did you mean ${quoted(meant)}?` : `Write ${expected}.`;
  faults.add("BAD_SETTING", `${name} must be ${expected}, not ${quoted(text)}`, place, hint);
  return meant;
}

/** What other languages call the types. */
const SYNONYMS = new Map([
  ["int", "integer"],
  ["long", "integer"],
  ["number", "decimal"],
  ["float", "double"],
  ["bool", "boolean"],
  ["text", "string"],
  ["timestamp", "dateTime"],
]);

function nearestChoice(text: string, choices: string[]): string | undefined {
  return nearest(SYNONYMS.get(text.toLowerCase()) ?? text, choices);
}

function kindOf(schema: z.ZodMiniType): Tree["kind"] {
  const { type } = definitionOf(schema);
  return type === "object" || type === "record" ? "map" : type === "array" ? "list" : "scalar";
}

/** What a schema accepts, in the words of a message. */
function expectation(schema: z.ZodMiniType): string {
  const definition = definitionOf(schema);
  switch (definition.type) {
    case "union":
      return definition.options.map(expectation).join(" or ");
    case "enum":
      return Object.keys(definition.entries)
        .join(", ")
        .replace(/, (?=[^,]*$)/, " or ");
    case "literal":
      return definition.values.join();
    case "boolean":
      return "true or false";
    case "number":
      return "a whole number";
    case "string":
      return "text";
    default:
      return `a ${kindOf(schema)}`;
  }
}
