// lookup(), which finds a key in a table that the mapping names.

import { byteLookup } from "../../base/byte-keys.ts";
import type { Code } from "../../base/code.ts";
import { js } from "../../base/code.ts";
import { quoted } from "../../base/errors.ts";
import { nearest } from "../../base/nearest-name.ts";
import { ILLEGAL_XML_CHARACTERS } from "../../base/xml-names.ts";
import type { LookupTable, MappingDefinition } from "../../language/definition.ts";
import type { Value } from "../../values/value.ts";
import { textOf } from "../../values/value.ts";
import type { Expr } from "../expr.ts";
import { TEXT } from "../expr.ts";
import type { FunctionEntry } from "./entry.ts";
import { constantText, Mistake, requireSingle } from "./entry.ts";

export const LOOKUP: FunctionEntry = {
  usage: 'lookup("table", key, "column")',
  canFail: ({ args }, definition) => columnOf(args, definition).hasIllegalText,
  check(args, { definition }) {
    columnOf(args, definition);
    requireSingle(args[1]);
    return { type: TEXT };
  },
  code({ args }, writer) {
    const { table, index, hasIllegalText } = columnOf(args, writer.definition);
    const { environment } = writer;
    const textIn = (row: string[] | undefined): Value => {
      if (row === undefined) return null;
      return (hasIllegalText ? environment.legal(row[index]) : row[index]) || null;
    };
    const findRow = rowFinderOf(table);
    const byCell = (bytes: Uint8Array, start: number, end: number): Value => textIn(findRow(bytes, start, end));
    const byValue = (key: Value): Value => (key === null ? null : textIn(table.rows.get(textOf(key))));
    const name = <Args extends unknown[]>(run: (...args: Args) => Value): Code =>
      hasIllegalText ? writer.fallible(run, "lookup") : writer.constant(run, "lookup");
    return writer.withBytes(args[1], name(byCell), (key) => js`${name(byValue)}(${key})`);
  },
};

interface TableIndex {
  findRow?: (bytes: Uint8Array, start: number, end: number) => string[] | undefined;
  /** By column: whether a cell holds a character that XML cannot. */
  hasIllegalText: boolean[];
}

/** A table may have a million rows, and serve many files. */
const indexes = new WeakMap<LookupTable, TableIndex>();

function indexOf(table: LookupTable): TableIndex {
  const index = indexes.get(table) ?? { hasIllegalText: [] };
  indexes.set(table, index);
  return index;
}

function rowFinderOf(table: LookupTable): NonNullable<TableIndex["findRow"]> {
  const index = indexOf(table);
  // A table that only typed keys are looked up in needs no second copy of its keys.
  return (bytes, start, end) => {
    index.findRow ??= byteLookup(table.rows);
    return index.findRow(bytes, start, end);
  };
}

function columnOf(
  [tableName, , columnName]: Expr[],
  { lookups }: MappingDefinition,
): { table: LookupTable; index: number; hasIllegalText: boolean } {
  const table = lookups.get(oneOf(tableName, "table", [...lookups.keys()])) as LookupTable;
  const index = table.columns.indexOf(oneOf(columnName, "column", table.columns));
  const { hasIllegalText } = indexOf(table);
  hasIllegalText[index] ??= [...table.rows.values()].some((row) => ILLEGAL_XML_CHARACTERS.test(row[index]));
  return { table, index, hasIllegalText: hasIllegalText[index] };
}

function oneOf(arg: Expr, what: string, known: string[]): string {
  const name = constantText(arg, `the ${what} of a lookup`);
  if (known.includes(name)) return name;
  const near = nearest(name, known);
  const choices = known.length > 0 ? `Choose from ${known.map(quoted).join(", ")}.` : "Declare it under lookups.";
  const hint = near ? `Did you mean ${quoted(near)}?` : choices;
  throw new Mistake(`there is no lookup ${what} ${quoted(name)}`, hint, "UNKNOWN_LOOKUP");
}
