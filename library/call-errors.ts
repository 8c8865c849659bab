import { getSystemErrorMap } from "node:util";
import { MappingError, quoted, RowtreeError } from "../engine/base/errors.ts";
import { nearest } from "../engine/base/nearest-name.ts";

/** The caller asked for something that cannot be done, whatever the data holds. */
export function callError(code: string, message: string, hint?: string): MappingError {
  return new MappingError([{ code, message, hint }]);
}

/** Refuses an unknown option. `known` must list every key of the type, so the compiler notices a forgotten one. */
export function checkKeys<Options>(given: Options, known: Record<keyof Options, true>, what: string): void {
  const names = Object.keys(known);
  if (typeof given !== "object" || given === null || given instanceof Promise) {
    throw callError("BAD_CALL", `${what} must be an object`, `Its keys are ${names.join(", ")}.`);
  }
  const unknown = Object.keys(given).find((key) => !names.includes(key));
  if (unknown === undefined) return;
  const meant = nearest(unknown, names);
  const hint = meant ? `Did you mean ${quoted(meant)}?` : `The keys are ${names.join(", ")}.`;
  throw callError("BAD_CALL", `unknown key ${quoted(unknown)} in ${what}`, hint);
}

/** The errors that a wrong path causes. Any other, such as a full disk, counts as an infrastructure failure. */
const PATH_HINTS = new Map([
  ["ENOENT", "Check the path, and that its folder exists."],
  ["ENOTDIR", "Check the path: a part of it is a file."],
  ["EISDIR", "Name a file."],
  ["EACCES", "Check the permissions."],
  ["EPERM", "Check the permissions."],
  ["EROFS", "Choose another folder."],
  ["ELOOP", "Check its symbolic links."],
  ["ENAMETOOLONG", "Use a shorter name."],
  ["EBADF", "Check that it is open."],
]);

/** Runs a call to the file system, and turns its failure into an error that names the file and a fix. */
export function onFile<T>(verb: "read" | "write", path: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw fileError(verb, path, cause);
  }
}

export function fileError(verb: "read" | "write", path: string, cause: unknown): unknown {
  const { code = "", errno } = cause as NodeJS.ErrnoException;
  if (errno === undefined) return cause;
  const message = `cannot ${verb} ${path}: ${getSystemErrorMap().get(errno)?.[1] ?? code}`;
  const ownCode = verb === "read" ? "CANNOT_READ" : "CANNOT_WRITE";
  const hint = PATH_HINTS.get(code);
  if (hint) return callError(ownCode, message, hint);
  if (code === "EPIPE") return new RowtreeError("infrastructure", "OUTPUT_CLOSED", message, { cause });
  return new RowtreeError("infrastructure", ownCode, message, { cause });
}
