// Helpers for the elements of a Schematron file.

import { MappingError } from "../../base/errors.ts";
import { placeOf, type XmlNode } from "../../schema/read/xml.ts";

export const SCHEMATRON = "http://purl.oclc.org/dsdl/schematron";
export const XSLT = "http://www.w3.org/1999/XSL/Transform";

export function refuse(node: XmlNode, message: string, hint: string, code = "BAD_RULES"): never {
  throw new MappingError([{ code, message, hint, place: placeOf(node) }]);
}

export function refuseUnsupported(node: XmlNode, what: string, hint = "Write the rules without it."): never {
  return refuse(node, `${what} is not supported`, hint, "RULES_UNSUPPORTED");
}

/** `rule` for an element of Schematron, `xsl:function` for one of XSLT, and undefined for any other. */
export function kindOf({ namespace, local }: XmlNode): string | undefined {
  return namespace === SCHEMATRON ? local : namespace === XSLT ? `xsl:${local}` : undefined;
}

export function elementsIn(node: XmlNode, ...kinds: string[]): XmlNode[] {
  const elements = node.children.filter((child) => typeof child !== "string");
  return kinds.length === 0 ? elements : elements.filter((child) => kinds.includes(kindOf(child) ?? ""));
}

export function required(node: XmlNode, attribute: string): string {
  return node.attributes.get(attribute) ?? refuse(node, `${kindOf(node)} lacks the attribute ${attribute}`, "Add it.");
}

/** The white space before an element, which the reader leaves out where it is all the text there. */
export function followsSpace({ file, offset }: XmlNode): boolean {
  return /\s/.test(file.text[offset - 1]);
}
