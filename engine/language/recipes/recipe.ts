// A recipe as plain data, and which of its needs a mapping leaves unmet.
import { looseChoice, looseChoices } from "../../values/loose-choice.ts";
import type { FieldDefinition } from "../definition.ts";
import type { Settings } from "../load/settings.ts";
import type { RECIPE } from "./shape.ts";

export interface RecipeInput {
  name: string;
  about: string;
  /** What an empty cell takes, and every row if the input is not given. */
  default?: string;
}

/** At least one of these inputs must be given. */
export interface Need {
  oneOf: string[];
  /** Only where these inputs have these constants. `*` stands for any column or constant. */
  if: Record<string, string>;
  why?: string;
}

export interface Recipe {
  title: string;
  inputs: RecipeInput[];
  needs: Need[];
  notCovered: string[];
}

export const ANY_VALUE = "*";

export function recipeOf(settings: Settings<typeof RECIPE>, fields: readonly FieldDefinition[]): Recipe {
  const inputFields = [...settings.inputs.keys()].flatMap((name) => fields.filter((field) => field.name === name));
  const required = inputFields.filter((field) => field.required && !field.default);
  const stated = [...(settings.needs?.values() ?? [])].flatMap(({ oneOf, allOf = [], if: conditions = [], why }) =>
    [...(oneOf ? [oneOf] : []), ...allOf.map((name) => [name])].map(
      (names): Need => ({ oneOf: names, if: Object.fromEntries(conditions), why }),
    ),
  );
  return {
    title: settings.title ?? "",
    inputs: [...settings.inputs].map(([name, about]) => {
      return { name, about, default: inputFields.find((field) => field.name === name)?.default };
    }),
    needs: [...required.map(({ name }): Need => ({ oneOf: [name], if: {} })), ...stated],
    notCovered: [...(settings.notCovered?.values() ?? [])],
  };
}

/** `given` has the inputs that have a column or a constant, each with its field if a constant is all that it has. */
export function unmetNeeds({ needs }: Recipe, given: ReadonlyMap<string, FieldDefinition | undefined>): Need[] {
  const holds = ([name, value]: [string, string]): boolean =>
    value === ANY_VALUE ? given.has(name) : constantOf(given.get(name)) === value;
  const unmet = needs.filter(
    (need) => Object.entries(need.if).every(holds) && !need.oneOf.some((name) => given.has(name)),
  );
  return unmet.filter((need, at) => unmet.findIndex(({ oneOf }) => String(oneOf) === String(need.oneOf)) === at);
}

/** After its enum, so that `Germany` is `DE`. */
function constantOf(field: FieldDefinition | undefined): string | undefined {
  if (field?.default === undefined) return undefined;
  return (field.enum && looseChoices(field.enum).get(looseChoice(field.default))) ?? field.default;
}
