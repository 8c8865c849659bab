// The flags of `npm run dev`.
import { Command, InvalidArgumentError } from "commander";
import { EXIT_WRONG_CALL, say } from "../cli/terminal.ts";
import { PATTERN_LIST_SYNTAX, parsePatternList, problemWithPatterns } from "../lambda/key-patterns.ts";
import { SETTINGS } from "../lambda/settings.ts";

/** The function's settings that have a flag of the same name. */
const SETTINGS_WITH_FLAGS = ["include", "exclude", "allowEmptyInputs", "deleteOutputs"] as const;

export interface DevFlags {
  /** The function's environment variables. */
  settings: Record<string, string>;
  versioned: boolean;
  printEvents: boolean;
}

function patternsFor(setting: "include" | "exclude"): (text: string, earlier?: string[]) => string[] {
  return (text, earlier = []) => {
    const patterns = parsePatternList(text);
    if (!patterns) throw new InvalidArgumentError(`Use ${PATTERN_LIST_SYNTAX}.`);
    const problem = problemWithPatterns(setting, patterns);
    if (problem) throw new InvalidArgumentError(`It ${problem}.`);
    return [...earlier, ...patterns];
  };
}

/** The function gets nothing from the shell, so that the variables of a real deployment cannot reach it. */
function warnOfIgnoredVariables(command: Command): void {
  for (const [setting, variable] of Object.entries(SETTINGS)) {
    if (process.env[variable] === undefined) continue;
    const flag = command.options.find((option) => option.attributeName() === setting)?.long;
    say(`warning: ${variable} is ignored. ${flag ? `Use: npm run dev -- ${flag}` : "See: npm run dev -- --help"}`);
  }
}

/** Ends the process after `--help`, or a wrong flag. */
export function readDevFlags(): DevFlags {
  const command = new Command("npm run dev --")
    .description("Run the service on 127.0.0.1, in memory. The port is 4566, or the variable PORT.")
    .option("--include <pattern>", "convert these keys, in place of the default (repeatable)", patternsFor("include"))
    .option("--exclude <pattern>", "ignore these keys (repeatable)", patternsFor("exclude"))
    .option("--allow-empty-inputs", "take an empty file for a table of no rows")
    .option("--delete-outputs", "delete an input's results when it is deleted")
    .option("--versioned", "keep versions and delete markers in all buckets")
    .option("--print-events", "print each event that is sent, as a line of JSON")
    .showHelpAfterError("(npm run dev -- --help lists the flags)")
    .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : EXIT_WRONG_CALL))
    .parse();
  warnOfIgnoredVariables(command);
  const flags = command.opts<Record<string, unknown>>();
  const given = SETTINGS_WITH_FLAGS.filter((name) => flags[name] !== undefined);
  return {
    settings: Object.fromEntries(given.map((name) => [SETTINGS[name], JSON.stringify(flags[name])])),
    versioned: flags.versioned === true,
    printEvents: flags.printEvents === true,
  };
}
