// The shape of a mapping's `errors`, and how it is read.
import * as z from "zod/mini";
import { WARNING_CODES } from "../../base/warnings.ts";
import { DEFAULT_ERRORS, type ErrorSettings } from "../error-settings.ts";
import { asList, type Settings } from "./settings.ts";
import { anyNumberOf, key, whole } from "./shapes.ts";

const share = z
  .string()
  .check(z.regex(/^(100|\d{1,2}(\.\d+)?) ?%$/, { error: "a number of rows, or a share such as 1%" }));

export const ERRORS = z.strictObject({
  maxRejects: key(z.union([whole(0), share]), "How many bad rows may be set aside: a number, or a share such as 1%."),
  reject: key(z.enum(["row", "group"]), "Whether a bad row takes its outermost group along."),
  fatal: key(anyNumberOf(z.enum(WARNING_CODES)), "Warnings that fail the file."),
  illegalCharacters: key(z.enum(["reject", "replace", "remove"]), "What becomes of characters that XML cannot hold."),
});

export function readErrors({ maxRejects = 0, fatal = [], ...rest }: Settings<typeof ERRORS> = {}): ErrorSettings {
  return {
    ...DEFAULT_ERRORS,
    ...rest,
    maxRejects: typeof maxRejects === "number" ? { rows: maxRejects } : { percent: Number.parseFloat(maxRejects) },
    fatal: asList(fatal),
  };
}
