// The columns of the CSV file: those that the mapping names, and those that a document brings for `${*}`.
import { InputError } from "../../../base/errors.ts";
import { looseName } from "../../../base/loose-name.ts";
import { toXmlName } from "../../../base/xml-names.ts";
import type { FieldDefinition, MappingDefinition } from "../../../language/definition.ts";
import { isMarkupType } from "../../../values/types.ts";
import { ColumnOrder } from "../column-order.ts";
import { keepsEmptyText, spellerOf, type WarnOfChange } from "../write/cells.ts";
import type { Column, ColumnTarget } from "./pattern.ts";

function isReadBy({ name: own, column }: FieldDefinition, name: string): boolean {
  return [own, ...(Array.isArray(column) ? column : [])].some((each) => each === name || toXmlName(each) === name);
}

export class ColumnTable {
  readonly all: Column[] = [];
  private readonly definition: MappingDefinition;
  private readonly warnOfChange: WarnOfChange;
  private readonly fields: Map<string, FieldDefinition>;
  private readonly markupFields: FieldDefinition[];
  /** The mapping lists every column. */
  private readonly isFixed: boolean;
  private readonly byName = new Map<string, Column>();
  private readonly targets = new Map<string, ColumnTarget | undefined>();
  private readonly plainTargets = new Map<Column, ColumnTarget>();
  /** The columns that the document reads by name, which are therefore no part of `${*}`. */
  private readonly named = new Set<Column>();
  /** The columns of `${*}` so far: by the document's name for them, or else in their order. */
  private readonly others = new Map<string, ColumnTarget | undefined>();
  private readonly unnamed: (ColumnTarget | undefined)[] = [];
  private lastPosition = 0;
  /** The order of the columns of `${*}` in the document's rows. */
  private order = new ColumnOrder<Column>();

  constructor(definition: MappingDefinition, warnOfChange: WarnOfChange) {
    const { header, records } = definition.input;
    const listed = records ? [...new Set([...records.layouts.values()].flat())] : header;
    this.definition = definition;
    this.warnOfChange = warnOfChange;
    this.fields = new Map(definition.fields.map((field) => [field.name, field]));
    this.markupFields = definition.fields.filter(({ type }) => type && isMarkupType(type));
    this.isFixed = Array.isArray(listed);
    if (Array.isArray(listed)) for (const name of listed) this.add(name, this.all.length + 1);
  }

  /** Undefined for a computed field. With `loosely`, a name may mean a column that was spelled another way. */
  target(name: string, loosely = true): ColumnTarget | undefined {
    if (!this.targets.has(name)) {
      const field = this.fields.get(name);
      const column = field?.expr ? undefined : this.column(field?.column ?? [name], name, loosely);
      this.targets.set(name, column && this.targetOf(column, field));
    }
    return this.targets.get(name);
  }

  /** The column of this name, even if a field has the same name. */
  plain(name: string): Column | undefined {
    return this.column([name], name, true);
  }

  markNamed(columns: Iterable<Column>): void {
    for (const column of columns) this.named.add(column);
  }

  isNamed(column: Column): boolean {
    return this.named.has(column);
  }

  /** The item of `${*}` with this name, if it can be one. */
  other(name: string): ColumnTarget | undefined {
    const known = this.others.get(name);
    if (known) return known;
    const isMeant = (own: string): boolean => own === name || toXmlName(own) === name;
    const field = this.definition.fields.find((each) => !each.expr && isMeant(each.name));
    const listed = this.isFixed ? this.all.find((column) => isMeant(column.name)) : undefined;
    if (!field && this.isIgnored(name)) return undefined;
    // The name is a slice of a large block of the input, and would keep all of that in memory unless it is copied.
    const own = Buffer.from(name).toString();
    const target = this.asOtherColumn(
      field ? this.target(field.name)?.column : (listed ?? this.column([own], own, false)),
    );
    if (target) this.others.set(own, target);
    return target;
  }

  /** The item of `${*}` at this index, where the document does not name them. */
  otherAt(index: number): ColumnTarget | undefined {
    while (this.unnamed.length <= index) {
      const column = this.column(++this.lastPosition, `column${this.lastPosition}`, false);
      if (!column) return undefined;
      const target = this.asOtherColumn(column);
      if (target) this.unnamed.push(target);
    }
    return this.unnamed[index];
  }

  noteOrder(column: Column, before: Column): void {
    this.order.note(column, before);
  }

  /** Gives the items of `${*}` with these names this order, whatever order the rows had them in. */
  setOrder(names: readonly string[]): void {
    const columns = [...new Set(names.flatMap((name) => this.others.get(name)?.column ?? []))];
    this.order = new ColumnOrder();
    for (let at = 1; at < columns.length; at++) this.order.note(columns[at], columns[at - 1]);
  }

  /** The field that reads the item of `${*}` with this name, if its type is `xml` or `json`. */
  markupField(name: string): FieldDefinition | undefined {
    return this.markupFields.find((field) => isReadBy(field, name));
  }

  /** Whether the item of `${*}` with this name is read by a field that has `split`. */
  isList(name: string): boolean {
    return this.definition.fields.some((field) => field.split !== undefined && !field.expr && isReadBy(field, name));
  }

  /** The columns in the order of the file. An optional one that the document cannot fill is left out. */
  ordered(): Column[] {
    const isOptional = (column: Column): boolean => {
      const readers = [...this.targets.values()].filter((target) => target?.column === column);
      return readers.length > 0 && readers.every((target) => target?.field?.optional);
    };
    const wanted = this.all.filter((column) => column.restored || this.isFixed || !isOptional(column));
    const placed = new Map(wanted.map((column) => [column.position, column]));
    const unplaced = this.inDocumentOrder(wanted).filter((column) => column.position === undefined);
    const width = wanted.reduce((most, column) => Math.max(most, column.position ?? 0), wanted.length || 1);
    unplaced.reverse();
    return Array.from({ length: width }, (_, at) => {
      return placed.get(at + 1) ?? unplaced.pop() ?? this.add(`column${at + 1}`, at + 1);
    });
  }

  /** The columns that the document names come first. The others keep the order that they have in its rows. */
  private inDocumentOrder(columns: Column[]): Column[] {
    const named = columns.filter((column) => this.named.has(column) && column.restored);
    const fromDocument = [...this.others.values()].flatMap((target) => target?.column ?? []);
    return [...new Set([...named, ...this.order.sorted([...fromDocument, ...columns])])];
  }

  /** Undefined if the column cannot be in `${*}`. */
  private asOtherColumn(column: Column | undefined): ColumnTarget | undefined {
    if (!column || this.named.has(column) || this.isIgnored(column.name)) return undefined;
    column.restored = true;
    const readers = this.definition.fields.map((field) => this.target(field.name));
    // Two spellings of a listed column share one target, so that two different values for it are noticed.
    const target = readers.find((each) => each?.column === column) ?? this.plainTargets.get(column);
    if (target) return target;
    const plain = this.targetOf(column, undefined);
    this.plainTargets.set(column, plain);
    return plain;
  }

  private isIgnored(name: string): boolean {
    return this.definition.input.ignore.some((ignored) => looseName(ignored) === looseName(name));
  }

  /** Finds the column, or adds it where the mapping allows more. `label` names one that is given by its position. */
  private column(wanted: string[] | number, label: string, loosely: boolean): Column | undefined {
    const { header, limits } = this.definition.input;
    if (typeof wanted === "number") {
      const known = this.all.find((column) => column.position === wanted);
      if (known || this.isFixed || wanted > limits.columns) return known;
      return this.add(header === true && !this.byName.has(label) ? label : `column${wanted}`, wanted);
    }
    for (const name of wanted) {
      const position = header === false && !this.isFixed && /^column([1-9]\d*)$/.exec(looseName(name));
      if (position) return this.column(Number(position[1]), label, loosely);
      const isAlike = (column: Column): boolean => looseName(column.name) === looseName(name);
      const known = this.byName.get(name) ?? (loosely || this.isFixed ? this.all.find(isAlike) : undefined);
      if (known) return known;
    }
    // An input of a recipe that is given no column wants none.
    return header === true && wanted.length > 0 ? this.add(wanted[0], undefined) : undefined;
  }

  private add(name: string, position: number | undefined): Column {
    const { columns } = this.definition.input.limits;
    if (this.all.length >= columns) {
      const hint = "Check that the names are those of columns, or raise input.limits.columns.";
      throw new InputError("TOO_MANY_COLUMNS", `the document has more columns than the limit of ${columns}`, { hint });
    }
    const column: Column = { index: this.all.length, name, position, restored: false };
    this.all.push(column);
    this.byName.set(name, column);
    return column;
  }

  private targetOf(column: Column, field: FieldDefinition | undefined): ColumnTarget {
    const takesEmptyText = this.definition.input.quotedNulls === false && (!field || keepsEmptyText(field));
    if (!field) return { column, field, lossRank: 0, spell: (text) => text, takesEmptyText };
    const loses = field.adapter !== undefined || field.latin || field.round || field.truncate !== undefined;
    const respells = field.type !== undefined || field.enum || field.split || field.default || field.fillDown;
    const spell = spellerOf(field, this.definition, this.warnOfChange);
    return { column, field, lossRank: loses ? 2 : respells ? 1 : 0, spell, takesEmptyText };
  }
}
