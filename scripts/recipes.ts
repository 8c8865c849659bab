// Copies recipes/ into a module, so that every bundle has the recipes without reading a file.
// The result is kept in git, so that the source runs unbuilt.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { sep } from "node:path";

export const TEXTS_PATH = "engine/language/recipes/texts.ts";

export function recipeTextsModule(): string {
  const entries = readdirSync("recipes", { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".yaml"))
    .map((file) => file.replaceAll(sep, "/"))
    .sort()
    .map((file) => [file.slice(0, -".yaml".length), readFileSync(`recipes/${file}`, "utf8")]);
  return `// Made from recipes/ by \`npm run recipes\`.
// biome-ignore format: generated
export const RECIPE_TEXTS: ReadonlyMap<string, string> = new Map([
${entries.map((entry) => `  ${JSON.stringify(entry)},\n`).join("")}]);
`;
}

if (import.meta.main) writeFileSync(TEXTS_PATH, recipeTextsModule());
