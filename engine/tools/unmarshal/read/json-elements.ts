// Presents JSON values as elements, so that one matcher serves JSON and XML.
import { InputError } from "../../../base/errors.ts";
import type { JsonOptions } from "../../../codegen/steps/json-shape.ts";
import type { ElementPattern } from "../plan/pattern.ts";
import type { InputAttribute, InputElement, InputText } from "./input-element.ts";

/** A number keeps its digits as text, and null is empty. */
export type Json = { line: number } & (
  | { kind: "text"; text: string; isNull: boolean }
  | { kind: "array"; values: Json[] }
  | { kind: "object"; values: Json[]; keys: string[] }
);

const NONE: readonly never[] = [];

/** The mapping can repeat these siblings of one name, so JSON has them in an array. */
export function isArrayMember(patterns: readonly ElementPattern[]): boolean {
  return patterns.length > 1 || patterns[0].repeats;
}

/** The children whose array stands for their parent under `wrappers: false`. */
export function unwrappedChildren({ members, attributes, text }: ElementPattern): ElementPattern[] | undefined {
  const [only] = members.values();
  const isBare = !text && attributes.every(({ uri }) => uri !== "");
  return members.size === 1 && isBare && isArrayMember(only) ? only : undefined;
}

export class JsonElements {
  /** Some key of the document was in the mapping. If none is, this is likely the wrong kind of document. */
  matchedAKey = false;
  private readonly options: JsonOptions;

  constructor(options: JsonOptions) {
    this.options = options;
  }

  element({ local, uri }: Pick<InputElement, "local" | "uri">, value: Json): InputElement {
    const element: InputElement = {
      local,
      uri,
      line: value.line,
      attributes: NONE,
      children: NONE,
      text: "",
      isNil: isNull(value),
      shapedBy: undefined,
    };
    if (value.kind === "text") element.text = value.text;
    else element.shapedBy = (pattern) => ({ ...element, shapedBy: undefined, ...this.content(value, pattern) });
    return element;
  }

  /** One of an array of siblings. A plain value where an object belongs is refused, since it would give an empty row. */
  member(patterns: readonly ElementPattern[], value: Json): InputElement {
    const fits = (pattern: ElementPattern): boolean =>
      pattern.ignored ||
      pattern.text !== undefined ||
      (value.kind === "array" && unwrappedChildren(pattern) !== undefined);
    const isEmpty = (value.kind === "text" ? value.text : value.values).length === 0;
    if (value.kind === "object" || isEmpty || patterns.some(fits)) return this.element(patterns[0], value);
    const message = `${patterns[0].name} is ${value.kind === "array" ? "an array" : "a value"}, where the mapping has an object`;
    const hint = "Check the mapping, its output.json, and whether the file is json or jsonl.";
    throw new InputError("WRONG_SHAPE", message, { line: value.line, hint });
  }

  private content(value: Json, pattern: ElementPattern): Partial<InputElement> {
    if (value.kind !== "object") {
      const members = unwrappedChildren(pattern);
      if (members && value.kind === "array")
        return { children: value.values.map((each) => this.element(members[0], each)) };
      return { text: contentOf(value, pattern.name) };
    }
    const { attributePrefix, textKey } = this.options;
    const attributes: InputAttribute[] = [];
    const children: InputElement[] = [];
    let text: InputText = "";
    let isNil = true;
    value.keys.forEach((key, at) => {
      const inner = value.values[at];
      const attribute = pattern.attributes.find((own) => own.key === key);
      const members = pattern.members.get(key);
      const bare = key.startsWith(attributePrefix) ? key.slice(attributePrefix.length) : undefined;
      const isOther = (pattern.anyChild !== undefined || pattern.anyAttribute) && isFlat(inner);
      const declares = this.options.prefixes && bare !== undefined && /^xmlns(:|$)/.test(bare);
      if (attribute || members || isOther || declares || (key === textKey && pattern.text)) this.matchedAKey = true;
      if (attribute) attributes.push({ local: attribute.local, uri: attribute.uri, value: contentOf(inner, key) });
      else if (members) {
        const values = inner.kind === "array" && isArrayMember(members) ? inner.values : [inner];
        const isAbsent = inner.kind === "text" && inner.text === "" && isArrayMember(members);
        if (!isAbsent) for (const each of values) children.push(this.element(members[0], each));
      } else if (key === textKey && pattern.text) {
        text = contentOf(inner, key);
        isNil = isNull(inner);
      } else if (declares) return;
      else if (pattern.anyAttribute && bare !== undefined && isFlat(inner))
        attributes.push({ local: bare, uri: "", value: contentOf(inner, key) });
      else {
        const other = this.element({ local: key, uri: pattern.anyChild?.uri ?? pattern.uri }, inner);
        children.push(isFlat(inner) ? other : { ...other, shapedBy: undefined, children: [other] });
      }
    });
    return { attributes, children, text, isNil };
  }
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
