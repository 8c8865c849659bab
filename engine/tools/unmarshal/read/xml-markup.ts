// Writes what an element of the document holds as markup again, for a field of the type `xml`.
import type { SaxesTagNS } from "saxes";
import { XML_ATTRIBUTE_ESCAPES, XML_TEXT_ESCAPES } from "../../../base/xml-escapes.ts";
import type { NamespaceDeclarations } from "../../../values/xml-fragment.ts";

/** A text, a comment or an element. */
export type XmlNode = string | { comment: string } | { tag: SaxesTagNS; nodes: XmlNode[] };

/** `namespaces` are the mapping's. The markup declares any other that it needs from the elements around it. */
export function markupOf(nodes: readonly XmlNode[], namespaces: NamespaceDeclarations): string {
  return write(nodes, new Map(namespaces.map(({ prefix, uri }) => [prefix, uri])));
}

function write(nodes: readonly XmlNode[], inScope: ReadonlyMap<string, string>): string {
  const written = nodes.map((node) => {
    if (typeof node === "string") return escaped(node, XML_TEXT_ESCAPES);
    if ("comment" in node) return `<!--${node.comment}-->`;
    const { tag } = node;
    const scope = new Map([...inScope, ...Object.entries(tag.ns)]);
    const own = Object.values(tag.attributes);
    const attributes = own.map(({ name, value }) => [name, value]);
    for (const { prefix, uri } of [tag, ...own.filter((each) => each.prefix !== "")]) {
      if (prefix === "xml" || prefix === "xmlns" || (scope.get(prefix) ?? "") === uri) continue;
      scope.set(prefix, uri);
      attributes.push([prefix ? `xmlns:${prefix}` : "xmlns", uri]);
    }
    const start = attributes.map(([name, value]) => ` ${name}="${escaped(value, XML_ATTRIBUTE_ESCAPES)}"`);
    return `<${tag.name}${start.join("")}>${write(node.nodes, scope)}</${tag.name}>`;
  });
  return written.join("");
}

function escaped(text: string, escapes: Readonly<Record<string, string>>): string {
  return text.replace(/[&<>"\t\n\r]/g, (character) => escapes[character] ?? character);
}
