import { harmless } from "../engine/base/messages.ts";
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
}

export async function checkCommand(address: string, input: string | undefined, flags: CheckFlags): Promise<void> {
  try {
    let obstacle: string | undefined;
    let layout: InputLayout | undefined;
    const columnsOf = async (file: string, settings: InputSettings): Promise<string[]> => {
      layout = await layoutOf(file, settings);
      return allColumns(layout);
    };
    const inspector: Inspector = {
      adapters: await openAdapters(flags.adapters),
      columns: input === undefined ? undefined : (settings) => columnsOf(input, settings),
      warn: sayWarnings,
      planned(plan) {
        const stated = { gzip: false, encoding: encodingName(plan.definition.input.encoding ?? UTF8) };
        obstacle = whyIndivisible(plan) ?? whyUncut(layout ?? stated);
      },
    };
    const { warnings, definition } = await openMapping(address, { set: flags.set, inspector });
    const against = input === undefined ? "" : ` for the columns of ${inputName(input)}`;
    const doubts = warnings.length > 0 ? `, ${counted(warnings.length, "warning")}` : "";
    say(harmless(`${address}: no faults${against}${doubts}`));
    say(
      obstacle
        ? `A large file cannot be divided among workers: ${obstacle}.`
        : "A large file can be divided among workers.",
    );
    const losses = await lossesOf(definition);
    if (losses.length > 0) say("What unmarshal cannot bring back:");
    for (const { message, place } of losses)
      say(harmless(`  ${place ? `${place.uri}:${place.line}: ` : ""}${message}`));
  } catch (error) {
    process.exitCode = reportFailure(error, input);
  }
}
