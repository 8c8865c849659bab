import { shortList } from "../engine/base/errors.ts";
import type { Format } from "../engine/base/formats.ts";
import { harmless } from "../engine/base/messages.ts";
import type { Report } from "../engine/base/report.ts";
import type { Mapping } from "../engine/run/mapping/mapping.ts";
import { allowYoungGenerationToGrow, collectOldGenerationSooner } from "../library/heap.ts";
import { LocalConversion } from "../library/local-conversion.ts";
import { formatOfPath } from "../library/output/destinations.ts";
import { startWorkersEarly } from "../library/worker-pool.ts";
import { type FileFlags, pathOf, runOnFile } from "./file-command.ts";
import { openAdapters } from "./open.ts";
import { counted, inputName, say } from "./terminal.ts";

export interface ConvertFlags extends FileFlags {
  format?: Format;
  rejects?: string;
  param?: Record<string, string>;
  jobs?: number;
  memory?: number;
  validate?: boolean;
}

export async function convertCommand(input: string, flags: ConvertFlags): Promise<void> {
  const { jobs = "auto" } = flags;
  const threads = startWorkersEarly(input, jobs);
  await runOnFile(
    input,
    flags,
    LocalConversion,
    async (conversion, { source, mapping, output }) => {
      if (flags.validate) {
        const { Validator } = await import("../library/validator.ts");
        conversion.validator = new Validator(mapping);
      }
      if (mapping.definition.output.split) {
        allowYoungGenerationToGrow(false);
        collectOldGenerationSooner();
      }
      conversion.runningThreads = threads;
      await conversion.run(source, mapping, output, {
        format: flags.format,
        params: flags.param,
        adapters: await openAdapters(flags.adapters),
        rejects: flags.rejects === undefined ? undefined : pathOf(flags.rejects),
        memoryBudget: flags.memory === undefined ? undefined : flags.memory * 1024 * 1024,
        jobs,
      });
      if (mapping.definition.output.split?.name) sayOtherFiles(output, conversion.otherFiles());
    },
    (report, mapping) => sayNotes(report, mapping, flags),
  ).finally(() => Promise.all(threads.map((thread) => thread.close())));
}

/** Named parts of an earlier run are not removed, and whoever sends the whole folder would send them too. */
function sayOtherFiles(folder: string, names: string[]): void {
  if (names.length === 0) return;
  const files = counted(names.length, "file");
  say(harmless(`rowtree: ${folder} also holds ${files} that this run did not write: ${shortList(names, 3)}`));
}

/** What a user could miss in a conversion that succeeded. */
function sayNotes(
  { source, rows, outputs, rejects }: Report,
  mapping: Mapping,
  { format, output = "-" }: ConvertFlags,
): void {
  if (rows.rejected > 0) {
    const where = rejects ? `see ${rejects.uri}` : "add --rejects FILE to see them";
    say(harmless(`${inputName(source.uri)}: ${rows.rejected} of ${counted(rows.read, "row")} set aside; ${where}`));
  }
  if (rejects && /\.csv$/i.test(rejects.uri) && mapping.definition.errors.rejectsFormat !== "csv")
    say(harmless(`rowtree: ${rejects.uri} holds JSON Lines; for CSV, set errors.rejectsFormat to csv`));
  const { formats, gzip, split } = mapping.definition.output;
  if (split || outputs.length !== 1) return;
  if (formats.length > 1 && !format && !formatOfPath(output)) {
    say(
      `rowtree: wrote only ${outputs[0].format} of ${formats.join(", ")}; choose with -f, or write all with -o FOLDER/`,
    );
  }
  if (gzip && outputs[0].uri === `${output}.gz`)
    say(harmless(`rowtree: the mapping sets output.gzip, so this is ${output}.gz`));
}
