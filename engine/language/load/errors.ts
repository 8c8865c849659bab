// The shape of a mapping's `errors`, and how it is read.
import * as z from "zod/mini";
import { WARNING_CODES } from "../../base/warnings.ts";
import type { MappingDefinition } from "../definition.ts";
import { DEFAULT_ERRORS, type ErrorSettings, REJECTS_FORMATS } from "../error-settings.ts";
import type { FaultCollector } from "./faults.ts";
import { asList, type Settings } from "./settings.ts";
import { anyNumberOf, key, whole } from "./shapes.ts";
import { type Tree, valueAt } from "./tree.ts";

const share = z
  .string()
  .check(z.regex(/^(100|\d{1,2}(\.\d+)?) ?%$/, { error: "a number of rows, or a share such as 1%" }));

export const ERRORS = z.strictObject({
  maxRejects: key(z.union([whole(0), share]), "How many bad rows may be set aside: a number, or a share such as 1%."),
  reject: key(
    z.enum(["row", "group", "document"]),
    "What a bad row takes along: nothing, its outermost group, or all the rows of its key in output.split.by.",
  ),
  rejectsFormat: key(z.enum(REJECTS_FORMATS), "How the rows that are set aside are written; jsonl by default."),
  fatal: key(anyNumberOf(z.enum(WARNING_CODES)), "Warnings that fail the file."),
  illegalCharacters: key(z.enum(["reject", "replace", "remove"]), "What becomes of characters that XML cannot hold."),
});

/** Reports the settings of `errors` that have no meaning with this output. */
export function checkErrors(
  { errors, output }: MappingDefinition,
  tree: Tree | undefined,
  faults: FaultCollector,
): void {
  if (errors.reject !== "document" || output.split?.by.length) return;
  const message = "errors.reject: document needs output.split.by, which says which rows make one document";
  const hint = "Add output.split.by, or write reject: group. With maxRejects: 0, a bad row fails the whole file.";
  faults.add("MISPLACED", message, valueAt(tree, "reject")?.place, hint);
}

export function readErrors({ maxRejects = 0, fatal = [], ...rest }: Settings<typeof ERRORS> = {}): ErrorSettings {
  return {
    ...DEFAULT_ERRORS,
    ...rest,
    maxRejects: typeof maxRejects === "number" ? { rows: maxRejects } : { percent: Number.parseFloat(maxRejects) },
    fatal: asList(fatal),
  };
}
