import { readdirSync } from "node:fs";
import { join, parse, posix } from "node:path";
import { MappingError, quoted, RowtreeError } from "../../engine/base/errors.ts";
import type { Adapters, MappingFiles } from "../../engine/base/host.ts";
import { formatFault } from "../../engine/base/messages.ts";
import { checkMapping } from "../../engine/run/mapping/checked-plan.ts";
import { loadMapping } from "../../engine/run/mapping/load.ts";
import { localFiles } from "../../library/mapping-files.ts";
import type { CheckedMapping, Reply } from "./protocol.ts";

/** Checks every mapping at the top of a folder, as `rowtree check` does. */
export async function checkFolder(folder: string, adapters: Adapters): Promise<Reply> {
  const mappings: CheckedMapping[] = [];
  // Sets, because several mappings may extend one file.
  const faults = new Set<string>();
  const warnings = new Set<string>();
  const files = readdirSync(folder).filter((file) => /^[^.].*\.(yaml|yml|json)$/.test(file));
  for (const file of files.sort()) {
    const { name } = parse(file);
    const first = files.find((other) => parse(other).name === name);
    if (first !== file) faults.add(`${first} and ${file} are both the mapping ${quoted(name)}. Keep one.`);
    try {
      const mapping = await loadMapping(file, folderFiles(folder));
      const compiled = await checkMapping(mapping, { adapters });
      if (compiled.faults.length > 0) throw new MappingError(compiled.faults);
      for (const doubt of [...mapping.warnings, ...compiled.warnings]) warnings.add(formatFault(doubt));
      const namedFiles = Object.keys(mapping.snapshot().files).filter((named) => named !== file);
      mappings.push({ name, file, namedFiles });
    } catch (error) {
      if (!(error instanceof MappingError)) throw error;
      for (const fault of error.faults) faults.add(formatFault(fault));
    }
  }
  return { mappings, faults: [...faults], warnings: [...warnings] };
}

/** The folder as the store that it will become: addresses are relative to it, and nothing else can be named. */
function folderFiles(folder: string): MappingFiles {
  return {
    resolve(name, from) {
      const path = posix.join(posix.dirname(from), name);
      if (!/^(\/|[a-z][a-z0-9+.-]*:)|\\/i.test(name) && !/^\.\.?(\/|$)/.test(path)) return path;
      throw new RowtreeError("mapping", "OUTSIDE_STORE", `${quoted(name)} lies outside the folder of mappings`, {
        hint: "Move the file into the folder, and name it by its path from the mapping, with forward slashes.",
      });
    },
    read: (uri, maxBytes) => localFiles.read(join(folder, uri), maxBytes),
  };
}
