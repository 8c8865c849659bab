// The parts of a split output, in a folder that may hold other things too.
import { accessSync, constants, mkdirSync, readdirSync, renameSync, rmdirSync, rmSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Format } from "../../engine/base/formats.ts";
import { callError, onFile } from "../call-errors.ts";
import { realPath, temporaryPath } from "./file.ts";
import { FileSink } from "./sinks.ts";
import type { OutputGuard, OutputTarget } from "./target.ts";

/**
 * A new folder appears whole. In one that exists, a part replaces the file of its name, and earlier numbered parts of
 * these formats are removed. Nothing shows who wrote a file of another name, so it stays.
 */
export function folderTarget(path: string, formats: readonly Format[], guard: OutputGuard): OutputTarget {
  const real = onFile("write", path, () => realPath(path));
  const existing = statSync(real, { throwIfNoEntry: false });
  if (existing && !existing.isDirectory()) {
    const hint = "Name a folder, or a new name.";
    throw callError("CANNOT_WRITE", `a split output needs a folder, and ${path} is none`, hint);
  }
  // Parts are staged inside an existing folder, because it may be a mount point, or the only writable place.
  const stagingParent = existing ? real : dirname(real);
  onFile("write", path, () => accessSync(stagingParent, constants.W_OK));
  const extension = new RegExp(String.raw`\.(${formats.join("|")})(\.gz)?$`);
  const partName = new RegExp(String.raw`^part-\d{5,}${extension.source}`);
  if (existing) onFile("write", path, () => partsIn(real, partName).map((part) => guard.claim(join(path, part))));

  const staging = temporaryPath(stagingParent);
  /** In the order of writing, which puts an index last. */
  const parts = new Set<string>();
  let openSinks: FileSink[] = [];
  let keepsEarlierParts = false;
  let lastFolder: string | undefined;
  const makeFolder = (folder: string): void => {
    guard.beforeCreate();
    if (folder !== lastFolder) onFile("write", path, () => mkdirSync(folder, { recursive: true }));
    lastFolder = folder;
  };
  const checkReplaceable = (part: string): void => {
    const file = join(path, part);
    if (statSync(file, { throwIfNoEntry: false })?.isDirectory())
      throw callError("CANNOT_WRITE", `cannot write ${file}: it is a folder`, "Remove it, or choose another output.");
    guard.refuseIfTaken(file);
  };
  const refuseToReplace = (part: string): void => {
    if (!statSync(join(real, part), { throwIfNoEntry: false })) return;
    const message = `cannot write ${join(path, part)}: mended rejects would replace a document of an earlier run`;
    throw callError("CANNOT_WRITE", message, "Convert them into another folder.");
  };
  const moveIn = (): void => {
    for (const part of keepsEarlierParts ? parts : []) refuseToReplace(part);
    const stale = (keepsEarlierParts ? [] : partsIn(real, partName)).filter((part) => !parts.has(part));
    for (const part of parts) if (part.includes("/")) mkdirSync(dirname(join(real, part)), { recursive: true });
    for (const part of parts) renameSync(join(staging, part), join(real, part));
    for (const part of stale) removePart(real, part);
    rmSync(staging, { recursive: true });
  };
  return {
    uri: (part = "") => join(path, part),
    open(part = "") {
      // Numbered parts were claimed above.
      if (existing && !partName.test(basename(part))) onFile("write", path, () => checkReplaceable(part));
      makeFolder(dirname(join(staging, part)));
      const sink = new FileSink(join(path, part), join(staging, part), "wx");
      parts.add(part);
      openSinks = [...openSinks.filter(({ isOpen }) => isOpen), sink];
      return sink;
    },
    keepEarlierParts() {
      keepsEarlierParts = true;
    },
    async publish() {
      makeFolder(staging);
      onFile("write", path, () => (statSync(real, { throwIfNoEntry: false }) ? moveIn() : renameSync(staging, real)));
    },
    otherFiles: () => (existing ? readdirSync(real).filter((name) => extension.test(name) && !parts.has(name)) : []),
    discard() {
      for (const sink of openSinks) sink.close();
      rmSync(staging, { recursive: true, force: true });
    },
  };
}

/** Looks only into folders called `field=value`, and follows no link. */
function partsIn(folder: string, partName: RegExp): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    if (!entry.isDirectory()) return partName.test(entry.name) ? [entry.name] : [];
    if (!entry.name.includes("=")) return [];
    return partsIn(join(folder, entry.name), partName).map((part) => `${entry.name}/${part}`);
  });
}

/** Also removes the folders that this leaves empty. */
function removePart(root: string, part: string): void {
  rmSync(join(root, part), { force: true });
  for (
    let folder = dirname(part);
    folder !== "." && readdirSync(join(root, folder)).length === 0;
    folder = dirname(folder)
  ) {
    rmdirSync(join(root, folder));
  }
}
