// The mapping's folder: the files in it that the page offers, and the copies of those that the user picks elsewhere.
import { createWriteStream, existsSync, mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { callError, fileError, onFile } from "../../library/call-errors.ts";
import { temporaryPath } from "../../library/output/file.ts";
import type { FileKind } from "../protocol.ts";
import { isWithin, notAllowed, pathFrom } from "./access.ts";

export const EXTENSIONS: Record<FileKind, RegExp> = {
  table: /\.((csv|tsv|txt|psv|dat)(\.gz)?|xlsx|xlsm|zip)$/i,
  sample: /\.(xml|gpx|kml)$/i,
  schema: /\.xsd$/i,
  rules: /\.sch$/i,
};

/** The editor may have been started in a home folder, and listing all of that would take minutes. */
const MAX_FOLDERS = 300;
const MAX_LISTED = 200;

/** Nearest first. It follows no links, and passes over hidden files. */
export async function filesOfKind(top: string, kind: FileKind): Promise<string[]> {
  const found: string[] = [];
  const folders = [top];
  for (const folder of folders) {
    const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
    for (const entry of entries.filter(({ name }) => !/^(\.|node_modules$|cdk\.out$)/.test(name))) {
      if (entry.isDirectory() && folders.length < MAX_FOLDERS) folders.push(join(folder, entry.name));
      else if (entry.isFile() && EXTENSIONS[kind].test(entry.name)) found.push(pathFrom(top, join(folder, entry.name)));
    }
  }
  return found.slice(0, MAX_LISTED);
}

/** Stores an upload under `top`, whole or not at all. It never replaces a file, but accepts one that is the same. */
export async function storeUpload(top: string, name: string, content: Readable): Promise<string> {
  const path = join(top, name);
  if (!isWithin(top, path) || name.split(/[/\\]/).some((step) => step === "" || step === "..")) throw notAllowed(path);
  onFile("write", path, () => mkdirSync(dirname(path), { recursive: true }));
  const temporary = temporaryPath(dirname(path));
  try {
    await pipeline(content, createWriteStream(temporary, { flags: "wx" }));
    if (!existsSync(path)) renameSync(temporary, path);
    else if (!readFileSync(path).equals(readFileSync(temporary)))
      throw callError("FILE_EXISTS", `there is another file at ${path}`, "Choose that one, or move it away first.");
    return path;
  } catch (error) {
    throw fileError("write", path, error);
  } finally {
    rmSync(temporary, { force: true });
  }
}
