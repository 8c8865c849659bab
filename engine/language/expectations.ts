// What a mapping says about its input, beyond the settings under `input`.
import { looseName } from "../base/loose-name.ts";
import type { Expectations, ExpectedColumn } from "../sources/settings.ts";
import { TYPES } from "../values/types.ts";
import type { FieldDefinition, MappingDefinition } from "./definition.ts";
import { syntaxInSplit } from "./split-settings.ts";
import { functionsCalled, namesIn, namesInDocument } from "./syntax-walk.ts";

export function expectationsOf(definition: MappingDefinition): Expectations {
  const { fields, where, output, lookups } = definition;
  const fieldNames = new Set(fields.map(({ name }) => name));
  const isColumn = (name: string, within?: string): boolean =>
    name !== "*" && name !== "." && (name === within || !fieldNames.has(name));
  const outside = [...(where ? [where.syntax] : []), ...syntaxInSplit(output.split)];
  const inInput = [...lookups.values()].flatMap((lookup) => lookup.inInput ?? []);
  const named = new Set([
    ...[...namesInDocument(definition), ...outside.flatMap(namesIn)].filter((name) => isColumn(name)),
    ...fields.flatMap(({ expr, name }) => (expr ? namesIn(expr.syntax).filter((each) => isColumn(each, name)) : [])),
  ]);
  return {
    columns: [
      ...fields.filter(({ expr }) => !expr).map(columnOfField),
      ...[...named].map((name) => ({ column: [looseName(name)], isOptional: false })),
    ],
    filtersRows: where !== undefined,
    readsPreamble: functionsCalled(definition).has("preamble"),
    lookupSheets: inInput.flatMap(({ sheet, member }) => (member === undefined ? (sheet ?? []) : [])),
    lookupMembers: inInput.flatMap(({ member }) => member ?? []),
  };
}

function columnOfField({ column, optional, type, adapter, split, enum: texts }: FieldDefinition): ExpectedColumn {
  const family = type && adapter === undefined && split === undefined && !texts ? TYPES[type].family : "text";
  return {
    column: typeof column === "number" ? column : column.map(looseName),
    isOptional: optional,
    type: family === "number" ? "number" : family === "date" || family === "time" ? "date" : undefined,
  };
}
