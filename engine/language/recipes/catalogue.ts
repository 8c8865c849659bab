// The packaged recipes, for whatever lists them or starts a mapping from one.
import { MappingError } from "../../base/errors.ts";
import type { MappingFiles } from "../../base/host.ts";
import type { FieldDefinition } from "../definition.ts";
import { FaultCollector } from "../load/faults.ts";
import { readFields } from "../load/fields.ts";
import { MappingReader } from "../load/mapping-reader.ts";
import { MAPPING } from "../load/mapping-shape.ts";
import { readSettings } from "../load/settings.ts";
import { valueAt } from "../load/tree.ts";
import { newestVersionOf, RECIPE_SCHEME, recipeNames, unknownRecipe } from "./packaged.ts";
import { type Recipe, recipeOf } from "./recipe.ts";

/** Plain data, which can be sent as JSON. */
export interface RecipeDescription extends Recipe {
  /** With its version, as in `sitemap@1`. */
  name: string;
}

export interface PackagedRecipe {
  description: RecipeDescription;
  fields: FieldDefinition[];
}

/** A packaged recipe extends only other packaged files. */
const NO_FILES: MappingFiles = { resolve: (name) => name, read: async () => undefined };

export async function describeRecipes(): Promise<RecipeDescription[]> {
  return Promise.all((await recipeNames()).map(async (name) => (await packagedRecipe(name)).description));
}

/** A name without a version means the newest. Throws a MappingError if there is no such recipe. */
export async function packagedRecipe(asked: string): Promise<PackagedRecipe> {
  const bare = asked.startsWith(RECIPE_SCHEME) ? asked.slice(RECIPE_SCHEME.length) : asked;
  const name = (await newestVersionOf(bare)) ?? bare;
  if (!(await recipeNames()).includes(name)) throw new MappingError([await unknownRecipe(name)]);
  const faults = new FaultCollector();
  const tree = await new MappingReader(RECIPE_SCHEME + name, NO_FILES, faults).merged([]);
  const settings = readSettings(MAPPING, tree, "", faults);
  const fields = readFields(settings?.fields, valueAt(tree, "fields"), faults);
  if (!settings?.recipe || faults.errors.length > 0) throw faults.toError();
  return { description: { name, ...recipeOf(settings.recipe, fields) }, fields };
}
