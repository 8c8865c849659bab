// Decides which format is written where, and publishes all the outputs together.
import { existsSync, mkdirSync, type Stats, statSync } from "node:fs";
import { join } from "node:path";
import type { Writable } from "node:stream";
import { FORMATS, type Format } from "../../engine/base/formats.ts";
import type { OutputSettings } from "../../engine/language/definition.ts";
import { callError, onFile } from "../call-errors.ts";
import { fileTarget, isStreamPath, realPath } from "./file.ts";
import { folderTarget } from "./folder.ts";
import { streamTarget } from "./stream.ts";
import type { OutputGuard, OutputTarget } from "./target.ts";

/** A path or a stream. */
export type Destination = string | Writable;

/** One destination, or one for each format to write. */
export type Output = Destination | { readonly [Name in Format]?: Destination };

export function isDestination(output: unknown): output is Destination {
  return (typeof output === "string" && output !== "") || typeof (output as Writable | undefined)?.write === "function";
}

export function isGzipPath(destination: Destination): boolean {
  return typeof destination === "string" && /\.gz$/i.test(destination);
}

export function formatOfPath(path: string): Format | undefined {
  const extension = /\.(\w+)(?:\.gz)?$/i.exec(path)?.[1].toLowerCase();
  return extension === "ndjson" ? "jsonl" : FORMATS.find((format) => format === extension);
}

/** A folder takes every format of the mapping; any other single destination takes one. @internal */
export function destinationsByFormat(
  output: Output,
  format: Format | undefined,
  settings: OutputSettings,
  fileName: string,
): Map<Format, Destination> {
  if (format !== undefined) checkFormat(format);
  if (!isDestination(output)) {
    const given = Object.entries(output || {}).filter(([, destination]) => destination !== undefined);
    if (given.length === 0 || !given.every(([, destination]) => isDestination(destination))) {
      const hint = 'For several formats, pass { xml: "a.xml", json: "a.json" }.';
      throw callError("BAD_CALL", "the output is not a path or a Node stream", hint);
    }
    return new Map(given.map(([name, destination]) => [checkFormat(name), destination]));
  }
  if (typeof output !== "string") return new Map([[format ?? settings.formats[0], output]]);
  const isFolder =
    output.endsWith("/") || onFile("write", output, () => statSync(output, { throwIfNoEntry: false }))?.isDirectory();
  const chosen = format ?? (isFolder && !settings.split ? undefined : formatOfPath(output));
  const formats = chosen ? [chosen] : settings.formats;
  if (settings.split) return new Map(formats.map((name) => [name, output]));
  if (!isFolder) return new Map([[formats[0], output]]);
  if (!existsSync(output)) onFile("write", output, () => mkdirSync(output));
  return new Map(formats.map((name) => [name, join(output, `${fileName || "output"}.${name}`)]));
}

function checkFormat(name: string): Format {
  const format = FORMATS.find((known) => known === name);
  if (format) return format;
  throw callError("BAD_CALL", `there is no format ${JSON.stringify(name)}`, `The formats are ${FORMATS.join(", ")}.`);
}

/** Every target of one conversion. None is published before all are complete. @internal */
export class Destinations implements OutputGuard {
  /** Runs before the first temporary file is made. */
  onFirstCreate: (() => void) | undefined;
  private readonly targets: OutputTarget[] = [];
  /** What to call each file that the conversion reads or writes, by its device and inode, or else its real path. */
  private readonly filesInUse = new Map<string, string>();

  /** Registers a file that the conversion reads, so that no output may overwrite it. */
  protect(file: string | Stats | undefined, description: string): void {
    if (typeof file === "string" && !existsSync(file)) return;
    const stats = typeof file === "string" ? statSync(file) : file;
    if (stats?.isFile()) this.filesInUse.set(identityOf(stats), description);
  }

  refuseIfRead(path: string, stats: Stats): void {
    this.refuseIfInUse(path, identityOf(stats));
  }

  claim(path: string): void {
    const identity = identityAt(path);
    this.refuseIfInUse(path, identity);
    this.filesInUse.set(identity, "another output");
  }

  refuseIfTaken(path: string): void {
    this.refuseIfInUse(path, identityAt(path));
  }

  beforeCreate(): void {
    this.onFirstCreate?.();
    this.onFirstCreate = undefined;
  }

  single(destination: Destination): OutputTarget {
    return this.add(typeof destination === "string" ? fileTarget(destination, this) : streamTarget(destination));
  }

  forFormats(routes: Map<Format, Destination>, { split, gzip }: OutputSettings): Map<Format, OutputTarget> {
    const targets = new Map<Format, OutputTarget>();
    for (const [format, destination] of routes) {
      const isPath = typeof destination === "string" && !isStreamPath(destination);
      if (!split) {
        targets.set(
          format,
          this.single(isPath && gzip && !isGzipPath(destination) ? `${destination}.gz` : destination),
        );
      } else if (!isPath) {
        const hint = "Name a folder as the output (-o FOLDER).";
        throw callError("CANNOT_WRITE", "a split output is several files, so it needs a folder", hint);
      } else if (!targets.has(format)) {
        const together = [...routes.keys()].filter((other) => routes.get(other) === destination);
        const folder = this.add(folderTarget(destination, together, this));
        for (const other of together) targets.set(other, folder);
      }
    }
    return targets;
  }

  async publish(): Promise<void> {
    for (const target of this.targets) await target.publish();
    this.targets.length = 0;
  }

  discard(): void {
    for (const target of this.targets.splice(0)) target.discard();
  }

  private refuseIfInUse(path: string, identity: string): void {
    const description = this.filesInUse.get(identity);
    if (description)
      throw callError("CANNOT_WRITE", `cannot write ${path}: it is also ${description}`, "Choose another name.");
  }

  private add(target: OutputTarget): OutputTarget {
    this.targets.push(target);
    return target;
  }
}

function identityAt(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats ? identityOf(stats) : realPath(path);
}

function identityOf({ dev, ino }: Stats): string {
  return `${dev}:${ino}`;
}
