// An output at a path. A regular file is written under a temporary name and then renamed, so it is whole or absent.
import { randomBytes } from "node:crypto";
import {
  accessSync,
  chmodSync,
  constants,
  fstatSync,
  lstatSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { callError, onFile } from "../call-errors.ts";
import { FileSink, writeAll } from "./sinks.ts";
import type { OutputGuard, OutputTarget } from "./target.ts";

/** `/dev/stdout` and the like name an open descriptor, perhaps in append mode, whose file must not be replaced. */
function descriptorOf(path: string): number | undefined {
  const [, name, number] = /^\/dev\/(stdout|stderr)$|^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path) ?? [];
  if (name) return name === "stdout" ? 1 : 2;
  return number === undefined ? undefined : Number(number);
}

export const STANDARD_OUTPUT = "/dev/stdout";

/** A device or a pipe, which is written directly and cannot be published whole. */
export function isStreamPath(path: string): boolean {
  if (descriptorOf(path) !== undefined) return true;
  const stats = onFile("write", path, () => statSync(path, { throwIfNoEntry: false }));
  return stats !== undefined && !stats.isFile() && !stats.isDirectory();
}

/** Checks now that the file can be written, but creates nothing until it is opened. */
export function fileTarget(path: string, guard: OutputGuard): OutputTarget {
  const descriptor = descriptorOf(path);
  if (descriptor !== undefined) {
    // Appending to the input would feed the output back in, without end.
    guard.refuseIfRead(
      path,
      onFile("write", path, () => fstatSync(descriptor)),
    );
    return descriptorTarget(path, descriptor);
  }
  return isStreamPath(path) ? deviceTarget(path) : replacedFile(path, guard);
}

/** The path without symbolic links, also where its last part, or what that points to, does not exist yet. */
export function realPath(path: string): string {
  if (statSync(path, { throwIfNoEntry: false })) return realpathSync.native(path);
  const folder = realpathSync.native(dirname(path));
  const own = join(folder, basename(path));
  return lstatSync(own, { throwIfNoEntry: false }) ? realPath(resolve(folder, readlinkSync(own))) : own;
}

export function temporaryPath(folder: string): string {
  return join(folder, `.rowtree-${randomBytes(8).toString("hex")}.tmp`);
}

function replacedFile(path: string, guard: OutputGuard): OutputTarget {
  const real = onFile("write", path, () => realPath(path));
  const existing = statSync(real, { throwIfNoEntry: false });
  if (existing?.isDirectory() || path.endsWith("/"))
    throw callError("CANNOT_WRITE", `cannot write ${path}: it is a folder`, "Name a file.");
  guard.claim(path);
  onFile("write", path, () => {
    accessSync(dirname(real), constants.W_OK);
    if (existing) accessSync(real, constants.W_OK);
  });
  const temporary = temporaryPath(dirname(real));
  const mode = existing && existing.mode & 0o777;
  let sink: FileSink | undefined;
  const open = (): FileSink => {
    guard.beforeCreate();
    sink ??= new FileSink(path, temporary, "wx", mode);
    return sink;
  };
  return {
    uri: () => path,
    open,
    async publish() {
      await open().end();
      onFile("write", path, () => {
        if (mode !== undefined && (statSync(temporary).mode & 0o777) !== mode) chmodSync(temporary, mode);
        renameSync(temporary, real);
      });
    },
    discard() {
      sink?.close();
      if (sink) rmSync(temporary, { force: true });
    },
  };
}

function deviceTarget(path: string): OutputTarget {
  let sink: FileSink | undefined;
  const open = (): FileSink => {
    sink ??= new FileSink(path, path, "w");
    return sink;
  };
  // It is opened and closed even if nothing was written, so that the reader of a pipe sees the end.
  return { uri: () => path, open, publish: () => open().end(), discard: () => sink?.close() };
}

function descriptorTarget(path: string, descriptor: number): OutputTarget {
  const isStandardOutput = path === STANDARD_OUTPUT;
  const nothing = async (): Promise<void> => {};
  return {
    uri: () => (isStandardOutput ? "-" : path),
    open: () => ({
      write: (chunk) => writeAll(isStandardOutput ? "standard output" : path, descriptor, chunk),
      end: nothing,
    }),
    publish: nothing,
    discard() {},
  };
}
