import { randomUUID } from "node:crypto";
import { closeSync, openSync, readSync, statfsSync, unlinkSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { RowtreeError } from "../engine/base/errors.ts";
import type { TempFile, TempStorage } from "../engine/base/host.ts";

/** Each file is unlinked as soon as it is open, so that even a killed process leaves none behind. */
export function tempFiles(folder: string = tmpdir()): Required<TempStorage> {
  const guarded = <T>(action: () => T): T => {
    try {
      return action();
    } catch (cause) {
      const message = `cannot use temporary files in ${folder}: ${(cause as Error).message}`;
      const hint = "Free some space there, or set TMPDIR to another folder.";
      throw new RowtreeError("infrastructure", "TEMP_STORAGE", message, { hint, cause });
    }
  };
  return {
    freeBytes(): number {
      try {
        const { bavail, bsize } = statfsSync(folder);
        return bavail * bsize;
      } catch {
        // Some file systems cannot say, and work all the same.
        return Number.POSITIVE_INFINITY;
      }
    },
    create(): TempFile {
      const path = join(folder, `rowtree-${randomUUID()}`);
      const descriptor = guarded(() => openSync(path, "wx+", 0o600));
      unlinkSync(path);
      return {
        append: (bytes) =>
          guarded(() => {
            for (let done = 0; done < bytes.length; ) done += writeSync(descriptor, bytes, done);
          }),
        read: (target, position) =>
          guarded(() => {
            for (let done = 0; done < target.length; ) {
              const count = readSync(descriptor, target, done, target.length - done, position + done);
              if (count === 0) throw new Error("the file is shorter than what was written to it");
              done += count;
            }
          }),
        close: () => closeSync(descriptor),
      };
    },
  };
}
