// A JSON value as the element that it mirrors.
import { InputError } from "../../../base/errors.ts";
import type { JsonOptions } from "../../../codegen/steps/json-shape.ts";
import type { ElementPattern } from "../plan/pattern.ts";
import type { Content, Item, ItemAttribute } from "./item.ts";

/** A number keeps its digits as text, and null is empty. */
export type Json = { line: number } & (
  | { kind: "text"; text: string }
  | { kind: "array"; values: Json[] }
  | { kind: "object"; values: Json[]; keys: string[] }
);

const NONE: readonly never[] = [];

/** The mapping can repeat these siblings of one name, so JSON has them in an array. */
export function isArrayMember(patterns: readonly ElementPattern[]): boolean {
  return patterns.length > 1 || patterns[0].repeats;
}

/** The children whose array stands for their parent under `wrappers: false`. */
export function wrapped({ members, attributes, text }: ElementPattern): ElementPattern[] | undefined {
  const [only] = members.values();
  const isBare = !text && attributes.every(({ uri }) => uri !== "");
  return members.size === 1 && isBare && isArrayMember(only) ? only : undefined;
}

export class JsonItems {
  /** The mapping has had a place for some key of the document. */
  knowsAKey = false;
  private readonly options: JsonOptions;

  constructor(options: JsonOptions) {
    this.options = options;
  }

  item({ local, uri }: Pick<Item, "local" | "uri">, value: Json): Item {
    const item: Item = { local, uri, line: value.line, attributes: NONE, children: NONE, text: "", seenAs: undefined };
    if (value.kind === "text") item.text = value.text;
    else item.seenAs = (pattern) => ({ ...item, seenAs: undefined, ...this.content(value, pattern) });
    return item;
  }

  /** One of a repeat. A bare value in place of its object would make a row with nothing in it. */
  member(patterns: readonly ElementPattern[], value: Json): Item {
    const fits = (pattern: ElementPattern): boolean =>
      pattern.ignored || pattern.text !== undefined || (value.kind === "array" && wrapped(pattern) !== undefined);
    const isEmpty = (value.kind === "text" ? value.text : value.values).length === 0;
    if (value.kind === "object" || isEmpty || patterns.some(fits)) return this.item(patterns[0], value);
    const message = `${patterns[0].name} is ${value.kind === "array" ? "an array" : "a value"}, where the mapping has an object`;
    const hint = "Check the mapping, its output.json, and whether the file is json or jsonl.";
    throw new InputError("WRONG_SHAPE", message, { line: value.line, hint });
  }

  private content(value: Json, pattern: ElementPattern): Partial<Item> {
    if (value.kind !== "object") {
      const members = wrapped(pattern);
      if (members && value.kind === "array")
        return { children: value.values.map((each) => this.item(members[0], each)) };
      return { text: contentOf(value, pattern.name) };
    }
    const { attributePrefix, textKey } = this.options;
    const attributes: ItemAttribute[] = [];
    const children: Item[] = [];
    let text: Content = "";
    value.keys.forEach((key, at) => {
      const inner = value.values[at];
      const attribute = pattern.attributes.find((own) => own.key === key);
      const members = pattern.members.get(key);
      const bare = key.startsWith(attributePrefix) ? key.slice(attributePrefix.length) : undefined;
      const isOther = (pattern.anyChild !== undefined || pattern.anyAttribute) && isFlat(inner);
      const declares = this.options.prefixes && bare !== undefined && /^xmlns(:|$)/.test(bare);
      if (attribute || members || isOther || declares || (key === textKey && pattern.text)) this.knowsAKey = true;
      if (attribute) attributes.push({ local: attribute.local, uri: attribute.uri, value: contentOf(inner, key) });
      else if (members) {
        const values = inner.kind === "array" && isArrayMember(members) ? inner.values : [inner];
        const isAbsent = inner.kind === "text" && inner.text === "" && isArrayMember(members);
        if (!isAbsent) for (const each of values) children.push(this.item(members[0], each));
      } else if (key === textKey && pattern.text) text = contentOf(inner, key);
      else if (declares) return;
      else if (pattern.anyAttribute && bare !== undefined && isFlat(inner))
        attributes.push({ local: bare, uri: "", value: contentOf(inner, key) });
      else {
        const other = this.item({ local: key, uri: pattern.anyChild?.uri ?? pattern.uri }, inner);
        children.push(isFlat(inner) ? other : { ...other, seenAs: undefined, children: [other] });
      }
    });
    return { attributes, children, text };
  }
}

function isFlat(value: Json): boolean {
  return value.kind === "text" || (value.kind === "array" && value.values.every(({ kind }) => kind === "text"));
}

function contentOf(value: Json, name: string): Content {
  if (value.kind === "text") return value.text;
  if (value.kind === "array" && isFlat(value)) return value.values.flatMap((each) => contentOf(each, name));
  const message = `${name} holds ${value.kind === "array" ? "an array of more than values" : "an object"}, where the mapping has a value`;
  throw new InputError("WRONG_SHAPE", message, { line: value.line, hint: "Check the mapping, and its output.json." });
}
