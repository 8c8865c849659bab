// The columns of the CSV file: those that the mapping names, and those that a document brings for `${*}`.
import { InputError } from "../../../base/errors.ts";
import { toXmlName } from "../../../base/xml-names.ts";
import { looseName } from "../../../language/columns.ts";
import type { FieldDefinition, MappingDefinition } from "../../../language/definition.ts";
import { spellerOf, type WarnOfChange } from "../write/cells.ts";
import type { Column, ColumnTarget } from "./pattern.ts";

export class ColumnTable {
  readonly all: Column[] = [];
  private readonly definition: MappingDefinition;
  private readonly warnOfChange: WarnOfChange;
  private readonly fields: Map<string, FieldDefinition>;
  /** The mapping lists every column. */
  private readonly fixed: boolean;
  private readonly byName = new Map<string, Column>();
  private readonly targets = new Map<string, ColumnTarget | undefined>();
  /** Those that are no part of `${*}`. */
  private readonly taken = new Set<Column>();
  private readonly others = new Map<string, ColumnTarget | undefined>();
  private readonly unnamed: (ColumnTarget | undefined)[] = [];
  private lastPosition = 0;
  /** For each column of `${*}`, those that stood right before it in some row. */
  private readonly earlier = new Map<Column, Set<Column>>();

  constructor(definition: MappingDefinition, warnOfChange: WarnOfChange) {
    const { header, records } = definition.input;
    const listed = records ? [...new Set([...records.layouts.values()].flat())] : header;
    this.definition = definition;
    this.warnOfChange = warnOfChange;
    this.fields = new Map(definition.fields.map((field) => [field.name, field]));
    this.fixed = Array.isArray(listed);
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

  /** A column itself, whatever field has its name. */
  plain(name: string): Column | undefined {
    return this.column([name], name, true);
  }

  take(columns: Iterable<Column>): void {
    for (const column of columns) this.taken.add(column);
  }

  isTaken(column: Column): boolean {
    return this.taken.has(column);
  }

  /** The item of `${*}` with this name, if it can be one. */
  other(name: string): ColumnTarget | undefined {
    const known = this.others.get(name);
    if (known) return known;
    const isMeant = (own: string): boolean => own === name || toXmlName(own) === name;
    const field = this.definition.fields.find((each) => !each.expr && isMeant(each.name));
    const listed = this.fixed ? this.all.find((column) => isMeant(column.name)) : undefined;
    if (!field && this.isIgnored(name)) return undefined;
    // A copy, because a part of the input would keep all of its block alive.
    const own = Buffer.from(name).toString();
    const target = this.free(field ? this.target(field.name)?.column : (listed ?? this.column([own], own, false)));
    if (target) this.others.set(own, target);
    return target;
  }

  /** The item of `${*}` at this index, where the document does not name them. */
  otherAt(index: number): ColumnTarget | undefined {
    while (this.unnamed.length <= index) {
      const column = this.column(++this.lastPosition, `column${this.lastPosition}`, false);
      if (!column) return undefined;
      const target = this.free(column);
      if (target) this.unnamed.push(target);
    }
    return this.unnamed[index];
  }

  follows(column: Column, before: Column): void {
    this.earlier.set(column, (this.earlier.get(column) ?? new Set<Column>()).add(before));
  }

  /** As they stand in the file. */
  ordered(): Column[] {
    const isOptional = (column: Column): boolean => {
      const readers = [...this.targets.values()].filter((target) => target?.column === column);
      return readers.length > 0 && readers.every((target) => target?.field?.optional);
    };
    const wanted = this.all.filter((column) => column.restored || this.fixed || !isOptional(column));
    const placed = new Map(wanted.map((column) => [column.position, column]));
    const loose = this.inDocumentOrder(wanted).filter((column) => column.position === undefined);
    const width = wanted.reduce((most, column) => Math.max(most, column.position ?? 0), wanted.length || 1);
    loose.reverse();
    return Array.from({ length: width }, (_, at) => {
      return placed.get(at + 1) ?? loose.pop() ?? this.add(`column${at + 1}`, at + 1);
    });
  }

  /** The columns that the document names come first. The others keep the order that they have in every row. */
  private inDocumentOrder(columns: Column[]): Column[] {
    const sorted = new Set(columns.filter((column) => this.taken.has(column) && column.restored));
    const visited = new Set(sorted);
    const fromDocument = [...this.others.values()].flatMap((target) => target?.column ?? []);
    const stack = [...fromDocument, ...columns].reverse();
    for (let column = stack.at(-1); column; column = stack.at(-1)) {
      visited.add(column);
      const before = [...(this.earlier.get(column) ?? [])].find((other) => !visited.has(other));
      if (before) stack.push(before);
      else sorted.add(stack.pop() as Column);
    }
    return [...sorted];
  }

  private free(column: Column | undefined): ColumnTarget | undefined {
    if (!column || this.taken.has(column) || this.isIgnored(column.name)) return undefined;
    column.restored = true;
    const readers = this.definition.fields.map((field) => this.target(field.name));
    return readers.find((target) => target?.column === column) ?? this.targetOf(column, undefined);
  }

  private isIgnored(name: string): boolean {
    return this.definition.input.ignore.some((ignored) => looseName(ignored) === looseName(name));
  }

  private column(wanted: string[] | number, label: string, loosely: boolean): Column | undefined {
    const { header, limits } = this.definition.input;
    if (typeof wanted === "number") {
      const known = this.all.find((column) => column.position === wanted);
      if (known || this.fixed || wanted > limits.columns) return known;
      return this.add(header === true && !this.byName.has(label) ? label : `column${wanted}`, wanted);
    }
    for (const name of wanted) {
      const position = header === false && !this.fixed && /^column([1-9]\d*)$/.exec(looseName(name));
      if (position) return this.column(Number(position[1]), label, loosely);
      const isAlike = (column: Column): boolean => looseName(column.name) === looseName(name);
      const known = this.byName.get(name) ?? (loosely || this.fixed ? this.all.find(isAlike) : undefined);
      if (known) return known;
    }
    return header === true ? this.add(wanted[0], undefined) : undefined;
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
    if (!field) return { column, field, lossRank: 0, spell: (text) => text };
    const loses = field.adapter !== undefined || field.latin || field.round || field.truncate !== undefined;
    const respells = field.type !== undefined || field.enum || field.split || field.default || field.fillDown;
    const spell = spellerOf(field, this.definition.input.delimiter ?? ",", this.warnOfChange);
    return { column, field, lossRank: loses ? 2 : respells ? 1 : 0, spell };
  }
}
