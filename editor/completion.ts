// What can be typed at a place in the mapping's text. The line is half written, so the keys around it are found by
// their indentation, and the rest of the mapping is read without that line.
import { mappingJsonSchema } from "../engine/language/json-schema.ts";
import { FUNCTIONS } from "../engine/plan/functions/table.ts";
import { TOTALS } from "../engine/plan/functions/totals.ts";
import { describeNode } from "../engine/tools/nodes/listing.ts";
import { inExpression } from "./mapping/names.ts";
import { load, type OpenMapping } from "./mapping/open.ts";
import { recipeInUse } from "./mapping/recipe.ts";
import type { Project } from "./project.ts";
import type { Completions, RequestOf } from "./protocol.ts";
import { type TargetNode, targetRoot } from "./target/target-node.ts";
import { inline } from "./yaml/render.ts";

type Options = Completions["options"];

/** The little of JSON Schema that the mapping's own has. */
interface Shape {
  description?: string;
  type?: string;
  enum?: unknown[];
  anyOf?: Shape[];
  properties?: Record<string, Shape>;
  additionalProperties?: Shape | boolean;
  definitions?: Record<string, Shape>;
}

const KEY = String.raw`("[^"]*"|'[^']*'|[^\s"'#{,][^#{,]*?)`;
const KEY_LINE = new RegExp(`^( *)${KEY}:(?=\\s|$)`);
/** Their values are expressions, or names of fields and columns. */
const EXPRESSION_KEYS = ["$if", "$check", "where", "expr", "starting"];
const NAME_KEYS = ["$group", "$sort", "by", "adjacent", "ref"];
const MAPPING_SHAPE = mappingJsonSchema() as Shape;

function spelled(text: string): string {
  return inline(text, { isJson: false, indent: "" });
}

export async function completionsAt(project: Project, { text, offset }: RequestOf<"complete">): Promise<Completions> {
  const lines = text.slice(0, offset).split("\n");
  const typed = lines.pop() ?? "";
  const rest = text.slice(0, offset - typed.length) + text.slice(offset).replace(/.*/, "");
  const { mapping } = await load(project, rest, ["rules"]);
  const from = (word: RegExp): number => offset - (word.exec(typed)?.[0].length ?? 0);

  const [, isExpression, inside] = /\$\{(=?)([^}]*)$/.exec(typed) ?? [];
  if (inside !== undefined && !isExpression)
    return { from: offset - inside.length, options: nameOptions(mapping, (name) => name) };
  const path = [...keysAbove(lines, typed.search(/\S|$/)), ...keysInLine(typed)];
  const isValue = new RegExp(`(^ *|[{,] *)${KEY}: +[^{]*$`).test(typed) && !/\{[^}]*, *[^:,]*$/.test(typed);
  const key = path.at(-1) ?? "";
  if (isExpression || (isValue && EXPRESSION_KEYS.includes(key)))
    return { from: from(/\w*$/), options: [...nameOptions(mapping, inExpression), ...functionOptions()] };
  if (isValue) return { from: from(/[^\s:,[][^:,[]*$/), options: valueOptions(path, mapping) };
  return { from: from(/[^\s{,"']*$/), options: keyOptions(path, mapping) };
}

function unquoted(key: string): string {
  return key.replace(/^(["'])(.*)\1$/, "$2");
}

function keysAbove(lines: readonly string[], indent: number): string[] {
  const keys: string[] = [];
  let depth = indent;
  for (const line of lines.toReversed()) {
    const [, spaces, key] = KEY_LINE.exec(line) ?? [];
    if (key === undefined || spaces.length >= depth) continue;
    keys.unshift(unquoted(key));
    depth = spaces.length;
  }
  return keys;
}

/** The keys whose values are still open at the end of the line, as `a` and `c` are in `a: { b: 1, c: `. */
function keysInLine(typed: string): string[] {
  const bare = typed.replace(/\$\{[^}]*\}?/g, "").replace(/\{[^{}]*\}/g, "");
  return bare.split("{").flatMap((part) => {
    const key = KEY_LINE.exec(part.replace(/\[.*/, "").split(",").at(-1) ?? "")?.[2];
    return key === undefined ? [] : unquoted(key);
  });
}

function nameOptions(mapping: OpenMapping | undefined, spell: (name: string) => string): Options {
  const fields = mapping?.definition.fields ?? [];
  const columns = mapping?.table.columns.filter((column) => !fields.some(({ name }) => name === column)) ?? [];
  return [
    ...fields.map(({ name, type = "string" }) => ({ label: name, detail: `field, ${type}` })),
    ...columns.map((label) => ({ label, detail: "column" })),
  ].map((option) => ({ ...option, insert: spell(option.label), kind: "name" }));
}

function functionOptions(): Options {
  return [...FUNCTIONS, ...Object.entries(TOTALS)].map(([label, { usage }]) => {
    return { label, insert: `${label}(`, detail: usage, kind: "function" };
  });
}

function alternativesOf(shape: Shape | undefined): Shape[] {
  return shape ? [shape, ...(shape.anyOf ?? []).flatMap(alternativesOf)] : [];
}

function shapesAt(path: readonly string[]): Shape[] {
  if (path[0] === "document") {
    const directive = path.findIndex((key) => key.startsWith("$"));
    return (directive < 0 ? [] : path.slice(directive)).reduce(
      shapesUnder,
      alternativesOf(MAPPING_SHAPE.definitions?.block),
    );
  }
  return path.reduce(shapesUnder, [MAPPING_SHAPE]);
}

function shapesUnder(shapes: readonly Shape[], key: string): Shape[] {
  return shapes.flatMap(({ properties = {}, additionalProperties: others }) =>
    alternativesOf(Object.hasOwn(properties, key) ? properties[key] : typeof others === "object" ? others : undefined),
  );
}

function nodeAt(path: readonly string[], mapping: OpenMapping | undefined): TargetNode | undefined {
  const steps = path.slice(1).filter((key) => key !== "." && key !== "$value" && key !== "text()");
  const id = steps
    .join("/")
    .replace(/\[[^\]]*\]/g, "")
    .replace(/[^/@]*:/g, "");
  return path[0] === "document" && mapping ? targetRoot(mapping)?.find(id) : undefined;
}

function keyOptions(path: readonly string[], mapping: OpenMapping | undefined): Options {
  const isInputs = path.length === 1 && (path[0] === "columns" || path[0] === "constants");
  const inputs = (isInputs && mapping && recipeInUse(mapping)?.inputs) || [];
  const members = nodeAt(path, mapping)?.children.flatMap(({ schema, written, isAttribute }) => {
    if (!schema?.declaration || written) return [];
    const { namespace, local } = schema.declaration.name;
    const prefix = mapping?.definition.namespaces.find(({ uri }) => uri === namespace)?.prefix;
    return {
      label: `${isAttribute ? "@" : ""}${prefix ? `${prefix}:` : ""}${local}`,
      detail: describeNode(schema).occurs,
    };
  });
  return [
    ...inputs.map(({ name, about }) => ({ label: name, detail: about })),
    ...(members ?? []),
    ...shapesAt(path).flatMap(({ properties = {} }) =>
      Object.entries(properties).map(([label, { description }]) => ({ label, detail: description })),
    ),
  ].map((option) => ({ ...option, insert: `${spelled(option.label)}: `, kind: "key" }));
}

function valueOptions(path: readonly string[], mapping: OpenMapping | undefined): Options {
  const key = path.at(-1) ?? "";
  if (NAME_KEYS.includes(key)) return nameOptions(mapping, spelled);
  if (key === "column" || (path[0] === "columns" && path.length === 2))
    return (mapping?.table.columns ?? []).map((label) => ({ label, insert: spelled(label), kind: "name" }));
  const { schema } = nodeAt(path, mapping) ?? {};
  const stated = shapesAt(path).flatMap((shape) => shape.enum ?? (shape.type === "boolean" ? [true, false] : []));
  const labels = schema ? describeNode(schema).allowedValues : key === "$each" ? ["row"] : stated.map(String);
  // A text setting also takes a number or a flag, so those are offered only where nothing else can stand.
  const takesText = shapesAt(path).some((shape) => shape.type === "string" && !shape.enum);
  return [...new Set(labels)]
    .filter((label) => !takesText || !/^(true|false)$/.test(label))
    .map((label) => ({ label, kind: "value" }));
}
