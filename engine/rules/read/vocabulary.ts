// Which elements and attributes a Schematron file may have. Any other is refused, since it might change a verdict.

import type { XmlNode } from "../../schema/read/xml.ts";
import { elementsIn, kindOf, refuseUnsupported } from "./elements.ts";

const LABELS = "id icon see fpi";
const SEVERITY = "flag role severity";
const INLINE = "name value-of xsl:value-of emph dir span";
const INSTRUCTIONS = "xsl:variable xsl:sequence xsl:value-of xsl:text xsl:if xsl:choose xsl:for-each";
const ASSERTION = [`test diagnostics properties subject ${SEVERITY}`, INLINE];

/** The attributes of each element, and then its children. */
const VOCABULARY: Record<string, string[]> = {
  schema: [
    "schemaVersion schematronEdition defaultPhase queryBinding",
    "ns let phase pattern diagnostics xsl:function xsl:key xsl:variable xsl:param",
  ],
  ns: ["prefix uri"],
  let: ["name value as"],
  phase: ["", "let active"],
  active: ["pattern", "emph dir span"],
  pattern: ["abstract is-a name role", "let rule param"],
  param: ["name value"],
  rule: [`abstract context subject ${SEVERITY}`, "let xsl:variable assert report extends"],
  extends: ["rule"],
  assert: ASSERTION,
  report: ASSERTION,
  diagnostics: ["", "diagnostic"],
  diagnostic: ["role", INLINE],
  name: ["path"],
  "value-of": ["select"],
  emph: ["", INLINE],
  dir: ["value", INLINE],
  span: ["class", INLINE],
  "xsl:key": ["name match use"],
  "xsl:function": ["name as override visibility", `xsl:param ${INSTRUCTIONS}`],
  "xsl:param": ["name as select"],
  "xsl:variable": ["name as select", INSTRUCTIONS],
  "xsl:sequence": ["select"],
  "xsl:value-of": ["select separator"],
  "xsl:text": [],
  "xsl:if": ["test", INSTRUCTIONS],
  "xsl:choose": ["", "xsl:when xsl:otherwise"],
  "xsl:when": ["test", INSTRUCTIONS],
  "xsl:otherwise": ["", INSTRUCTIONS],
  "xsl:for-each": ["select", INSTRUCTIONS],
};

/** They only describe the rules. */
const DOCUMENTATION = ["title", "p", "properties"];

/** `attempt` runs one check, and keeps its fault. */
export function checkVocabulary(node: XmlNode, attempt: (check: () => void) => void): void {
  const kind = kindOf(node) as string;
  const [attributes = "", children = ""] = VOCABULARY[kind];
  const known = `${LABELS} ${attributes}`.split(" ");
  for (const name of node.attributes.keys()) {
    if (!name.includes(":") && !known.includes(name))
      attempt(() => refuseUnsupported(node, `the attribute ${name} of ${kind}`));
  }
  for (const child of elementsIn(node)) {
    const childKind = kindOf(child);
    // Schematron allows foreign elements as annotations. In XSLT they would build nodes. One in no namespace has
    // probably lost its prefix.
    const isAnnotation = !childKind && child.namespace !== "" && !kind.startsWith("xsl:");
    if (isAnnotation || DOCUMENTATION.includes(childKind ?? "")) continue;
    if (childKind && children.split(" ").includes(childKind)) checkVocabulary(child, attempt);
    else attempt(() => refuseUnsupported(child, `${childKind ?? `<${child.local}>`} inside ${kind}`));
  }
}
