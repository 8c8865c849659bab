// The files of a schema, one for each namespace, and the names by which they refer to one another.

import { create } from "xmlbuilder2";
import type { XMLBuilder } from "xmlbuilder2/lib/interfaces.js";
import { XML, XMLNS, XSD } from "../../base/namespaces.ts";
import { XmlNames } from "../../base/xml-names.ts";
import type { MappingDefinition } from "../../language/definition.ts";
import type { Name } from "../../schema/model.ts";
import { add, escaped, setAttributes } from "./simple-types.ts";

const MAIN_FILE = "schema";

export interface SchemaFile {
  name: string;
  text: string;
}

/** A file that is still being built. */
export interface SchemaDraft {
  namespace: string;
  fileName: string;
  schema: XMLBuilder;
  imports: Set<SchemaDraft>;
  /** The names of its top-level definitions. */
  taken: XmlNames;
}

export class SchemaFiles {
  private readonly drafts = new Map<string, SchemaDraft>();
  private readonly prefixes = new Map([
    [XSD, "xs"],
    [XML, "xml"],
  ]);
  private readonly fileNames = new XmlNames();

  constructor(namespaces: MappingDefinition["namespaces"]) {
    const taken = new XmlNames(this.prefixes.values());
    for (const { prefix, uri } of namespaces) {
      if (uri !== "" && !this.prefixes.has(uri)) this.prefixes.set(uri, taken.uniqueFor(prefix || "tns"));
    }
  }

  /** The file of a namespace. The first one that is asked for becomes the main file. */
  of(namespace: string): SchemaDraft {
    const known = this.drafts.get(namespace);
    if (known) return known;
    // File names are in lower-case ASCII, so that they stay distinct on any file system and in any URI.
    const stem = (this.prefixes.get(namespace) ?? "unqualified").toLowerCase().replace(/[^\w-]/g, "_");
    const fileName = `${this.fileNames.uniqueFor(this.drafts.size === 0 ? MAIN_FILE : stem)}.xsd`;
    const schema = add(create({ version: "1.0", encoding: "UTF-8" }), "schema");
    if (namespace) setAttributes(schema, { targetNamespace: namespace, elementFormDefault: "qualified" });
    const draft: SchemaDraft = { namespace, fileName, schema, imports: new Set(), taken: new XmlNames() };
    this.drafts.set(namespace, draft);
    return draft;
  }

  /** The name with its prefix, which this also declares in `from`. */
  qualifiedName({ namespace, local }: Name, from: SchemaDraft): string {
    const prefix = this.prefixes.get(namespace);
    if (prefix && namespace !== XSD && namespace !== XML) from.schema.att(XMLNS, `xmlns:${prefix}`, escaped(namespace));
    return prefix ? `${prefix}:${local}` : local;
  }

  /** The name of a top-level definition, whose file `from` then imports. */
  reference(name: Name, from: SchemaDraft): string {
    if (name.namespace !== XSD) from.imports.add(this.of(name.namespace));
    return this.qualifiedName(name, from);
  }

  finish(): SchemaFile[] {
    return [...this.drafts.values()].map((draft) => {
      const { node } = draft.schema;
      const first = node.firstChild;
      draft.imports.delete(draft);
      for (const { namespace, fileName } of draft.imports) {
        const link = add(draft.schema, "import", { namespace: namespace || undefined, schemaLocation: fileName });
        node.insertBefore(link.node, first);
      }
      return { name: draft.fileName, text: `${draft.schema.end({ prettyPrint: true })}\n` };
    });
  }
}
