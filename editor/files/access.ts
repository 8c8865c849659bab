// Which files the editor may read: those that the command line names, and those under the mapping's folder.
import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { RowtreeError } from "../../engine/base/errors.ts";
import type { MappingFiles } from "../../engine/base/host.ts";
import { localFiles } from "../../library/mapping-files.ts";

/** Without symbolic links, as far as it exists. */
export function realLocation(path: string): string {
  const full = resolve(path);
  if (existsSync(full)) return realpathSync.native(full);
  return dirname(full) === full ? full : join(realLocation(dirname(full)), basename(full));
}

/** Whether `path` is `place` or lies under it, wherever its links lead. */
export function isWithin(place: string, path: string): boolean {
  const way = relative(realLocation(place), realLocation(path));
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** As a mapping in `folder` names the file, on any system. */
export function pathFrom(folder: string, path: string): string {
  return relative(folder, path).replaceAll(sep, "/");
}

export function notAllowed(path: string): RowtreeError {
  const hint = "Move it into that folder, or start the editor with --xsd FILE or --allow PATH.";
  return new RowtreeError("mapping", "FILE_NOT_ALLOWED", `${path} is outside the mapping's folder`, { hint });
}

export class AllowedFiles implements MappingFiles {
  private readonly places: readonly string[];
  /** The files that were given, and those that they name in turn, such as a schema's imports. */
  private readonly given: Set<string>;

  /** `given` are files or folders. */
  constructor(folder: string, given: readonly string[]) {
    this.places = [folder, ...given];
    this.given = new Set(given.map(realLocation));
  }

  resolve(name: string, from: string): string {
    const path = localFiles.resolve(name, from);
    if (this.given.has(realLocation(from))) this.given.add(realLocation(path));
    return path;
  }

  async read(path: string, maxBytes: number): Promise<Uint8Array | undefined> {
    if (!this.allows(path)) throw notAllowed(path);
    // Reading a pipe or a device might never end.
    return existsSync(path) && statSync(path).isFile() ? localFiles.read(path, maxBytes) : undefined;
  }

  async search(name: string, beside: string): Promise<string[]> {
    const found = (await localFiles.search?.(name, beside)) ?? [];
    if (this.given.has(realLocation(beside))) for (const path of found) this.given.add(realLocation(path));
    return found.filter((path) => this.allows(path));
  }

  private allows(path: string): boolean {
    return this.given.has(realLocation(path)) || this.places.some((place) => isWithin(place, path));
  }
}
