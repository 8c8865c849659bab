// Reads one XML file into a small tree. No external entity or DTD is ever read.
import { isUtf8 } from "node:buffer";
import { SaxesParser } from "saxes";
import { create } from "xmlbuilder2";
import { MappingError, type Place, quoted } from "../../base/errors.ts";
import { type Name, XML } from "../model.ts";
import { LIMITS } from "./limits.ts";

export interface XmlFile {
  uri: string;
  /** Decoded, with its entities written out and without its DOCTYPE. */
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
  children: (XmlNode | string)[];
}

/** The part of xmlbuilder2's DOM that is used. */
interface DomNode {
  nodeType: number;
  nodeValue: string | null;
  firstChild: DomNode | null;
  nextSibling: DomNode | null;
  localName: string;
  namespaceURI: string | null;
  attributes: Iterable<{ name: string; value: string }>;
}

const [ELEMENT, TEXT, CDATA] = [1, 3, 4];
const UNPARSED = String.raw`<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>`;
const MARKUP = new RegExp(`${UNPARSED}|(<[^"'>]*(?:(?:"[^"]*"|'[^']*')[^"'>]*)*>)`, "gs");
const REFERENCE = /<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)|&([^\s&;#<]+);/gs;
const ENTITY = /<!--.*?-->|<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)'|SYSTEM|PUBLIC)/gs;
const PREDEFINED = ["lt", "gt", "amp", "quot", "apos"];

/** Gives the root element. Throws a MappingError. */
export function readXml(uri: string, bytes: Uint8Array): XmlNode {
  const file = withoutDoctype({ uri, text: decode(uri, bytes).replace(/\r\n?/g, "\n") });
  const offsets = startTags(file).values();
  // xmlbuilder2 leaves the line breaks in attributes' values, which XML turns into spaces.
  const text = file.text.replace(MARKUP, (all, tag) => tag?.replace(/[\t\n]/g, " ") ?? (all[2] === "[" ? all : ""));
  const convert = (element: DomNode, outer: XmlNode["scope"]): XmlNode => {
    const [attributes, declared] = [new Map<string, string>(), new Map<string, string>()];
    for (const { name, value } of element.attributes) {
      if (name === "xmlns" || name.startsWith("xmlns:")) declared.set(name.slice(6), value);
      else attributes.set(name, value);
    }
    const scope = declared.size > 0 ? new Map([...outer, ...declared]) : outer;
    const offset = offsets.next().value ?? 0;
    const children: XmlNode["children"] = [];
    for (let child = element.firstChild; child; child = child.nextSibling) {
      if (child.nodeType === ELEMENT) children.push(convert(child, scope));
      else if (child.nodeType === TEXT || child.nodeType === CDATA) children.push(child.nodeValue ?? "");
    }
    return {
      file,
      offset,
      namespace: element.namespaceURI ?? "",
      local: element.localName,
      attributes,
      scope,
      children,
    };
  };
  return convert(create(text.trim()).root().node as unknown as DomNode, new Map([["xml", XML]]));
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
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) {
    return new TextDecoder("utf-16le").decode(bytes);
  }
  if ((first === 0xfe && second === 0xff) || first === 0) return new TextDecoder("utf-16be").decode(bytes);
  const head = Buffer.from(bytes.subarray(0, 200)).toString("latin1");
  const declared = /^<\?xml[^>]*?encoding\s*=\s*["']([^"']+)/.exec(head)?.[1] ?? "utf-8";
  // Editors save a file as UTF-8 and leave "utf-16" standing in it.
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

/** Keeps the DOCTYPE's line breaks, so that lines count as in the file. */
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
  // What is wrong is reported once the entities are written out.
  parser.on("error", () => {});
  parser.write(text);
  return end;
}

/** xmlbuilder2 neither refuses broken XML nor tells where an element stands, so saxes does both. */
function startTags(file: XmlFile): number[] {
  const parser = new SaxesParser({ xmlns: true });
  const offsets: number[] = [];
  let depth = 0;
  parser.on("opentagstart", () => {
    offsets.push(file.text.lastIndexOf("<", parser.position - 1));
    if (++depth <= LIMITS.depth) return;
    const message = `elements are nested more than ${LIMITS.depth} deep`;
    refuse(file, parser.position, message, "Check that it is the right file.", "SCHEMA_LIMIT");
  });
  parser.on("closetag", () => depth--);
  parser.on("error", ({ message }) => {
    const reason = message.replace(/^\d+:\d+: |\.$/g, "");
    const hint = "Check that it is the right file, and that it is whole.";
    refuse(file, Math.max(0, parser.position - 1), `${file.uri} is not well-formed XML: ${reason}`, hint);
  });
  parser.write(file.text).close();
  return offsets;
}
