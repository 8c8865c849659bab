// Makes rows, with their fields' values, of the cells of a lookup. A row is read when a join asks for its key.

import { NOT_FOUND } from "../../base/byte-keys.ts";
import { asBadValue } from "../../base/errors.ts";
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
  private last: { key: number; rows: Rows } | undefined;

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

  rowsOf(value: Value, isTrial: boolean): Rows {
    const {
      table,
      lookup: { matched },
    } = this;
    const key = table.find(textOf(value));
    if (key === NOT_FOUND) return new Rows([]);
    const isFirstUse = !isTrial && matched?.[key] === 0;
    if (isFirstUse || this.last?.key !== key) {
      const rows = table.rowsOf(key).map((number) => this.read(table.row(number), !isFirstUse));
      this.last = { key, rows: new Rows(rows) };
    }
    if (matched && isFirstUse) matched[key] = 1;
    return this.last.rows;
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
