// One document, in each of the mapping's formats.
import { json, jsonl } from "./json.ts";
import { build } from "./tree.ts";
import { xml } from "./xml.ts";

const WRITERS = { xml, json, jsonl };

export const documentScope = (table, rows) => ({ table, rows, group: rows, part: 1, serial: 1 });

/** `texts` are pairs of a format and its text. `visits` and `joins` say what was built, and from which rows. */
export function write(scope, formats = scope.table.definition.output.formats) {
  const { definition } = scope.table;
  const log = { visits: [], joins: [] };
  const [root] = build(definition.root, { ...scope, log });
  return { ...log, texts: formats.map((format) => [format, WRITERS[format](root, definition)]) };
}
