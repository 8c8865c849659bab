import { formatWarning, harmless } from "../engine/base/messages.ts";
import { Warnings } from "../engine/base/warnings.ts";
import type { InputSettings } from "../engine/sources/settings.ts";
import type { Target } from "../engine/tools/schema-starter/starter.ts";
import { starterMapping } from "../engine/tools/starter/starter.ts";
import { type Survey, survey } from "../engine/tools/starter/survey.ts";
import { listed } from "../engine/tools/starter/yaml-text.ts";
import { callError } from "../library/call-errors.ts";
import { localFiles } from "../library/mapping-files.ts";
import { tempFiles } from "../library/temp-files.ts";
import { openMapping, openSource, sayWarnings } from "./open.ts";
import { counted, inputName, reportFailure, say } from "./terminal.ts";

const MAX_SAMPLE_MIB = 8;

export interface InitFlags {
  xsd?: string;
  root?: string;
  xml?: string;
  set?: string[];
}

export async function initCommand(input: string, flags: InitFlags): Promise<void> {
  try {
    if (flags.root !== undefined && flags.xsd === undefined) {
      throw callError("BAD_CALL", "--root names an element of a schema", "Name the schema with --xsd FILE.");
    }
    const { input: settings } = (await openMapping(undefined, flags)).definition;
    const source = await openSource(input);
    const warnings = new Warnings();
    const found = await survey(source.chunks, settings, warnings, { temp: tempFiles() });
    for (const warning of [...warnings.list(), ...found.badRows]) say(formatWarning(warning, inputName(input)));
    if (flags.xsd !== undefined) await printFor(await readSchema(flags.xsd, flags.root, found), found, settings);
    else if (flags.xml !== undefined) await printFor(await readSample(flags.xml), found, settings);
    else process.stdout.write(starterMapping(found, settings));
  } catch (error) {
    process.exitCode = reportFailure(error, input);
  }
}

async function readSchema(path: string, root: string | undefined, found: Survey): Promise<Target> {
  const schema = await (await import("../engine/schema/load.ts")).loadSchema(path, localFiles);
  sayWarnings(schema.warnings);
  return (await import("../engine/tools/schema-starter/starter.ts")).schemaTarget(schema, root, found);
}

async function readSample(path: string): Promise<Target> {
  const limit = MAX_SAMPLE_MIB * 2 ** 20;
  const bytes = await localFiles.read(path, limit);
  if (!bytes) throw callError("CANNOT_READ", `there is no file ${path}`, "Check the path after --xml.");
  if (bytes.length > limit) {
    throw callError("CANNOT_READ", `${path} is larger than ${MAX_SAMPLE_MIB} MiB`, "A few of its records are enough.");
  }
  return (await import("../engine/tools/schema-starter/sample.ts")).sampleTarget(path, bytes);
}

async function printFor(target: Target, found: Survey, settings: InputSettings): Promise<void> {
  const { starterFor } = await import("../engine/tools/schema-starter/starter.ts");
  const { text, missing, unused } = starterFor(target, found, settings);
  process.stdout.write(text);
  const report = (names: string[], what: string): void => {
    if (names.length > 0) say(harmless(`${counted(names.length, "column")} ${what}: ${listed(names, ", ")}`));
  };
  report(missing, "to add or to name");
  report(unused, "with no node of that name");
}
