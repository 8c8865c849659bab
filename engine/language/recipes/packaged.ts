// The recipes that come with rowtree. Their texts are loaded only when a mapping names one.
import type { MappingFault } from "../../base/errors.ts";
import { quoted } from "../../base/errors.ts";
import { nearest } from "../../base/nearest-name.ts";

export const RECIPE_SCHEME = "rowtree:";

async function texts(): Promise<ReadonlyMap<string, string>> {
  return (await import("./texts.ts")).RECIPE_TEXTS;
}

/** As in `sitemap@1`. The files in parts/ are shared by several recipes, and are not used on their own. */
export async function recipeNames(): Promise<string[]> {
  return [...(await texts()).keys()].filter((name) => !name.startsWith("parts/"));
}

/** The newest version of a recipe whose name has none. */
export async function newestVersionOf(name: string): Promise<string | undefined> {
  const versions = (await recipeNames()).filter((each) => each.startsWith(`${name}@`));
  return versions.sort((a, b) => a.localeCompare(b, "en", { numeric: true })).at(-1);
}

export async function recipeText(name: string): Promise<string | undefined> {
  return (await texts()).get(name);
}

export async function unknownRecipe(name: string): Promise<MappingFault> {
  const code = "UNKNOWN_RECIPE";
  const names = await recipeNames();
  const [bare, version] = name.split("@");
  const newest = await newestVersionOf(bare);
  if (newest && version === undefined) {
    const hint = `Write ${RECIPE_SCHEME}${newest}. The version keeps a later rowtree from changing your documents.`;
    return { code, message: `the recipe ${quoted(name)} needs its version`, hint };
  }
  const meant = newest ?? nearest(`${bare}@1`, names);
  const hint = meant ? `Did you mean ${RECIPE_SCHEME}${meant}?` : `The recipes are ${names.join(", ")}.`;
  return { code, message: `this rowtree has no recipe ${quoted(name)}`, hint };
}
