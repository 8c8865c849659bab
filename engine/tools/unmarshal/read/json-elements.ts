// Presents JSON values as elements, so that one matcher serves JSON and XML.
import { InputError } from "../../../base/errors.ts";
import { XSI } from "../../../base/namespaces.ts";
import type { JsonOptions } from "../../../codegen/steps/json-shape.ts";
import type { EmptyPolicy, MappingDefinition } from "../../../language/definition.ts";
import type { ColumnTable } from "../plan/columns.ts";
import type { ElementPattern, ValuePattern } from "../plan/pattern.ts";
import type { InputAttribute, InputElement, InputText } from "./input-element.ts";

/** A number keeps its digits as text, and null is empty. */
export type Json = { line: number } & (
  | { kind: "text"; text: string; isNull: boolean; isString: boolean }
  | { kind: "array"; values: Json[] }
  | { kind: "object"; values: Json[]; keys: string[] }
);

const NONE: readonly never[] = [];

/** The mapping can repeat these siblings of one name, so JSON has them in an array. */
export function isArrayMember(patterns: readonly ElementPattern[]): boolean {
  return patterns.length > 1 || patterns[0].repeats;
}

/** The children whose array stands for their parent under `wrappers: false`. */
export function unwrappedChildren(pattern: ElementPattern): ElementPattern[] | undefined {
  const { members, text, cellNamedChildren } = pattern;
  const [only] = members.values();
  const isBare = !text && cellNamedChildren.length === 0 && lacksAttributes(pattern);
  return members.size === 1 && isBare && isArrayMember(only) ? only : undefined;
}

/** JSON leaves out the attributes of xsi, so one in a namespace is no sign of an object. */
function lacksAttributes({ attributes, cellNamedAttributes }: ElementPattern): boolean {
  return cellNamedAttributes.length === 0 && attributes.every(({ uri }) => uri !== "");
}

/** Whether the element's whole value is that of a cell of the type `json`, whatever its shape. */
export function isJsonCell(pattern: ElementPattern, { prefixes }: JsonOptions): boolean {
  const { text, members, cellNamedChildren, cellNamedAttributes, attributes, anyChild, anyAttribute } = pattern;
  if (!text?.isMarkup || anyChild || anyAttribute) return false;
  const keys = members.size + cellNamedChildren.length + cellNamedAttributes.length;
  return keys === 0 && attributes.every(({ uri }) => uri === XSI && !prefixes);
}

export class JsonElements {
  /** Some key of the document was in the mapping. If none is, this is likely the wrong kind of document. */
  matchedAKey = false;
  private readonly options: JsonOptions;
  private readonly columns: ColumnTable;
  private readonly hasJsonFields: boolean;

  constructor({ output, fields }: MappingDefinition, columns: ColumnTable) {
    this.options = output.json;
    this.columns = columns;
    this.hasJsonFields = fields.some(({ type }) => type === "json");
  }

  /** The patterns that the value of a key can match, if it is that of a child. */
  membersAt(parent: ElementPattern, key: string): ElementPattern[] | undefined {
    const { members, cellNamedChildren, attributes, text, cellNamedAttributes, anyAttribute } = parent;
    const stated = members.get(key);
    if (stated || cellNamedChildren.length === 0) return stated;
    const { attributePrefix, textKey } = this.options;
    const mayBeAttribute = (anyAttribute || cellNamedAttributes.length > 0) && attributePrefix !== "";
    const isTaken =
      attributes.some((own) => own.key === key) ||
      (text !== undefined && key === textKey) ||
      this.declaresNamespace(key) ||
      (mayBeAttribute && key.startsWith(attributePrefix));
    return isTaken ? undefined : cellNamedChildren;
  }

  private declaresNamespace(key: string): boolean {
    const { prefixes, attributePrefix } = this.options;
    return prefixes && key.startsWith(attributePrefix) && /^xmlns(:|$)/.test(key.slice(attributePrefix.length));
  }

  element({ local, uri, key }: Pick<InputElement, "local" | "uri" | "key">, value: Json): InputElement {
    const element: InputElement = {
      local,
      uri,
      key,
      line: value.line,
      attributes: NONE,
      children: NONE,
      text: "",
      isNil: isNull(value),
      shapedBy: undefined,
    };
    if (value.kind === "text") element.text = value.text;
    if (value.kind !== "text" || this.hasJsonFields)
      element.shapedBy = (pattern) => ({ ...element, shapedBy: undefined, ...this.content(value, pattern) });
    return element;
  }

  private child(pattern: ElementPattern, key: string, value: Json): InputElement {
    const isNamedByCell = pattern.cellName !== undefined || pattern.ignored;
    return this.element(isNamedByCell && key !== pattern.key ? { local: key, uri: pattern.uri, key } : pattern, value);
  }

  /** One of an array of siblings. A plain value where an object belongs is refused, since it would give an empty row. */
  member(patterns: readonly ElementPattern[], value: Json, key = patterns[0].key): InputElement {
    const fits = (pattern: ElementPattern): boolean =>
      pattern.ignored ||
      pattern.text !== undefined ||
      (value.kind === "array" && unwrappedChildren(pattern) !== undefined);
    const isEmpty = (value.kind === "text" ? value.text : value.values).length === 0;
    if (value.kind === "object" || isEmpty || patterns.some(fits)) return this.child(patterns[0], key, value);
    const message = `${patterns[0].name} is ${value.kind === "array" ? "an array" : "a value"}, where the mapping has an object`;
    const hint = "Check the mapping, its output.json, and whether the file is json or jsonl.";
    throw new InputError("WRONG_SHAPE", message, { line: value.line, hint });
  }

  private content(value: Json, pattern: ElementPattern): Partial<InputElement> {
    if (isJsonCell(pattern, this.options)) return { text: textFor(value, pattern.text as ValuePattern, pattern.name) };
    if (value.kind !== "object") {
      const members = unwrappedChildren(pattern);
      if (members && value.kind === "array")
        return { children: value.values.map((each) => this.element(members[0], each)) };
      return { text: pattern.text ? textFor(value, pattern.text, pattern.name) : contentOf(value, pattern.name) };
    }
    const { attributePrefix, textKey } = this.options;
    const attributes: InputAttribute[] = [];
    const children: InputElement[] = [];
    let text: InputText = "";
    let isNil = true;
    value.keys.forEach((key, at) => {
      const attribute = pattern.attributes.find((own) => own.key === key);
      const members = this.membersAt(pattern, key);
      const bare = key.startsWith(attributePrefix) ? key.slice(attributePrefix.length) : undefined;
      const isStated = attribute || members || (key === textKey && pattern.text);
      const inner = isStated ? value.values[at] : this.otherColumn(value.values[at], bare ?? key, pattern);
      const [named] = bare === undefined ? [] : pattern.cellNamedAttributes;
      const isOther = (pattern.anyChild !== undefined || pattern.anyAttribute) && isFlat(inner);
      const declares = this.declaresNamespace(key);
      if (isStated || named || isOther || declares) this.matchedAKey = true;
      if (attribute)
        attributes.push({ local: attribute.local, uri: attribute.uri, value: textFor(inner, attribute, key) });
      else if (members === pattern.cellNamedChildren) children.push(this.child(members[0], key, inner));
      else if (members) {
        const values = inner.kind === "array" && isArrayMember(members) ? inner.values : [inner];
        const isAbsent = inner.kind === "text" && inner.text === "" && isArrayMember(members);
        if (!isAbsent) for (const each of values) children.push(this.element(members[0], each));
      } else if (key === textKey && pattern.text) {
        text = textFor(inner, pattern.text, key);
        isNil = isNull(inner);
      } else if (declares) return;
      else if (named) attributes.push({ local: bare as string, uri: named.uri, value: textFor(inner, named, key) });
      else if (pattern.anyAttribute && bare !== undefined && isFlat(inner))
        attributes.push({ local: bare, uri: "", value: contentOf(inner, key) });
      else {
        const other = this.element({ local: key, uri: pattern.anyChild?.uri ?? pattern.uri }, inner);
        children.push(isFlat(inner) ? other : { ...other, shapedBy: undefined, children: [other] });
      }
    });
    return { attributes, children, text, isNil };
  }

  /** For an item of `${*}` whose field has the type `json`, puts its JSON text in place of the value. */
  private otherColumn(value: Json, name: string, parent: ElementPattern): Json {
    const field = parent.anyChild || parent.anyAttribute ? this.columns.markupField(name) : undefined;
    if (field?.type !== "json") return value;
    const asText = (each: Json): Json => {
      const text = jsonCellOf(each, parent.anyChildEmpty ?? parent.anyAttributeEmpty);
      return { kind: "text", text, isNull: text === "", isString: true, line: each.line };
    };
    return field.split !== undefined && value.kind === "array"
      ? { ...value, values: value.values.map(asText) }
      : asText(value);
  }
}

function textFor(value: Json, { isMarkup, source, empty }: ValuePattern, name: string): InputText {
  if (source.kind === "computed") return isFlat(value) ? contentOf(value, name) : jsonTextOf(value);
  if (!isMarkup) return contentOf(value, name);
  if (source.kind === "joined" && value.kind === "array") return value.values.map(jsonTextOf);
  // A list has no empty items.
  return source.kind === "item" ? jsonTextOf(value) : jsonCellOf(value, empty);
}

/** An empty cell is written as null too, unless it is omitted. */
function jsonCellOf(value: Json, empty: EmptyPolicy | undefined): string {
  return isNull(value) && empty !== "omit" ? "" : jsonTextOf(value);
}

function jsonTextOf(value: Json): string {
  if (value.kind === "text") return value.isString ? JSON.stringify(value.text) : value.text || "null";
  const items = value.values.map(jsonTextOf);
  if (value.kind === "array") return `[${items.join(",")}]`;
  return `{${items.map((item, at) => `${JSON.stringify(value.keys[at])}:${item}`).join(",")}}`;
}

function isNull(value: Json): boolean {
  return value.kind === "text" && value.isNull;
}

function isFlat(value: Json): boolean {
  return value.kind === "text" || (value.kind === "array" && value.values.every(({ kind }) => kind === "text"));
}

function contentOf(value: Json, name: string): InputText {
  if (value.kind === "text") return value.text;
  if (value.kind === "array" && isFlat(value)) return value.values.flatMap((each) => contentOf(each, name));
  const message = `${name} holds ${value.kind === "array" ? "an array of more than values" : "an object"}, where the mapping has a value`;
  throw new InputError("WRONG_SHAPE", message, { line: value.line, hint: "Check the mapping, and its output.json." });
}
