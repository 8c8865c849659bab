// Binds names to fields and columns. A field is compiled when it is first named, which puts them in dependency order.
import { type Place, quoted } from "../base/errors.ts";
import { nearest } from "../base/nearest-name.ts";
import type { FieldDefinition } from "../language/definition.ts";
import type { NameRole } from "../language/name-hints.ts";
import { namesIn, syntaxIn } from "../language/syntax-walk.ts";
import type { Evaluate } from "../run/scope.ts";
import { Slot } from "../store/row.ts";
import { compileField, type FieldReader } from "../values/field.ts";
import { proofTest } from "../values/proof-test.ts";
import type { Compiler } from "./compiler.ts";
import { BROKEN, type Expr, listOfItems, type NamedItem, recordLevel, slotExpr, TEXT } from "./expr.ts";
import { compileExpression } from "./expression.ts";

/** How one of a row's values is made. */
export interface FieldStep {
  slot: Slot;
  /** -1 for a computed field, and for an optional column that is absent. */
  column: number;
  compute: Evaluate | undefined;
  reader: FieldReader;
  fillDown: boolean;
  /** Its text comes from the user's code, so it may hold anything. */
  adapted: boolean;
  /** The columns that it reads, directly or through other fields. */
  sources: number[];
}

export class Names {
  readonly steps: FieldStep[] = [];
  /** The columns that anything reads. */
  readonly used = new Set<number>();
  private readonly compiler: Compiler;
  private readonly fields: Map<string, FieldDefinition>;
  private readonly bound = new Map<string, Expr>();
  private readonly plain = new Map<number, Expr>();
  private readonly underWay: string[] = [];
  private others: Expr | undefined;

  constructor(compiler: Compiler) {
    this.compiler = compiler;
    this.fields = new Map(compiler.definition.fields.map((field) => [field.name, field]));
  }

  resolve(name: string, place: Place, role: NameRole): Expr {
    if (name === "*") return this.otherColumns();
    const field = this.fields.get(name);
    // In its own `expr`, a field's name means the column.
    if (field && this.underWay.at(-1) !== name) return this.field(field);
    const column = this.column(this.compiler.columns.find([name], place, false, [...this.fields.keys()], role));
    return field ? { ...column, inOwnField: true } : column;
  }

  field(field: FieldDefinition): Expr {
    const known = this.bound.get(field.name);
    if (known) return known;
    if (this.underWay.includes(field.name)) {
      const circle = [...this.underWay.slice(this.underWay.indexOf(field.name)), field.name].map(quoted).join(" → ");
      const hint = "Compute one of them from columns alone.";
      this.compiler.faults.add("FIELD_CYCLE", `fields are computed from each other: ${circle}`, field.place, hint);
      return BROKEN;
    }
    this.underWay.push(field.name);
    const expr = this.bind(field);
    this.underWay.pop();
    this.bound.set(field.name, expr);
    return expr;
  }

  private column(column: number): Expr {
    if (column < 0) return BROKEN;
    const name = this.compiler.columns.names[column];
    const expr = this.plain.get(column) ?? slotExpr(new Slot(name, name, column, -1), TEXT);
    this.plain.set(column, expr);
    this.used.add(column);
    return expr;
  }

  private bind(field: FieldDefinition): Expr {
    const { compiler } = this;
    const { columns, faults, session } = compiler;
    const computed = field.expr && compileExpression(field.expr, recordLevel("a field"), compiler);
    if (computed?.broken) return BROKEN;
    const column = computed ? -1 : columns.find(field.column, field.places.column ?? field.place, field.optional, []);
    const reader = compileField(field, {
      samples: () => compiler.samples(column, proofTest(field)),
      delimiter: compiler.delimiter,
      adapters: compiler.adapters,
      computed: computed?.type,
      warn: (code, message) => session.warn(code, message),
      fault: ({ code, message, place, hint }) => faults.add(code, message, place, hint),
    });
    const label = column < 0 ? field.name : columns.names[column];
    if (column >= 0) this.used.add(column);
    if (column >= 0 && reader.plain && !field.fillDown) return slotExpr(new Slot(field.name, label, column, -1), TEXT);
    const slot = new Slot(field.name, label, -1, this.steps.length);
    this.steps.push({
      slot,
      column,
      compute: computed?.evaluate,
      reader,
      fillDown: field.fillDown,
      adapted: field.adapter !== undefined,
      sources: [...this.columnsBehind([field.name])],
    });
    const hasClock = reader.type.scalar === "dateTime" || reader.type.scalar === "time";
    const inherited = reader.type.scalar === computed?.type.scalar ? computed.zone : undefined;
    return { ...slotExpr(slot, reader.type), zone: hasClock ? (reader.zone ?? inherited) : undefined };
  }

  /** The columns that these names read, found without compiling anything. */
  private columnsBehind(names: readonly string[]): Set<number> {
    const { columns } = this.compiler;
    const found = new Set<number>();
    const fields = new Set<FieldDefinition>();
    const visit = (name: string, within?: string): void => {
      const field = name === within ? undefined : this.fields.get(name);
      if (name === "*" || name === "." || (field && fields.has(field))) return;
      if (field) fields.add(field);
      if (field?.expr) for (const inner of namesIn(field.expr.syntax)) visit(inner, name);
      else for (const column of columns.candidates(field?.column ?? [name])) found.add(column);
    };
    for (const name of names) visit(name);
    return found;
  }

  private ignored(name: string): number[] {
    const { columns, doubts } = this.compiler;
    const found = columns.matches(name);
    if (found.length > 0) return found;
    const near = nearest(name, columns.names);
    const hint = near ? `Did you mean ${quoted(near)}?` : "Correct the name, or take it out.";
    doubts.add("NOTHING_TO_IGNORE", `input.ignore names ${quoted(name)}, but there is no such column`, undefined, hint);
    return [];
  }

  /** `${*}`: the columns that the document uses nowhere else. */
  private otherColumns(): Expr {
    if (this.others) return this.others;
    const { columns, definition } = this.compiler;
    const taken = this.columnsBehind(syntaxIn(definition.root).flatMap(namesIn));
    for (const name of definition.input.ignore) for (const column of this.ignored(name)) taken.add(column);
    const readers = new Map<number, FieldDefinition>();
    for (const field of definition.fields.filter((each) => !each.expr).reverse()) {
      readers.set(columns.candidates(field.column)[0], field);
    }
    const items = columns.names.flatMap((name, column): NamedItem[] => {
      const field = readers.get(column);
      if (taken.has(column) || !(columns.known || field)) return [];
      return [field ? { name: field.name, value: this.field(field) } : { name, value: this.column(column) }];
    });
    const list = listOfItems(items);
    // With no input the items' types are not known, so nothing can be said against their use.
    this.others = columns.known ? list : { ...list, type: { scalar: "mixed", list: true }, broken: true };
    return this.others;
  }
}
