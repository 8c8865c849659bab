// Tells siblings of one name apart.
import type { AttributePattern, ElementPattern, ValueSource } from "../plan/pattern.ts";
import type { InputAttribute, InputElement, InputText } from "./input-element.ts";

const MISMATCH_SCORE = -1000;

export function attributeFor(pattern: ElementPattern, { local, uri }: InputAttribute): AttributePattern | undefined {
  for (const own of pattern.attributes) if (own.local === local && own.uri === uri) return own;
  return undefined;
}

/** Whether the input has the pattern's namespace, and the attributes that its predicates ask for. */
export function canMatch(pattern: ElementPattern, input: InputElement): boolean {
  if (pattern.uri !== input.uri) return false;
  if (input.key !== undefined && input.key !== pattern.key && !pattern.cellName) return false;
  if (!pattern.attributes[0]?.predicate) return true;
  const { attributes } = input.shapedBy?.(pattern) ?? input;
  return pattern.attributes.every((own) => {
    if (!own.predicate || own.source.kind !== "constant") return true;
    const given = attributes.find((attribute) => attributeFor(pattern, attribute) === own);
    // JSON leaves out the attributes of xsi.
    return given ? given.value === own.source.text : input.shapedBy !== undefined && own.uri !== "";
  });
}

/** Counts the input's nodes that the pattern has. An equal constant adds one, and a different one is a mismatch. */
export function matchScore(pattern: ElementPattern, unshaped: InputElement): number {
  const input = unshaped.shapedBy?.(pattern) ?? unshaped;
  let score = pattern.text ? textScore(pattern.text.source, input.text) : 0;
  for (const attribute of input.attributes) {
    const own = attributeFor(pattern, attribute);
    if (own) score += 1 + textScore(own.source, attribute.value);
  }
  for (const child of input.children) {
    const candidates = pattern.children.get(child.local)?.filter((each) => canMatch(each, child)) ?? [];
    if (candidates.length > 0) score += 1 + Math.max(...candidates.map((each) => matchScore(each, child)));
  }
  return score;
}

function textScore(source: ValueSource, text: InputText): number {
  if (typeof text !== "string" || text === "") return 0;
  if (source.kind === "constant") return text === source.text ? 1 : MISMATCH_SCORE;
  if (!("prefix" in source) || text === source.blank) return 0;
  return text.startsWith(source.prefix) && text.endsWith(source.suffix) ? 0 : MISMATCH_SCORE;
}
