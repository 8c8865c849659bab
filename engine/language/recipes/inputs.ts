// Gives a recipe's inputs the columns and constants of the mapping that extends it.
import { type Place, quoted } from "../../base/errors.ts";
import { nearest } from "../../base/nearest-name.ts";
import type { FieldDefinition, MappingDefinition } from "../definition.ts";
import type { FaultCollector } from "../load/faults.ts";
import type { RecipeOrigin } from "../load/mapping-reader.ts";
import type { MAPPING } from "../load/mapping-shape.ts";
import { asList, type Settings } from "../load/settings.ts";
import { type Dict, type Entry, entryAt, valueAt } from "../load/tree.ts";
import { syntaxInSplit } from "../split-settings.ts";
import { namesIn, namesInDocument, subexpressionsOf } from "../syntax-walk.ts";
import { type Need, type Recipe, recipeOf, unmetNeeds } from "./recipe.ts";

/** Changes the definition's fields in place. An input that is not given reads no column, whatever the file has. */
export function applyInputs(
  definition: MappingDefinition,
  settings: Settings<typeof MAPPING>,
  tree: Dict,
  origin: RecipeOrigin | undefined,
  faults: FaultCollector,
): void {
  if (settings.recipe && origin) {
    new RecipeUse(recipeOf(settings.recipe, definition.fields), origin, tree, faults).apply(definition, settings);
    return;
  }
  for (const key of tree.entries.has("recipe") ? [] : ["columns", "constants"]) {
    const entry = entryAt(tree, key);
    const hint = "Extend a recipe, as in extends: rowtree:sitemap@1, or use column and default under fields.";
    if (entry) faults.add("BAD_SETTING", `${key} is only for a mapping that extends a recipe`, entry.place, hint);
  }
}

class RecipeUse {
  private readonly recipe: Recipe;
  private readonly origin: RecipeOrigin;
  private readonly tree: Dict;
  private readonly faults: FaultCollector;
  private readonly abouts: Map<string, string>;
  /** The inputs that have a column or a constant, as `unmetNeeds` takes them. */
  private readonly given = new Map<string, FieldDefinition | undefined>();

  constructor(recipe: Recipe, origin: RecipeOrigin, tree: Dict, faults: FaultCollector) {
    this.recipe = recipe;
    this.origin = origin;
    this.tree = tree;
    this.faults = faults;
    this.abouts = new Map(recipe.inputs.map(({ name, about }) => [name, about]));
  }

  apply(definition: MappingDefinition, settings: Settings<typeof MAPPING>): void {
    const inputs = definition.fields.filter(({ name }) => this.abouts.has(name));
    for (const field of inputs)
      this.give(field, settings.columns?.get(field.name), settings.constants?.get(field.name));
    this.checkNames("columns", inputs);
    this.checkNames("constants", inputs);
    this.checkAddedFields(definition);
    // A list replaces the one that it is laid over, but whoever adds a code does not mean to lose the recipe's.
    const { errors } = definition;
    if (errors.fatal.length > 0) errors.fatal = [...new Set([...this.origin.fatal, ...errors.fatal])];
    const unmet = unmetNeeds(this.recipe, this.given);
    for (const need of unmet) this.reportUnmet(need);
    for (const { name, place } of inputs) {
      if (this.given.has(name) || this.isRecipes(place) || unmet.some(({ oneOf }) => oneOf.includes(name))) continue;
      const message = `${quoted(name)} has keys under fields, but neither a column nor a constant`;
      this.faults.add("MISSING_INPUT", message, place, `Add ${name} under columns, or take these keys out.`);
    }
  }

  private give(field: FieldDefinition, column: string | string[] | number | undefined, constant = ""): void {
    const { name, places } = field;
    const hasOwnSource = "column" in places || "expr" in places;
    const columnEntry = this.entryOf("columns", name);
    const constantEntry = this.entryOf("constants", name);
    if (columnEntry && hasOwnSource) {
      const message = `${quoted(name)} is under columns, and also has a column or an expr under fields`;
      this.faults.add("BAD_SETTING", message, columnEntry.place, "Keep one of the two.");
    }
    if (columnEntry && column !== undefined) {
      field.column = typeof column === "number" ? column : asList(column);
      field.places = { ...field.places, column: columnEntry.value.place };
    } else if (!hasOwnSource) {
      field.column = [];
      field.optional = true;
    }
    if (constantEntry && constant.trim() !== "") {
      field.default = constant;
      field.defaultIsConstant = true;
      field.places = { ...field.places, default: constantEntry.value.place };
    }
    if (columnEntry || hasOwnSource) this.given.set(name, undefined);
    else if (field.default && !this.isRecipes(field.places.default)) this.given.set(name, field);
  }

  private checkNames(key: "columns" | "constants", inputs: readonly FieldDefinition[]): void {
    const written = valueAt(this.tree, key);
    for (const [name, { place }] of written?.kind === "map" ? written.entries : []) {
      if (inputs.some((field) => field.name === name)) continue;
      const meant = nearest(name, this.abouts.keys());
      const hint = meant ? `Did you mean ${quoted(meant)}?` : this.listHint();
      this.faults.add("UNKNOWN_INPUT", `the recipe has no input ${quoted(name)}`, place, hint);
      // Carry on as if it were spelled right, so that the input is not also reported as missing.
      if (meant && !this.given.has(meant)) this.given.set(meant, undefined);
    }
  }

  /** A field that the recipe lacks and that nothing reads is most likely a misspelt input. */
  private checkAddedFields(definition: MappingDefinition): void {
    const { fields, where, output } = definition;
    const read = new Set([
      ...namesInDocument(definition),
      ...[...(where ? [where.syntax] : []), ...syntaxInSplit(output.split)].flatMap(namesIn),
      ...fields.flatMap(({ name, expr }) => (expr ? namesIn(expr.syntax).filter((each) => each !== name) : [])),
      ...fields.flatMap(({ ref }) => ref ?? []),
    ]);
    for (const { name, place, expr, unique, ref } of fields) {
      const asserts =
        expr && subexpressionsOf(expr.syntax).some((each) => each.kind === "call" && each.name === "assert");
      if (this.origin.fieldNames.has(name) || read.has(name) || asserts || unique || ref) continue;
      const meant = nearest(name, this.origin.fieldNames);
      const hint = meant ? `Did you mean ${quoted(meant)}?` : this.listHint();
      this.faults.add("UNKNOWN_INPUT", `the recipe has no field ${quoted(name)}, and nothing reads it`, place, hint);
      this.faults.faultyNames.add(name);
    }
  }

  private reportUnmet({ oneOf, why }: Need): void {
    const wanted = oneOf.map((name) => `${quoted(name)} (${this.abouts.get(name)})`).join(" or ");
    const [first] = oneOf;
    const blank = oneOf.map((name) => this.entryOf("constants", name)).find(Boolean);
    const place = blank?.place ?? this.origin.namedAt;
    const hint = `Under columns, write ${first}: and the column's name. Or, under constants, ${first}: and its value.`;
    this.faults.add("MISSING_INPUT", `the recipe needs ${wanted}${why ? `: ${why}` : ""}`, place, hint);
  }

  private entryOf(key: "columns" | "constants", name: string): Entry | undefined {
    return entryAt(valueAt(this.tree, key), name);
  }

  private isRecipes(place: Place | undefined): boolean {
    return place === undefined || this.origin.uris.has(place.uri);
  }

  private listHint(): string {
    return `The inputs are ${[...this.abouts.keys()].join(", ")}.`;
  }
}
