// The shape of a mapping's `output.split`, and how it is read.
import * as z from "zod/mini";
import type { SplitSettings } from "../split-settings.ts";
import type { FaultCollector } from "./faults.ts";
import type { Settings } from "./settings.ts";
import { key, oneOrMore, whole, word } from "./shapes.ts";
import { namesOf } from "./templates.ts";
import { type Entry, valueAt } from "./tree.ts";

export const SPLIT = z.strictObject({
  rows: key(whole(1), "The most rows in a part."),
  bytes: key(whole(1), "The most bytes in a part."),
  by: key(oneOrMore(word), "Fields whose values each get a folder."),
});

export function readSplit(
  settings: Settings<typeof SPLIT> | undefined,
  written: Entry | undefined,
  faults: FaultCollector,
): SplitSettings | undefined {
  if (!settings || written?.value.kind !== "map") return undefined;
  const { place, value } = written;
  if (value.entries.size === 0)
    faults.add("MISSING_KEY", "output.split needs rows, bytes or by", place, "Write split: { rows: 50000 }.");
  return { ...settings, by: namesOf(valueAt(value, "by"), faults), place };
}
