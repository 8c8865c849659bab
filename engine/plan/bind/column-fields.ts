// Which field stands for each column under `${*}`.

import { looseName } from "../../base/loose-name.ts";
import type { Columns } from "../../language/columns.ts";
import type { FieldDefinition } from "../../language/definition.ts";

/**
 * A column's field is the computed one that is named like it, or else the first that reads it. A computed field gives
 * way where a field that reads the column is named at least as much like it.
 */
export function fieldsByColumn(fields: readonly FieldDefinition[], columns: Columns): Map<number, FieldDefinition> {
  const likeness = ({ name }: FieldDefinition, column: number): number => {
    const header = columns.names[column];
    return name === header ? 2 : Number(looseName(name) === looseName(header));
  };
  const owners = new Map<number, FieldDefinition>();
  const bestLikeness = new Map<number, number>();
  for (const field of fields.filter(({ expr }) => !expr)) {
    const [column] = columns.candidates(field.column);
    if (column === undefined) continue;
    if (!owners.has(column)) owners.set(column, field);
    bestLikeness.set(column, Math.max(bestLikeness.get(column) ?? 0, likeness(field, column)));
  }
  // With no input, asking for a name would make it a column, and most computed fields have none.
  const known = new Set(columns.names);
  for (const field of fields.filter(({ expr, name }) => expr && (columns.hasInput || known.has(name)))) {
    const found = columns.matches(field.name);
    if (found.length !== 1 || likeness(field, found[0]) <= (bestLikeness.get(found[0]) ?? 0)) continue;
    owners.set(found[0], field);
    bestLikeness.set(found[0], likeness(field, found[0]));
  }
  return owners;
}
