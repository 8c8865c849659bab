// The type `xml`: text and elements, as they may stand inside an element. Needs the library `saxes`.
import type { SaxesTagNS } from "saxes";
import { quoted } from "../base/errors.ts";
import { library } from "../base/libraries.ts";
import { XML_ATTRIBUTE_ESCAPES, XML_TEXT_ESCAPES } from "../base/xml-escapes.ts";
import { ILLEGAL_XML_CHARACTERS, isXmlName } from "../base/xml-names.ts";
import { badMarkup, MAX_MARKUP_DEPTH } from "./markup.ts";
import { checkTextLength } from "./text-limit.ts";

/** The namespaces in scope around a fragment. The default one has the prefix "". */
export type NamespaceDeclarations = readonly { prefix: string; uri: string }[];

/** Texts and attribute values are unescaped. A CDATA section is a text, so two texts may follow each other. */
export interface FragmentVisitor {
  /** The tag's `attributes` include its namespace declarations, in the order written. */
  open?(tag: SaxesTagNS): void;
  close?(tag: SaxesTagNS): void;
  text?(text: string): void;
  comment?(text: string): void;
}

const GENERAL_HINT = "Fix the markup, and write a < that is text as &lt;. For plain text, take the field's type off.";

/**
 * Parses a fragment and writes it anew, with the engine's escapes. `pairs` writes an empty element as `<a></a>`.
 * Throws a BadValue.
 */
export function rewriteFragment(text: string, namespaces: NamespaceDeclarations, pairs = false): string {
  let result = "";
  // A start tag is left without its end until it is known whether the element has content.
  let isInStartTag = false;
  const write = (markup: string): void => {
    result += isInStartTag ? `>${markup}` : markup;
    isInStartTag = false;
    checkTextLength(result.length);
  };
  walkFragment(text, namespaces, {
    open({ name, attributes }) {
      write(`<${name}`);
      for (const attribute of Object.values(attributes))
        write(` ${attribute.name}="${escaped(attribute.value, XML_ATTRIBUTE_ESCAPES)}"`);
      isInStartTag = true;
    },
    close({ name }) {
      const isShort = isInStartTag && !pairs;
      if (isShort) isInStartTag = false;
      write(isShort ? "/>" : `</${name}>`);
    },
    text: (content) => write(escaped(content, XML_TEXT_ESCAPES)),
    comment: (content) => write(`<!--${content}-->`),
  });
  return result;
}

function escaped(text: string, escapes: Readonly<Record<string, string>>): string {
  return text.replace(/[&<>"\t\n\r]/g, (character) => escapes[character] ?? character);
}

/** Throws a BadValue at the first thing that a fragment may not hold. A value of the type `xml` has none. */
export function walkFragment(text: string, namespaces: NamespaceDeclarations, visitor: FragmentVisitor): void {
  const refuse = (offset: number, cause: string, hint = GENERAL_HINT): never => {
    throw badMarkup("xml", text, offset, cause, hint);
  };
  checkBeforeParsing(text, refuse);
  const parser = new (library("saxes").SaxesParser)({
    xmlns: true,
    fragment: true,
    resolvePrefix: (wanted: string) => namespaces.find(({ prefix }) => prefix === wanted)?.uri,
  });
  const startOfTag = (): number => text.lastIndexOf("<", parser.position - 1);
  const open: { name: string; offset: number }[] = [];
  // saxes closes an element before it reports that the end tag has another name.
  let lastClosed = "";
  const visitText = (content: string): void => {
    if (content !== "") visitor.text?.(content);
  };
  parser.on("text", visitText);
  parser.on("cdata", visitText);
  parser.on("comment", (content) => visitor.comment?.(content));
  parser.on("opentag", (tag) => {
    const offset = startOfTag();
    if (open.push({ name: tag.name, offset }) > MAX_MARKUP_DEPTH)
      refuse(offset, `elements are nested more than ${MAX_MARKUP_DEPTH} deep`, "Flatten the markup.");
    // saxes lets the part after a colon start with any character of a name, such as a digit.
    for (const { name, prefix, local } of [tag, ...Object.values(tag.attributes)])
      if (prefix !== "" && !isXmlName(local)) refuse(offset, `${quoted(name)} is not a name`);
    visitor.open?.(tag);
  });
  parser.on("closetag", (tag) => {
    open.pop();
    lastClosed = tag.name;
    visitor.close?.(tag);
  });
  parser.on("error", ({ message }) => {
    const reason = message.replace(/^\d+:\d+: |\.$/g, "");
    const [kind, detail] = reason.split(": ");
    const closingHint = "Close each element in the cell that opens it. One with no content is written as <br/>.";
    if (kind === "unclosed tag")
      refuse(open[open.length - 1].offset, `the element ${quoted(detail)} is never closed`, closingHint);
    if (kind === "unmatched closing tag")
      refuse(startOfTag(), `the end tag of ${quoted(detail)} has no start tag`, closingHint);
    if (kind === "unexpected close tag")
      refuse(startOfTag(), `this end tag does not close ${quoted(lastClosed)}, which is still open`, closingHint);
    if (kind === "unbound namespace prefix") {
      const hint = "Declare it under the mapping's namespaces, or with xmlns: in the cell.";
      refuse(startOfTag(), `the prefix ${detail} is not declared`, hint);
    }
    if (kind === "unexpected end") refuse(text.length, "it ends inside a tag, a comment or a CDATA section");
    refuse(Math.max(0, parser.position - 1), `the markup is broken (${reason})`);
  });
  parser.write(text).close();
}

/** Comments and CDATA sections are matched only to be passed over. */
const REFUSED =
  /<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)|(<!(?:DOCTYPE|doctype)|<\?|&(?!(?:lt|gt|amp|quot|apos|#\d+|#x[\da-fA-F]+);)(?:\w{1,40};)?)/gs;

/** What saxes would accept, or would report far behind the place where it stands. */
function checkBeforeParsing(text: string, refuse: (offset: number, cause: string, hint: string) => never): void {
  const illegal = text.search(ILLEGAL_XML_CHARACTERS);
  if (illegal >= 0) refuse(illegal, "there is a character that XML cannot hold", "Take it out.");
  for (const { 1: found, index } of text.matchAll(REFUSED)) {
    if (found === undefined) continue;
    if (found === "&") refuse(index, "there is a bare &", "Write it as &amp;.");
    if (found.startsWith("&")) {
      const hint =
        "Write the character itself, or its number: &nbsp; is &#160;. XML names only lt, gt, amp, quot and apos.";
      refuse(index, `XML has no entity ${found}`, hint);
    }
    const instruction = /^<\?xml\s/.test(text.slice(index)) ? "an XML declaration" : "a processing instruction";
    const hint = "Take it out: a cell may hold only elements, text and comments.";
    refuse(index, `${found === "<?" ? instruction : "a DOCTYPE"} is not allowed`, hint);
  }
}
