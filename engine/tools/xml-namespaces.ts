// The namespaces of the names that a mapping writes.

import { XML, XSI } from "../base/namespaces.ts";
import type { MappingDefinition } from "../language/definition.ts";
import type { Name } from "../schema/model.ts";

/** The attributes of xsi that speak to a validator, and hold no data. */
export const XSI_HINTS = ["nil", "schemaLocation", "noNamespaceSchemaLocation"];

/** An attribute without a prefix is in no namespace, whereas an element is in the default one. */
export function expandedName(
  { kind, name }: { kind: "element" | "attribute"; name: string },
  { namespaces }: MappingDefinition,
): Name {
  const colon = name.indexOf(":");
  const prefix = name.slice(0, Math.max(colon, 0));
  const declared = colon < 0 && kind === "attribute" ? "" : namespaces.find((each) => each.prefix === prefix)?.uri;
  // A mapping may use xsi without declaring it.
  const implied = prefix === "xsi" ? XSI : "";
  return { namespace: prefix === "xml" ? XML : (declared ?? implied), local: name.slice(colon + 1) };
}
