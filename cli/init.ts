import { quoted } from "../engine/base/errors.ts";
import { formatWarning, harmless } from "../engine/base/messages.ts";
import { Warnings } from "../engine/base/warnings.ts";
import type { XmlNode } from "../engine/schema/read/xml.ts";
import type { Starter } from "../engine/tools/schema-starter/starter.ts";
import type { Steering } from "../engine/tools/schema-starter/steering.ts";
import type { Target } from "../engine/tools/schema-starter/target.ts";
import { starterMapping } from "../engine/tools/starter/starter.ts";
import { type Survey, survey } from "../engine/tools/starter/survey.ts";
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
  rows?: string;
  map?: string[];
  documentBy?: string;
  set?: string[];
}

export async function initCommand(input: string, flags: InitFlags): Promise<void> {
  try {
    const steering = steeringOf(flags);
    const { input: settings } = (await openMapping(undefined, flags)).definition;
    const source = await openSource(input);
    const warnings = new Warnings();
    const found = await survey(source.chunks, settings, warnings, { temp: tempFiles() });
    for (const warning of [...warnings.list(), ...found.badRows]) say(formatWarning(warning, inputName(input)));
    const target = await targetOf(flags, steering, found);
    if (!target) {
      process.stdout.write(starterMapping(found, settings));
      return;
    }
    const { starterFor } = await import("../engine/tools/schema-starter/starter.ts");
    const starter = starterFor(target, found, settings, steering);
    process.stdout.write(starter.text);
    sayWhatIsLeft(starter);
  } catch (error) {
    process.exitCode = reportFailure(error, input);
  }
}

function steeringOf({ xsd, xml, root, rows, map, documentBy }: InitFlags): Steering {
  if (root !== undefined && xsd === undefined) {
    throw callError("BAD_CALL", "--root names an element of a schema", "Name the schema with --xsd FILE.");
  }
  if ((rows ?? map ?? documentBy) !== undefined && (xsd ?? xml) === undefined) {
    const message = "--rows, --map and --document-by need a document to follow";
    throw callError("BAD_CALL", message, "Name a schema with --xsd FILE, or an example with --xml SAMPLE.");
  }
  const pairs = map?.map((text) => {
    // A column's name may hold "=", and a path cannot.
    const at = text.lastIndexOf("=");
    if (at > 0) return { column: text.slice(0, at), path: text.slice(at + 1) };
    const hint = 'Write it as in --map "Due Date=Invoice/DueDate".';
    throw callError("BAD_CALL", `--map takes COLUMN=PATH, not ${quoted(text)}`, hint);
  });
  return { rows, pairs, documentBy };
}

async function targetOf({ xsd, xml, root }: InitFlags, steering: Steering, found: Survey): Promise<Target | undefined> {
  const sample = xml === undefined ? undefined : await readSample(xml);
  if (xsd === undefined)
    return sample && (await import("../engine/tools/schema-starter/sample.ts")).sampleTarget(sample);
  const schema = await (await import("../engine/schema/load.ts")).loadSchema(xsd, localFiles);
  sayWarnings(schema.warnings);
  const path = steering.rows ?? steering.pairs?.[0]?.path;
  return (await import("../engine/tools/schema-starter/target.ts")).schemaTarget(schema, found, { root, sample, path });
}

async function readSample(path: string): Promise<XmlNode> {
  const limit = MAX_SAMPLE_MIB * 2 ** 20;
  const bytes = await localFiles.read(path, limit);
  if (!bytes) throw callError("CANNOT_READ", `there is no file ${path}`, "Check the path after --xml.");
  if (bytes.length > limit) {
    throw callError("CANNOT_READ", `${path} is larger than ${MAX_SAMPLE_MIB} MiB`, "A few of its records are enough.");
  }
  return (await import("../engine/tools/schema-starter/sample.ts")).readSample(path, bytes);
}

function sayWhatIsLeft({ missing, doubtful, unused, constants, lostValues, misfits, doubtfulRows }: Starter): void {
  for (const misfit of misfits) say(harmless(misfit));
  if (doubtfulRows.length > 0) {
    const [chosen, ...rivals] = doubtfulRows;
    say(harmless(`The element for each row is in doubt. It is ${chosen}, but these fit about as well:`));
    for (const path of rivals) say(harmless(`  ${path}`));
    say("To choose, run init again with --rows PATH.");
  }
  const report = (names: string[], what: string): void => {
    if (names.length > 0) say(harmless(`${counted(names.length, "column")} ${what}: ${names.join(", ")}`));
  };
  report(missing, "to add or to name");
  report(doubtful, "in doubt, with candidates in a comment");
  report(unused, "with no node");
  if (constants > 0) say(`${counted(constants, "constant")} to check, marked "from the sample"`);
  if (!lostValues) return;
  report(lostValues.columns, "with several values, where a document has room for one");
  say(harmless(lostValues.advice));
}
