// The XML parser with rowtree's errors, and what counts as data in a start tag.
import { type SaxesAttributeNS, SaxesParser, type SaxesTagNS } from "saxes";
import { InputError } from "../../../base/errors.ts";
import { XMLNS, XSI } from "../../../base/namespaces.ts";
import { XSI_HINTS } from "../../xml-namespaces.ts";

/** A comment, an instruction or a literal may mention an entity without declaring one. */
const DOCTYPE_PARTS = /<!--.*?(?:-->|$)|<\?.*?(?:\?>|$)|"[^"]*"|'[^']*'|<!ENTITY/gs;

export interface XmlListener {
  open(tag: SaxesTagNS): void;
  close(tag: SaxesTagNS): void;
  text(text: string): void;
  comment?(text: string): void;
}

export function xmlParser(listener: XmlListener): SaxesParser<{ xmlns: true }> {
  const parser = new SaxesParser({ xmlns: true });
  parser.on("opentag", (tag) => listener.open(tag));
  parser.on("closetag", (tag) => listener.close(tag));
  parser.on("text", (text) => listener.text(text));
  parser.on("cdata", (text) => listener.text(text));
  if (listener.comment) parser.on("comment", (text) => listener.comment?.(text));
  parser.on("doctype", (doctype) => {
    const entity = [...doctype.matchAll(DOCTYPE_PARTS)].find(([part]) => part === "<!ENTITY");
    if (!entity) return;
    const hint = "Write the entities' text in their place, as xmllint --noent --dropdtd does for a file you trust.";
    const line = parser.line - doctype.slice(entity.index).split("\n").length + 1;
    throw new InputError("ENTITY_DECLARED", "the document declares an entity, which is not allowed", { line, hint });
  });
  parser.on("error", ({ message }) => {
    const hint = "Fix the XML at this line, or send all of the file.";
    const problem = message.replace(/^\d+:\d+: |\.$/g, "").slice(0, 200);
    throw new InputError("BAD_XML", `the XML is not well formed: ${problem}`, { line: parser.line, hint });
  });
  return parser;
}

export function saysNil({ attributes }: SaxesTagNS): boolean {
  for (const name in attributes) {
    const { uri, local, value } = attributes[name];
    if (uri === XSI && local === "nil") return /^\s*(true|1)\s*$/.test(value);
  }
  return false;
}

/** False for a namespace declaration, and for an attribute that speaks to a validator. */
export function holdsData({ uri, local }: SaxesAttributeNS): boolean {
  return uri !== XMLNS && !(uri === XSI && XSI_HINTS.includes(local));
}
