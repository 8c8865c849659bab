// The folder that `serve` takes its mappings from.
import { opendirSync, readdirSync, statSync } from "node:fs";
import { join, parse, resolve, sep } from "node:path";
import { Refusal } from "../../lambda/http/problems.ts";
import { MAPPING_EXTENSIONS, storeFiles } from "../../lambda/mappings/files.ts";
import { MappingStores } from "../../lambda/mappings/stores.ts";
import { onFile } from "../../library/call-errors.ts";
import { localFiles } from "../../library/mapping-files.ts";

/** As in a deployed store, a mapping can name no file outside the folder. */
export function folderStore(folder: string): MappingStores {
  const store = join(resolve(folder), sep).replaceAll(sep, "/");
  return new MappingStores([store], () => ({ resolve: storeFiles(store).resolve, read: localFiles.read }));
}

/** Without its folder the server can convert nothing, and every name would only seem to be mistyped. */
export function requireFolder(folder: string): void {
  try {
    onFile("read", folder, () => opendirSync(folder).closeSync());
  } catch (error) {
    const hint = "Restore the mappings folder, or start rowtree serve with another.";
    throw new Refusal(503, "CANNOT_READ", (error as Error).message, hint);
  }
}

/** Sorted, and without hidden files. The mappings are not read, so one that is listed may have faults. */
export function mappingNamesIn(folder: string): string[] {
  const isFile = (name: string): boolean => statSync(join(folder, name), { throwIfNoEntry: false })?.isFile() ?? false;
  const files = onFile("read", folder, () =>
    readdirSync(folder).filter(
      (name) => !name.startsWith(".") && MAPPING_EXTENSIONS.includes(parse(name).ext) && isFile(name),
    ),
  );
  return [...new Set(files.map((name) => parse(name).name))].sort();
}
