// Reads a mapping's `input`, and checks the settings that depend on each other.
import { quoted } from "../../base/errors.ts";
import { encodingName } from "../../sources/csv/decode.ts";
import { DEFAULT_INPUT, type InputSettings } from "../../sources/settings.ts";
import { knownEncoding } from "./encodings.ts";
import type { FaultCollector } from "./faults.ts";
import type { MAPPING } from "./mapping-shape.ts";
import { asList, type Settings } from "./settings.ts";
import { type Tree, valueAt } from "./tree.ts";

export async function readInput(
  settings: Settings<typeof MAPPING>["input"] = {},
  tree: Tree | undefined,
  faults: FaultCollector,
): Promise<InputSettings> {
  const { nulls = [], ignore = [], limits, ...rest } = settings;
  const input: InputSettings = {
    ...DEFAULT_INPUT,
    ...rest,
    headerIsStated: settings.header === true || undefined,
    nulls: asList(nulls),
    ignore: asList(ignore),
    limits: { ...DEFAULT_INPUT.limits, ...limits },
  };
  const refuse = (keys: string[], message: string, hint: string): undefined =>
    faults.add("BAD_SETTING", message, valueAt(tree, ...keys)?.place, hint);
  const checkDistinct = (names: string[], keys: string[]): void => {
    const seen = new Set<string>();
    const twice = names.find((name) => seen.size === seen.add(name).size);
    if (twice !== undefined) refuse(keys, `two columns are called ${quoted(twice)}`, "Give each its own name.");
  };

  input.delimiter = delimiterOf(input.delimiter);
  if (input.quote && input.delimiter?.includes(input.quote)) {
    refuse(["quote"], "the quote cannot be part of the delimiter", "Change one of the two.");
  }
  // The CSV reader decodes the Unicode encodings itself, and accepts more spellings of their names than iconv-lite.
  if (input.encoding && !/^utf-(8|(16|32)([lb]e)?)$/.test(encodingName(input.encoding))) {
    input.encoding = await knownEncoding(input.encoding, valueAt(tree, "encoding")?.place, faults);
  }
  if (Array.isArray(input.header)) checkDistinct(input.header, ["header"]);
  if (input.records) {
    const { by, layouts } = input.records;
    if (settings.header) {
      const hint = "Take header out, and skip such a line with skip: 1.";
      refuse(["header"], "a file with input.records has no header", hint);
    }
    input.header = false;
    const written = valueAt(tree, "records", "layouts");
    if (written?.kind === "map" && written.entries.size === 0) {
      refuse(["records", "layouts"], "input.records needs a layout", "Write layouts: { H: [kind, id] }.");
    }
    for (const [key, names] of layouts) {
      const keys = ["records", "layouts", key];
      checkDistinct(names, keys);
      if (names.length < by) {
        refuse(keys, `the layout ${quoted(key)} has no column ${by}, which picks it`, "Name every cell, that one too.");
      }
    }
  }
  checkWidths(input, refuse);
  return input;
}

type Refuse = (keys: string[], message: string, hint: string) => undefined;

function checkWidths({ widths, header, records, delimiter }: InputSettings, refuse: Refuse): void {
  if (!widths) return;
  const checkCount = (keys: string[], own: number[], names: string[], what: string): void => {
    if (own.length === names.length) return;
    const message = `${what} has ${names.length} columns, and input.widths gives ${own.length} widths`;
    refuse(keys, message, "Give one width for each name.");
  };
  if (delimiter !== undefined) {
    refuse(["delimiter"], "a file with input.widths has no delimiter", "Take one of the two out.");
  }
  if (Array.isArray(widths)) {
    if (Array.isArray(header)) checkCount(["widths"], widths, header, "input.header");
    if (records) {
      refuse(["widths"], "with input.records, each layout needs its own widths", "Write widths: { H: [1, 8] }.");
    }
  } else if (!records) {
    refuse(["widths"], "widths by layout need input.records", "Add input.records, or write widths: [1, 8].");
  } else {
    for (const [key, names] of records.layouts) {
      const own = widths.get(key);
      if (own) checkCount(["widths", key], own, names, `the layout ${quoted(key)}`);
      else refuse(["widths"], `the layout ${quoted(key)} has no widths`, "Add a list for it to input.widths.");
    }
    for (const key of widths.keys()) {
      if (records.layouts.has(key)) continue;
      refuse(["widths", key], `there is no layout ${quoted(key)}`, "Add it to input.records.layouts, or take it out.");
    }
  }
}

/** Names for the delimiters that are hard to type in a shell, or to see in a file. */
const DELIMITER_NAMES = new Map(
  Object.entries({ tab: "\t", "\\t": "\t", comma: ",", semicolon: ";", pipe: "|", space: " " }),
);

export function delimiterOf(written: string | undefined): string | undefined {
  return DELIMITER_NAMES.get(written?.toLowerCase() ?? "") ?? written;
}
