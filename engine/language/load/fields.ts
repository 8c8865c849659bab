// Reads a mapping's `fields`.
import type { FieldDefinition } from "../definition.ts";
import type { FaultCollector } from "./faults.ts";
import type { MAPPING } from "./mapping-shape.ts";
import { asList, type Settings } from "./settings.ts";
import { expressionOf } from "./templates.ts";
import { type Tree, valueAt } from "./tree.ts";

export function readFields(
  settings: Settings<typeof MAPPING>["fields"],
  tree: Tree | undefined,
  faults: FaultCollector,
): FieldDefinition[] {
  const fields: FieldDefinition[] = [];
  for (const [name, { place, value }] of tree?.kind === "map" ? tree.entries : []) {
    if (name === "" || name === "*" || name === ".") {
      const hint = "Give it another name, and set its column.";
      faults.add("BAD_SETTING", `a field cannot be called "${name}"`, place, hint);
      continue;
    }
    const written = settings?.get(name) ?? {};
    const valid = typeof written === "string" ? { type: written } : written;
    const { column = name, expr, fill, enum: choices, format, ...rest } = valid;
    const entries = value.kind === "map" ? [...value.entries] : [];
    const field: FieldDefinition = {
      name,
      place,
      optional: false,
      required: false,
      round: false,
      latin: false,
      unique: false,
      ...rest,
      column: typeof column === "number" ? column : asList(column),
      expr: expressionOf(valueAt(value, "expr"), faults),
      fillDown: fill === "down",
      enum: Array.isArray(choices) ? new Map(choices.map((choice) => [choice, choice])) : choices,
      format: format === undefined ? undefined : asList(format),
      places: Object.fromEntries(entries.filter(([key]) => key in valid).map(([key, entry]) => [key, entry.place])),
    };
    const hasFault = value.kind !== "map" || entries.some(([key]) => !(key in valid)) || (expr && !field.expr);
    if (hasFault) faults.faultyNames.add(name);
    fields.push(field);
  }
  return fields;
}
