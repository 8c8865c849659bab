// Loads a schema with all the files that it imports and includes, and finds its top-level definitions by name.
import { MappingError, type MappingFault, type Place, quoted } from "../../base/errors.ts";
import type { MappingFiles } from "../../base/host.ts";
import { XML, XSD, XSI } from "../../base/namespaces.ts";
import { nearest } from "../../base/nearest-name.ts";
import { keyOf, type Name, type SchemaFile } from "../model.ts";
import { LIMITS } from "./limits.ts";
import { addressesOf, searchFor } from "./locations.ts";
import { attribute, elementsIn, refuse, type SchemaNode } from "./schema-node.ts";
import { placeOf, readXml, type XmlNode } from "./xml.ts";

const DEFINITION_KINDS = ["element", "attribute", "type", "group", "attributeGroup"] as const;
export type DefinitionKind = (typeof DEFINITION_KINDS)[number];

/** The attributes of the xml: prefix are built in, since schemas import them from a URL and nothing is fetched. */
const XML_URI = "built-in xml.xsd";
const XML_SCHEMA = `<schema xmlns="${XSD}" targetNamespace="${XML}">
  <attribute name="lang"><simpleType><union memberTypes="language">
    <simpleType><restriction base="string"><enumeration value=""/></restriction></simpleType>
  </union></simpleType></attribute>
  <attribute name="space"><simpleType>
    <restriction base="NCName"><enumeration value="default"/><enumeration value="preserve"/></restriction>
  </simpleType></attribute>
  <attribute name="base" type="anyURI"/>
  <attribute name="id" type="ID"/>
  <attributeGroup name="specialAttrs">
    <attribute ref="xml:base"/><attribute ref="xml:lang"/><attribute ref="xml:space"/><attribute ref="xml:id"/>
  </attributeGroup>
</schema>`;

/** An import, include, redefine or override whose file is not there. */
interface MissingLink {
  location: string;
  /** Where the file should be. */
  address: string;
  namespace: string;
  isImport: boolean;
  fault: MappingFault;
}

export class SchemaSet {
  readonly definitions = Object.fromEntries(DEFINITION_KINDS.map((kind) => [kind, new Map()])) as Record<
    DefinitionKind,
    Map<string, SchemaNode>
  >;
  readonly prefixes = new Map<string, string>();
  readonly files: SchemaFile[] = [];
  readonly warnings: MappingFault[] = [];
  private readonly store: MappingFiles;
  private readonly uri: string;
  private readonly roots = new Map<string, XmlNode>();
  private readonly visited = new Set<string>();
  private readonly namespaces = new Set<string>();
  private readonly missingLinks: MissingLink[] = [];
  private bytesLeft: number = LIMITS.bytes;

  constructor(uri: string, store: MappingFiles) {
    this.uri = uri;
    this.store = store;
  }

  /** Reads all the files, and returns the target namespace of the first. */
  async load(namedAt: Place | undefined): Promise<string> {
    const root = await this.open(this.uri, namedAt);
    if (!root) {
      const hint = namedAt ? "A file's name is relative to the mapping that names it." : "Check the schema's name.";
      throw new MappingError([
        { code: "FILE_NOT_FOUND", message: `there is no file ${this.uri}`, hint, place: namedAt },
      ]);
    }
    await this.add(root, "");
    await this.addXmlNamespace();
    const missing = this.missingFiles();
    if (missing.some(({ isImport }) => !isImport)) throw this.missingFilesError();
    // A missing import is an error only if a name in its namespace is used, which `find` sees.
    for (const { location, fault } of missing) {
      const message = `the schema imports ${location}, which is not there, so nothing is checked against it`;
      this.warnings.push({ ...fault, code: "SCHEMA_FILE_MISSING", message });
    }
    return root.attributes.get("targetNamespace") ?? "";
  }

  warn(source: SchemaNode, message: string, hint = "Output is not checked against it."): void {
    if (this.warnings.length >= LIMITS.warnings || this.warnings.some((known) => known.message === message)) return;
    this.warnings.push({ code: "SCHEMA_NOT_UNDERSTOOD", message, hint, place: placeOf(source.node) });
  }

  /** The child elements whose names are in `known`. Any other child, except an annotation, gets a warning. */
  children(source: SchemaNode, known: readonly string[]): SchemaNode[] {
    return elementsIn(source.node).flatMap((node) => {
      const child = { ...source, node };
      if (node.namespace === XSD && known.includes(node.local)) return [child];
      const name = node.namespace === XSD ? `xs:${node.local}` : keyOf(node);
      if (name !== "xs:annotation") this.warn(child, `${name} in xs:${source.node.local} is not understood`);
      return [];
    });
  }

  /** Resolves a name such as `xs:string` by the prefixes that are declared at this node. */
  name(source: SchemaNode, written: string): Name {
    const colon = written.indexOf(":");
    const namespace = source.node.scope.get(written.slice(0, Math.max(colon, 0)));
    if (colon > 0 && !namespace) refuse(source, `the prefix of ${quoted(written)} is not declared`);
    const includingNamespace = source.root.attributes.has("targetNamespace") ? "" : source.namespace;
    return { namespace: namespace || includingNamespace, local: written.slice(colon + 1) };
  }

  find(kind: DefinitionKind, from: SchemaNode, written: string): SchemaNode {
    const name = this.name(from, written);
    const key = keyOf(name);
    // Inside a redefined type, its own name means the original only in `base`. Elsewhere it means the new type.
    const old = from.redefined?.key === kind + key && (kind !== "type" || from.node.attributes.has("base"));
    const found = old ? from.redefined?.source : this.definitions[kind].get(key);
    if (found) return found;
    if (this.missingFiles().some(({ namespace }) => namespace === name.namespace)) throw this.missingFilesError();
    const near = nearest(key, this.definitions[kind].keys());
    const hint =
      this.namespaces.has(name.namespace) || name.namespace === XSD
        ? `${near ? `Did you mean ${near}? If not, check` : "Check"} that all the schema's files are of one version.`
        : `No file of the schema has the namespace ${quoted(name.namespace)}. Add an xs:import with a schemaLocation.`;
    return refuse(from, `the schema has no ${kind} ${quoted(written)}`, hint);
  }

  fileOf({ root }: SchemaNode): SchemaFile {
    return this.files.find(({ uri }) => uri === root.file.uri) as SchemaFile;
  }

  private async open(uri: string, place: Place | undefined): Promise<XmlNode | undefined> {
    const known = this.roots.get(uri);
    if (known) return known;
    const bytes = uri === XML_URI ? Buffer.from(XML_SCHEMA) : await this.store.read(uri, this.bytesLeft);
    if (!bytes) return undefined;
    this.bytesLeft -= bytes.length;
    if (this.bytesLeft < 0 || this.roots.size >= LIMITS.files) {
      const message = `the schema is larger than ${LIMITS.bytes / 1024 / 1024} MiB or ${LIMITS.files} files`;
      throw new MappingError([{ code: "SCHEMA_LIMIT", message, hint: "Name only the part that you need.", place }]);
    }
    const root = readXml(uri, bytes);
    if (root.namespace !== XSD || root.local !== "schema") {
      const message = `${uri} is not an XML Schema: its root is ${quoted(root.local)} in ${quoted(root.namespace)}`;
      refuse({ node: root, root, namespace: "" }, message, `Name an .xsd file, whose root is "schema" in ${XSD}.`);
    }
    this.roots.set(uri, root);
    this.files.push({ ...root.file, links: new Map(), madeOptional: new Set() });
    return root;
  }

  private async addXmlNamespace(): Promise<void> {
    this.bytesLeft += XML_SCHEMA.length;
    if (!this.namespaces.has(XML)) await this.add((await this.open(XML_URI, undefined)) as XmlNode, "");
  }

  private async add(root: XmlNode, includingNamespace: string): Promise<void> {
    const namespace = root.attributes.get("targetNamespace") ?? includingNamespace;
    const identity = keyOf({ namespace, local: root.file.uri });
    if (this.visited.has(identity)) return;
    this.visited.add(identity);
    this.namespaces.add(namespace);
    for (const [prefix, uri] of root.scope) if (prefix && !this.prefixes.has(uri)) this.prefixes.set(uri, prefix);
    const source = { node: root, root, namespace };
    if (root.attributes.has("defaultAttributes")) this.warn(source, "defaultAttributes is not understood");
    const children = this.children(source, [...LINKS, ...DEFINITIONS, "notation"]);
    for (const child of children) if (DEFINITIONS.includes(child.node.local)) this.define(child);
    for (const child of children) if (LINKS.includes(child.node.local)) await this.follow(child);
  }

  private define(source: SchemaNode, replaces = false): void {
    const { local } = source.node;
    const kind = (local.endsWith("Type") ? "type" : local) as DefinitionKind;
    const name = attribute(source, "name") ?? refuse(source, `this xs:${local} has no name`);
    const key = keyOf({ namespace: source.namespace, local: name });
    const old = this.definitions[kind].get(key);
    if (!old || replaces) {
      this.definitions[kind].set(key, old ? { ...source, redefined: { key: kind + key, source: old } } : source);
    } else if (old.root === source.root) {
      this.warn(source, `the ${kind} ${quoted(name)} is defined twice`, "The first definition is used.");
    } else {
      const message = `${source.root.file.uri} defines names that ${old.root.file.uri} defines too`;
      this.warn(source, message, "The first definitions are used.");
    }
  }

  /** Loads the file that an import, include, redefine or override names. */
  private async follow(link: SchemaNode): Promise<void> {
    const imports = link.node.local === "import";
    const namespace = imports ? (attribute(link, "namespace") ?? "") : link.namespace;
    const location = attribute(link, "schemaLocation");
    const { links } = this.fileOf(link);
    if (imports && namespace === XML) links.set(link.node.offset, XML_URI);
    if (!location || (imports && [XML, XSD, XSI].includes(namespace))) return;
    const addresses = addressesOf(location, link, this.uri, this.store);
    let root: XmlNode | undefined;
    for (const uri of addresses) root ??= await this.open(uri, placeOf(link.node));
    if (!root && imports && this.namespaces.has(namespace)) return;
    root ??= await this.findElsewhere(link, { location, address: addresses[0], namespace, isImport: imports });
    if (!root) return;
    const found = root.attributes.get("targetNamespace") ?? (imports ? "" : namespace);
    if (found !== namespace) {
      const message = `${root.file.uri} is for the namespace ${quoted(found)}, not ${quoted(namespace)}`;
      refuse(link, message, "Check that it is the right file, of the right version.");
    }
    links.set(link.node.offset, root.file.uri);
    await this.add(root, namespace);
    for (const child of this.children(link, DEFINITIONS)) this.define(child, true);
  }

  /** The one file in a subfolder that has the name and the namespace that are wanted. Else the link is noted as missing. */
  private async findElsewhere(link: SchemaNode, wanted: Omit<MissingLink, "fault">): Promise<XmlNode | undefined> {
    const { location, address, namespace, isImport } = wanted;
    const place = placeOf(link.node);
    const sameName = await searchFor(location, link, this.uri, this.store);
    const fitting: string[] = [];
    for (const uri of sameName) {
      const root = await this.peek(uri);
      if (root && (root.attributes.get("targetNamespace") ?? (isImport ? "" : namespace)) === namespace)
        fitting.push(uri);
    }
    if (fitting.length === 1) {
      const message = `the schema needs ${location}, and ${fitting[0]} is read for it`;
      const hint = `A deployed mapping's subfolders are not searched. Name that file in the schemaLocation, or move it to ${address}.`;
      if (!this.warnings.some((known) => known.message === message))
        this.warnings.push({ code: "SCHEMA_FILE_ELSEWHERE", message, hint, place });
      return this.open(fitting[0], place);
    }
    const unfit =
      sameName.length > 0 ? ` ${sameName.join(", ")} cannot be it: it needs a schema for ${quoted(namespace)}.` : "";
    const hint =
      fitting.length > 1
        ? `It could be ${fitting.join(" or ")}. Name the right one in the schemaLocation, or move it to ${address}.`
        : `Nothing is fetched from the network. Save that file as ${address}.${unfit}`;
    const message = `the schema needs ${location}, which is not there`;
    this.missingLinks.push({ ...wanted, fault: { code: "FILE_NOT_FOUND", message, hint, place } });
    return undefined;
  }

  /** Reads a file without making it a part of the schema. Undefined if it is no XML Schema. */
  private async peek(uri: string): Promise<XmlNode | undefined> {
    try {
      const bytes = await this.store.read(uri, this.bytesLeft);
      const root = bytes && readXml(uri, bytes);
      return root?.namespace === XSD && root.local === "schema" ? root : undefined;
    } catch (error) {
      if (error instanceof MappingError) return undefined;
      throw error;
    }
  }

  /** Each missing file once. An import is not missed if another file has brought its namespace. */
  private missingFiles(): MissingLink[] {
    const missed = this.missingLinks.filter(({ isImport, namespace }) => !isImport || !this.namespaces.has(namespace));
    const isFirst = (link: MissingLink): boolean =>
      link === missed.find(({ address, isImport }) => address === link.address && isImport === link.isImport);
    return missed.filter(isFirst);
  }

  private missingFilesError(): MappingError {
    return new MappingError(this.missingFiles().map(({ fault }) => fault));
  }
}

const LINKS = ["import", "include", "redefine", "override"];
const DEFINITIONS = ["element", "attribute", "simpleType", "complexType", "group", "attributeGroup"];
