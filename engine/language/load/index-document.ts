// Reads `output.split.index` as a mapping of its own, whose input is the list of the parts.
import { DEFAULT_INPUT } from "../../sources/settings.ts";
import type { FieldDefinition, MappingDefinition } from "../definition.ts";
import { DEFAULT_ERRORS } from "../error-settings.ts";
import { indexColumns } from "../split-settings.ts";
import { defaultRoot } from "./defaults.ts";
import { readDocument } from "./document.ts";
import type { FaultCollector } from "./faults.ts";
import { readFields } from "./fields.ts";
import { Namespaces } from "./namespaces.ts";
import { readFileName } from "./split.ts";
import { type Dict, dictOf, emptyDict, valueAt } from "./tree.ts";

/** `main` is the mapping that writes the parts. Undefined if the index's document has a fault. */
export function readIndex(tree: Dict, main: MappingDefinition, faults: FaultCollector): MappingDefinition | undefined {
  const { place } = tree;
  const document = valueAt(tree, "document");
  const earlierFaults = faults.count;
  const namespaces = new Namespaces(valueAt(tree, "namespaces"), faults);
  const root = document ? readDocument(document, namespaces, faults) : defaultRoot(false);
  const name = readFileName(valueAt(tree, "name"), faults) ?? { parts: ["index"], place };
  if (!root || faults.count > earlierFaults) return undefined;

  const keys = (main.output.split?.by ?? []).map((key) => key.name);
  const columns = indexColumns(keys);
  const typed = (column: string, type: FieldDefinition["type"]): FieldDefinition[] => {
    if (type === undefined) return [];
    const [field] = readFields(undefined, dictOf(column, emptyDict(place), place), faults);
    // The list is written by the engine, always with a decimal point.
    return [{ ...field, type, locale: type === "decimal" || type === "double" ? "en" : undefined }];
  };
  const typeOfKey = (key: string): FieldDefinition["type"] =>
    main.fields.find((field) => field.name === key && field.split === undefined)?.type;
  return {
    // Everything is stated, so that no part is taken for a title or a footer.
    input: {
      ...DEFAULT_INPUT,
      header: columns,
      encoding: "utf-8",
      delimiter: ",",
      quote: '"',
      escape: '"',
      skip: 1,
      skipLast: 0,
      trim: false,
      unescapeFormulas: false,
    },
    fields: [
      ...["serial", "part", "rows", "bytes"].flatMap((column) => typed(column, "integer")),
      ...keys.flatMap((key, at) => typed(columns[columns.length - keys.length + at], typeOfKey(key))),
    ],
    lookups: new Map(),
    namespaces: namespaces.declarations(),
    root,
    // A prolog, such as a DOCTYPE, is about the parts' root. As a split of one document, the index gets its name.
    output: { ...main.output, prolog: undefined, split: { by: [], name, hasIndex: false, place } },
    errors: { ...DEFAULT_ERRORS, fatal: main.errors.fatal, illegalCharacters: main.errors.illegalCharacters },
  };
}
