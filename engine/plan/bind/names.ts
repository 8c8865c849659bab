// Binds names to fields and columns. A field is bound when it is first named, which puts them in dependency order.

import type { MappingFault, Place } from "../../base/errors.ts";
import { quoted } from "../../base/errors.ts";
import { nearest } from "../../base/nearest-name.ts";
import { listColumns } from "../../language/columns.ts";
import type { FieldDefinition } from "../../language/definition.ts";
import type { NameRole } from "../../language/name-hints.ts";
import { namesIn, namesInDocument } from "../../language/syntax-walk.ts";
import { compileField, NO_INPUT } from "../../values/field.ts";
import type { ValueType } from "../../values/value.ts";
import type { Expr, NamedItem, SlotRead } from "../expr.ts";
import { BROKEN, columnList, EMPTY, ONE_ROW, TEXT } from "../expr.ts";
import { recordLevel } from "../level.ts";
import type { PlannedField, Slot } from "../plan.ts";
import type { Binder } from "./binder.ts";
import { fieldsByColumn } from "./column-fields.ts";
import { bindExpression } from "./expression.ts";
import { lintZoneOfComputed } from "./lint.ts";

export class Names {
  readonly fields: PlannedField[] = [];
  /** The columns that anything reads. */
  readonly used = new Set<number>();
  private readonly binder: Binder;
  private readonly definitions: Map<string, FieldDefinition>;
  private readonly bound = new Map<string, Expr>();
  private readonly plain = new Map<number, Expr>();
  private readonly underWay: string[] = [];
  /** `${*}` as a field's `expr` sees it, and as everything else does. */
  private readonly others: { inField?: Expr; elsewhere?: Expr } = {};

  constructor(binder: Binder) {
    this.binder = binder;
    this.definitions = new Map(binder.definition.fields.map((field) => [field.name, field]));
  }

  /** It reads `ONE_ROW`, until the caller says at which depth it stands. */
  resolve(name: string, place: Place, role: NameRole): Expr {
    if (name === "*") return this.otherColumns();
    const field = this.definitions.get(name);
    // In its own `expr`, a field's name means the column.
    if (field && this.underWay.at(-1) !== name) return this.field(field);
    const column = this.column(this.find([name], place, false, role));
    return field && column.kind === "slot" ? { ...column, inOwnField: true } : column;
  }

  field(field: FieldDefinition): Expr {
    const known = this.bound.get(field.name);
    if (known) return known;
    if (this.underWay.includes(field.name)) {
      const circle = [...this.underWay.slice(this.underWay.indexOf(field.name)), field.name].map(quoted).join(" → ");
      const hint = "Compute one of them from columns alone.";
      this.binder.faults.add("FIELD_CYCLE", `fields are computed from each other: ${circle}`, field.place, hint);
      return BROKEN;
    }
    this.underWay.push(field.name);
    const expr = this.bind(field);
    this.underWay.pop();
    this.bound.set(field.name, expr);
    return expr;
  }

  /** The text that a field reads its value from. A computed field has no cell, and stands for itself. */
  cellOf(read: SlotRead): Expr | undefined {
    if (read.slot.lookup !== this.binder.joined?.lookup) return undefined;
    const field = this.fields[read.slot.index];
    if (!field || field.expr) return read;
    if (field.column < 0) return EMPTY;
    return { ...(this.column(field.column) as SlotRead), depth: read.depth, ofManyRows: read.ofManyRows };
  }

  private column(column: number): Expr {
    if (column < 0) return BROKEN;
    const name = this.binder.columns.names[column];
    const expr = this.plain.get(column) ?? this.cellText(name, name, column);
    this.plain.set(column, expr);
    this.used.add(column);
    return expr;
  }

  private cellText(name: string, label: string, column: number): SlotRead {
    const emptyTextColumn = this.emptyTextColumn(column, TEXT);
    return slotRead(
      {
        name,
        label,
        column,
        readFrom: column,
        separator: undefined,
        index: -1,
        emptyTextColumn,
        lookup: this.binder.joined?.lookup,
      },
      TEXT,
    );
  }

  private emptyTextColumn(column: number, { scalar, list }: ValueType): number | undefined {
    const isText = column >= 0 && scalar === "string" && !list;
    return isText && this.binder.definition.input.quotedNulls === false ? column : undefined;
  }

  /** -1, and unless `optional` a fault, if there is no such column. */
  private find(wanted: readonly string[] | number, place: Place, optional: boolean, role?: NameRole): number {
    const found = this.binder.columns.find(wanted, optional, role ? [...this.definitions.keys()] : [], role);
    if (typeof found === "number") return found;
    const { code, message, hint } = this.inLookup(found, wanted);
    this.binder.faults.add(code, message, place, hint);
    return -1;
  }

  /** A column that a lookup lacks is not the input's fault, and may have been meant as one of the input's. */
  private inLookup(fault: MappingFault, wanted: readonly string[] | number): MappingFault {
    const { joined, columns } = this.binder;
    if (!joined) return fault;
    const name = typeof wanted === "number" ? "" : wanted[0];
    const mayBeOuter = !fault.hint?.startsWith("Did you mean") && this.underWay.length === 0;
    return {
      code: "UNKNOWN_LOOKUP",
      message: `in the lookup ${quoted(joined.lookup)}, ${fault.message}; ${listColumns(columns.names)}`,
      hint: mayBeOuter
        ? `Names here mean that table's columns. For one from around it, write outer(col(${quoted(name)})).`
        : fault.hint,
    };
  }

  private bind(definition: FieldDefinition): Expr {
    const { binder } = this;
    const { name, places, place, optional, fillDown } = definition;
    const expr = definition.expr && bindExpression(definition.expr, recordLevel("a field"), binder);
    if (expr?.broken) return BROKEN;
    if (expr) lintZoneOfComputed(definition, expr, binder);
    const column = expr ? -1 : this.find(definition.column, places.column ?? place, optional);
    // This reader only shows the field's type and its faults. One that has seen the file is made when the plan runs.
    const { type, zone, plain, keepsCell } = compileField(definition, {
      ...NO_INPUT,
      adapters: binder.adapters,
      computed: expr?.type,
      namespaces: binder.definition.namespaces,
      fault: (fault) => binder.faults.add(fault.code, fault.message, fault.place, fault.hint),
    });
    const label = column < 0 ? name : binder.columns.names[column];
    if (column >= 0) this.used.add(column);
    if (column >= 0 && plain && !fillDown) return this.cellText(name, label, column);

    // A row whose layout lacks the column has an empty cell too, but gets no default.
    const cellDecides = !fillDown && definition.adapter === undefined && !binder.definition.input.records;
    const slot: Slot = {
      name,
      label,
      column: keepsCell && !type.list ? column : -1,
      readFrom: cellDecides ? column : -1,
      separator: keepsCell && type.list && cellDecides && column >= 0 ? definition.split : undefined,
      index: this.fields.length,
      lookup: binder.joined?.lookup,
      emptyTextColumn: this.emptyTextColumn(column, type),
    };
    this.fields.push({ slot, definition, type, column, expr, sources: [...this.columnsBehind([name])] });
    const hasClock = type.scalar === "dateTime" || type.scalar === "time";
    const inherited = type.scalar === expr?.type.scalar ? expr.zone : undefined;
    return { ...slotRead(slot, type), zone: hasClock ? (zone?.name ?? inherited) : undefined };
  }

  /** The columns that these names read, found without binding anything. */
  private columnsBehind(names: readonly string[]): Set<number> {
    const { columns } = this.binder;
    const found = new Set<number>();
    const fields = new Set<FieldDefinition>();
    const visit = (name: string, within?: string): void => {
      const field = name === within ? undefined : this.definitions.get(name);
      if (name === "*" || name === "." || (field && fields.has(field))) return;
      if (field) fields.add(field);
      if (field?.expr) for (const inner of namesIn(field.expr.syntax)) visit(inner, name);
      else for (const column of columns.candidates(field?.column ?? [name])) found.add(column);
    };
    for (const name of names) visit(name);
    return found;
  }

  private ignored(name: string): number[] {
    const { columns, lint } = this.binder;
    const found = columns.matches(name);
    if (found.length > 0) return found;
    const near = nearest(name, columns.names);
    const hint = near ? `Did you mean ${quoted(near)}?` : "Correct the name, or take it out.";
    lint.add("NOTHING_TO_IGNORE", `input.ignore names ${quoted(name)}, but there is no such column`, undefined, hint);
    return [];
  }

  /** `${*}`: the columns that the document uses nowhere else. */
  private otherColumns(): Expr {
    const inField = this.underWay.length > 0;
    const key = inField ? "inField" : "elsewhere";
    this.others[key] ??= this.bindOtherColumns(inField);
    return this.others[key];
  }

  private bindOtherColumns(inField: boolean): Expr {
    const { columns, definition } = this.binder;
    const taken = this.columnsBehind(namesInDocument(definition, this.binder.joined?.lookup));
    for (const name of definition.input.ignore) for (const column of this.ignored(name)) taken.add(column);
    // A field that is computed from `${*}` cannot also be an item of the list that it is computed from.
    const fields = definition.fields.filter(({ name }) => !(inField && this.readsOtherColumns(name)));
    const owners = fieldsByColumn(fields, columns);
    const items = columns.names.flatMap((name, column): NamedItem[] => {
      const field = owners.get(column);
      if (taken.has(column) || !(columns.hasInput || field)) return [];
      return [field ? { name: field.name, value: this.field(field) } : { name, value: this.column(column) }];
    });
    const list = columnList(items);
    // With no input the items' types are not known, so nothing can be said against their use.
    return columns.hasInput ? list : { ...list, type: { scalar: "mixed", list: true }, broken: true };
  }

  /** Whether the field of this name reads `${*}`, itself or through other fields. */
  private readsOtherColumns(name: string): boolean {
    const names = new Set([name]);
    // A Set's loop also visits what is added meanwhile.
    for (const each of names) {
      const expr = this.definitions.get(each)?.expr;
      for (const inner of expr ? namesIn(expr.syntax) : []) names.add(inner);
    }
    return names.has("*");
  }
}

function slotRead(slot: Slot, type: ValueType): SlotRead {
  return { kind: "slot", type, slot, depth: ONE_ROW, ofManyRows: false };
}
