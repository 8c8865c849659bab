// Makes rows, with their fields' values, of the cells of a lookup. A row is read when a join asks for its key.

import { NOT_FOUND } from "../../base/byte-keys.ts";
import { asBadValue, BadValue } from "../../base/errors.ts";
import type { WarningCode } from "../../base/warnings.ts";
import type { FieldCode } from "../../codegen/fields.ts";
import { CodeGenerator } from "../../codegen/generator.ts";
import type { JoinedRows } from "../../codegen/runtime/join.ts";
import { lookupFault, placeInLookup } from "../../codegen/runtime/lookup-faults.ts";
import type { Runtime } from "../../codegen/runtime/runtime.ts";
import type { Lookup } from "../../language/definition.ts";
import type { LookupRow, LookupTable } from "../../language/lookup-table.ts";
import type { TablePlan } from "../../plan/plan.ts";
import { Row } from "../../store/row.ts";
import { Rows } from "../../store/rows.ts";
import { attempt } from "../../values/spelling.ts";
import { isList, textOf, type Value } from "../../values/value.ts";
import { fieldCodeOf } from "../executable.ts";
import { ColumnSamples, type CommonFieldContext, fieldContexts } from "../samples.ts";
import type { Session } from "../session.ts";
import { StoredCells } from "../stored-cells.ts";

/** So many rows settle how the lookup spells its numbers and dates. */
const SAMPLE_ROWS = 10_000;

export function joinLookup(
  name: string,
  plan: TablePlan,
  session: Session,
  common: CommonFieldContext,
  onSource?: (source: string) => void,
): { source: JoinedRows; generator: CodeGenerator } {
  const runtime: Runtime = {
    lookup: name,
    environment: session.environment,
    workspace: session.workspace.forWidth(plan.columns.length),
    segments: session.segments,
    pacer: session.pacer,
    warnings: {
      // A warning's line is one of the input, so the lookup's goes into its message.
      merge: ({ line, message, ...rest }) =>
        session.warnings.merge({ ...rest, message: `${placeInLookup(name, line)}: ${message}` }),
    },
  };
  const generator = new CodeGenerator(plan.definition, runtime, onSource);
  return {
    generator,
    source: new LookupReader(plan.definition.lookups.get(name) as Lookup, plan, generator, session, common),
  };
}

class LookupReader implements JoinedRows {
  readonly blankRow: Row;
  private readonly lookup: Lookup;
  private readonly table: LookupTable;
  private readonly plan: TablePlan;
  private readonly session: Session;
  private readonly storedCells: StoredCells | undefined;
  private readonly fields: FieldCode[];
  /** The row that is being read, and whether its warnings have been given before or are to be given later. */
  private reading = { line: 0, isQuiet: false };
  /** Each format asks for the same key, and often several nodes do. */
  private last: { identity: string; rows: Rows } | undefined;
  /** The keys that a field of the lookup changes, by the text of their values. */
  private convertedKeys: Map<string, number[]> | undefined;

  constructor(lookup: Lookup, plan: TablePlan, generator: CodeGenerator, session: Session, common: CommonFieldContext) {
    const table = lookup.table as LookupTable;
    this.lookup = lookup;
    this.table = table;
    this.plan = plan;
    this.session = session;
    this.storedCells = table.layout.sheet === undefined ? undefined : new StoredCells(plan);
    const warn = (code: WarningCode, message: string): void => {
      if (!this.reading.isQuiet) common.warn(code, `${placeInLookup(lookup.name, this.reading.line)}: ${message}`);
    };
    const samples = new ColumnSamples(plan, { sample: () => textsOf(table) });
    const contextOf = fieldContexts(samples, table.layout, this.storedCells, { ...common, warn });
    this.fields = plan.fields.map((field) => fieldCodeOf(field, generator, contextOf(field)));
    this.blankRow = Row.ofTexts(
      plan.columns.map(() => ""),
      "",
      0,
    );
    this.blankRow.values = plan.fields.map(() => null);
  }

  rowsOf(value: Value, cell: Value, isTrial: boolean): Rows {
    const {
      table,
      lookup: { matched },
    } = this;
    const keys = value === null ? [] : this.keysOf(textOf(value), textOf(cell));
    const isFirstUse = !isTrial && keys.some((key) => matched?.[key] === 0);
    const identity = keys.join();
    if (isFirstUse || this.last?.identity !== identity) {
      const numbers = keys.flatMap((key) => table.rowsOf(key)).sort((a, b) => a - b);
      this.last = { identity, rows: new Rows(numbers.map((number) => this.read(table.row(number), !isFirstUse))) };
    }
    if (matched && isFirstUse) for (const key of keys) matched[key] = 1;
    return this.last.rows;
  }

  /** A field can change a key on either side, as from `007` to `7`. The key matches as it was and as it has become. */
  private keysOf(text: string, cell: string): number[] {
    const { table } = this;
    this.convertedKeys ??= this.convertKeys();
    const found = [table.find(text), table.find(cell), ...(this.convertedKeys.get(text) ?? [])];
    return [...new Set(found)].filter((key) => key !== NOT_FOUND);
  }

  private convertKeys(): Map<string, number[]> {
    const { table } = this;
    const converted = new Map<string, number[]>();
    const field = this.fields.find(({ column }) => column === table.keyColumn);
    this.reading = { line: 0, isQuiet: true };
    for (let key = 0; field && key < table.keyCount; key++) {
      const row = table.row(table.rowsOf(key)[0]);
      const cell = row.cells[table.keyColumn];
      this.storedCells?.enter(row);
      const value = attempt(() => field.reader.convert(cell || null));
      if (value instanceof BadValue || cell === "" || textOf(value) === cell) continue;
      converted.set(textOf(value), [...(converted.get(textOf(value)) ?? []), key]);
    }
    return converted;
  }

  private read(source: LookupRow, isQuiet: boolean): Row {
    const { columns, used } = this.plan;
    const cells = [...source.cells];
    let column: string | undefined;
    this.reading = { line: source.line, isQuiet };
    try {
      const unreadable = this.storedCells?.enter(source);
      if (unreadable) throw unreadable;
      for (const at of used) {
        column = columns[at];
        cells[at] = this.session.legal(cells[at]);
      }
      const row = Row.ofTexts(cells, "", source.line);
      row.values = new Array(this.fields.length);
      for (const field of this.fields) {
        column = field.slot.label;
        row.values[field.slot.index] = this.valueOf(field, row, cells);
      }
      return row;
    } catch (thrown) {
      asBadValue(thrown).column ??= column;
      throw lookupFault(this.lookup.name, source, thrown);
    }
  }

  private valueOf({ reader, compute, column, definition }: FieldCode, row: Row, cells: readonly string[]): Value {
    const value = reader.convert(compute ? compute(row) : cells[column] || null);
    if (isList(value)) return value.length > 0 ? value : null;
    if (typeof value !== "string") return value;
    // An adapter's text comes from the user's code, so it may hold anything.
    return (definition.adapter === undefined ? value : this.session.legal(value)) || null;
  }
}

/** A sheet's numbers and dates are left out, since they prove nothing about how its texts are spelled. */
function* textsOf(table: LookupTable): Iterable<readonly string[]> {
  for (let number = 0; number < Math.min(table.rowCount, SAMPLE_ROWS); number++) {
    const { cells, stored } = table.row(number);
    yield stored ? cells.map((cell, at) => (stored[at] ? "" : cell)) : cells;
  }
}
