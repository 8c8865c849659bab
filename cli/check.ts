import { MappingError, type MappingFault, type Place } from "../engine/base/errors.ts";
import { harmless } from "../engine/base/messages.ts";
import { RECIPE_SCHEME } from "../engine/language/recipes/packaged.ts";
import type { Explanation } from "../engine/run/explain.ts";
import { explain } from "../engine/run/explain.ts";
import type { Inspector } from "../engine/run/mapping/load.ts";
import { whyUncut } from "../engine/run/ranges/divide.ts";
import { whyIndivisible } from "../engine/run/strategy.ts";
import { encodingName, UTF8 } from "../engine/sources/csv/decode.ts";
import type { InputLayout } from "../engine/sources/records.ts";
import type { InputSettings } from "../engine/sources/settings.ts";
import { lossesOf } from "../engine/tools/unmarshal/plan/plan.ts";
import { allColumns, layoutOf, openAdapters, openMapping, sayWarnings } from "./open.ts";
import { counted, inputName, reportFailure, say } from "./terminal.ts";

export interface CheckFlags {
  set?: string[];
  adapters?: string;
  explain?: boolean;
}

interface ListItem {
  message: string;
  place?: Place;
}

export async function checkCommand(address: string, input: string | undefined, flags: CheckFlags): Promise<void> {
  try {
    let obstacle: string | undefined;
    let explanation: Explanation | undefined;
    let layout: InputLayout | undefined;
    const columnsOf = async (file: string, settings: InputSettings): Promise<string[]> => {
      layout = await layoutOf(file, settings);
      return allColumns(layout);
    };
    const inspector: Inspector = {
      adapters: await openAdapters(flags.adapters),
      columns: input === undefined ? undefined : (settings) => columnsOf(input, settings),
      warn: (warnings) => sayWarnings(warnings.filter((warning) => !isMismatch(warning))),
      planned(checked) {
        const { encoding = UTF8, widths, member, sheet } = checked.plan.definition.input;
        const kind = { fixedWidth: widths !== undefined, member, sheet: sheet?.toString() };
        const stated = { ...kind, gzip: false, encoding: encodingName(encoding) };
        obstacle = whyIndivisible(checked) ?? whyUncut(layout ?? stated);
        explanation = flags.explain ? explain(checked) : undefined;
      },
    };
    const { warnings, definition } = await openMapping(address, { set: flags.set, inspector });
    if (warnings.some(isMismatch)) throw new MappingError(warnings.filter(isMismatch));
    const against = input === undefined ? "" : ` for the columns of ${inputName(input)}`;
    const doubts = warnings.length > 0 ? `, ${counted(warnings.length, "warning")}` : "";
    say(harmless(`${address}: no faults${against}${doubts}`));
    say(
      obstacle
        ? `A large file cannot be divided among workers: ${obstacle}.`
        : "A large file can be divided among workers.",
    );
    if (explanation) {
      say(explanation.summary);
      sayList("It holds this in memory, or in temporary files if it grows large:", explanation.holds);
    } else sayList("What unmarshal cannot bring back:", withRecipeAsOne(await lossesOf(definition)));
  } catch (error) {
    process.exitCode = reportFailure(error, input);
  }
}

/** A node that the schema refuses wherever it is written. A conversion only warns of it, until a row writes it. */
function isMismatch({ code }: MappingFault): boolean {
  return code === "SCHEMA_MISMATCH";
}

/** A recipe computes dozens of values, on lines that its user cannot change. */
function withRecipeAsOne(losses: readonly ListItem[]): ListItem[] {
  const own = losses.filter(({ place }) => !place?.uri.startsWith(RECIPE_SCHEME));
  return own.length === losses.length
    ? own
    : [{ message: "the columns that the recipe computes its values from" }, ...own];
}

function sayList(title: string, items: readonly ListItem[]): void {
  if (items.length > 0) say(title);
  for (const { message, place } of items) say(harmless(`  ${place ? `${place.uri}:${place.line}: ` : ""}${message}`));
}
