// The first mapping for a table and a target, and the pairs that the starter suggests.
import { Warnings } from "../../engine/base/warnings.ts";
import { entryAt } from "../../engine/language/load/tree.ts";
import { packagedRecipe } from "../../engine/language/recipes/catalogue.ts";
import { RECIPE_SCHEME } from "../../engine/language/recipes/packaged.ts";
import { pairColumns } from "../../engine/tools/pairing/pairing.ts";
import { sampleOf } from "../../engine/tools/recipe-starter/sample.ts";
import { type RecipeStarter, recipeStarter } from "../../engine/tools/recipe-starter/starter.ts";
import { MIN_FIT } from "../../engine/tools/schema-starter/doubts.ts";
import { starterFor } from "../../engine/tools/schema-starter/starter.ts";
import { schemaTarget, type Target } from "../../engine/tools/schema-starter/target.ts";
import { starterMapping } from "../../engine/tools/starter/starter.ts";
import type { Survey } from "../../engine/tools/starter/survey.ts";
import { tempFiles } from "../../library/temp-files.ts";
import { Names } from "../mapping/names.ts";
import { type OpenMapping, open } from "../mapping/open.ts";
import { recipeInUse } from "../mapping/recipe.ts";
import type { Project } from "../project.ts";
import type { Starting, Suggestion } from "../protocol.ts";
import { refusal } from "../refusal.ts";
import { YamlText } from "../yaml/yaml-text.ts";
import { targetRoot } from "./target-node.ts";
import { nodeFor } from "./tree-rows.ts";

/** The page shows what is missing and what is allowed from the schema itself, and has no form for a field's limits. */
const FOR_THE_PAGE = { leavesGaps: true, omitsLimits: true };
const MAX_SUGGESTIONS = 5;
/** A recipe's starter knows only these three grades. */
const RECIPE_CONFIDENCE = { sure: 0.95, guessed: 0.6, doubtful: 0.3 };

/** Of `text`, only the settings under `input` are kept. */
export async function start(project: Project, text: string, from: Starting): Promise<string> {
  const mapping = await open(project, text);
  if (from.kind === "recipe") return withoutHints((await starterOfRecipe(project, mapping, from.name)).text);
  const { input } = mapping.definition;
  const survey = await project.survey(input, mapping.table.columns);
  if (from.kind === "nothing") return withoutHints(starterMapping(survey, input));
  const target = from.kind === "schema" ? await targetOfSchema(project, from, survey) : await project.sample();
  if (!target) throw refusal("no sample has been chosen", "Choose one first.");
  const starter = starterFor(target, survey, input, FOR_THE_PAGE);
  // Where one document has no room for the values of all rows, the file holds several.
  const documentBy = starter.lostValues?.key;
  const best = documentBy === undefined ? starter : starterFor(target, survey, input, { ...FOR_THE_PAGE, documentBy });
  const result = new YamlText(withoutHints(best.text));
  if (from.kind === "schema") result.set(["schema"], from.path);
  return result.text;
}

async function targetOfSchema(
  project: Project,
  { path, root }: Starting & { kind: "schema" },
  survey: Survey,
): Promise<Target> {
  const files = project.filesWith("");
  return schemaTarget(await project.loadSchema(files.resolve(path, project.files.mapping), files), survey, { root });
}

async function starterOfRecipe(project: Project, { definition }: OpenMapping, name: string): Promise<RecipeStarter> {
  const columns = await sampleOf(project.source().chunks, definition.input, new Warnings(), { temp: tempFiles() });
  return recipeStarter(await packagedRecipe(name), columns, definition.input);
}

/**
 * A starter's comments tell a reader what the page shows, and would go out of date with each edit. Only those that ask
 * for a value to be checked stay. A starter writes each value on one line, in quotes if it has a `#`.
 */
function withoutHints(starter: string): string {
  const beforeComment = /^((?:"(?:[^"\\]|\\.)*"|'[^']*'|[^"'])*?) # (?!from the sample$|a guess).*$/;
  const lines = starter.split("\n").filter((line) => !/^\s*#/.test(line));
  const text = lines.map((line) => line.replace(beforeComment, "$1")).join("\n");
  return `${text.replace(/\n{3,}/g, "\n\n").trim()}\n`;
}

export async function suggestionsFor(project: Project, text: string): Promise<Suggestion[]> {
  const mapping = await open(project, text);
  if (!mapping.table.layout) return [];
  return recipeInUse(mapping) ? recipeSuggestions(project, mapping) : schemaSuggestions(project, mapping);
}

async function schemaSuggestions(project: Project, mapping: OpenMapping): Promise<Suggestion[]> {
  const root = targetRoot(mapping, await project.sample());
  const top = root?.wantedNodes.find(({ schema }) => schema);
  if (!top?.schema) return [];
  const { columns } = await project.survey(mapping.definition.input, mapping.table.columns);
  const [key] = mapping.definition.output.split?.by ?? [];
  const documentKey = key && columns.find(({ name }) => name === new Names(mapping).columnOf(key.name));
  const { candidates } = pairColumns(top.schema, columns, { documentKey }).placement;
  return [...candidates].flatMap(([{ name: column }, found]) => {
    const fitting = found.filter(({ score }) => score >= MIN_FIT).slice(0, MAX_SUGGESTIONS);
    return fitting.flatMap(({ node, confidence }) => {
      const id = nodeFor(top, node)?.id;
      return id === undefined ? [] : { column, node: id, confidence };
    });
  });
}

/** Only a packaged recipe has the usual headers that its starter needs. */
async function recipeSuggestions(project: Project, mapping: OpenMapping): Promise<Suggestion[]> {
  const name = entryAt(mapping.tree, "recipe")?.place.uri;
  if (!name?.startsWith(RECIPE_SCHEME)) return [];
  const { pairs, guesses, unpaired } = await starterOfRecipe(project, mapping, name);
  return [
    ...pairs.map(({ input, column }) => {
      const isGuess = guesses.some((guess) => guess.input === input);
      return { column, node: input, confidence: RECIPE_CONFIDENCE[isGuess ? "guessed" : "sure"] };
    }),
    ...unpaired.flatMap(({ column, candidates }) =>
      candidates.map((node) => ({ column, node, confidence: RECIPE_CONFIDENCE.doubtful })),
    ),
  ];
}
