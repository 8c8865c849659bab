// Where the file of a schemaLocation may be. Nothing is fetched, so a URL stands for a local file of the same name.
import { RowtreeError } from "../../base/errors.ts";
import type { MappingFiles } from "../../base/host.ts";
import { refuse, type SchemaNode } from "./schema-node.ts";

/** The addresses to try, in order. A URL's file is looked for beside the file that names it, then beside the first. */
export function addressesOf(location: string, link: SchemaNode, firstUri: string, store: MappingFiles): string[] {
  const from = link.root.file.uri;
  try {
    if (!isUrl(location)) return [store.resolve(unescaped(location.replaceAll("\\", "/")), from)];
    return [from, firstUri].map((beside) => store.resolve(fileNameOf(location), beside));
  } catch (error) {
    if (!(error instanceof RowtreeError) || error.kind === "infrastructure") throw error;
    return refuse(link, error.message, error.hint, error.code);
  }
}

/** The files of the location's name in the subfolders beside the file that names it, or else beside the first. */
export async function searchFor(
  location: string,
  link: SchemaNode,
  firstUri: string,
  store: MappingFiles,
): Promise<string[]> {
  for (const beside of new Set([link.root.file.uri, firstUri])) {
    const found = (await store.search?.(fileNameOf(location), beside)) ?? [];
    // A file may include another of its own name, and must not be taken for that.
    const others = found.filter((uri) => uri !== link.root.file.uri);
    if (others.length > 0) return others;
  }
  return [];
}

function isUrl(location: string): boolean {
  return /^([a-z][a-z0-9+.-]*:|[/\\]{2})/i.test(location);
}

function fileNameOf(location: string): string {
  const path = isUrl(location) ? location.replace(/[?#].*/s, "") : location;
  const last =
    unescaped(path)
      .split(/[/\\:]/)
      .findLast(Boolean) ?? "";
  return /\.(xsd|xml)$/i.test(last) || !isUrl(location) ? last : `${last}.xsd`;
}

function unescaped(path: string): string {
  return path.replace(/(%[0-9a-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}
