// `rowtree recipes`, and `rowtree init --recipe`.

import { quoted } from "../engine/base/errors.ts";
import { formatWarning, harmless } from "../engine/base/messages.ts";
import { Warnings } from "../engine/base/warnings.ts";
import { describeRecipes, packagedRecipe, type RecipeDescription } from "../engine/language/recipes/catalogue.ts";
import { RECIPE_SCHEME } from "../engine/language/recipes/packaged.ts";
import { ANY_VALUE, type Need } from "../engine/language/recipes/recipe.ts";
import { sampleOf } from "../engine/tools/recipe-starter/sample.ts";
import { recipeStarter } from "../engine/tools/recipe-starter/starter.ts";
import { tempFiles } from "../library/temp-files.ts";
import { alignedColumns } from "./columns.ts";
import { openMapping, openSource } from "./open.ts";
import { inputName, reportFailure, say } from "./terminal.ts";

export async function recipesCommand(name: string | undefined, flags: { json?: boolean }): Promise<void> {
  const found = name === undefined ? await describeRecipes() : (await packagedRecipe(name)).description;
  const lines = flags.json ? [JSON.stringify(found, null, 2)] : Array.isArray(found) ? listOf(found) : pageOf(found);
  process.stdout.write(`${lines.join("\n")}\n`);
}

function listOf(recipes: RecipeDescription[]): string[] {
  return [
    ...alignedColumns(recipes.map(({ name, title }) => [name, title])),
    "",
    "rowtree recipes NAME lists a recipe's inputs, and rowtree init INPUT --recipe NAME starts a mapping.",
  ];
}

function pageOf({ name, title, inputs, needs, notCovered }: RecipeDescription): string[] {
  const isPlain = (need: Need): boolean => need.oneOf.length === 1 && Object.keys(need.if).length === 0;
  const required = new Set(needs.filter(isPlain).flatMap(({ oneOf }) => oneOf));
  const table = alignedColumns(
    inputs.map((input) => [input.name, input.about + (input.default ? ` (default: ${input.default})` : "")]),
  );
  const section = (heading: string, lines: string[]): string[] =>
    lines.length > 0 ? ["", heading, ...lines.map((line) => `  ${line}`)] : [];
  return [
    title,
    `extends: ${RECIPE_SCHEME}${name}`,
    ...section(
      "Required, each under columns or constants:",
      table.filter((_, at) => required.has(inputs[at].name)),
    ),
    ...section("Also required:", needs.filter((need) => !isPlain(need)).map(needInWords)),
    ...section(
      "Other inputs:",
      table.filter((_, at) => !required.has(inputs[at].name)),
    ),
    ...section("Not covered:", notCovered),
  ];
}

function needInWords(need: Need): string {
  const conditions = Object.entries(need.if).map(
    ([name, value]) => `${name} is ${value === ANY_VALUE ? "given" : value}`,
  );
  return need.oneOf.join(" or ") + (conditions.length > 0 ? `, if ${conditions.join(" and ")}` : "");
}

export async function initRecipeCommand(input: string, flags: { recipe: string; set?: string[] }): Promise<void> {
  try {
    const recipe = await packagedRecipe(flags.recipe);
    const { input: settings } = (await openMapping(undefined, flags)).definition;
    const warnings = new Warnings();
    const columns = await sampleOf((await openSource(input)).chunks, settings, warnings, { temp: tempFiles() });
    for (const warning of warnings.list()) say(formatWarning(warning, inputName(input)));
    const { text, missing, unpaired, guesses, problems } = await recipeStarter(recipe, columns, settings);
    process.stdout.write(text);
    const report = (heading: string, items: string[]): void => {
      if (items.length > 0) say(harmless(`${heading}: ${items.join(", ")}`));
    };
    report(
      "Still missing, as a constant or a column",
      missing.map((names) => names.join(" or ")),
    );
    report(
      "Guesses to check",
      guesses.map(({ input, column }) => `${quoted(column)} as ${input}`),
    );
    report(
      "Columns that are not read",
      unpaired.map(
        ({ column, candidates }) => quoted(column) + (candidates.length > 0 ? ` (${candidates.join(" or ")}?)` : ""),
      ),
    );
    for (const problem of problems) say(harmless(problem));
    say(`rowtree recipes ${recipe.description.name} lists the other inputs.`);
  } catch (error) {
    process.exitCode = reportFailure(error, input);
  }
}
