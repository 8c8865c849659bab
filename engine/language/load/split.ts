// The shape of a mapping's `output.split`, and how it is read.
import * as z from "zod/mini";
import type { Template } from "../definition.ts";
import type { SplitSettings } from "../split-settings.ts";
import type { FaultCollector } from "./faults.ts";
import { SCHEMA } from "./schema-shape.ts";
import type { Settings } from "./settings.ts";
import { key, oneOrMore, text, whole, word } from "./shapes.ts";
import { namesOf, parseTemplate } from "./templates.ts";
import { type Entry, type Tree, valueAt } from "./tree.ts";

const INDEX = z.strictObject({
  name: key(word, "A template for the file's name, without its extension; index by default."),
  namespaces: key(z.record(text, word), "URIs by prefix; default is the default namespace."),
  document: key(z.unknown(), "Where the values of the parts go."),
  schema: key(SCHEMA, "An XML Schema that the index must satisfy."),
});

export const SPLIT = z.strictObject({
  rows: key(whole(1), "The most rows in a part."),
  bytes: key(whole(1), "The most bytes in a part."),
  by: key(oneOrMore(word), "Fields whose values each get a document of their own."),
  name: key(word, "A template for the name of each file, without its extension."),
  index: key(INDEX, "One more document, whose rows are the parts."),
});

export function readSplit(
  settings: Settings<typeof SPLIT> | undefined,
  written: Entry | undefined,
  faults: FaultCollector,
): SplitSettings | undefined {
  if (!settings || written?.value.kind !== "map") return undefined;
  const { place, value } = written;
  if (value.entries.size === 0)
    faults.add("MISSING_KEY", "output.split needs rows, bytes, by or name", place, "Write split: { rows: 50000 }.");
  return {
    rows: settings.rows,
    bytes: settings.bytes,
    by: namesOf(valueAt(value, "by"), faults),
    name: readFileName(valueAt(value, "name"), faults),
    hasIndex: valueAt(value, "index") !== undefined,
    place,
  };
}

/** A value that is not text has been reported already, and is skipped. */
export function readFileName(tree: Tree | undefined, faults: FaultCollector): Template | undefined {
  if (tree?.kind !== "scalar") return undefined;
  const [extension] = /\.(xml|jsonl?)(\.gz)?$/i.exec(tree.text) ?? [];
  if (extension) {
    const message = `the format's extension is added to the name, so the file would have a second one after ${extension}`;
    faults.warn("NAME_HAS_EXTENSION", message, tree.place, `Take ${extension} off.`);
  }
  return parseTemplate(tree, faults);
}
