import type { FieldDefinition } from "../../engine/language/definition.ts";
import { translates } from "../mapping/names.ts";
import type { Reading } from "../protocol.ts";

/** How a field reads its cells. A column that has no field is text. */
export function readingOf(field: FieldDefinition | undefined): Reading {
  return {
    type: field?.type ?? "string",
    canChangeType: true,
    locale: field?.locale ?? "",
    format: field?.format?.join(" or ") ?? "",
    scale: String(field?.scale ?? ""),
    round: field?.round ?? false,
    default: field?.default ?? "",
    translations: field && translates(field) ? [...(field.enum ?? [])] : [],
  };
}
