import { type Place, quoted } from "../../base/errors.ts";
import { XML, XMLNS, XSI } from "../../base/namespaces.ts";
import { nearest } from "../../base/nearest-name.ts";
import { isXmlName } from "../../base/xml-names.ts";
import type { MappingDefinition } from "../definition.ts";
import type { FaultCollector } from "./faults.ts";
import type { Tree } from "./tree.ts";

export const XSI_NIL = `{${XSI}}nil`;

/** The prefixes that a mapping declares, and the check of each name against them. */
export class Namespaces {
  private readonly uris = new Map<string, string>();
  private readonly faults: FaultCollector;

  constructor(tree: Tree | undefined, faults: FaultCollector) {
    this.faults = faults;
    for (const [key, { place, value }] of tree?.kind === "map" ? tree.entries : []) {
      const uri = value.kind === "scalar" ? value.text : key;
      faults.checkCharacters(uri, value.place);
      if (!isXmlName(key) || key === "xmlns") {
        const hint = "Write a name without a colon, or default for the default namespace.";
        faults.add("BAD_NAMESPACE", `${quoted(key)} cannot be a prefix`, place, hint);
      } else if (uri === XMLNS || (key === "xml") !== (uri === XML)) {
        const hint = "Take it out: xml needs no declaration.";
        faults.add("BAD_NAMESPACE", "XML keeps this prefix or URI for itself", place, hint);
      } else if (/[\s<>"]/.test(uri)) {
        const hint = 'A URI holds no white space, <, > or ".';
        faults.add("BAD_NAMESPACE", `${quoted(uri)} is not a URI`, value.place, hint);
      }
      if (key !== "xml") this.uris.set(key === "default" ? "" : key, uri);
    }
  }

  declarations(): MappingDefinition["namespaces"] {
    return [...this.uris].map(([prefix, uri]) => ({ prefix, uri }));
  }

  declareXsiForNil(place: Place): void {
    if (this.expand("xsi:nil", place) === XSI_NIL) return;
    const message = `$empty: nil needs the prefix xsi for ${XSI}`;
    this.faults.add("BAD_NAMESPACE", message, place, "Take xsi out of namespaces.");
  }

  /** Checks a name's prefix, and returns `{uri}local`. Two prefixes for one URI then give the same name. */
  expand(name: string, place: Place): string {
    const colon = name.indexOf(":");
    if (colon < 0) return name;
    const prefix = name.slice(0, colon);
    if (prefix === "xsi" && !this.uris.has(prefix)) this.uris.set(prefix, XSI);
    const uri = prefix === "xml" ? XML : this.uris.get(prefix);
    if (uri !== undefined) return `{${uri}}${name.slice(colon + 1)}`;
    const meant = nearest(prefix, this.uris.keys());
    let hint = meant ? `Did you mean ${quoted(meant)}?` : `Declare it: namespaces: { ${prefix}: "urn:…" }`;
    if (prefix === "default") hint = "A name in the default namespace has no prefix.";
    if (prefix === "xmlns") hint = "Declare namespaces under the top-level key namespaces.";
    this.faults.add("UNDECLARED_PREFIX", `the prefix ${quoted(prefix)} is not declared`, place, hint);
    return name;
  }
}
