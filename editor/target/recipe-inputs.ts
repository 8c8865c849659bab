// The target of a mapping that extends a recipe: a plain list of its inputs.
import { entryAt, valueAt } from "../../engine/language/load/tree.ts";
import { folded } from "../../engine/tools/nodes/words.ts";
import type { OpenMapping } from "../mapping/open.ts";
import type { GivenInput, RecipeInUse } from "../mapping/recipe.ts";
import type { NodeDetail, TargetRow, TreeView } from "../protocol.ts";
import { readingOf } from "./reading.ts";

/** Of a need that any of several inputs meets, the first. */
export function missingInputs({ inputs, unmet }: RecipeInUse): string[] {
  return inputs.map(({ name }) => name).filter((name) => unmet.some(({ oneOf }) => oneOf[0] === name));
}

export function inputRows(use: RecipeInUse, view: TreeView, selected: string | undefined): TargetRow[] {
  const words = folded(view.query).split(/\s+/);
  return use.inputs
    .filter(({ name, about }) => words.every((word) => folded(`${name} ${about}`).includes(word)))
    .map((input) => inputRow(input, use))
    .filter(({ id, isMissing }) => !view.onlyMissing || isMissing || id === selected);
}

function inputRow({ name, about, field, value }: GivenInput, use: RecipeInUse): TargetRow {
  const isMissing = missingInputs(use).includes(name);
  const isAlwaysNeeded = use.recipe.needs.some(
    (need) => String(need.oneOf) === name && Object.keys(need.if).length === 0,
  );
  return {
    id: name,
    name,
    level: 1,
    caption: about,
    isWritten: value.kind !== "none",
    isRequired: isMissing || isAlwaysNeeded,
    isMissing,
    isAlternative: false,
    canRepeat: false,
    takesValue: true,
    type: field.enum ? "code" : (field.type ?? "string").replace("string", "text"),
    value,
    hidden: 0,
  };
}

export function inputDetail(input: GivenInput, use: RecipeInUse, { tree, uri }: OpenMapping): NodeDetail {
  const { id, name, isWritten, isRequired, isMissing, value } = inputRow(input, use);
  const { field } = input;
  const needs = use.unmet.filter(({ oneOf }) => oneOf.includes(name));
  const codes = valueAt(tree, "fields", name, "enum");
  const translations = [...(field.enum ?? [])].filter(([cell]) => entryAt(codes, cell)?.place.uri === uri);
  // The recipe's list gives each code with the words that stand for it.
  const words = new Map<string, string[]>();
  for (const [cell, code] of field.enum ?? [])
    words.set(code, [...(words.get(code) ?? []), ...(cell === code ? [] : [cell])]);
  return {
    id,
    name,
    isWritten,
    isRequired,
    isMissing,
    takesValue: true,
    documentation: input.about,
    facts: [
      isRequired ? "required" : "optional",
      field.identifier ?? field.type ?? "string",
      ...(input.default ? [`by default ${input.default}`] : []),
      ...needs.flatMap(({ oneOf }) =>
        oneOf.length > 1 ? `or give ${oneOf.filter((each) => each !== name).join(" or ")}` : [],
      ),
      ...needs.flatMap(({ why }) => why ?? []),
    ],
    allowed: [...words].map(([code, [word]]) => ({ value: code, meaning: word })),
    value,
    reading:
      value.kind === "column"
        ? { ...readingOf(field), canChangeType: false, default: input.constant, translations }
        : undefined,
    actions: [],
    optionalChildren: 0,
    line: input.line,
  };
}
