// Tells siblings of one name apart.
import type { AttributePattern, ElementPattern, Source } from "../plan/pattern.ts";
import type { Content, Item, ItemAttribute } from "./item.ts";

const MISFIT = -1000;

export function attributeFor(pattern: ElementPattern, { local, uri }: ItemAttribute): AttributePattern | undefined {
  for (const own of pattern.attributes) if (own.local === local && own.uri === uri) return own;
  return undefined;
}

/** Its namespace is the item's, and its predicates hold. */
export function admits(pattern: ElementPattern, item: Item): boolean {
  if (pattern.uri !== item.uri) return false;
  if (!pattern.attributes[0]?.predicate) return true;
  const { attributes } = item.seenAs?.(pattern) ?? item;
  return pattern.attributes.every((own) => {
    if (!own.predicate || own.source.kind !== "constant") return true;
    const given = attributes.find((attribute) => attributeFor(pattern, attribute) === own);
    // JSON leaves out the attributes of xsi.
    return given ? given.value === own.source.text : item.seenAs !== undefined && own.uri !== "";
  });
}

/** How much of the item the pattern knows. A constant that agrees counts more, and one that differs counts against. */
export function fit(pattern: ElementPattern, unseen: Item): number {
  const item = unseen.seenAs?.(pattern) ?? unseen;
  let score = pattern.text ? fitOfText(pattern.text.source, item.text) : 0;
  for (const attribute of item.attributes) {
    const own = attributeFor(pattern, attribute);
    if (own) score += 1 + fitOfText(own.source, attribute.value);
  }
  for (const child of item.children) {
    const candidates = pattern.children.get(child.local)?.filter((each) => admits(each, child)) ?? [];
    if (candidates.length > 0) score += 1 + Math.max(...candidates.map((each) => fit(each, child)));
  }
  return score;
}

function fitOfText(source: Source, text: Content): number {
  if (typeof text !== "string" || text === "") return 0;
  if (source.kind === "constant") return text === source.text ? 1 : MISFIT;
  if (!("prefix" in source) || text === source.blank) return 0;
  return text.startsWith(source.prefix) && text.endsWith(source.suffix) ? 0 : MISFIT;
}
