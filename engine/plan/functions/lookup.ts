// lookup(), which finds a key in a table that the mapping names.

import { NOT_FOUND } from "../../base/byte-keys.ts";
import type { Code } from "../../base/code.ts";
import { js } from "../../base/code.ts";
import { quoted } from "../../base/errors.ts";
import { nearest } from "../../base/nearest-name.ts";
import { ILLEGAL_XML_CHARACTERS } from "../../base/xml-names.ts";
import type { Lookup, MappingDefinition } from "../../language/definition.ts";
import type { LookupTable } from "../../language/lookup-table.ts";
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
    const { lookup, index, hasIllegalText } = columnOf(args, writer.definition);
    const { table, matched } = lookup;
    if (!table) return js`null`;
    const { environment } = writer;
    // Each key has one row, so a key's number is also its row's.
    const rows = table.cells();
    const textAt = (key: number): Value => {
      if (key === NOT_FOUND) return null;
      if (matched) matched[key] = 1;
      return (hasIllegalText ? environment.legal(rows[key][index]) : rows[key][index]) || null;
    };
    const byCell = (bytes: Uint8Array, start: number, end: number): Value => textAt(table.findBytes(bytes, start, end));
    const byValue = (key: Value): Value => textAt(table.find(textOf(key)));
    const name = <Args extends unknown[]>(run: (...args: Args) => Value): Code =>
      hasIllegalText ? writer.fallible(run, "lookup") : writer.constant(run, "lookup");
    return writer.withBytes(args[1], name(byCell), (key) => js`${name(byValue)}(${key})`);
  },
};

/** By column: whether a cell holds a character that XML cannot. A table may have a million rows, and serve many files. */
const illegalColumns = new WeakMap<LookupTable, boolean[]>();

function columnOf(
  [tableName, , columnName]: Expr[],
  { lookups }: MappingDefinition,
): { lookup: Lookup; index: number; hasIllegalText: boolean } {
  const lookup = lookups.get(oneOf(tableName, "table", [...lookups.keys()])) as Lookup;
  const { name, many, table } = lookup;
  if (many) {
    const hint = `Write its rows with $each: { lookup: ${name}, key: … }.`;
    throw new Mistake(`the lookup ${quoted(name)} may have many rows for a key, so lookup() cannot pick one`, hint);
  }
  if (!table) {
    // It is a table of the input, whose columns are known only once an input is read.
    constantText(columnName, "the column of a lookup");
    return { lookup, index: -1, hasIllegalText: false };
  }
  const index = table.columns.indexOf(oneOf(columnName, "column", table.columns));
  const known = illegalColumns.get(table) ?? [];
  illegalColumns.set(table, known);
  known[index] ??= table.cells().some((row) => ILLEGAL_XML_CHARACTERS.test(row[index]));
  return { lookup, index, hasIllegalText: known[index] };
}

function oneOf(arg: Expr, what: string, known: string[]): string {
  const name = constantText(arg, `the ${what} of a lookup`);
  if (known.includes(name)) return name;
  const near = nearest(name, known);
  const choices = known.length > 0 ? `Choose from ${known.map(quoted).join(", ")}.` : "Declare it under lookups.";
  const hint = near ? `Did you mean ${quoted(near)}?` : choices;
  throw new Mistake(`there is no lookup ${what} ${quoted(name)}`, hint, "UNKNOWN_LOOKUP");
}
