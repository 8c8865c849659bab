// Between the names in a mapping and the columns of the table. The page speaks only of columns.
import { Columns } from "../../engine/language/columns.ts";
import type { FieldDefinition, MappingDefinition } from "../../engine/language/definition.ts";
import { syntaxInSplit } from "../../engine/language/split-settings.ts";
import { namesIn, namesInDocument } from "../../engine/language/syntax-walk.ts";
import type { OpenMapping } from "./open.ts";

/** Each use of a field or a column, so a name can come several times. */
export function namesUsed(definition: MappingDefinition): string[] {
  const { fields, where, output } = definition;
  return [
    ...namesInDocument(definition),
    ...[...(where ? [where.syntax] : []), ...syntaxInSplit(output.split)].flatMap(namesIn),
    ...fields.flatMap(({ expr, ref }) => [...(expr ? namesIn(expr.syntax) : []), ...(ref ? [ref] : [])]),
  ];
}

/** As an expression spells the name. */
export function inExpression(name: string): string {
  return /^(?!(true|false|null|this)$)[A-Za-z_]\w*$/.test(name) ? name : `col(${JSON.stringify(name)})`;
}

/** The template that writes a field or a column. */
export function templateOf(name: string): string {
  return /^[^=\s}][^}]*$/.test(name) && name === name.trim() ? `\${${name}}` : `\${=${inExpression(name)}}`;
}

/** Whether it has codes of its own for the cells' texts, as opposed to a list of the allowed ones. */
export function translates(field: FieldDefinition): boolean {
  return [...(field.enum ?? [])].some(([cell, value]) => cell !== value);
}

export class Names {
  readonly columns: readonly string[];
  readonly fields: readonly FieldDefinition[];
  private readonly finder: Columns;

  constructor({ definition, table }: OpenMapping) {
    this.columns = table.columns;
    this.fields = definition.fields;
    this.finder = new Columns(table.columns);
  }

  field(name: string): FieldDefinition | undefined {
    return this.fields.find((field) => field.name === name);
  }

  /** The column that a name reads directly. One that the table lacks keeps its name. Undefined for a computed field. */
  columnOf(name: string): string | undefined {
    const field = this.field(name);
    if (field?.expr || (!field && (name === "*" || name === "."))) return undefined;
    const wanted = field?.column ?? [name];
    const [found] = this.finder.candidates(wanted);
    return this.columns[found] ?? (typeof wanted === "number" ? `column${wanted}` : wanted[0]);
  }

  /** The columns behind these names, also through computed fields. */
  columnsBehind(names: readonly string[]): string[] {
    const all = new Set(names);
    const columns = new Set<string>();
    for (const name of all) {
      const { expr } = this.field(name) ?? {};
      for (const inner of expr ? namesIn(expr.syntax) : []) {
        // In its own `expr`, a field's name means the column.
        if (inner === name) columns.add(this.columns[this.finder.matches(name)[0]] ?? name);
        else all.add(inner);
      }
      const column = this.columnOf(name);
      if (column !== undefined) columns.add(column);
    }
    return [...columns];
  }

  /** Those that give the column's own values, perhaps with a type. */
  fieldsOf(column: string): FieldDefinition[] {
    const isPlain = (field: FieldDefinition): boolean => !translates(field) && !field.split && !field.adapter;
    return this.fields.filter((field) => isPlain(field) && this.columnOf(field.name) === column);
  }

  /** The field that `[column]` stands for in a formula, if the mapping has one. */
  formulaField(column: string): FieldDefinition | undefined {
    const fields = this.fieldsOf(column);
    return fields.find(({ type = "string" }) => type !== "string") ?? fields[0];
  }
}
