import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { harmless } from "../engine/base/messages.ts";
import type { Plan } from "../engine/plan/plan.ts";
import { checkMapping } from "../engine/run/mapping/checked-plan.ts";
import type { Inspector } from "../engine/run/mapping/load.ts";
import type { Mapping } from "../engine/run/mapping/mapping.ts";
import type { InputLayout } from "../engine/sources/records.ts";
import type { InputSettings } from "../engine/sources/settings.ts";
import type { SchemaFile } from "../engine/tools/xsd/files.ts";
import { generateSchema } from "../engine/tools/xsd/generate.ts";
import { callError, onFile } from "../library/call-errors.ts";
import { temporaryPath } from "../library/output/file.ts";
import { allColumns, layoutOf, openMapping, sayWarnings } from "./open.ts";
import { reportFailure, say } from "./terminal.ts";

export interface XsdFlags {
  output?: string;
  set?: string[];
}

export async function xsdCommand(address: string, input: string | undefined, flags: XsdFlags): Promise<void> {
  try {
    let layout: InputLayout | undefined;
    const readHeader = async (file: string, settings: InputSettings): Promise<string[]> => {
      layout = await layoutOf(file, settings);
      return allColumns(layout);
    };
    const inspector: Inspector = {
      columns: input === undefined ? undefined : (settings) => readHeader(input, settings),
      warn: sayWarnings,
    };
    const mapping = await openMapping(address, { set: flags.set, inspector });
    const { files, warnings } = generateSchema(await planOf(mapping, layout));
    sayWarnings(warnings);
    if (flags.output !== undefined) writeFiles(files, flags.output);
    else if (files.length === 1) process.stdout.write(files[0].text);
    else {
      const message = `the document has names in ${files.length} namespaces, and a schema needs a file for each`;
      throw callError("SEVERAL_NAMESPACES", message, "Name a folder for them with -o DIR.");
    }
  } catch (error) {
    process.exitCode = reportFailure(error, input);
  }
}

/** As in a conversion, `*` leaves out the empty last columns that the mapping does not ask for. */
async function planOf(mapping: Mapping, layout: InputLayout | undefined): Promise<Plan> {
  const all = layout && allColumns(layout);
  for (let count = layout?.columns.length ?? 0; ; count++) {
    const { plan, faults } = await checkMapping(mapping, { columns: all?.slice(0, count), formats: ["xml"] });
    if (faults.length === 0 || count >= (all?.length ?? 0)) return plan;
  }
}

function writeFiles(files: readonly SchemaFile[], folder: string): void {
  onFile("write", folder, () => {
    mkdirSync(folder, { recursive: true });
    // The main file comes last, so that what it imports is there.
    for (const { name, text } of files.toReversed()) {
      const temporary = temporaryPath(folder);
      writeFileSync(temporary, text);
      renameSync(temporary, join(folder, name));
    }
  });
  const [main, ...others] = files.map(({ name }) => name);
  say(harmless(`Wrote ${join(folder, main)}${others.length > 0 ? `, which imports ${others.join(", ")}` : ""}`));
}
