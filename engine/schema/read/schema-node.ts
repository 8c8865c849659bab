// One element of a schema file, and the helpers that read its attributes.
import { MappingError } from "../../base/errors.ts";
import { placeOf, type XmlNode } from "./xml.ts";

/** An element of a schema file, with the context that is needed to resolve the names in it. */
export interface SchemaNode {
  node: XmlNode;
  /** The xs:schema element of its file. */
  root: XmlNode;
  /** The target namespace. An included file that has none takes that of the file which includes it. */
  namespace: string;
  /** Inside xs:redefine: the original definition, which the new one can refer to by its own name. */
  redefined?: { key: string; source: SchemaNode };
}

export function refuse(source: SchemaNode, message: string, hint = "Correct the schema.", code = "BAD_SCHEMA"): never {
  throw new MappingError([{ code, message, hint, place: placeOf(source.node) }]);
}

export function attribute({ node }: SchemaNode, name: string): string | undefined {
  return node.attributes.get(name)?.trim();
}

export function flag(source: SchemaNode, name: string): boolean {
  return ["true", "1"].includes(attribute(source, name) ?? "");
}

export function words(text: string | undefined): string[] {
  return text?.split(/\s+/).filter(Boolean) ?? [];
}

export function documentationOf({ node }: SchemaNode): string | undefined {
  const named = (parent: XmlNode, local: string): XmlNode[] =>
    elementsIn(parent).filter((child) => child.local === local);
  const textIn = (child: XmlNode | string): string => {
    if (typeof child === "string") return child;
    // UBL and similar schemas put the sentence into a Definition element, among other elements that hold codes.
    const [definition] = named(child, "Definition");
    return (definition ?? child).children.map(textIn).join(" ");
  };
  const notes = named(node, "annotation").flatMap((annotation) => named(annotation, "documentation"));
  return words(notes.map(textIn).join(" ")).join(" ") || undefined;
}

export function elementsIn(node: XmlNode): XmlNode[] {
  return node.children.filter((child) => typeof child !== "string");
}
