// The files of a schema, one for each namespace, and the names by which they refer to one another.

import { create } from "xmlbuilder2";
import type { XMLBuilder } from "xmlbuilder2/lib/interfaces.js";
import { XmlNames } from "../../base/xml-names.ts";
import type { MappingDefinition } from "../../language/definition.ts";
import { type Name, XML, XSD } from "../../schema/model.ts";
import { XMLNS } from "../xml-namespaces.ts";
import { add, escaped, set } from "./simple-types.ts";

const MAIN_FILE = "schema";

export interface SchemaFile {
  name: string;
  text: string;
}

export interface Draft {
  namespace: string;
  fileName: string;
  schema: XMLBuilder;
  imports: Set<Draft>;
  /** The names of its top-level definitions. */
  taken: XmlNames;
}

export class Files {
  private readonly drafts = new Map<string, Draft>();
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

  /** The first that is asked for is the main file. */
  of(namespace: string): Draft {
    const known = this.drafts.get(namespace);
    if (known) return known;
    // In ASCII and one case, so that any file system and any URI can hold them apart.
    const stem = (this.prefixes.get(namespace) ?? "unqualified").toLowerCase().replace(/[^\w-]/g, "_");
    const fileName = `${this.fileNames.uniqueFor(this.drafts.size === 0 ? MAIN_FILE : stem)}.xsd`;
    const schema = add(create({ version: "1.0", encoding: "UTF-8" }), "schema");
    if (namespace) set(schema, { targetNamespace: namespace, elementFormDefault: "qualified" });
    const draft: Draft = { namespace, fileName, schema, imports: new Set(), taken: new XmlNames() };
    this.drafts.set(namespace, draft);
    return draft;
  }

  /** The name with a prefix that `from` declares. */
  spell({ namespace, local }: Name, from: Draft): string {
    const prefix = this.prefixes.get(namespace);
    if (prefix && namespace !== XSD && namespace !== XML) from.schema.att(XMLNS, `xmlns:${prefix}`, escaped(namespace));
    return prefix ? `${prefix}:${local}` : local;
  }

  /** The name of a top-level definition, whose file `from` then imports. */
  refer(name: Name, from: Draft): string {
    if (name.namespace !== XSD) from.imports.add(this.of(name.namespace));
    return this.spell(name, from);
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
