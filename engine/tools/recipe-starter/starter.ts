// Writes the short mapping that extends a recipe for one file, and says what is left to do.
import { quoted } from "../../base/errors.ts";
import { loadLibraries } from "../../base/libraries.ts";
import { harmless } from "../../base/messages.ts";
import type { FieldDefinition } from "../../language/definition.ts";
import type { PackagedRecipe } from "../../language/recipes/catalogue.ts";
import { RECIPE_SCHEME } from "../../language/recipes/packaged.ts";
import { type Need, unmetNeeds } from "../../language/recipes/recipe.ts";
import type { InputSettings } from "../../sources/settings.ts";
import { Decimal } from "../../values/decimal.ts";
import { librariesOf } from "../../values/field.ts";
import { statedInputLines } from "../starter/starter.ts";
import { comment, yaml } from "../starter/yaml-text.ts";
import { type Pairing, pairColumns } from "./pairing.ts";
import { badValuesOf, type SampledColumn, valuesOf } from "./sample.ts";
import { USUAL_HEADERS } from "./usual-headers.ts";

export interface RecipeStarter {
  text: string;
  /** The inputs that the mapping must still give. Of each list, one is enough. */
  missing: string[][];
  /** The columns that are not read, each with the inputs that it may be. */
  unpaired: { column: string; candidates: string[] }[];
  pairs: { input: string; column: string }[];
  /** The pairs that are in the mapping although they are guesses. */
  guesses: { input: string; column: string }[];
  /** What looks wrong in the cells, such as the first one of a column that will be refused. */
  problems: string[];
}

/** For each type, two locales that between them read what is ambiguous. */
const RIVAL_LOCALES: Readonly<Record<string, string[]>> = { date: ["en-GB", "en-US"], decimal: ["de-DE", "en-US"] };

export async function recipeStarter(
  { description, fields }: PackagedRecipe,
  columns: SampledColumn[],
  settings: InputSettings,
): Promise<RecipeStarter> {
  const inputs = description.inputs.flatMap(({ name }) => fields.filter((field) => field.name === name));
  await loadLibraries(inputs.flatMap(librariesOf));
  const { pairs, guessed, reasons, currency, unpaired } = pairColumns(
    columns,
    inputs,
    USUAL_HEADERS[description.name.split("@")[0]] ?? {},
  );
  const paired = inputs.flatMap((field): Paired[] => {
    const column = pairs.get(field.name);
    return column ? [{ field, column }] : [];
  });

  const columnLines: string[] = [];
  const fieldLines: string[] = [];
  const problems: string[] = [];
  for (const { field, column } of paired) {
    const joined = joinedColumns(field.name, pairs);
    if (joined) fieldLines.push(`  ${field.name}: { expr: ${singleQuoted(joined)} }`);
    else
      columnLines.push(
        `  ${field.name}: ${columnName(column.name)}${guessed.has(field.name) ? " # a guess: check it" : ""}`,
      );
    const locale = provenLocale({ field, column }, paired);
    if (locale) fieldLines.push(`  ${field.name}: { locale: ${locale} } # as the file's other columns show`);
    const [bad] = badValuesOf(column, { ...field, locale: locale ?? field.locale });
    if (bad)
      problems.push(`column ${quoted(column.name)} (${field.name}): ${bad.message}. ${bad.hint ?? ""}`.trimEnd());
  }
  for (const [{ name }, reason] of reasons) problems.push(`column ${quoted(name)} ${reason}`);

  const given = new Map(paired.map(({ field }) => [field.name, undefined]));
  if (currency) given.set("currency", undefined);
  // Giving the first input of one need meets the others that start with it.
  const missing = [...unmetNeeds(description, given), ...zeroRateNeeds(paired)].filter(
    ({ oneOf }, at, all) => all.findIndex((need) => need.oneOf[0] === oneOf[0]) === at,
  );
  const constantLines = missing.map(({ oneOf: [name, ...others] }) => {
    const about = description.inputs.find((input) => input.name === name)?.about;
    return `  ${name}: ""${comment([about, ...others].join("; or give "))}`;
  });
  if (currency) constantLines.unshift(`  currency: ${currency.code}${comment(`from ${quoted(currency.column.name)}`)}`);
  const leftOut = [...unpaired].map(([{ name }, candidates]) => ({ column: name, candidates }));
  const lines = [
    "version: 1",
    `extends: ${RECIPE_SCHEME}${description.name}`,
    ...section("input", statedInputLines(settings)),
    ...section("columns", columnLines),
    ...[...unpaired].flatMap(([column, candidates]) => doubtLines(column, candidates, reasons.get(column))),
    ...section("constants", constantLines),
    ...section("fields", fieldLines),
  ];
  const made = paired.map(({ field, column }) => ({ input: field.name, column: column.name }));
  return {
    text: `${lines.join("\n")}\n`,
    missing: missing.map(({ oneOf }) => oneOf),
    unpaired: leftOut,
    pairs: made,
    guesses: made.filter(({ input }) => guessed.has(input)),
    problems,
  };
}

interface Paired {
  field: FieldDefinition;
  column: SampledColumn;
}

function doubtLines({ name }: SampledColumn, candidates: string[], reason: string | undefined): string[] {
  if (candidates.length === 0) return [];
  const lines = [`${quoted(name)} may be ${candidates.join(" or ")}`, ...(reason ? [`  It ${reason}`] : [])];
  return lines.map((line) => ` ${comment(line)}`);
}

function section(key: string, lines: string[]): string[] {
  return lines.length > 0 ? [`${key}:`, ...lines] : [];
}

/** Plain words need no quotes, which keeps the file easy to read. */
function columnName(name: string): string {
  return /^\p{L}[\p{L}\d ./%()°-]*[\p{L}\d.%)]$/u.test(name) && !/^(null|true|false)$/i.test(name) ? name : yaml(name);
}

/** An expression has double quotes of its own, which then need no backslashes. */
function singleQuoted(text: string): string {
  return harmless(text) === text && !text.includes("'") ? `'${text}'` : yaml(text);
}

/** The `expr` for an input that the file has in several columns, such as a first and a last name. */
function joinedColumns(input: string, pairs: Pairing["pairs"]): string | undefined {
  const parts = [`${input}.before`, input, `${input}.after`].flatMap((key) => pairs.get(key) ?? []);
  if (parts.length < 2) return undefined;
  return `trim(concat(${parts.map(({ name }) => `col(${JSON.stringify(name)})`).join(', " ", ')}))`;
}

/** For a column whose own cells are ambiguous: the one locale that reads all the columns of its type. */
function provenLocale({ field, column }: Paired, paired: Paired[]): string | undefined {
  if (!badValuesOf(column, field).some(({ fatal }) => fatal)) return undefined;
  const sameType = paired.filter((each) => each.field.type === field.type);
  const reading = (RIVAL_LOCALES[field.type ?? ""] ?? []).filter((locale) =>
    sameType.every((each) => badValuesOf(each.column, { ...each.field, locale }).length === 0),
  );
  return reading.length === 1 ? reading[0] : undefined;
}

/** An invoice needs to know why a line has no VAT, but only if the file has such a line. */
function zeroRateNeeds(paired: Paired[]): Pick<Need, "oneOf">[] {
  const rates = paired.find(({ field }) => field.name === "vatRate");
  if (!rates || paired.some(({ field }) => field.name === "vatCategory")) return [];
  const hasZero = valuesOf(rates.column, rates.field).some((rate) => rate instanceof Decimal && rate.toNumber() === 0);
  return hasZero ? [{ oneOf: ["zeroRateCategory", "vatCategory"] }] : [];
}
