// Reads one XML file into a small tree. No external entity or DTD is ever read.
import { isUtf8 } from "node:buffer";
import { SaxesParser, type SaxesTagNS } from "saxes";
import { MappingError, type Place, quoted } from "../../base/errors.ts";
import { XML } from "../../base/namespaces.ts";
import { utf16Encoding } from "../../language/utf16.ts";
import type { Name } from "../model.ts";
import { LIMITS } from "./limits.ts";

interface XmlFile {
  uri: string;
  /** The decoded text, with its entities expanded and its DOCTYPE removed. */
  text: string;
}

export interface XmlNode extends Name {
  file: XmlFile;
  /** Where its start tag begins in the file's text. */
  offset: number;
  /** By their names as written, without the namespace declarations. */
  attributes: Map<string, string>;
  /** The namespaces in scope by prefix; the default one is under "". */
  scope: ReadonlyMap<string, string>;
  /** Its elements, texts and CDATA sections. Text that is only white space is left out. */
  children: (XmlNode | string)[];
}

const REFERENCE = /<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)|&([^\s&;#<]+);/gs;
const ENTITY = /<!--.*?-->|<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)'|SYSTEM|PUBLIC)/gs;
const PREDEFINED = ["lt", "gt", "amp", "quot", "apos"];

/** Returns the root element. Throws a MappingError. */
export function readXml(uri: string, bytes: Uint8Array): XmlNode {
  const file = withoutDoctype({ uri, text: decode(uri, bytes).replace(/\r\n?/g, "\n") });
  const parser = new SaxesParser({ xmlns: true });
  const document: Pick<XmlNode, "scope" | "children"> = { scope: new Map([["xml", XML]]), children: [] };
  const open = [document];
  let offset = 0;
  // A comment divides a text into several events, which are joined here.
  let text = "";
  const endText = (): void => {
    if (/[^ \t\n\r]/.test(text)) open[open.length - 1].children.push(text);
    text = "";
  };
  parser.on("text", (part) => {
    text += part;
  });
  parser.on("cdata", (cdata) => {
    endText();
    open[open.length - 1].children.push(cdata);
  });
  parser.on("opentagstart", () => {
    offset = file.text.lastIndexOf("<", parser.position - 1);
    if (open.length <= LIMITS.depth) return;
    const message = `elements are nested more than ${LIMITS.depth} deep`;
    refuse(file, parser.position, message, "Check that it is the right file.", "SCHEMA_LIMIT");
  });
  parser.on("opentag", (tag) => {
    endText();
    const parent = open[open.length - 1];
    const node = { file, offset, ...readTag(tag, parent.scope), children: [] };
    parent.children.push(node);
    open.push(node);
  });
  parser.on("closetag", () => {
    endText();
    open.pop();
  });
  parser.on("error", ({ message }) => {
    const reason = message.replace(/^\d+:\d+: |\.$/g, "");
    const hint = "Check that it is the right file, and that it is whole.";
    refuse(file, Math.max(0, parser.position - 1), `${uri} is not well-formed XML: ${reason}`, hint);
  });
  parser.write(file.text).close();
  return document.children[0] as XmlNode;
}

function readTag(tag: SaxesTagNS, outerScope: XmlNode["scope"]): Omit<XmlNode, "file" | "offset" | "children"> {
  const attributes = new Map<string, string>();
  const declared = new Map<string, string>();
  for (const { name, value } of Object.values(tag.attributes)) {
    if (name === "xmlns" || name.startsWith("xmlns:")) declared.set(name.slice("xmlns:".length), value);
    else attributes.set(name, value);
  }
  const scope = declared.size > 0 ? new Map([...outerScope, ...declared]) : outerScope;
  return { namespace: scope.get(tag.prefix) ?? "", local: tag.local, attributes, scope };
}

export function placeOf({ file, offset }: Pick<XmlNode, "file" | "offset">): Place {
  const before = file.text.slice(0, offset).split("\n");
  // A whole schema may stand on one line.
  const head = before[before.length - 1].slice(-200);
  const [tail] = file.text.slice(offset, offset + 200).split("\n");
  const length = Math.max(1, tail.search(/[\s>]|$/));
  return { uri: file.uri, line: before.length, column: head.length + 1, length, lineText: head + tail };
}

function refuse(file: XmlFile, offset: number, message: string, hint: string, code = "BAD_XML"): never {
  throw new MappingError([{ code, message, hint, place: placeOf({ file, offset }) }]);
}

function decode(uri: string, bytes: Uint8Array): string {
  const utf16 = utf16Encoding(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  const head = Buffer.from(bytes.subarray(0, 200)).toString("latin1");
  const declared = /^<\?xml[^>]*?encoding\s*=\s*["']([^"']+)/.exec(head)?.[1] ?? "utf-8";
  // Editors often save a file as UTF-8 and leave "utf-16" in its declaration.
  const encoding = /^utf-?(8|16)/i.test(declared) ? "utf-8" : declared;
  const text = decoded(bytes, encoding);
  if (text !== undefined && (encoding !== "utf-8" || isUtf8(bytes))) return text;
  const offset = Math.max(0, text?.indexOf("\uFFFD") ?? 0);
  return refuse({ uri, text: text ?? head }, offset, `${uri} cannot be read as ${encoding}`, "Save it as UTF-8.");
}

function decoded(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Expands the internal entities and removes the DOCTYPE. Its line breaks stay, so that line numbers remain right. */
function withoutDoctype(file: XmlFile): XmlFile {
  const { uri, text } = file;
  const end = doctypeEnd(text);
  if (end === undefined) return file;
  const entities = new Map<string, string | undefined>();
  for (const [, name, double, single] of text.slice(0, end).matchAll(ENTITY)) {
    if (name && !entities.has(name) && !PREDEFINED.includes(name)) entities.set(name, double ?? single);
  }
  let room = LIMITS.entityCharacters;
  const expand = (source: string, depth: number, origin?: number): string =>
    source.replace(REFERENCE, (all, name: string | undefined, at: number) => {
      if (name === undefined || !entities.has(name)) return all;
      const [value, offset] = [entities.get(name), origin ?? end + at];
      if (value === undefined) {
        refuse(file, offset, `the entity ${quoted(name)} is external, and is not read`, "Put its text in its place.");
      }
      room -= value.length + 1;
      if (room < 0 || depth > LIMITS.entityDepth) {
        refuse(file, offset, `the entity ${quoted(name)} grows too large`, "Write it out.", "SCHEMA_LIMIT");
      }
      const inner = expand(value, depth + 1, offset);
      return inner.includes("<") ? inner : inner.replaceAll('"', "&quot;").replaceAll("'", "&apos;");
    });
  return { uri, text: text.slice(0, end).replace(/[^\n]/g, "") + expand(text.slice(end), 0) };
}

function doctypeEnd(text: string): number | undefined {
  if (!text.includes("<!DOCTYPE")) return undefined;
  const parser = new SaxesParser();
  let end: number | undefined;
  parser.on("doctype", () => {
    end ??= parser.position;
  });
  // Errors are reported by the second parse, after the entities have been expanded.
  parser.on("error", () => {});
  parser.write(text);
  return end;
}
