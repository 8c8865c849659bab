// What a mapping gives the recipe that it extends.
import type { FieldDefinition } from "../../engine/language/definition.ts";
import { FaultCollector } from "../../engine/language/load/faults.ts";
import { readFields } from "../../engine/language/load/fields.ts";
import { MAPPING } from "../../engine/language/load/mapping-shape.ts";
import { readSettings } from "../../engine/language/load/settings.ts";
import { entryAt, valueAt } from "../../engine/language/load/tree.ts";
import { type Need, type Recipe, recipeOf, unmetNeeds } from "../../engine/language/recipes/recipe.ts";
import type { Value } from "../protocol.ts";
import { formulaOf } from "./formulas.ts";
import { Names } from "./names.ts";
import { type OpenMapping, textAt } from "./open.ts";

export interface RecipeInUse {
  recipe: Recipe;
  inputs: GivenInput[];
  unmet: Need[];
}

export interface GivenInput {
  name: string;
  about: string;
  /** What the recipe itself gives it. */
  default: string | undefined;
  field: FieldDefinition;
  value: Value;
  constant: string;
  /** Where the mapping gives it. */
  line: number | undefined;
}

/** Undefined unless the mapping extends a recipe. One that is a recipe itself is edited as any other. */
export function recipeInUse(mapping: OpenMapping): RecipeInUse | undefined {
  const { tree, uri } = mapping;
  const place = entryAt(tree, "recipe")?.place;
  if (!place || place.uri === uri) return undefined;
  const ignored = new FaultCollector();
  const settings = readSettings(MAPPING, tree, "", ignored);
  if (!settings?.recipe) return undefined;
  // The definition's own fields have the mapping's constants in them, and so no longer tell what the recipe needs.
  const recipe = recipeOf(settings.recipe, readFields(settings.fields, valueAt(tree, "fields"), ignored));
  const names = new Names(mapping);
  const inputs = recipe.inputs.flatMap((input): GivenInput[] => {
    const field = names.field(input.name);
    if (!field) return [];
    const constant = textAt(tree, "constants", input.name) ?? "";
    const places = [field.places.column, field.places.expr, entryAt(valueAt(tree, "constants"), input.name)?.place];
    const line = places.find((each) => each?.uri === uri)?.line;
    return [{ ...input, default: input.default, field, value: valueOfInput(field, constant, names), constant, line }];
  });
  const given = inputs.filter(({ value }) => value.kind !== "none");
  const unmet = unmetNeeds(
    recipe,
    new Map(given.map(({ name, value, field }) => [name, value.kind === "constant" ? field : undefined])),
  );
  return { recipe, inputs, unmet };
}

function valueOfInput({ name, expr }: FieldDefinition, constant: string, names: Names): Value {
  if (expr) return formulaOf(expr.source, names);
  const column = names.columnOf(name);
  if (column !== undefined) return { kind: "column", column };
  return constant.trim() === "" ? { kind: "none" } : { kind: "constant", text: constant };
}
